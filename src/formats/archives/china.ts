/** The China Meteorological Administration's daily set, SURF_CLI_CHN_MUL_DAY version 3.0. */
import { InputError } from "../../base/errors.ts";
import { quote } from "../../base/text.ts";
import { unpackAngle } from "../../data/angles.ts";
import { respell } from "../../data/derived_columns.ts";
import type { Table, TableColumn } from "../../data/table.ts";
import {
  type Archive,
  type ArchiveElement,
  PRCP,
  RHUM,
  TAVG,
  tenths,
  TMAX,
  TMIN,
  wholeNumbers,
} from "./archive.ts";
import { withColumns } from "./columns.ts";

const NAME = "China's daily V3.0";
const NO_VALUE = 32766;
/** A trace of rain, or a pan that has frozen. */
const TRACE = 32700;
/** From here up, the thousands say what fell, and the rest how much. */
const FIRST_KIND = 30000;
const ESTIMATED_HEIGHT = 100_000;
/** In decimetres. An estimate below the sea is a little under the mark that is added. */
const HIGHEST = 90_000;
const DECIMALS = 6;

/** Takes off what is added to mark a value as past the instrument's range, or read at a fixed hour. */
function unmarked(mark: number, value: number): number {
  return Math.abs(value) >= mark ? value - Math.sign(value) * mark : value;
}

function rain(value: number): number {
  if (value === TRACE) return 0;
  return tenths(value >= FIRST_KIND ? value % 1000 : value);
}

function inTenths(unit: string, mark: number): ArchiveElement {
  return { unit, convert: (value) => tenths(unmarked(mark, value)) };
}

const RAIN: ArchiveElement = { unit: "mm", convert: rain };
const PAN: ArchiveElement = { ...inTenths("mm", 1000), missing: [TRACE] };
const WIND = inTenths("m s-1", 1000);
const GROUND = inTenths("degC", 10_000);
const PRESSURE = inTenths("hPa", 20_000);

/** One element's files. */
interface Product {
  code: number;
  /** In the order of the file. */
  columns: string;
  measures: Record<string, ArchiveElement>;
  remark?: string;
}

const PRODUCTS: Record<string, Product> = {
  PRE: {
    code: 13011,
    columns: "prcp_night prcp_day prcp",
    measures: { prcp: { ...PRCP, convert: rain }, prcp_night: RAIN, prcp_day: RAIN },
    remark: "A day's rain ends at 20:00 in Beijing. A trace is 0; snow, fog, dew and frost count.",
  },
  TEM: {
    code: 12001,
    columns: "tavg tmax tmin",
    measures: {
      tmax: { ...TMAX, convert: tenths },
      tmin: { ...TMIN, convert: tenths },
      tavg: { ...TAVG, convert: tenths },
    },
  },
  EVP: {
    code: 13240,
    columns: "evap_small evap_large",
    measures: { evap_small: PAN, evap_large: PAN },
    remark: "A frozen pan has no value, and one that dried out has what it held.",
  },
  GST: {
    code: 12030,
    columns: "gst gst_max gst_min",
    measures: { gst: GROUND, gst_max: GROUND, gst_min: GROUND },
    remark: "A ground temperature past the instrument's range is taken at its limit.",
  },
  PRS: {
    code: 10004,
    columns: "pres pres_max pres_min",
    measures: { pres: PRESSURE, pres_max: PRESSURE, pres_min: PRESSURE },
  },
  RHU: {
    code: 13003,
    columns: "rhum rhum_min",
    measures: { rhum: RHUM, rhum_min: { unit: "%", convert: (value) => unmarked(300, value) } },
  },
  SSD: { code: 14032, columns: "sunshine", measures: { sunshine: { unit: "h", convert: tenths } } },
  WIN: {
    code: 11002,
    columns: "wspd wspd_max wspd_max_point gust gust_point",
    measures: { wspd: WIND, wspd_max: WIND, gust: WIND },
    remark: "A wind past the instrument's range is taken at its limit.",
  },
};

function degreesIn(table: Table, name: string): TableColumn {
  const column = table.columns[table.column(name)];
  return respell(column, (cell, code) => {
    if (Number(cell) === NO_VALUE) return "";
    const degrees = unpackAngle(Number(cell), "ddmm");
    if (degrees !== undefined) return Number(degrees.toFixed(DECIMALS));
    throw new InputError(
      `Cannot read ${quote(cell)} as degrees and minutes: a degree has 60 minutes; correct it`,
      table.place(column.codes.indexOf(code)),
    );
  });
}

function metresOf(cell: string): number | string {
  const height = Number(cell);
  if (height === NO_VALUE) return "";
  return tenths(height > HIGHEST ? height - ESTIMATED_HEIGHT : height);
}

function unpackPlaces(table: Table): Table {
  return withColumns(table, {
    lat: degreesIn(table, "lat"),
    lon: degreesIn(table, "lon"),
    elevation: respell(table.columns[table.column("elevation")], metresOf),
  });
}

const KEYS = ["station", "lat", "lon", "elevation", "year", "month", "day"];
/** The keys, then values, then a quality code. */
const SIGNATURE =
  /^5\d{4}[ ,]+\d{3,4}[ ,]+\d{4,5}[ ,]+-?\d+[ ,]+(19|20)\d\d([ ,]+\d\d?){2}([ ,]+-?\d+)+[ ,]+\d,*\n/;

function archiveOf([element, { code, columns, measures, remark }]: [string, Product]): Archive {
  const names = columns.split(" ");
  const named = [
    `(?<![A-Za-z])${element}(?![A-Za-z])`,
    `${element.toLowerCase()}[-_]${code}`,
  ];
  return {
    name: NAME,
    signature: SIGNATURE,
    fileName: new RegExp(named.join("|")),
    records: wholeNumbers([...KEYS, ...names, ...names.map((name) => `${name}_qc`)]),
    prepare: unpackPlaces,
    date: ["year", "month", "day"],
    spent: /_qc$/,
    measures,
    // Earlier versions have 32744 for a blank, which would pass for 74.4 mm of dew.
    missing: [NO_VALUE, 32744],
    // 1 is doubtful, 2 wrong and 8 missing. 9 only means not checked.
    checks: [{ column: "{}_qc", fails: /^[128]$/ }],
    remark,
  };
}

/** Four of the elements have the same number of columns, so nothing but the name tells them apart. */
function refuseUnnamed(file: string): never {
  throw new InputError(
    `Cannot tell what it measures: it is laid out as ${NAME}, whose element is in the file's name; ` +
      `put one of ${Object.keys(PRODUCTS).join(", ")} in the name, as in TEM-202001.TXT`,
    { file, line: 1 },
  );
}

/** In the order in which they are tried. */
export const CHINA: Archive[] = [
  ...Object.entries(PRODUCTS).map(archiveOf),
  { name: NAME, signature: SIGNATURE, reader: refuseUnnamed },
];
