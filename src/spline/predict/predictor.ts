/** Values and errors of a model at points. Grids and single sites go through the same code. */
import { indicesOf, rangeOf } from "../../base/arrays.ts";
import { address, Arena, heap, largeArray, type Matrix } from "../../linalg/mod.ts";
import { framePoints } from "../basis/basis.ts";
import { SplineError } from "../faults.ts";
import type { SplineModel } from "../model.ts";
import { reaches, weighPoints } from "../patches/blend.ts";
import type { Column } from "../problem.ts";
import type { Ramp, Spline } from "../spline.ts";
import { engineOrder, transformColumns, withinLimits } from "../variables.ts";
import {
  finish,
  type Latent,
  type LocalSpread,
  type Needs,
  needsOf,
  type ResultOptions,
  type SplinePrediction,
} from "./finish.ts";
import { addWeighted, runsOf, spreadOut } from "./placing.ts";
import { ErrorEvaluator, type ErrorOptions } from "./standard_errors.ts";
import { type EvaluationOptions, splineValues, sumOfRows } from "./values.ts";

/** What a predictor is asked. */
export interface PredictOptions extends EvaluationOptions, ErrorOptions, ResultOptions {
  /** Indices of the surfaces wanted; by default all. */
  surfaces?: number[];
  ignoreLimits?: boolean;
  /** Keeps the sums that `meanErrors` needs. */
  meanError?: boolean;
  /** Each prediction overwrites the last one's arrays, as fresh memory is slow to touch. */
  reuseArrays?: boolean;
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

/** Whether the model has its covariances. */
export function hasErrors(model: SplineModel): boolean {
  return model.patches.every(({ splines }) => splines.every((spline) => spline.covariance));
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
    const noise = share * (own ? spline.variance[member] : spline.noise[member]);
    for (let i = 0; i < points.length; i++) {
      const error = heap[at + i];
      heap[at + i] = Math.sqrt(error * error + (own ? noise * own[points[i]] : noise));
    }
  });
}

/** Serves any number of batches of points, and keeps what errors need between them. */
export class Predictor implements Disposable {
  /** How many points so far had all their variables, but lay beyond the limits. */
  beyondLimits = 0;
  readonly #model: SplineModel;
  readonly #options: PredictOptions;
  readonly #needs: Needs;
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
    this.#needs = needsOf(options, model.transformation);
    if ((this.#needs.model || this.#needs.prediction) && !hasErrors(model)) {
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
      if (!variables[v]?.transform) return;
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

  /** For each surface, 0 at its usable points and NaN at the others, unless all will be written. */
  #blanks(kind: string, batches: Batch[], count: number): Float64Array[] {
    const length = count * batches.length;
    const old = this.#reusable[kind];
    const all = old && old.length >= length ? old : largeArray(length);
    if (this.#options.reuseArrays) this.#reusable[kind] = all;
    return batches.map(({ usable }, s) => {
      const blank = all.subarray(s * count, (s + 1) * count);
      if (this.#model.patches.length === 1 && usable.length > 0) return blank;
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
    for (const kept of this.#kept) size += kept.size;
    if (size < MOST_KEPT) this.#kept.add(evaluator);
    else if (!this.#kept.has(evaluator)) evaluator.forget();
  }

  /**
   * `columns` are before their transforms, one for each of the model's variables; a `perSurface`
   * one has an array for each wanted surface. A point that cannot be calculated gets NaN. A new
   * observation has the data's mean relative variance, unless a surface's are given.
   */
  predict(
    columns: Column[],
    relativeVariances: (Float64Array | undefined)[] = [],
    local?: LocalSpread,
  ): SplinePrediction {
    const { transformation, surfaces } = this.#model;
    const batches = this.#batches(columns);
    const latent = this.#latentOf(batches, this.#needs, relativeVariances);
    const noise = this.#surfaces.map((s) => surfaces[s].noiseVariance);
    const prediction = finish(latent, transformation, noise, this.#options, local);
    if (this.#options.meanError) this.#addToSums(batches, prediction.values);
    return prediction;
  }

  /** As {@link predict}, but stopping on the transformed scale, for a model of several stages. */
  latent(
    columns: Column[],
    needs: Needs,
    relativeVariances: (Float64Array | undefined)[] = [],
  ): Latent {
    return this.#latentOf(this.#batches(columns), needs, relativeVariances);
  }

  #batches(columns: Column[]): Batch[] {
    const ownVariables = this.#model.variables.some((variable) => variable.perSurface);
    const first = this.#batch(columns, 0);
    return this.#surfaces.map((_, s) => ownVariables && s > 0 ? this.#batch(columns, s) : first);
  }

  #latentOf(
    batches: Batch[],
    needs: Needs,
    relativeVariances: (Float64Array | undefined)[],
  ): Latent {
    const count = batches[0].transformed[0].length;
    const blanks = (name: string): Float64Array[] => this.#blanks(name, batches, count);
    const values = blanks("values");
    const modelErrors = needs.model ? blanks("model") : undefined;
    const predictionErrors = needs.prediction ? blanks("prediction") : undefined;
    this.#eachPart(batches, (part, at, points, weights, arena) => {
      const { spline, evaluator, outputs } = part;
      const runs = this.#model.patches.length === 1 ? runsOf(points) : undefined;
      const blend = (targets: Float64Array[], found: Matrix): void =>
        outputs.forEach((s, k) => {
          if (runs) spreadOut(targets[s], found, k, runs);
          else addWeighted(targets[s], found, k, points, weights);
        });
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

    return { values, model: modelErrors, prediction: predictionErrors };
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
    for (const { evaluator } of this.#parts) evaluator.forget();
    this.#kept.clear();
  }
}
