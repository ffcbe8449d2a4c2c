/** Where a table's stations are, and the inputs that are sampled there from rasters. */
import { rangeOf } from "../../base/arrays.ts";
import { InputError } from "../../base/errors.ts";
import { sameName } from "../../base/names.ts";
import { note, type Notice } from "../../base/notice.ts";
import { shortNumber } from "../../base/numbers.ts";
import { printable } from "../../base/text.ts";
import { compileExpression, expressionFor, outlineOf } from "../../data/expression.ts";
import type { Coordinates } from "../../data/stations.ts";
import type { Crs } from "../../geo/crs/crs.ts";
import { FULL_TURN, meridianToJoin, wrapLongitude } from "../../geo/longitude.ts";
import type { RasterReader } from "../../geo/raster.ts";
import { InputRasters } from "../../grid/input_rasters.ts";
import { sampleAt, withWholePath } from "../../grid/rasters.ts";
import { areTooHighForMetres, compareHeights, FOOT } from "../../model/feet.ts";
import { Bindings } from "../../model/inputs.ts";
import { nameOfKey } from "../../model/model.ts";
import {
  crsOfStations,
  type DraftSpec,
  elevationInput,
  heightVariables,
  settlePlace,
  withRasterSources,
} from "../../model/place.ts";
import type { Spec, Variable } from "../../model/spec.ts";
import { onSphere } from "../../model/sphere.ts";
import { valleyVariable } from "../../model/valley.ts";
import type { Column } from "../../spline/mod.ts";
import type { HeightsRead } from "./heights.ts";

/** Where the stations are, and what is sampled there. */
export interface PlaceRequest {
  crs?: Crs;
  /** Any file that the system was read from. */
  files: string[];
  sphere?: boolean;
  /** Inputs that come from rasters: wholly, or where a column is empty. */
  whole: Bindings;
  gaps: Bindings;
  dem?: string;
  /** Whether the table's elevations are in feet, and are to be made metres. */
  feet?: boolean;
  /** How far to look for a valley's floor, in kilometres. */
  valley?: number;
}

/** A table's own column at some of its rows, or undefined if it has none of that name. */
export type ColumnReader = (name: string, rows?: ArrayLike<number>) => Float64Array | undefined;

/** Stands between a table's columns and the variables that are made of them. */
export class Places implements Disposable {
  readonly notices: Notice[] = [];
  /** What is known before any value is read: the variables, and which of them are position. */
  readonly #spec: Spec;
  readonly #whole: Bindings;
  readonly #gaps: Bindings;
  readonly #rasters: InputRasters;
  readonly #asked: string[] = [];
  #meridian?: { near?: number };

  constructor(readonly request: PlaceRequest, draft: DraftSpec, readonly read: ColumnReader) {
    const { crs, whole, gaps, dem } = request;
    this.#spec = settlePlace({ ...draft, ...crs && { crs } });
    this.#whole = whole;
    this.#gaps = gaps;
    if (request.feet && elevationInput(this.#spec)?.metres !== 1) {
      throw new InputError(
        "Cannot use --feet: it is for an elevation whose name gives no unit, as in --covariates elevation/1000",
      );
    }
    this.#rasters = new InputRasters(this.#spec, whole, dem);
  }

  /** Every file that has been read. */
  get files(): string[] {
    return [...this.#rasters.files, ...this.request.files];
  }

  /** Whether an input need not be a column. */
  gives(input: string, key = ""): boolean {
    const isHeight = this.request.dem !== undefined &&
      sameName(elevationInput(this.#spec)?.input ?? "", input);
    return isHeight || this.#whole.find(input, key) !== undefined;
  }

  /** Whether all of a surface variable's inputs are rasters. */
  givesSurfaces(template: string): boolean {
    const { columns } = outlineOf(expressionFor(template, "{}"));
    return columns.length > 0 &&
      columns.every((input) => this.#whole.find(input, "{}") !== undefined);
  }

  /** A network across 180° or Greenwich is put in one piece. */
  #joined(input: string, values: Float64Array): Float64Array {
    const { inputs, degrees } = this.#spec.position;
    if (degrees !== "yes" || !sameName(input, inputs[0])) return values;
    const isLongitude = (x: number): boolean => Math.abs(x) <= FULL_TURN;
    if (!this.#meridian) {
      this.#meridian = { near: meridianToJoin(values.filter(isLongitude)) };
      const { near } = this.#meridian;
      if (near !== undefined && !this.request.sphere) {
        const range = rangeOf(values.filter(isLongitude).map((x) => wrapLongitude(x, near)));
        const text = `The network crosses a seam, so its longitudes are taken from ${
          range.map(shortNumber).join(" to ")
        }.`;
        this.notices.push(note("joined-longitudes", text));
      }
    }
    return values.map((x) => isLongitude(x) ? wrapLongitude(x, this.#meridian!.near) : x);
  }

  /** x and y at some rows. */
  position(rows?: ArrayLike<number>): Coordinates | undefined {
    const [x, y] = this.#spec.position.inputs.map((input) => {
      const values = this.read(input, rows);
      return values && this.#joined(input, values);
    });
    return x && { x, y };
  }

  #sample(raster: RasterReader, rows?: ArrayLike<number>, mayMiss = false): Promise<Float64Array> {
    const position = this.position(rows);
    if (!position?.y) {
      throw new InputError(
        "Cannot sample a raster without two spline variables that are columns of position",
      );
    }
    return sampleAt(raster, position.x, position.y, crsOfStations(this.#spec), { mayMiss });
  }

  #own(input: string, rows?: ArrayLike<number>): Float64Array | undefined {
    const values = this.read(input, rows);
    const isInFeet = this.request.feet && sameName(elevationInput(this.#spec)!.input, input);
    return isInFeet ? values?.map((feet) => FOOT * feet) : values;
  }

  /** The table's own elevations beside the DEM's, if it has them and they are taken for metres. */
  async compareWithDem(spec: Spec, rows: ArrayLike<number>): Promise<HeightsRead | undefined> {
    const height = elevationInput(spec);
    if (!height || this.#whole.find(height.input, "") !== undefined) return undefined;
    const recorded = this.#own(height.input, rows)?.map((value) => value * height.metres);
    if (!recorded) return undefined;
    // Any other factor may be the user's own conversion.
    const isPlain = heightVariables(spec).some(({ toMetres }) => [1, 1000].includes(toMetres));
    const isMetres = height.metres === 1 && isPlain && !this.request.feet;
    const dem = this.request.dem ?? this.#gaps.find(height.input, "");
    const terrain = dem !== undefined && this.position(rows)?.y &&
      await this.#sample(await this.#rasters.open(dem), rows, true);
    return {
      comparison: terrain ? compareHeights(recorded, terrain) : undefined,
      areTooHigh: isMetres && areTooHighForMetres(recorded),
      isMetres,
    };
  }

  /** An input at some rows. `key` is the surface's, for a surface variable. */
  async input(input: string, rows?: ArrayLike<number>, key = ""): Promise<Float64Array> {
    this.#asked.push(input);
    const whole = this.#whole.find(input, key);
    if (whole !== undefined) return this.#sample(await this.#rasters.open(whole), rows);
    const own = this.#own(input, rows);
    const gaps = this.#gaps.find(input, key);
    const raster = gaps === undefined
      ? await this.#rasters.implied(input, key)
      : await this.#rasters.open(gaps);
    if (!raster || (own && !own.some(Number.isNaN))) return this.#joined(input, own!);
    const sampled = await this.#sample(raster, rows);
    if (!own) return sampled;
    const count = own.filter((value, i) => Number.isNaN(value) && !Number.isNaN(sampled[i])).length;
    const text = printable(
      `${input} was taken from ${raster.path} at ${count} of ${own.length} stations, which had none.`,
    );
    if (!this.notices.some((notice) => notice.text === text)) {
      this.notices.push(note("filled", text));
    }
    return own.map((value, i) => Number.isNaN(value) ? sampled[i] : value);
  }

  /** A surface variable whose inputs are all rasters, for each of the surfaces with these names. */
  async bySurface(
    template: string,
    names: string[],
    rows: ArrayLike<number>,
  ): Promise<Float64Array[]> {
    const arrays = [];
    for (const name of names) {
      const { columns, evaluate } = await compileExpression(
        expressionFor(template, nameOfKey(name)),
      );
      const inputs = [];
      for (const input of columns) inputs.push(await this.input(input, rows, name));
      arrays.push(evaluate(inputs));
    }
    return arrays;
  }

  /** The covariate of valley depth, if it is asked for. `spec` knows the stations' elevations. */
  async #valley(
    spec: Spec,
    rows: ArrayLike<number>,
  ): Promise<[Variable, Float64Array] | undefined> {
    const kilometres = this.request.valley;
    const height = elevationInput(spec);
    if (!kilometres || !height) return undefined;
    const floors = await this.#sample(await this.#rasters.floorOfDem(kilometres), rows);
    const from = { kilometres, input: height.input, toMetres: height.metres };
    return valleyVariable(from, await this.input(height.input, rows), floors);
  }

  /** The spec and its columns, with all that these options add. */
  async settle(
    draft: DraftSpec,
    columns: Column[],
    rows: ArrayLike<number>,
  ): Promise<{ spec: Spec; columns: Column[] }> {
    const { crs } = this.#spec;
    const { dem, sphere } = this.request;
    this.#whole.checkAllUsed(this.#asked);
    this.#gaps.checkAllUsed(this.#asked);
    const named = [...this.#gaps.pairs, ...this.#whole.pairs].map((
      [input, name],
    ) => [input, withWholePath(name)]);
    const placed: DraftSpec = {
      ...draft,
      ...crs && { crs },
      ...named.length > 0 && { rasters: Object.fromEntries(named) },
      ...dem !== undefined && { dem: withWholePath(dem) },
    };
    const valley = await this.#valley(settlePlace(placed, columns), rows);
    const all = valley ? [...columns, valley[1]] : columns;
    const variables = valley ? [...placed.variables, valley[0]] : placed.variables;
    const spec = withRasterSources(settlePlace({ ...placed, variables }, all));
    return { spec: sphere ? onSphere(spec, all) : spec, columns: all };
  }

  [Symbol.dispose](): void {
    this.#rasters[Symbol.dispose]();
  }
}
