/** The rows of several files as one table. Columns are matched by name. */
import { foldName } from "../base/names.ts";
import type { Notice } from "../base/notice.ts";
import { isAmbiguous, parseNumber } from "../base/numbers.ts";
import { ColumnBuilder, doubled } from "./coded.ts";
import { POINTS, standardise } from "./decimal_marks.ts";
import type { FilePart } from "./lines.ts";
import { type Known, Table, type TableColumn } from "./table.ts";
import { checkTableSize } from "./table_builder.ts";

/** A column of the whole, whose numbers all have decimal points. */
interface Stacked {
  name: string;
  cells: ColumnBuilder;
  doubts: Set<string>;
}

function append({ cells, doubts }: Stacked, { codes, texts, marks }: TableColumn): void {
  const renumbered = new Uint32Array(texts.length).map((_, code) => {
    const cell = texts.at(code)!;
    const standard = standardise(cell, marks);
    if (standard === "" && isAmbiguous(cell)) doubts.add(cell);
    const isRespelt = standard !== cell && parseNumber(standard) !== undefined;
    return cells.texts.codeOf(isRespelt ? standard : cell);
  });
  for (let row = 0; row < codes.length; row++) cells.push(renumbered[codes[row]]);
}

function together(known: Known, more: Known): Known {
  const union = (key: "values" | "scaled" | "spent"): string[] | undefined =>
    (known[key] ?? more[key]) && [...new Set([...known[key] ?? [], ...more[key] ?? []])];
  return {
    label: known.label ?? more.label,
    time: known.time ?? more.time,
    values: union("values"),
    scaled: union("scaled"),
    spent: union("spent"),
    units: { ...more.units, ...known.units },
    measures: { ...more.measures, ...known.measures },
    aliases: { ...more.aliases, ...known.aliases },
  };
}

/** Takes tables one at a time, so that each can be let go. A cell that a file lacks is empty. */
export class TableStack {
  /** How many tables it has been given. */
  count = 0;
  /** The first is not copied unless there is a second. */
  #only: Table | undefined;
  readonly #columns = new Map<string, Stacked>();
  readonly #files: FilePart[] = [];
  /** By their text, as every file of one kind may say the same. */
  readonly #notices = new Map<string, Notice>();
  #known: Known = {};
  #lines = new Int32Array(16);
  #length = 0;
  #lastLine = 0;

  add(table: Table): void {
    if (this.#only) this.#copy(this.#only);
    this.#only = this.count++ === 0 ? table : undefined;
    if (!this.#only) this.#copy(table);
  }

  finish(): Table {
    if (this.#only) return this.#only;
    const all = [...this.#columns.values()];
    return new Table({
      file: this.#files[0].file,
      header: all.map(({ name }) => name),
      columns: all.map(({ cells, doubts }) => ({
        ...cells.finish(),
        marks: { ...POINTS, doubts },
      })),
      lines: this.#lines.subarray(0, this.#length),
      files: this.#files,
      notices: [...this.#notices.values()],
      known: this.#known,
    });
  }

  #copy(table: Table): void {
    const end = this.#length + table.length;
    checkTableSize(table.file, end, Math.max(this.#columns.size, table.header.length));
    const seen = new Map<string, number>();
    table.header.forEach((name, j) => {
      // A name that a file has twice stays two columns.
      const folded = foldName(name);
      seen.set(folded, (seen.get(folded) ?? 0) + 1);
      const key = `${seen.get(folded)} ${folded}`;
      const column = this.#columns.get(key) ??
        { name, cells: new ColumnBuilder(), doubts: new Set() };
      this.#columns.set(key, column);
      padTo(column.cells, this.#length);
      append(column, table.columns[j]);
    });
    for (const { cells } of this.#columns.values()) padTo(cells, end);

    const before = this.#lastLine;
    while (this.#lines.length < end) this.#lines = doubled(this.#lines);
    for (const line of table.lines) {
      this.#lines[this.#length++] = before + line;
      this.#lastLine = Math.max(this.#lastLine, before + line);
    }
    this.#files.push(...table.files.map((part) => ({ ...part, before: before + part.before })));
    for (const notice of table.notices) this.#notices.set(notice.text, notice);
    this.#known = together(this.#known, table.known);
  }
}

function padTo(cells: ColumnBuilder, length: number): void {
  if (cells.length === length) return;
  const empty = cells.texts.codeOf("");
  while (cells.length < length) cells.push(empty);
}
