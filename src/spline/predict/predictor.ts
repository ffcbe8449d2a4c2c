/** Values and errors of a model at points. Grids and single sites go through the same code. */
import { indicesOf, rangeOf } from "../../base/arrays.ts";
import { address, Arena, heap, largeArray, type Matrix } from "../../linalg/mod.ts";
import { framePoints } from "../basis/basis.ts";
import { SplineError } from "../faults.ts";
import type { SplineModel } from "../model.ts";
import { reaches, weighPoints } from "../patches/blend.ts";
import type { Column, Transformation } from "../problem.ts";
import type { Ramp, Spline } from "../spline.ts";
import { backTransformError, backTransformValue, normalQuantile } from "../transformation.ts";
import { columnFor, engineOrder, transformColumns, withinLimits } from "../variables.ts";
import { ErrorEvaluator, type ErrorOptions } from "./standard_errors.ts";
import { type EvaluationOptions, splineValues, sumOfRows } from "./values.ts";

export interface PredictOptions extends EvaluationOptions, ErrorOptions {
  /** Indices of the surfaces wanted; by default all. */
  surfaces?: number[];
  errors?: "model" | "prediction";
  /** Gives the errors as 95% intervals. */
  interval?: boolean;
  /** Probabilities, at which to give the quantiles of a new observation. */
  quantiles?: number[];
  /** On by default. */
  backTransform?: boolean;
  /** On by default. */
  biasCorrection?: boolean;
  /** For each wanted surface, the standard error (transformed) above which a point gets NaN. */
  maxErrors?: number[];
  ignoreLimits?: boolean;
  /** Keeps the sums that `meanErrors` needs. */
  meanError?: boolean;
  /** Each prediction overwrites the last one's arrays, as fresh memory is slow to touch. */
  reuseArrays?: boolean;
}

/** An array for each wanted surface. */
export interface Prediction {
  values: Float64Array[];
  errors?: Float64Array[];
  /** The surfaces at the first probability, then at the second, and so on. */
  quantiles?: Float64Array[];
}

/** One spline's share of the work. */
interface Part {
  ramps: Ramp[];
  spline: Spline;
  evaluator: ErrorEvaluator;
  /** Each member's position among the wanted surfaces. */
  outputs: number[];
  /** For each member, the weighted sum of the basis over the points so far. */
  sums: Float64Array[];
}

/** A batch of points as one surface, or all of them, sees it. */
interface Batch {
  transformed: Float64Array[];
  usable: Int32Array;
  ranges?: [number, number][];
}

/** Decompositions kept between batches may take about this many doubles. */
export const MOST_KEPT = 1.5e8;

export function hasErrors(model: SplineModel): boolean {
  return model.patches.every(({ splines }) => splines.every((spline) => spline.covariance));
}

function addWeighted(
  target: Float64Array,
  source: Matrix,
  col: number,
  points: Int32Array,
  weights: Float64Array,
): void {
  const at = address(source, 0, col);
  for (let i = 0; i < points.length; i++) target[points[i]] += weights[i] * heap[at + i];
}

/** Turns model standard errors into prediction standard errors. */
function addNoise(
  errors: Matrix,
  { spline, evaluator, outputs }: Part,
  points: Int32Array,
  relativeVariances: (Float64Array | undefined)[],
): void {
  evaluator.noiseShares().forEach((share, k) => {
    const member = evaluator.members[k];
    const own = relativeVariances[outputs[k]];
    const at = address(errors, 0, k);
    for (let i = 0; i < errors.rows; i++) {
      const noise = own ? spline.variance[member] * own[points[i]] : spline.noise[member];
      heap[at + i] = Math.sqrt(heap[at + i] * heap[at + i] + share * noise);
    }
  });
}

export class Predictor implements Disposable {
  /** How many points so far had all their variables, but lay beyond the limits. */
  beyondLimits = 0;
  readonly #model: SplineModel;
  readonly #options: PredictOptions;
  readonly #surfaces: number[];
  readonly #parts: Part[];
  readonly #counts: number[];
  readonly #kept = new Set<ErrorEvaluator>();
  readonly #reusable: Record<string, Float64Array> = {};

  constructor(model: SplineModel, options: PredictOptions = {}) {
    const surfaces = options.surfaces ?? model.surfaces.map((_, s) => s);
    const stray = surfaces.find((s) => !model.surfaces[s]);
    if (stray !== undefined) {
      throw new SplineError({
        code: "stray-surface",
        surface: stray,
        count: model.surfaces.length,
      });
    }
    const wantsSpread = options.errors || options.quantiles?.length;
    if (wantsSpread && model.transformation === "occurrence" && options.backTransform !== false) {
      throw new SplineError({
        code: "occurrence",
        wanted: options.errors ? "errors" : "quantiles",
      });
    }
    if ((wantsSpread || options.maxErrors) && !hasErrors(model)) {
      throw new SplineError({ code: "no-covariance" });
    }
    this.#model = model;
    this.#options = options;
    this.#surfaces = surfaces;
    this.#counts = surfaces.map(() => 0);
    this.#parts = model.patches.flatMap(({ ramps, splines }) =>
      splines.flatMap((spline): Part[] => {
        const memberOf = new Map(spline.surfaces.map((surface, member) => [surface, member]));
        const outputs = surfaces.flatMap((surface, s) => memberOf.has(surface) ? [s] : []);
        const members = outputs.map((s) => memberOf.get(surfaces[s])!);
        const evaluator = new ErrorEvaluator(spline, members, options);
        return members.length ? [{ ramps, spline, evaluator, outputs, sums: [] }] : [];
      })
    );
  }

  #batch(columns: Column[], output: number): Batch {
    const { variables } = this.#model;
    const bare = variables.map((v) => ({ ...v, limits: undefined }));
    const present = withinLimits(bare, columns, output);
    const usable = this.#options.ignoreLimits
      ? present.slice()
      : withinLimits(variables, columns, output);
    const transformed = transformColumns(variables, columns, output);
    transformed.forEach((values, v) => {
      if (!variables[v].transform) return;
      for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) usable[i] = 0;
    });
    if (output === 0) {
      for (let i = 0; i < usable.length; i++) this.beyondLimits += present[i] - usable[i];
    }
    const ranges = this.#model.patches.length > 1 ? transformed.map(rangeOf) : undefined;
    return { transformed, usable: indicesOf(usable), ranges };
  }

  /** Calls `use` for each part that has weight at any of the points, with those in its frame. */
  #eachPart(
    batches: Batch[],
    use: (part: Part, at: Matrix, points: Int32Array, weights: Float64Array, arena: Arena) => void,
  ): void {
    const order = engineOrder(this.#model.variables);
    const reached = this.#parts.filter(({ ramps, evaluator, outputs }) => {
      const { ranges } = batches[outputs[0]];
      if (!ranges || reaches(ramps, ranges)) return true;
      if (this.#kept.delete(evaluator)) evaluator.forget();
      return false;
    });
    for (const part of reached) {
      const { transformed, usable } = batches[part.outputs[0]];
      const { points, weights } = weighPoints(part.ramps, transformed, usable);
      if (points.length === 0) continue;
      using arena = new Arena();
      const at = arena.matrix(points.length, order.length);
      const columns = order.map((v) => transformed[v]);
      framePoints(part.spline.frame, columns, points, heap.subarray(at.at));
      use(part, at, points, weights, arena);
    }
  }

  /** For each surface, 0 at its usable points and NaN at the others. */
  #blanks(kind: string, batches: Batch[], count: number): Float64Array[] {
    const length = count * batches.length;
    const old = this.#reusable[kind];
    const all = old && old.length >= length ? old : largeArray(length);
    if (this.#options.reuseArrays) this.#reusable[kind] = all;
    return batches.map(({ usable }, s) => {
      const blank = all.subarray(s * count, (s + 1) * count);
      if (s > 0 && batches[s] === batches[0]) {
        blank.set(all.subarray(0, count));
      } else {
        blank.fill(NaN);
        for (let i = 0; i < usable.length; i++) blank[usable[i]] = 0;
      }
      return blank;
    });
  }

  /** Every band visits its patches in one order, so making room would evict each just before use. */
  #keep(evaluator: ErrorEvaluator): void {
    let size = 0;
    for (const { spline } of this.#kept) size += 2 * spline.coefficients[0].length ** 2;
    if (size < MOST_KEPT) this.#kept.add(evaluator);
    else if (!this.#kept.has(evaluator)) evaluator.forget();
  }

  /**
   * `columns` are before their transforms, one for each of the model's variables; a `perSurface`
   * one has an array for each wanted surface. A point that cannot be calculated gets NaN. A new
   * observation has the data's mean relative variance, unless a surface's are given.
   */
  predict(columns: Column[], relativeVariances: (Float64Array | undefined)[] = []): Prediction {
    const { errors: kind, maxErrors, meanError, quantiles: probabilities = [] } = this.#options;
    const count = columnFor(columns[0], 0).length;
    const ownVariables = this.#model.variables.some((variable) => variable.perSurface);
    const first = this.#batch(columns, 0);
    const batches = this.#surfaces.map((_, s) =>
      ownVariables && s > 0 ? this.#batch(columns, s) : first
    );
    const blanks = (name: string): Float64Array[] => this.#blanks(name, batches, count);
    const values = blanks("values");
    const wantsModel = kind === "model" || (!kind && maxErrors);
    const wantsPrediction = kind === "prediction" || probabilities.length > 0;
    const modelErrors = wantsModel ? blanks("model") : undefined;
    const predictionErrors = wantsPrediction ? blanks("prediction") : undefined;

    this.#eachPart(batches, (part, at, points, weights, arena) => {
      const { spline, evaluator, outputs } = part;
      const blend = (targets: Float64Array[], found: Matrix): void =>
        outputs.forEach((s, k) => addWeighted(targets[s], found, k, points, weights));
      blend(values, splineValues(arena, spline, evaluator.members, at, this.#options));
      if (!modelErrors && !predictionErrors) return;
      const spread = evaluator.atPoints(arena, at);
      if (modelErrors) blend(modelErrors, spread);
      if (predictionErrors) {
        addNoise(spread, part, points, relativeVariances);
        blend(predictionErrors, spread);
      }
      this.#keep(evaluator);
    });

    const errors = kind === "prediction" ? predictionErrors : modelErrors;
    maxErrors?.forEach((most, s) =>
      errors![s].forEach((error, i) => {
        if (error > most) values[s][i] = errors![s][i] = NaN;
      })
    );
    if (meanError) this.#addToSums(batches, values);
    const quantiles = probabilities.flatMap((probability, q) =>
      this.#fillQuantiles(blanks(`quantile ${q}`), probability, values, predictionErrors!)
    );
    this.#backTransform(values, errors);
    return { values, ...kind && { errors }, ...quantiles.length > 0 && { quantiles } };
  }

  #transformation(): Transformation {
    return this.#options.backTransform === false ? "none" : this.#model.transformation;
  }

  /** A quantile passes through an increasing function as it is, so there is no bias to correct. */
  #fillQuantiles(
    out: Float64Array[],
    probability: number,
    values: Float64Array[],
    errors: Float64Array[],
  ): Float64Array[] {
    const transformation = this.#transformation();
    const deviations = normalQuantile(probability);
    out.forEach((layer, s) => {
      for (let i = 0; i < layer.length; i++) {
        layer[i] = backTransformValue(transformation, values[s][i] + deviations * errors[s][i], 0);
      }
    });
    return out;
  }

  #backTransform(values: Float64Array[], errors?: Float64Array[]): void {
    const { biasCorrection = true, interval = false } = this.#options;
    const transformation = this.#transformation();
    values.forEach((surface, s) => {
      const spread = transformation !== "none" || interval ? errors?.[s] : undefined;
      for (let i = 0; spread && i < spread.length; i++) {
        spread[i] = backTransformError(transformation, surface[i], spread[i], interval);
      }
      if (transformation === "none") return;
      const variance = biasCorrection ? this.#model.surfaces[this.#surfaces[s]].noiseVariance : 0;
      for (let i = 0; i < surface.length; i++) {
        surface[i] = backTransformValue(transformation, surface[i], variance);
      }
    });
  }

  #addToSums(batches: Batch[], values: Float64Array[]): void {
    const { maxErrors } = this.#options;
    batches.forEach(({ usable }, s) => {
      this.#counts[s] += (maxErrors
        ? usable.filter((i) => !Number.isNaN(values[s][i]))
        : usable).length;
    });
    this.#eachPart(batches, ({ spline, outputs, sums }, at, points, weights) => {
      const common = maxErrors ? undefined : sumOfRows(spline, at, weights);
      outputs.forEach((s, k) => {
        const kept = (weight: number, i: number): number =>
          Number.isNaN(values[s][points[i]]) ? 0 : weight;
        const sum = common ?? sumOfRows(spline, at, weights.map(kept));
        sums[k] = sums[k]?.map((value, j) => value + sum[j]) ?? sum;
      });
    });
  }

  /**
   * The standard error of the mean of each surface's values so far, on the transformed scale. With
   * patches it is an upper bound, as their errors are taken to move together.
   */
  meanErrors(): number[] {
    const totals = this.#surfaces.map(() => 0);
    for (const { evaluator, outputs, sums } of this.#parts) {
      if (sums.length === 0) continue;
      using arena = new Arena();
      const distinct = this.#options.maxErrors ? sums : [sums[0]];
      const rows = arena.transposed(
        arena.from(distinct.flatMap((sum) => [...sum]), sums[0].length),
      );
      const errors = evaluator.ofRows(arena, rows);
      outputs.forEach((s, k) => totals[s] += heap[address(errors, k % distinct.length, k)]);
      this.#keep(evaluator);
    }
    return totals.map((total, s) => total / this.#counts[s]);
  }

  [Symbol.dispose](): void {
    for (const evaluator of this.#kept) evaluator.forget();
    this.#kept.clear();
  }
}
