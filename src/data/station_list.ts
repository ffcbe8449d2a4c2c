/** Joins a list of stations to their observations, by id. */
import { InputError } from "../base/errors.ts";
import { type Notice, warning } from "../base/notice.ts";
import { listOf, printable, quote } from "../base/text.ts";
import { countCodes, mapTexts, newCodes, rowsWhere, usedTexts } from "./coded.ts";
import { labelColumns, meaningOf } from "./column_names.ts";
import { POINTS } from "./decimal_marks.ts";
import { type Table, type TableColumn, unguard } from "./table.ts";

/** An id without what spreadsheets and data frames add to it, or drop. */
export function looseId(id: string): string {
  return unguard(id).replace(/^0*(\d+)(\.0+)?$/, "$1").normalize().toLowerCase();
}

/** Finds stations by one column of their list. */
class Index {
  readonly #exact: Map<string, number[]>;
  readonly #loose: Map<string, number[]>;

  constructor(list: Table, readonly column: number) {
    const ids = list.text(column);
    this.#exact = Map.groupBy(ids.keys(), (row) => ids[row]);
    this.#loose = Map.groupBy(ids.keys(), (row) => looseId(ids[row]));
  }

  rowsOf(id: string): number[] {
    if (id === "") return [];
    return this.#exact.get(unguard(id)) ?? this.#loose.get(looseId(id)) ?? [];
  }
}

/** A table with a row for each station. */
export class StationList {
  readonly #indices = new Map<number, Index>();
  /** The columns that may hold its ids. */
  readonly #idColumns: number[];

  constructor(readonly table: Table, readonly label?: string) {
    const given = [label, table.known.label].map((name) => name && table.find(name));
    const named = [...given.filter((j) => typeof j === "number"), ...labelColumns(table.header)];
    this.#idColumns = [...new Set(meaningOf(table.header[0]) ? named : [...named, 0])];
  }

  /** Whether some text is a station's id. */
  has(id: string): boolean {
    return this.#idColumns.some((column) => this.#index(column).rowsOf(id).length > 0);
  }

  /** The observations, with their stations' columns. Those with no station go, and are named. */
  join(observed: Table): Table {
    const list = this.table;
    const { id, index } = this.#match(observed);
    const { codes: idCodes, texts } = observed.columns[id];
    const counts = countCodes(observed.columns[id]);
    const stationOf = mapTexts(texts, (text, code) => counts[code] ? this.#rowOf(index, text) : -1);
    const strangers = mapTexts(texts, (text) => text || "(no id)")
      .filter((_, code) => counts[code] > 0 && stationOf[code] < 0);
    const table = strangers.length === 0
      ? observed
      : observed.take(rowsWhere(observed.length, (row) => stationOf[idCodes[row]] >= 0));

    const codes = newCodes(table.length, list.length);
    const kept = table.columns[id].codes;
    for (let row = 0; row < codes.length; row++) codes[row] = stationOf[kept[row]];
    // Of the spellings of one id, the longest still has its zeros.
    const labels = list.text(index.column);
    stationOf.forEach((row, code) => {
      const own = unguard(texts.at(code)!).replace(/\.0+$/, "");
      if (row >= 0 && own.length > labels[row].length) labels[row] = own;
    });
    const header = [...table.header];
    const columns = table.columns.with(id, { codes, texts: labels, marks: POINTS });
    const aliases = { ...list.known.aliases, ...table.known.aliases };
    list.header.forEach((name, j) => {
      const own = table.find(name);
      if (j === index.column && own === undefined) aliases[name] = header[id];
      if (j === index.column || name === "" || (own !== undefined && !meaningOf(name))) return;
      header[own ?? header.length] = name;
      columns[own ?? columns.length] = this.#joined(j, codes);
    });
    const notices = [...list.notices, ...this.#describe(strangers, observed.length - table.length)];
    return table.with({ header, columns, notices, known: { label: header[id], aliases } });
  }

  #index(column: number): Index {
    if (!this.#indices.has(column)) this.#indices.set(column, new Index(this.table, column));
    return this.#indices.get(column)!;
  }

  #joined(column: number, codes: TableColumn["codes"]): TableColumn {
    const list = this.table;
    const texts = Array.from(list.lines, (_, row) => list.cell(row, column));
    return { codes, texts, marks: list.columns[column].marks, placeOf: (row) => list.place(row) };
  }

  /** The two columns that have the most ids in common. */
  #match(observed: Table): { id: number; index: Index } {
    const candidates = idColumnsOf(observed, this);
    const pairs = candidates.flatMap((id) => {
      const ids = usedTexts(observed.columns[id]);
      const namesake = this.table.find(observed.header[id]);
      return [...namesake === undefined ? [] : [namesake], ...this.#idColumns].map((column) => {
        const index = this.#index(column);
        return { id, index, shared: ids.filter((each) => index.rowsOf(each).length > 0).length };
      });
    });
    const [best] = pairs.sort((a, b) => b.shared - a.shared);
    if (best?.shared) return best;
    const some = (table: Table, column?: number): string =>
      column === undefined
        ? "no column of ids"
        : `ids such as ${quote(table.cell(0, column))} in ${quote(table.header[column])}`;
    throw new InputError(
      `Cannot match any observation to a station: it has ${some(observed, candidates[0])}, and ` +
        `${printable(this.table.file)} has ${some(this.table, this.#idColumns[0])}; check the ` +
        "list, or name the column of ids with --label",
      { file: observed.file },
    );
  }

  /** -1 if the list lacks the id. A station may be listed twice, but only at one place. */
  #rowOf(index: Index, id: string): number {
    const list = this.table;
    const [first = -1, ...others] = index.rowsOf(id);
    const places = [...list.header.keys()].filter((j) =>
      others.length && meaningOf(list.header[j])
    );
    const valueAt = (row: number, j: number): number => list.numbers(j, { rows: [row] })[0];
    const differs = (row: number): boolean =>
      places.length === 0 || places.some((j) => !Object.is(valueAt(row, j), valueAt(first, j)));
    const other = others.find(differs);
    if (other === undefined) return first;
    throw new InputError(
      `Cannot tell where station ${quote(id)} is: line ${list.place(first).line} lists it too; ` +
        "keep one row for each station",
      list.place(other),
    );
  }

  #describe(strangers: string[], rows: number): Notice[] {
    if (strangers.length === 0) return [];
    const counted = (count: number, noun: string): string =>
      `${count} ${noun}${count > 1 ? "s" : ""}`;
    const text =
      `Left out ${counted(rows, "observation")} of ${counted(strangers.length, "station")} ` +
      `that ${printable(this.table.file)} does not list: ${listOf(strangers)}.`;
    return [warning("unknown-stations", text, { option: "stations" })];
  }
}

/** The columns of a table of observations that may hold ids. */
export function idColumnsOf(table: Table, list?: StationList): number[] {
  const given = [list?.label, table.known.label].map((name) => name && table.find(name));
  const named = [...given.filter((j) => typeof j === "number"), ...labelColumns(table.header)];
  if (named.length > 0 || !list) return [...new Set(named)];
  const first = table.find(list.table.header[0]);
  return first === undefined || meaningOf(table.header[first]) ? [] : [first];
}
