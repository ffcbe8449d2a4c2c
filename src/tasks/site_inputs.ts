/** A model's inputs at the rows of a table: from its columns, from `--with`, or from rasters. */
import { InputError } from "../base/errors.ts";
import type { List } from "../base/lists.ts";
import { sameName } from "../base/names.ts";
import { note, type Notice, warning } from "../base/notice.ts";
import { printable } from "../base/text.ts";
import { evaluateColumn, outlineOf } from "../data/expression.ts";
import { findMissingCodes } from "../data/missing_codes.ts";
import type { Table } from "../data/table.ts";
import { FULL_TURN, wrapLongitude } from "../geo/longitude.ts";
import type { RasterReader } from "../geo/raster.ts";
import { checkRasterHeights } from "../grid/heights.ts";
import { InputRasters } from "../grid/input_rasters.ts";
import { namesRaster, sampleAt } from "../grid/rasters.ts";
import { FOOT } from "../model/feet.ts";
import { Bindings, formulaOf } from "../model/inputs.ts";
import { type Model, surfaceKey } from "../model/model.ts";
import { centralLongitude, crsOfStations, elevationInput } from "../model/place.ts";
import type { Spec, Variable } from "../model/spec.ts";
import { VALLEY_FLOOR } from "../model/valley.ts";

/** What the user says of the inputs. */
export interface SiteOptions {
  /** An input as another column, an expression, a constant or a raster: `elevation=height*0.3048`. */
  with?: List | Record<string, string | number>;
  /** A raster for elevations that the table lacks, and all that is derived from it. Default: the fit's. */
  dem?: string;
}

/** An input at each row; and the columns that it was made from, if any. */
export interface AtSites {
  values: Float64Array;
  from: string;
}

/** A table of sites may well be in feet as the stations' was, and nothing in it says. */
function noteOfFeet({ history }: Spec, input: string): Notice[] {
  const wasConverted = history?.entries.some((entry) =>
    "options" in entry && typeof entry.options === "object" && entry.options.feet
  );
  if (!wasConverted) return [];
  const text = `${input} is taken in metres, though the stations' was converted from feet. If it ` +
    `is in feet here too, give --with '${input}=${input}*${FOOT}'.`;
  return [note("feet", printable(text), { option: "with" })];
}

/** Dispose of it to close its rasters. */
export class SiteInputs implements Disposable {
  readonly rasters: InputRasters;
  readonly #bindings: Bindings;
  readonly #asked: string[] = [];
  readonly #ofHeights = new Map<RasterReader | undefined, Notice[]>();
  /** By the text that was evaluated. */
  readonly #read = new Map<string, Float64Array>();

  constructor(readonly model: Model, readonly table: Table, readonly given: SiteOptions) {
    this.#bindings = new Bindings(given.with);
    this.rasters = new InputRasters(model.spec, this.#bindings, given.dem);
  }

  /** A command file's variables are the table's columns in order, after any label. */
  #fieldColumn(input: string): string {
    const { header, file } = this.table;
    const { variables, position } = this.model.spec;
    const fields = new Set(variables.map(({ expression }) => outlineOf(expression).columns[0]));
    const others = this.#bindings.pairs.filter(([, value]) => namesRaster(value)).length;
    const spare = header.length - fields.size + others;
    const isInOrder = others === this.#bindings.pairs.length &&
      (others === 0 || position.inputs.includes(input));
    if (isInOrder && (spare === 0 || spare === 1)) return header[Number(input) - 1 + spare];
    throw new InputError(
      `Cannot tell which column is the model's variable ${input}; say so, as in --with ${input}=${
        header.at(-1)
      }`,
      { file },
    );
  }

  async #evaluate(text: string): Promise<AtSites> {
    const constant = Number(text);
    if (!Number.isNaN(constant)) {
      return { values: new Float64Array(this.table.length).fill(constant), from: "" };
    }
    if (!this.#read.has(text)) this.#read.set(text, await evaluateColumn(this.table, text));
    return { values: this.#read.get(text)!, from: text };
  }

  async #sample(raster: RasterReader, key: string, mayMiss: boolean): Promise<Float64Array> {
    const { spec } = this.model;
    if (spec.position.inputs.length < 2) {
      throw new InputError("Cannot sample a raster for a model of one spline variable");
    }
    const isField = spec.variables[spec.position.variables[0]].source === "field";
    const x = await this.#input(spec.position.inputs[0], key, isField);
    const y = await this.#input(spec.position.inputs[1], key, isField);
    return sampleAt(raster, x.values, y.values, crsOfStations(spec), { mayMiss });
  }

  /** Looks once at each source of elevation for feet. With no raster, it is the table's column. */
  async #checkHeights(input: string, raster?: RasterReader): Promise<void> {
    const { spec } = this.model;
    const isHeight = sameName(elevationInput(spec)?.input ?? "", input);
    if (!isHeight || this.#ofHeights.has(raster)) return;
    this.#ofHeights.set(
      raster,
      raster ? await checkRasterHeights(this.model, raster) : noteOfFeet(spec, input),
    );
  }

  /** A column of the table comes first, and a raster that the model remembers fills what it lacks. */
  async #input(input: string, key: string, isField: boolean): Promise<AtSites> {
    this.#asked.push(input);
    const bound = this.#bindings.find(input, key);
    if (bound !== undefined && this.table.find(bound) === undefined && namesRaster(bound)) {
      const named = await this.rasters.named(input, bound);
      await this.#checkHeights(input, named);
      return { values: await this.#sample(named, key, input === VALLEY_FLOOR), from: "" };
    }
    if (bound !== undefined) return this.#evaluate(bound);
    const own = this.table.find(input) === undefined
      ? undefined
      : await this.#evaluate(`\`${input}\``);
    if (own) await this.#checkHeights(input);
    if (own && !own.values.some(Number.isNaN)) return own;
    const raster = await this.rasters.implied(input, key);
    if (!raster) return own ?? this.#evaluate(`\`${isField ? this.#fieldColumn(input) : input}\``);
    await this.#checkHeights(input, raster);
    const sampled = await this.#sample(raster, key, own !== undefined || input === VALLEY_FLOOR);
    const values = own?.values.map((value, row) => Number.isNaN(value) ? sampled[row] : value);
    return { values: values ?? sampled, from: own?.from ?? "" };
  }

  /** Sites' longitudes may be in the other convention from the stations'. */
  #turned(input: string, values: Float64Array): Float64Array {
    const { position } = this.model.spec;
    if (position.degrees !== "yes" || !sameName(input, position.inputs[0])) return values;
    const near = centralLongitude(this.model);
    return values.map((x) => Math.abs(x) <= 2 * FULL_TURN ? wrapLongitude(x, near) : x);
  }

  /** A variable at each row, for one surface. */
  async variable(variable: Variable, surface: number): Promise<AtSites> {
    const { inputs, evaluate } = await formulaOf(variable, this.model.surfaces[surface].name);
    const found: AtSites[] = [];
    for (const input of inputs) {
      const { values, from } = await this.#input(
        input,
        surfaceKey(this.model, surface),
        variable.source === "field",
      );
      found.push({ values: this.#turned(input, values), from });
    }
    const values = found.map((each) => each.values);
    return {
      values: evaluate?.(values) ?? values[0],
      from: found.map(({ from }) => from).filter(Boolean).join(),
    };
  }

  /** Refuses a `--with` that nothing asked for, and warns of changed rasters and missing codes. */
  finish(): Notice[] {
    this.#bindings.checkAllUsed(this.#asked);
    const codes = [...this.#read].flatMap(([text, values]) =>
      findMissingCodes([values]).map(({ value, row }) => {
        const { file, line } = this.table.place(row);
        const found = `${file}, line ${line}: ${text.replaceAll("`", "")} is ${value}`;
        return warning(
          "missing-code",
          printable(`${found}, and was taken as it stands. If it means missing, empty the cell.`),
        );
      })
    );
    return [...this.rasters.notices, ...[...this.#ofHeights.values()].flat(), ...codes];
  }

  [Symbol.dispose](): void {
    this.rasters[Symbol.dispose]();
  }
}
