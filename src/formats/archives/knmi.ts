/** The Royal Netherlands Meteorological Institute's daily and hourly text files. */
import { combineColumns } from "../../data/derived_columns.ts";
import type { Table } from "../../data/table.ts";
import {
  type Archive,
  type ArchiveElement,
  DEWP,
  each,
  type FileContext,
  PRCP,
  RHUM,
  TAVG,
  TEMP,
  tenths,
  tenthsOrTrace,
  TMAX,
  TMIN,
} from "./archive.ts";
import { withColumns } from "./columns.ts";
import { plainBlanks } from "./records.ts";

/** Enough for every station, and for the legend in two languages. */
const PREAMBLE = 40_000;
const NAMES = /^([#" ]*)STN["\s,;]+YYYYMMDD\b["\s,;]*(\w*)/im;
const LISTED =
  /^"?#[\s#",;]*(\d+):?[\s",;]+(-?\d+\.\d+)[\s",;]+(-?\d+\.\d+)(?:[ \t",;]+(-?\d+\.\d+))?[ \t",;]*(.*?)[ \t",;]*$/gm;
const PLACE = ["lon", "lat", "elevation", "name"];

/** The name after the date's, if the file is KNMI's. */
function thirdName(text: string): string | undefined {
  const start = plainBlanks(text.slice(0, PREAMBLE));
  const found = NAMES.exec(start);
  // With neither its comment mark nor its source, it may be a table that somebody has converted.
  const isOwn = found && (found[1].includes("#") || start.slice(0, found.index).includes("KNMI"));
  return isOwn ? found[2].toUpperCase() : undefined;
}

/** A download of chosen stations lists them above the table. A station's own file does not. */
function addPlaces(table: Table, { head }: FileContext): Table {
  const lines = [...plainBlanks(head.slice(0, PREAMBLE)).matchAll(LISTED)];
  if (lines.length === 0) return table;
  const places = new Map(lines.map(([, id, ...place]) => [Number(id), place]));
  const columns = PLACE.map((name, j) => {
    const column = combineColumns(table, ["STN"], ([id]) => places.get(Number(id))?.[j] ?? "");
    return [name, column];
  });
  return withColumns(table, Object.fromEntries(columns));
}

const RAIN: ArchiveElement = { ...PRCP, convert: tenthsOrTrace };
const SHARED: Record<string, ArchiveElement> = {
  ...each("SQ DR", { unit: "h", convert: tenthsOrTrace }),
  T10N: { unit: "degC", convert: tenths },
  Q: { unit: "J cm-2" },
};

const DATA: Archive = {
  name: "KNMI",
  columns: ["STN", "YYYYMMDD"],
  ignored: /^"?#(?![ "]*STN["\s,;]+YYYYMMDD).*$/gim,
  prepare: addPlaces,
  names: { STN: "station" },
  date: ["YYYYMMDD"],
  isWhole: true,
};

/** In the order in which they are tried. */
export const KNMI: Archive[] = [
  ...["HH", "H"].map((column): Archive => ({
    ...DATA,
    isKind: (text) => thirdName(text) === column,
    // Hour 5 runs from 04:00 to 05:00, and its readings are taken at the end.
    clock: { column, isUtc: true },
    measures: {
      T: { ...TEMP, convert: tenths },
      RH: RAIN,
      TD: { ...DEWP, convert: tenths },
      U: RHUM,
      P: { unit: "hPa", convert: tenths },
      ...each("FH FF FX", { unit: "m s-1", convert: tenths }),
      ...SHARED,
    },
    remark: "Times are UTC, and a trace is 0.",
  })),
  {
    ...DATA,
    isKind: (text) => thirdName(text) !== undefined,
    measures: {
      TX: { ...TMAX, convert: tenths },
      TN: { ...TMIN, convert: tenths },
      ...each("RH RD", RAIN),
      TG: { ...TAVG, convert: tenths },
      UG: RHUM,
      ...each("RHX EV24", { unit: "mm", convert: tenthsOrTrace }),
      ...each("PG PX PN", { unit: "hPa", convert: tenths }),
      ...each("FG FHVEC FHX FHN FXX", { unit: "m s-1", convert: tenths }),
      ...SHARED,
    },
    remark: "A trace is 0.",
  },
];
