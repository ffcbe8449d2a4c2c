/** Stations in columns, with their positions in rows above the dates, as IRI's CDT has them. */
import { InputError } from "../../base/errors.ts";
import { isMissing, parseNumber } from "../../base/numbers.ts";
import { quote } from "../../base/text.ts";
import { pickCodes, usedTexts } from "../../data/coded.ts";
import { type Marks, POINTS } from "../../data/decimal_marks.ts";
import { combineColumns } from "../../data/derived_columns.ts";
import type { Table, TableColumn } from "../../data/table.ts";
import { TableBuilder } from "../../data/table_builder.ts";
import { filledWidth } from "../tables/csv_header.ts";
import { delimiterNamed, type TableOptions, type TextReader } from "../tables/csv_reader.ts";
import { type CsvRecord, RowScanner } from "../tables/csv_rows.ts";
import type { Archive } from "./archive.ts";
import { columnOf, withColumns } from "./columns.ts";
import { digitsOf, stampOf } from "./stamps.ts";

const NO_VALUE = -99;
/** The dates start within this many lines. */
const TOP_LINES = 12;
const FEET = /\b(ft|feet)\b/i;

/** What a row holds, by its first cell. The last may name the step too, as DAILY/ELEV does. */
const ROLES: Record<string, RegExp> = {
  lon: /^(lon|long|longitudes?|longitud)$/i,
  lat: /^(lat|latitudes?|latitud)$/i,
  elevation: /^(ele?v|elevation|alt|alti|altitude?|height|z)$/i,
  name: /^((station|stn)[ _.]?)?(names?|nom|nombre)$/i,
};

function roleOf(label: string): string | undefined {
  const words = label.replace(/\(.*\)|[":]/g, "").split(/[/\\]/).map((word) => word.trim());
  return Object.keys(ROLES).find((role) => words.some((word) => ROLES[role].test(word)));
}

function isDate(cell: string): boolean {
  return /^["']?(\d{4}|\d\d?[-/. ]\w+[-/. ]\d)|^\p{L}{3,9}[-. ]+\d\d/u.test(cell);
}

/** The mark that follows the label of the longitudes, if the text is of this layout. */
function delimiterOf(text: string): string | undefined {
  const lines = text.split("\n", TOP_LINES).map((line) => line.trim()).filter(Boolean);
  for (const mark of ["\t", ";", ",", "|", " "]) {
    const rows = lines.map((line) => line.split(mark === " " ? /\s+/ : mark));
    const first = rows.findIndex(([label]) => isDate(label));
    const roles = rows.slice(0, Math.max(first, 0)).map(([label]) => roleOf(label));
    const at = Math.min(roles.indexOf("lon"), roles.indexOf("lat"));
    if (at < 1) continue;
    // One station's facts above a row of column names are another layout.
    const hasNames = roles.at(-1) === undefined && !/\d/.test(lines[first - 1]);
    const isWide = filledWidth(rows[at]) > 2 && filledWidth(rows[at - 1]) > 2;
    if (!hasNames && (isWide || roles.at(-1) !== undefined)) return mark;
  }
}

/** Reads the rows above the dates, and then gives a row for each station and date. */
class RowsReader implements TextReader {
  #scanner: RowScanner | undefined;
  readonly #top: CsvRecord[] = [];
  #rows: Record<string, CsvRecord> | undefined;
  #width = 0;
  readonly #builder: TableBuilder;

  constructor(readonly file: string, readonly options: TableOptions) {
    this.#builder = new TableBuilder(file, ["date", "value"]);
  }

  push(text: string): void {
    const { file, options } = this;
    this.#scanner ??= new RowScanner(file, delimiterNamed(options.delimiter) ?? delimiterOf(text)!);
    this.#scanner.feed(text);
    this.#scan(false);
  }

  finish(): Table {
    this.#scan(true);
    const rows = this.#rows ?? this.#refuse("Cannot find any dates; check --delimiter", 1);
    const table = this.#builder.finish(this.#scanner!.delimiter, this.options.decimal);
    const stations = this.#width - 1;
    const stationOf = Int32Array.from(table.lines, (_, row) => row % stations);
    const { marks } = table.columns[1];
    const places = Object.keys(rows).map((role): [string, TableColumn] => {
      const isAngle = role === "lon" || role === "lat";
      const own: Marks = isAngle ? POINTS : marks;
      const column = columnOf(stations, (station) => placeCell(rows, role, station + 1), own);
      const isFeet = role === "elevation" && FEET.test(rows[role].cells[0]);
      return [isFeet ? "elevation_ft" : role, { ...column, codes: pickCodes(column, stationOf) }];
    });
    const labels = this.#top.map(({ cells }) => cells[0]).join(" ");
    return withColumns(table, { ...Object.fromEntries(places), date: datesOf(table, labels) });
  }

  #scan(isLast: boolean): void {
    const scanner = this.#scanner!;
    while (scanner.next(isLast)) {
      const row = scanner.row();
      if (!row.cells.some(Boolean)) continue;
      if (!this.#rows && !isDate(row.cells[0])) this.#top.push(row);
      else this.#add(row);
    }
  }

  #add(row: CsvRecord): void {
    this.#rows ??= this.#sortTop();
    const { cells, line } = row;
    if (!isDate(cells[0])) {
      this.#refuse(
        `Cannot read ${quote(cells[0], 40)} as a date; correct the row or remove it`,
        line,
      );
    }
    this.#checkWidth(row);
    for (let j = 1; j < this.#width; j++) this.#builder.add([cells[0], cells[j]], line);
  }

  /** The rows above the dates, by what they hold. Titles above the ids are passed over. */
  #sortTop(): Record<string, CsvRecord> {
    const top = this.#top;
    const roles = top.map(({ cells }) => roleOf(cells[0]));
    const firstPlace = roles.findIndex((role) => role !== undefined && role !== "name");
    if (firstPlace < 1) {
      this.#refuse("Cannot find the rows of ids and positions; check --delimiter", 1);
    }
    const above = top.slice(0, firstPlace).filter(({ cells }) => filledWidth(cells) > 1);
    const station = above.findLast(({ cells }) => !roleOf(cells[0])) ?? top[firstPlace - 1];
    const rows: Record<string, CsvRecord> = { station };
    this.#width = filledWidth(station.cells);
    const unnamed = station.cells.slice(1, this.#width).indexOf("");
    if (unnamed >= 0) {
      this.#refuse(
        `Cannot find the station's id in column ${unnamed + 2}; give it one`,
        station.line,
      );
    }
    top.forEach((row, i) => {
      const role = roles[i];
      if (row === station || (i < firstPlace && !role)) return;
      if (!role || role in rows) {
        this.#refuse(
          `Cannot tell what the row ${
            quote(row.cells[0], 40)
          } holds; above the dates, keep the ids ` +
            "and one row each named LON, LAT and ELEV",
          row.line,
        );
      }
      this.#checkWidth(row);
      rows[role] = row;
    });
    return rows;
  }

  #checkWidth({ cells, line }: CsvRecord): void {
    if (cells.length >= this.#width && filledWidth(cells) <= this.#width) return;
    this.#refuse(
      `Cannot read the row that starts ${quote(cells[0], 40)}: found ${
        cells.length - 1
      } cells for ` +
        `${
          this.#width - 1
        } stations; check that it is whole, and write ${NO_VALUE} for a missing value`,
      line,
    );
  }

  #refuse(message: string, line: number): never {
    throw new InputError(message, { file: this.file, line });
  }
}

function placeCell(rows: Record<string, CsvRecord>, role: string, column: number): string {
  if (role !== "lon" && role !== "lat") return rows[role].cells[column];
  // An angle has no thousands. A longitude of -99 is real, unless the latitude is missing too.
  const angleOf = (name: string): string => rows[name].cells[column].replace(",", ".");
  const isUnplaced = parseNumber(angleOf("lat")) === NO_VALUE || isMissing(angleOf("lat"));
  return isUnplaced ? "" : angleOf(role);
}

const DEKAD = /^(\d{4})[-/]?(0[1-9]|1[012])[-/]?(?:[0D]?([123])|([12])1)$/i;

/** Seven digits are a year, a month and a dekad, unless the labels say that they are days. */
function datesOf(table: Table, labels: string): TableColumn {
  const [dates] = table.columns;
  const cells = usedTexts(dates).map(digitsOf);
  const hasSeven = cells.some((cell) => /^\d{7}$/.test(cell)) && !/daily/i.test(labels);
  const isPentads = /pentad/i.test(labels);
  const isDekads = hasSeven || /d[eé][kc]ad/i.test(labels);
  if (!isDekads && !isPentads) return combineColumns(table, ["date"], ([cell]) => stampOf(cell));
  const isFaulty = (row: number): boolean => isPentads || !DEKAD.test(digitsOf(table.cell(row, 0)));
  if (isPentads || !cells.every((cell) => DEKAD.test(cell))) {
    const row = table.lines.findIndex((_, row) => isFaulty(row));
    throw new InputError(
      `Cannot read ${quote(table.cell(row, 0))} as a year, a month and a dekad from 1 to 3; ` +
        "pentads are not read, so give days, dekads or months",
      table.place(row),
    );
  }
  return combineColumns(table, ["date"], ([cell]) => {
    const [, year, month, dekad, tens] = DEKAD.exec(digitsOf(cell))!;
    return `${year}-${month}-D${dekad ?? Number(tens) + 1}`;
  });
}

/** The file says neither what it measures nor in what unit. */
export const CDT: Archive = {
  name: "CDT's station format",
  isKind: (text) => delimiterOf(text) !== undefined,
  reader: (file, options) => new RowsReader(file, options),
  names: { lon: "lon", lat: "lat", elevation: "elevation" },
  date: ["date"],
  unnamed: "value",
  measures: { value: { missing: [NO_VALUE] } },
  missingElevation: [NO_VALUE],
  isBare: true,
  remark: `Positions are from the rows above the dates, and ${NO_VALUE} is missing.`,
};
