/** Météo-France's basic climate data, as meteo.data.gouv.fr gives them for each department. */
import { usedTexts } from "../../data/coded.ts";
import type { Table } from "../../data/table.ts";
import { type Archive, DEWP, each, PRCP, RHUM, TAVG, TEMP, TMAX, TMIN } from "./archive.ts";

const DATA: Archive = {
  name: "Météo-France",
  // Without quality codes it is somebody's own table.
  signature: /,(\w+),Q\1\b/i,
  names: { NUM_POSTE: "station", NOM_USUEL: "name", LAT: "lat", LON: "lon", ALTI: "elevation" },
  hasOthers: true,
  // 2 is doubtful. 0, 1 and 9 are levels of checking that a value has passed.
  checks: [{ column: "Q{}", fails: /^2([.,]0*)?$/ }],
};

const USUAL = { TX: TMAX, TN: TMIN, RR: PRCP, TM: TAVG };
const OVERSEAS = /^9[78]\d{6}$/;

/** Overseas stations keep their own zone's time. */
function isInEurope(table: Table): boolean {
  return !usedTexts(table.columns[table.column("NUM_POSTE")]).some((id) => OVERSEAS.test(id));
}

/** In the order in which they are tried. */
export const METEO_FRANCE: Archive[] = [
  {
    ...DATA,
    columns: ["NUM_POSTE", "AAAAMMJJHH"],
    date: ["AAAAMMJJHH"],
    clock: { isUtc: isInEurope },
    measures: {
      T: TEMP,
      RR1: PRCP,
      TX: TMAX,
      TN: TMIN,
      TD: DEWP,
      U: RHUM,
      FF: { unit: "m s-1" },
      ...each("PMER PSTAT", { unit: "hPa" }),
    },
    remark: "Times are UTC, but local overseas.",
  },
  {
    ...DATA,
    columns: ["NUM_POSTE", "AAAAMMJJ"],
    date: ["AAAAMMJJ"],
    measures: {
      ...USUAL,
      FFM: { unit: "m s-1" },
      UM: RHUM,
      INST: { unit: "min" },
      ...each("ETPMON ETPGRILLE", { unit: "mm" }),
    },
  },
  { ...DATA, columns: ["NUM_POSTE", "AAAAMM"], date: ["AAAAMM"], step: "month", measures: USUAL },
];
