/** The steps before the directives: choosing the data file, and saying which columns are what. */
import { statSync } from "node:fs";
import { printable } from "../../src/base/text.ts";
import type { Table } from "../../src/data/table.ts";
import { completePath, expandHome } from "../../src/io/path_completion.ts";
import { Cursor } from "../cursor.ts";
import {
  accent,
  bold,
  count,
  dim,
  inside,
  left,
  listRow,
  panel,
  right,
  type Size,
  warn,
  widthOf,
  wrap,
} from "../draw.ts";
import type { Binding, Key } from "../keys.ts";
import { TextInput } from "../text_input.ts";
import { guessRoles, readData, type Role, ROLE_HELP, ROLES } from "./columns.ts";

/** A larger file is read only when it is chosen, not as its name is typed. */
const MOST_PREVIEWED_BYTES = 3e6;

function firstRows({ header, rows }: Table, height: number): string[] {
  const shown = [header, ...rows.slice(0, height - 1)].map((row) =>
    row.slice(0, 30).map(printable)
  );
  const widths = shown[0].map((_, j) =>
    Math.min(14, Math.max(...shown.map((row) => widthOf(row[j]))))
  );
  return shown.map((row) => row.map((cell, j) => right(cell, widths[j])).join(" ")).map((line, i) =>
    i ? line : bold(line)
  );
}

export class FileStep {
  readonly input = new TextInput();
  #preview?: { path: string; table?: Table; fault?: string };

  get path(): string {
    return expandHome(this.input.value.trim());
  }

  #look(): { path: string; table?: Table; fault?: string } {
    const { path } = this;
    if (this.#preview?.path === path) return this.#preview;
    try {
      const info = path ? statSync(path, { throwIfNoEntry: false }) : undefined;
      return this.#preview = {
        path,
        table: info?.isFile() && info.size < MOST_PREVIEWED_BYTES ? readData(path) : undefined,
      };
    } catch (error) {
      return this.#preview = { path, fault: (error as Error).message };
    }
  }

  complete(): void {
    this.input.value = completePath(this.input.value).value;
  }

  view(size: Size): string[] {
    const { width } = inside(size);
    const { table, fault } = this.#look();
    const height = size.height - 6;
    const names = completePath(this.input.value).candidates.map(printable);
    const across = Math.max(1, Math.floor(width / 26));
    const listing = Array.from(
      { length: Math.min(height, Math.ceil(names.length / across)) },
      (_, row) =>
        names.slice(row * across, (row + 1) * across).map((name) => left(name, 25)).join(" "),
    );
    return [
      ...panel([
        "Which file has your stations? It needs a row for each, with its position and",
        "values: a CSV from a spreadsheet, or columns of plain text.",
        "",
        accent("File: ") + this.input.view(width - 6, "type a name; Tab completes it"),
      ], { ...size, height: 6, title: "Step 1 of 3: the data", focused: true }),
      ...panel(
        (room) =>
          table
            ? firstRows(table, room.height)
            : fault
            ? wrap(printable(fault), width).map(warn)
            : listing,
        {
          ...size,
          height,
          title: table || fault ? "First rows" : "Files",
          note: table && count(table.rows.length, "row"),
        },
      ),
    ];
  }
}

export class ColumnStep {
  readonly roles: Role[];
  readonly cursor = new Cursor(() => this.roles.length);

  constructor(readonly table: Table) {
    this.roles = guessRoles(table);
  }

  view(size: Size): string[] {
    const { table, roles, cursor } = this;
    const tally = (role: Role): number => roles.filter((each) => each === role).length;
    const list = ({ width, height }: Size): string[] => [
      bold(` ${left("Column", 18)} ${left("Part", 13)} First rows`),
      ...cursor.visible(height - 1).map((j) => {
        const role = j === cursor.index
          ? `‹ ${roles[j]} ›`
          : `  ${(roles[j] === "ignore" ? dim : accent)(roles[j])}`;
        const cells = table.rows.slice(0, 12).map((row) => right(printable(row[j]), 9)).join("");
        return listRow(
          `${left(printable(table.header[j]), 16)} ${left(role, 13)}${dim(cells)}`,
          width,
          j === cursor.index,
        );
      }),
    ];
    const note = [
      count(tally("spline"), "spline variable"),
      count(tally("covariate"), "covariate"),
      count(tally("value"), "surface"),
    ].join(", ");
    return [
      ...panel(list, {
        ...size,
        height: size.height - 3,
        title: "Step 2 of 3: which columns are what",
        note,
        focused: true,
      }),
      ...panel([ROLE_HELP[roles[cursor.index]]], {
        ...size,
        height: 3,
        title: roles[cursor.index],
      }),
    ];
  }

  changeRole({ name }: Key): void {
    const { index } = this.cursor;
    const step = name === "left" ? ROLES.length - 1 : 1;
    this.roles[index] = ROLES[(ROLES.indexOf(this.roles[index]) + step) % ROLES.length];
  }
}

/** Keys of a cursor that is made anew for each file. */
export function keysOfCursor(noun: string, current: () => Cursor | undefined): Binding[] {
  return new Cursor(() => 0).keys(noun, () => current() !== undefined)
    .map((binding, k) => ({ ...binding, run: (key: Key) => current()!.keys(noun)[k].run(key) }));
}
