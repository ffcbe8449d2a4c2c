/** A table's surfaces, and what each has of its own. */
import { pick } from "../../base/arrays.ts";
import { InputError } from "../../base/errors.ts";
import { oneForEach, refuse } from "../../base/lists.ts";
import { quote } from "../../base/text.ts";
import { expressionFor } from "../../data/expression.ts";
import type { SurfaceData } from "../../data/stations.ts";
import type { SurfaceFacts } from "../../data/surface_facts.ts";
import type { Evaluated, TableColumns } from "./columns.ts";

/** Where one surface's data are. */
export interface SurfaceCells {
  facts: SurfaceFacts;
  value: Evaluated;
  /** One for each point; -1 where it has none. */
  rows: Int32Array;
}

/** A variable that differs by surface. */
export interface SurfaceVariable {
  name: string;
  arrays: Float64Array[];
}

/** One surface's values, at each site. */
export function surfaceDataOf({ facts, value, rows }: SurfaceCells): SurfaceData {
  return { ...facts, values: pick(value.values, rows) };
}

/** The surfaces: each column of values, for each date of a long table. */
export class SurfaceGrid {
  #cells: SurfaceCells[];

  constructor(readonly columns: TableColumns, sources: SurfaceCells[]) {
    this.#cells = sources;
  }

  /** For each surface, the line of each station's value; 0 where it has none. */
  valueLines(): Int32Array[] {
    const { lines } = this.columns.table;
    return this.#cells.map(({ rows }) => rows.map((row) => row < 0 ? 0 : lines[row]));
  }

  async surfaces(): Promise<SurfaceData[]> {
    const surfaces = this.#cells.map(surfaceDataOf);
    const items = this.columns.expand("variances");
    if (items.length === 0) return surfaces;

    const all = await this.#evaluateEach(oneForEach(items, surfaces.length, "variances"));
    const { table } = this.columns;
    surfaces.forEach((surface, s) => {
      const { rows } = this.#cells[s];
      surface.variances = pick(all[s].values, rows);
      const point = surface.variances.findIndex((variance, i) =>
        !(variance > 0) && !Number.isNaN(surface.values[i])
      );
      if (point < 0) return;
      const found = Number.isNaN(surface.variances[point]) ? "no value" : surface.variances[point];
      throw new InputError(
        `Cannot weight ${quote(surface.name)} by ${
          quote(all[s].name)
        }: found ${found}; a relative variance must be above 0`,
        table.place(rows[point]),
      );
    });
    return surfaces;
  }

  /** A surface variable's values, and the name from which `expressionFor` recovers its columns. */
  async perSurface(
    item: string,
    option: string,
  ): Promise<SurfaceVariable> {
    const braced = /\{([^{}=]+:[^{}=]+)\}/.exec(item);
    const range = this.columns.range(braced?.[1] ?? item, option);
    if (range && range.length !== this.#cells.length) {
      refuse(
        option,
        item,
        `found ${range.length} columns for ${this.#cells.length} surfaces; give one for each`,
      );
    }
    const choice = range &&
      `{${this.#cells.map(({ facts }, s) => `${facts.name}=${range[s]}`).join(";")}}`;
    const template = !choice ? item : braced ? item.replace(braced[0], () => choice) : choice;
    const all = await this.#evaluateEach(this.#cells.map(() => template));
    const name = template.includes("{") ? template : all[0].expression.text;
    return { name, arrays: all.map(({ values }, s) => pick(values, this.#cells[s].rows)) };
  }

  async #evaluateEach(templates: string[]): Promise<Evaluated[]> {
    const texts = templates.map((template, s) =>
      expressionFor(template, this.#cells[s].facts.name)
    );
    const known = new Map<string, Evaluated>();
    for (const text of new Set(texts)) known.set(text, await this.columns.evaluate(text));
    return texts.map((text) => known.get(text)!);
  }
}
