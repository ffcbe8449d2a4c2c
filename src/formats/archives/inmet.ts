/** Brazil's INMET: the yearly files of automatic stations, and orders from BDMEP. */
import { type Archive, DEWP, PRCP, RHUM, TAVG, TEMP, TMAX, TMIN } from "./archive.ts";

/** The station and its position are in lines above the table, which any table may have. */
const DATA: Archive = {
  name: "INMET",
  names: { elevation: "elevation" },
  measures: { temp: TEMP, tmax: TMAX, tmin: TMIN, prcp: PRCP, tavg: TAVG, dewp: DEWP, rhum: RHUM },
  missing: [-9999],
  missingElevation: [-9999],
};

// Some years' accents are damaged, so those letters may be anything.
const SPELLINGS = {
  prcp: /^PRECIPITA\S+ TOTAL/i,
  tmax: /^TEMPERATURA M\S{1,3}XIMA/i,
  tmin: /^TEMPERATURA M\S{1,3}NIMA/i,
  tavg: /^TEMPERATURA M\S{1,3}DIA/i,
  temp: /^TEMPERATURA DO AR - BULBO SECO/i,
  dewp: /^TEMPERATURA DO PONTO DE ORVALHO/i,
  rhum: /^UMIDADE RELATIVA DO AR, (HOR|M\S{1,3}DIA)/i,
};

const HOURLY_NAMES = [
  ["Data", "Hora UTC"],
  ["DATA (YYYY-MM-DD)", "HORA (UTC)"],
  ["Data Medicao", "Hora Medicao"],
];

const BDMEP: Archive = {
  ...DATA,
  spellings: SPELLINGS,
  columns: ["Data Medicao"],
  date: ["Data Medicao"],
};

/** In the order in which they are tried. */
export const INMET: Archive[] = [
  ...HOURLY_NAMES.map(([date, column]): Archive => ({
    ...DATA,
    spellings: SPELLINGS,
    signature: /,HOR\S{1,3}RI[AO]\b/i,
    columns: [date, column],
    date: [date],
    clock: { column, hasMinutes: true, isUtc: true },
    remark: "Times are UTC.",
  })),
  { ...BDMEP, signature: /^Data Medicao,.*\bMENSAL\b/im, step: "month" },
  { ...BDMEP, signature: /^Data Medicao,.*\bDIARI[AO]\b/im },
];
