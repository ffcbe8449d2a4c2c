/** The Met Office's MIDAS Open, in BADC-CSV: a file for each station and year. */
import { InputError } from "../../base/errors.ts";
import { isMissing } from "../../base/numbers.ts";
import { quote } from "../../base/text.ts";
import { rowsWhere } from "../../data/coded.ts";
import { parseDate } from "../../data/date_spellings.ts";
import { constantColumn } from "../../data/derived_columns.ts";
import type { Table, TableColumn } from "../../data/table.ts";
import { dateName } from "../../data/time_axis.ts";
import { hasNames, HEAD_ROWS } from "../tables/csv_header.ts";
import {
  type Archive,
  type Check,
  DEWP,
  each,
  type FileContext,
  PRCP,
  RHUM,
  SEVERAL,
  TEMP,
  TMAX,
  TMIN,
} from "./archive.ts";
import { cellsIn, columnOf, withColumns } from "./columns.ts";
import { HALF } from "./same_day.ts";
import { stampOf } from "./stamps.ts";

const EXTREMES = ["max_air_temp", "min_air_temp"] as const;
const NOON = 12;
const DAY_HOURS = 24;

/** The cells after a name in the lines about the whole file. */
function factOf(head: string, name: string): string[] {
  const line = new RegExp(`^"?${name}"?([,;\\t]) *"?G"? *\\1(.*)`, "m").exec(head);
  return line ? line[2].split(line[1]).map((cell) => cell.replaceAll('"', "").trim()) : [];
}

function addPlace(table: Table, head: string): Table {
  const [lat = "", lon = ""] = factOf(head, "location");
  const [elevation = ""] = factOf(head, "height");
  const [name = ""] = factOf(head, "observation_station");
  const constant = (cell: string): TableColumn => constantColumn(table.length, cell);
  const angle = (cell: string): TableColumn => constant(cell.replace(",", "."));
  const place = { lon: angle(lon), lat: angle(lat), elevation: constant(elevation) };
  return withColumns(table, { name: constant(name), ...place });
}

/**
 * A station may have several gauges, and send one reading in several messages. Of rows with the
 * same `keys`, one with values is kept: the checked version, then the file's first instrument.
 */
function oneReading(table: Table, keys: string[], values: string[], context: FileContext): Table {
  const keyCells = keys.map((name) => cellsIn(table, name));
  const valueCells = values.map((name) => cellsIn(table, name));
  const versionOf = cellsIn(table, "version_num");
  const idOf = cellsIn(table, "id");
  const meritOf = (row: number): number =>
    4 * Number(valueCells.some((cellOf) => !isMissing(cellOf(row)))) +
    2 * Number(parseInt(versionOf(row)) === 1) + Number(idOf(row) === idOf(0));
  const best = new Map<string, number>();
  for (let row = 0; row < table.length; row++) {
    const key = keyCells.map((cellOf) => cellOf(row)).join();
    const other = best.get(key);
    if (other === undefined || meritOf(row) > meritOf(other)) best.set(key, row);
  }
  context.leaveOut(table.length - best.size, "from a station's second instrument or message");
  return addPlace(table.take(Int32Array.from(best.values()).sort()), context.head);
}

/** Only the rows that cover one of some numbers of hours. */
function covering(table: Table, hours: number[], { leaveOut }: FileContext): Table {
  const countOf = cellsIn(table, "ob_hour_count");
  const kept = rowsWhere(table.length, (row) => hours.includes(parseInt(countOf(row))));
  leaveOut(table.length - kept.length, `whose count of hours is not ${hours.join(" or ")}`);
  return table.take(kept);
}

/** The days that a row's extremes belong to, and which half of 24 hours it covers, if only one. */
interface Period {
  max_air_temp: number;
  min_air_temp: number;
  half: string;
}

function periodOf(table: Table, row: number): Period {
  const cell = table.cell(row, table.column("ob_end_time"));
  const [day, time] = stampOf(cell).split("T");
  const found = parseDate(day);
  if (!found || !("date" in found) || !time) {
    throw new InputError(
      `Cannot read ${quote(cell)} as the end of an observation; write it as 2020-01-30 09:00:00`,
      table.place(row),
    );
  }
  const isEvening = parseInt(time) > NOON;
  const isWhole = parseInt(table.cell(row, table.column("ob_hour_count"))) === DAY_HOURS;
  const half = isWhole ? "" : isEvening ? "day" : "night";
  const { date } = found;
  // The hours from 09:00 to 21:00 count towards the next morning's minimum.
  const min_air_temp = half === "day" ? date + 1 : date;
  return { max_air_temp: isEvening ? date : date - 1, min_air_temp, half };
}

/** Each row becomes two, as its maximum is the day before's and its minimum that morning's. */
function splitExtremes(raw: Table, context: FileContext): Table {
  const keys = ["ob_end_time", "ob_hour_count"];
  const sound = covering(raw, [NOON, DAY_HOURS], context);
  const table = oneReading(sound, keys, [...EXTREMES], context);
  const periods = Array.from(table.lines, (_, row) => periodOf(table, row));
  const pieces = EXTREMES.flatMap((name) => {
    const valueOf = cellsIn(table, name);
    const all = periods.map((period, row) => {
      return { row, name, half: period.half, date: period[name], value: valueOf(row) };
    });
    const filled = all.filter(({ value }) => !isMissing(value));
    const wholes = new Set(filled.filter(({ half }) => !half).map(({ date }) => date));
    return filled.filter(({ half, date }) => !half || !wholes.has(date));
  });
  const { marks } = table.columns[table.column("max_air_temp")];
  const valuesOf = (name: string): TableColumn =>
    columnOf(pieces.length, (i) => pieces[i].name === name ? pieces[i].value : "", marks);
  return withColumns(table.take(Int32Array.from(pieces, ({ row }) => row)), {
    ob_end_time: columnOf(pieces.length, (i) => dateName(pieces[i].date, "day")),
    max_air_temp: valuesOf("max_air_temp"),
    min_air_temp: valuesOf("min_air_temp"),
    [HALF]: columnOf(pieces.length, (i) => pieces[i].half),
  });
}

/** The third digit from the right is the status, where 1 is suspect. */
const SUSPECT: Check = { column: "{}_q", fails: /1\d\d(\.0*)?$/ };

/** The fifth is a marker, where 2 and 3 mean that the value covers more than its own period. */
const ACCUMULATED: Check = { column: "{}_q", fails: /^[23]\d{4}(\.0*)?$/ };

/** A product that is known by these names in one row. */
function product(columns: string[]): Archive {
  return {
    name: "MIDAS Open",
    signature: /^Conventions,G,BADC-CSV/im,
    isKind: (text) =>
      text.split("\n", HEAD_ROWS).some((line) => hasNames(line.split(/[,;\t]/), columns)),
    columns,
    ignored: /^"?end data\b.*$/gm,
    names: { src_id: "station" },
    date: [columns[0]],
    spent: new RegExp(`^(id|id_type|ob_hour_count|version_num|rec_st_ind|${HALF})$|_[qj]$|_stmp_`),
    checks: [SUSPECT, ACCUMULATED],
    rank: /^version_num$/,
  };
}

/** In the order in which they are tried. */
export const MIDAS: Archive[] = [
  {
    ...product(["ob_date", "src_id", "ob_day_cnt", "prcp_amt"]),
    prepare: (table, context) => oneReading(table, ["ob_date"], ["prcp_amt"], context),
    step: "day",
    measures: { prcp_amt: PRCP },
    checks: [SUSPECT, { column: "ob_day_cnt", fails: SEVERAL, days: "ob_day_cnt" }],
    remark: "Rain is dated by the morning on which it was read.",
  },
  {
    ...product(["ob_end_time", "src_id", "ob_hour_count", "max_air_temp", "min_air_temp"]),
    prepare: splitExtremes,
    isSparse: true,
    measures: { max_air_temp: TMAX, min_air_temp: TMIN },
    remark:
      "Of the 24 hours to each morning, tmin is dated by that day and tmax by the day before.",
  },
  {
    ...product(["ob_end_time", "src_id", "ob_hour_count", "prcp_amt"]),
    prepare: (table, context) =>
      oneReading(covering(table, [1], context), ["ob_end_time"], ["prcp_amt"], context),
    clock: { isUtc: true },
    measures: { prcp_amt: PRCP },
    remark: "Times are UTC.",
  },
  {
    ...product(["ob_time", "src_id", "air_temperature"]),
    prepare: (table, context) => oneReading(table, ["ob_time"], ["air_temperature"], context),
    clock: { isUtc: true },
    measures: {
      air_temperature: TEMP,
      dewpoint: DEWP,
      rltv_hum: RHUM,
      ...each("msl_pressure stn_pres", { unit: "hPa" }),
    },
    hasOthers: true,
    remark: "Times are UTC.",
  },
];
