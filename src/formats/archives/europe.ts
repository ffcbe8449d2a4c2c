/** The Deutscher Wetterdienst's Climate Data Center, and the European Climate Assessment & Dataset. */
import {
  type Archive,
  type ArchiveElement,
  DEWP,
  each,
  PRCP,
  RHUM,
  TAVG,
  TEMP,
  tenths,
  TMAX,
  TMIN,
} from "./archive.ts";

const SNOW_DEPTH: ArchiveElement = { name: "snwd", unit: "mm", convert: (cm) => cm * 10 };

const DWD: Archive = {
  name: "DWD",
  names: { STATIONS_ID: "station" },
  measures: {
    ...each("TXK MO_TX JA_TX", TMAX),
    ...each("TNK MO_TN JA_TN", TMIN),
    ...each("RSK RS MO_RR JA_RR", PRCP),
    ...each("TMK MO_TT JA_TT", TAVG),
    ...each("SHK_TAG SH_TAG", { unit: "cm" }),
    ...each("NSH_TAG MO_NSH MO_SH_S JA_NSH JA_SH_S", { unit: "cm" }),
    ...each("TGK MX_TX MX_TN JA_MX_TX JA_MX_TN", { unit: "degC" }),
    ...each("MX_RS JA_MX_RS", { unit: "mm" }),
    ...each("FX FM MX_FX JA_MX_FX", { unit: "m s-1" }),
    ...each("SDK MO_SD_S JA_SD_S", { unit: "h" }),
    ...each("VPM PM", { unit: "hPa" }),
    UPM: { unit: "%" },
    ...each("NM MO_N JA_N MO_FK JA_FK RSKF RSF", {}),
  },
  missing: [-999, -9999],
  // The level of checking that a row has reached, which never condemns it.
  rank: /^QN(_\d+)?$/i,
};

const DWD_PLACE = {
  Stations_id: "station",
  Stationsname: "name",
  Stationshoehe: "elevation",
  geoBreite: "lat",
  geoLaenge: "lon",
};

const ECAD_MEASURES: Record<string, ArchiveElement> = {
  TX: { ...TMAX, convert: tenths },
  TN: { ...TMIN, convert: tenths },
  RR: { ...PRCP, convert: tenths },
  TG: { ...TAVG, convert: tenths },
  SD: SNOW_DEPTH,
  PP: { unit: "hPa", convert: tenths },
  SS: { unit: "h", convert: tenths },
  ...each("FG FX", { unit: "m s-1", convert: tenths }),
  HU: { unit: "%" },
  QQ: { unit: "W m-2" },
  DD: { unit: "degrees" },
  CC: {},
};

/** In the order in which they are tried. */
export const EUROPE: Archive[] = [
  {
    ...DWD,
    columns: ["STATIONS_ID", "MESS_DATUM"],
    signature: /^STATIONS_ID,MESS_DATUM,.*\n+\d+,\d{10},/im,
    date: ["MESS_DATUM"],
    clock: { isUtc: true },
    measures: {
      ...each("TT_TU TT", TEMP),
      R1: PRCP,
      RF_TU: RHUM,
      TD: DEWP,
      ...each("P P0", { unit: "hPa" }),
      F: { unit: "m s-1" },
      D: { unit: "degrees", missing: [990] },
      SD_SO: { unit: "min" },
    },
    remark: "Times were taken as UTC; a station's metadata say if its early years are not.",
  },
  { ...DWD, columns: ["STATIONS_ID", "MESS_DATUM"], date: ["MESS_DATUM"] },
  ...([["MO_RR", "month"], ["JA_RR", "year"]] as const).map(([rain, step]): Archive => ({
    ...DWD,
    columns: ["STATIONS_ID", "MESS_DATUM_BEGINN", rain],
    date: ["MESS_DATUM_BEGINN"],
    step,
  })),
  {
    name: "DWD",
    isList: true,
    signature: /^Stations_id +von_datum +bis_datum +Stationshoehe +geoBreite +geoLaenge/im,
    records: {
      start: /^ *\d/,
      pattern:
        /^ *(?<Stations_id>\d+) +(?<von_datum>\d{8}) +(?<bis_datum>\d{8}) +(?<Stationshoehe>-?[\d.]+) +(?<geoBreite>-?\d+\.\d+) +(?<geoLaenge>-?\d+\.\d+) +(?<Stationsname>.{1,40}?)(?:(?: {2,}|(?<=.{101}) )(?<Bundesland>\S+).*| *)$/,
    },
    names: DWD_PLACE,
  },
  { name: "DWD", isList: true, columns: Object.keys(DWD_PLACE), names: DWD_PLACE },
  ...Object.keys(ECAD_MEASURES).map((element): Archive => ({
    name: "ECA&D",
    columns: ["DATE", element, `Q_${element}`],
    names: { STAID: "station" },
    id: /\(STAID: *(\d+)\)/,
    date: ["DATE"],
    measures: ECAD_MEASURES,
    missing: [-9999],
    // 1 is suspect, and 9 missing.
    checks: [{ column: "Q_{}", fails: /^[19]/ }],
    isWhole: true,
  })),
  {
    name: "ECA&D",
    isList: true,
    signature: /^STAID,STANAME,CN,LAT,LON,HGHT\n+\d+,.*,[-+]\d+:/m,
    records: {
      start: /^[" ]*\d+[" ]*[,;\t]/,
      // A name may hold a comma, and has no quotes.
      pattern:
        /^[" ]*(?<STAID>\d+)[" ]*([,;\t])"?(?<STANAME>.*?)"?\2"?(?<CN>[A-Z ]*)"?\2[" ]*(?<LAT>[-+\d:]+)[" ]*\2[" ]*(?<LON>[-+\d:]+)[" ]*\2[" ]*(?<HGHT>[-\d.]*)[" ,;\t]*$/,
    },
    names: { STAID: "station", STANAME: "name", LAT: "lat", LON: "lon", HGHT: "elevation" },
    missingElevation: [-999, -9999],
  },
];
