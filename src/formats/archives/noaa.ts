/** NOAA's archives: GHCN-Daily, GHCN-M, GSOD and ISD-Lite. */
import {
  type Archive,
  type ArchiveElement,
  DEWP,
  each,
  PRCP,
  TEMP,
  tenths,
  tenthsOrTrace,
  wholeNumbers,
} from "./archive.ts";

const GHCN_ID = "[A-Z0-9]{3}[-\\w]{8}";
const SOIL = [..."012345678"].flatMap((cover) =>
  [..."1234567"].flatMap((depth) => [`SN${cover}${depth}`, `SX${cover}${depth}`])
);

const DAILY: Record<string, ArchiveElement> = {
  ...each("TMAX TMIN", { unit: "degC", convert: tenths }),
  PRCP: { unit: "mm", convert: tenths },
  TAVG: { unit: "degC", convert: tenths },
  ...each("SNOW SNWD MDSF", { unit: "mm" }),
  ...each("TOBS TAXN ADPT AWBT MDTN MDTX MNPN MXPN", { unit: "degC", convert: tenths }),
  ...each(SOIL.join(" "), { unit: "degC", convert: tenths }),
  ...each("EVAP MDEV MDPR THIC WESD WESF", { unit: "mm", convert: tenths }),
  ...each("AWND WSF1 WSF2 WSF5 WSFG WSFI WSFM", { unit: "m s-1", convert: tenths }),
  ...each("ASLP ASTP", { unit: "hPa", convert: tenths }),
  ...each("AWDR WDF1 WDF2 WDF5 WDFG WDFI WDFM", { unit: "degrees" }),
  ...each("ACMC ACMH ACSC ACSH PSUN RHAV RHMN RHMX", { unit: "%" }),
  ...each("FRGB FRGT FRTH GAHT", { unit: "cm" }),
  ...each("MDWM WDMV", { unit: "km" }),
  TSUN: { unit: "min" },
};

const PLACE = { LATITUDE: "lat", LONGITUDE: "lon", ELEVATION: "elevation", NAME: "name" };
const NO_ELEVATION = [-999.9, -999, 9999];

const MULTIDAY = { amount: "MDPR", days: "DAPR" };

const GHCN_LONG: Archive = {
  name: "GHCN-Daily",
  names: { ID: "station" },
  date: ["DATE"],
  measures: DAILY,
  long: { element: "ELEMENT", value: "DATA_VALUE" },
  gathered: MULTIDAY,
  missing: [-9999],
  checks: [{ column: "Q_FLAG", fails: /\S/ }],
  isWhole: true,
};

/** Each value's attributes are its measurement, quality and source flags, with commas between. */
const GHCN_WIDE: Archive = {
  name: "GHCN-Daily",
  names: { STATION: "station", ...PLACE },
  date: ["DATE"],
  gathered: MULTIDAY,
  missing: [-9999],
  missingElevation: NO_ELEVATION,
  checks: [{ column: "{}_ATTRIBUTES", fails: /^[^,]*, *[^, ]/ }],
};

const fahrenheit = (value: number): number => (value - 32) / 1.8;
const inches = (value: number): number => value * 25.4;
const KNOTS: ArchiveElement = {
  unit: "m s-1",
  convert: (value) => value * 1852 / 3600,
  missing: [999.9],
};
const LOWEST_PRESSURE = 300;

const GSOD: Archive = {
  name: "GSOD",
  measures: {
    MAX: { name: "tmax", unit: "degC", convert: fahrenheit },
    MIN: { name: "tmin", unit: "degC", convert: fahrenheit },
    PRCP: { unit: "mm", convert: inches, missing: [99.99, 99.9] },
    TEMP: { name: "tavg", unit: "degC", convert: fahrenheit },
    DEWP: { unit: "degC", convert: fahrenheit },
    SNDP: { name: "snwd", unit: "mm", convert: inches, missing: [999.9] },
    SLP: { unit: "hPa" },
    VISIB: { unit: "km", convert: (miles) => miles * 1.609344, missing: [999.9] },
    ...each("WDSP MXSPD GUST", KNOTS),
    STP: { unit: "hPa" },
  },
  missing: [9999.9],
  missingElevation: NO_ELEVATION,
  // A total of 0 is at odds with the hourly reports (H), or stands for no report at all (I).
  checks: [{ column: "{}_ATTRIBUTES", fails: /^[HI]$/ }],
};

const ISD_NAME = /(?<![A-Z\d])([A-Z\d]\d{5})[-_]?(\d{5})(?!\d)/i;

const ISD_LITE: Archive = {
  name: "ISD-Lite",
  records: wholeNumbers("year month day hour temp dewp slp wdir wspd sky prcp prcp_6h".split(" ")),
  idInName: ISD_NAME,
  date: ["year", "month", "day"],
  clock: { column: "hour", isUtc: true },
  measures: {
    temp: { ...TEMP, convert: tenths },
    prcp: { ...PRCP, convert: tenthsOrTrace },
    dewp: { ...DEWP, convert: tenths },
    slp: { unit: "hPa", convert: tenths },
    wdir: { unit: "degrees" },
    wspd: { unit: "m s-1", convert: tenths },
    prcp_6h: { unit: "mm", convert: tenthsOrTrace },
  },
  missing: [-9999],
  remark: "Times are UTC, and a trace is 0.",
};

const NUMBER = " +-?\\d+\\.\\d+";
const counted = (name: string): string => `(?<${name}>${NUMBER}) +\\d+`;

/** In the order in which they are tried. */
export const NOAA: Archive[] = [
  {
    ...GHCN_LONG,
    signature: new RegExp(`^${GHCN_ID}\\d{6}[A-Z][A-Z*\\d]{3}[ \\d-]{4}\\d`),
    records: {
      pattern: /^(?<ID>\S{11})(?<YEAR>\d{4})(?<MONTH>\d\d)(?<ELEMENT>\S{4})/,
      run: { column: "DAY", count: 31, flags: ["M_FLAG", "Q_FLAG", "S_FLAG"] },
    },
    date: ["YEAR", "MONTH", "DAY"],
  },
  {
    ...GHCN_LONG,
    signature: new RegExp(`^${GHCN_ID},[-\\d/.]{8,10},[A-Z][A-Z*\\d]{3},`),
    header: "ID DATE ELEMENT DATA_VALUE M_FLAG Q_FLAG S_FLAG OBS_TIME".split(" "),
  },
  { ...GHCN_LONG, columns: ["ID", "DATE", "ELEMENT", "DATA_VALUE", "Q_FLAG"] },
  {
    ...GSOD,
    columns: ["STATION", "DATE", "TEMP", "MAX", "MIN", "FRSHTT"],
    names: { STATION: "station", ...PLACE },
    date: ["DATE"],
    measures: {
      ...GSOD.measures,
      // The CSV has no room for the thousand.
      STP: {
        unit: "hPa",
        convert: (value) => value < LOWEST_PRESSURE ? value + 1000 : value,
        missing: [999.9],
      },
    },
  },
  {
    ...GSOD,
    signature: /^STN--- +WBAN +YEARMODA/,
    records: {
      start: /^(?!STN---)/,
      pattern: new RegExp(
        "^(?<STN>\\w{6}) (?<WBAN>\\d{5}) +(?<YEARMODA>\\d{8})" +
          ["TEMP", "DEWP", "SLP", "STP", "VISIB", "WDSP"].map(counted).join("") +
          `(?<MXSPD>${NUMBER})(?<GUST>${NUMBER})(?<MAX>${NUMBER})\\*?(?<MIN>${NUMBER})\\*?` +
          `(?<PRCP>${NUMBER})(?<PRCP_ATTRIBUTES>[A-I]?)(?<SNDP>${NUMBER}) +(?<FRSHTT>\\d{6})`,
      ),
    },
    id: ["STN", "WBAN"],
    date: ["YEARMODA"],
  },
  {
    ...GHCN_WIDE,
    signature: new RegExp(
      `^STATION,DATE,LATITUDE,LONGITUDE,ELEVATION,NAME,\\w{4},\\w{4}_ATTRIBUTES(.*\\n+){1,2}${GHCN_ID},(?!\\d{4}(-\\d\\d)?,)`,
      "im",
    ),
    measures: DAILY,
    isWhole: true,
  },
  {
    ...GHCN_WIDE,
    signature: new RegExp(
      `^(?=.*\\bSTATION\\b)(?=.*\\bDATE\\b).*\\b(TMAX|TMIN|PRCP|TAVG)_ATTRIBUTES(.*\\n+){1,2}(?=.*\\b${GHCN_ID}\\b)(?=.*\\d[-/.]\\d+[-/.]\\d)`,
      "im",
    ),
    measures: each(Object.keys(DAILY).join(" "), {}),
    caution: "It is laid out as an order from Climate Data Online, which does not say its units. " +
      "The values were not converted: check whether they are metric, tenths, or °F and inches.",
  },
  {
    name: "GHCN-M",
    signature: new RegExp(`^${GHCN_ID}\\d{4}T(AVG|MAX|MIN)[ \\d-]{4}\\d`),
    records: {
      pattern: /^(?<ID>\S{11})(?<YEAR>\d{4})(?<ELEMENT>\S{4})/,
      run: { column: "MONTH", count: 12, flags: ["DMFLAG", "QCFLAG", "DSFLAG"] },
    },
    names: { ID: "station" },
    date: ["YEAR", "MONTH"],
    measures: each("TAVG TMAX TMIN", { unit: "degC", convert: (value) => value / 100 }),
    long: { element: "ELEMENT", value: "VALUE" },
    missing: [-9999],
    // A marks another method of adjustment, and no fault.
    checks: [{ column: "QCFLAG", fails: /[^A\s]/ }],
  },
  {
    name: "GHCN-M",
    signature: new RegExp(`^${GHCN_ID},.*(,-?[\\d.]+){3},\\d{6},-?\\d+(,\\w?){3},\\d+\\n`),
    records: {
      pattern:
        /^(?<ID>\S{11}),"?(?<NAME>.*?)"?,(?<LATITUDE>[^,]+),(?<LONGITUDE>[^,]+),(?<ELEVATION>[^,]+),(?<DATE>\d{6}),(?<PRCP>[^,]+),.?,(?<QCFLAG>.?),.?,[ \d]+$/,
    },
    names: { ID: "station", ...PLACE },
    date: ["DATE"],
    measures: { PRCP: { unit: "mm", convert: tenthsOrTrace } },
    missing: [-9999],
    missingElevation: NO_ELEVATION,
    checks: [{ column: "QCFLAG", fails: /\S/ }],
  },
  { ...ISD_LITE, signature: /^(19|20)\d\d [01]\d [0-3]\d [0-2]\d( [ \d-]{4}\d){8}\n/ },
  // Once its columns have lost their widths, only the name tells it from any other numbers.
  { ...ISD_LITE, signature: /^(19|20)\d\d([ ,]+-?\d+){11},*\n/, fileName: ISD_NAME },
  {
    name: "GHCN",
    isList: true,
    signature: new RegExp(`^${GHCN_ID}(${NUMBER}){3}( |\\n)`),
    records: {
      // The daily list has a state before the name, and the monthly one has not.
      pattern: new RegExp(
        `^(?<ID>\\S{11})(?<LATITUDE>${NUMBER})(?<LONGITUDE>${NUMBER})(?<ELEVATION>${NUMBER})` +
          "(?: (?:(?<state>[A-Z ]{2}) )?(?<NAME>.{0,30})|$)",
      ),
    },
    names: { ID: "station", ...PLACE, STNELEV: "elevation" },
    missingElevation: NO_ELEVATION,
  },
  {
    name: "GSOD",
    isList: true,
    columns: ["USAF", "WBAN", "STATION NAME", "LAT", "LON", "ELEV(M)"],
    id: ["USAF", "WBAN"],
    names: { "STATION NAME": "name", "LAT": "lat", "LON": "lon", "ELEV(M)": "elevation" },
    missingElevation: NO_ELEVATION,
  },
];
