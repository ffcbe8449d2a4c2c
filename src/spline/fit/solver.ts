/** The surfaces of one group, on their shared decomposition: first as functions of rho, then solved. */
import { rangeOf, sumOfSquares } from "../../base/arrays.ts";
import { type Monitor, report } from "../../base/progress.ts";
import { address, Arena, column, columnsOf, heap, type Matrix } from "../../linalg/mod.ts";
import { countTerms, framePoints } from "../basis/basis.ts";
import type { Decomposition } from "../basis/decomposition.ts";
import { allGaps } from "../basis/network.ts";
import type { Statistics } from "../model.ts";
import { ErrorEvaluator } from "../predict/standard_errors.ts";
import { splineValues } from "../predict/values.ts";
import type { Problem } from "../problem.ts";
import type { Spline } from "../spline.ts";
import { criteriaOf, type Profile, scanGrid, spanOf, spectralSums, type Sums } from "./criteria.ts";
import { correctForGaps, type GappedSurface, sampleWithGaps } from "./gaps.ts";
import type { SurfaceGroup } from "./plan.ts";
import { sampleSeries } from "./series.ts";
import { type Filled, fillSeries } from "./series_solve.ts";
import { cheapestCorrection, sizeOfDesign } from "./stretches.ts";

interface Member extends GappedSurface {
  summary: Pick<Statistics, "points" | "mean" | "standardDeviation" | "meanRelativeVariance">;
}

/** A member at its rho: its sums, its coordinates with any gaps filled, and what else came free. */
interface State extends Pick<Filled, "coordinates">, Partial<Pick<Filled, "variances">> {
  sums: Sums;
}

/** A group's surfaces, each at its chosen rho. `fitted` is NaN outside the limits. */
export interface Solution {
  spline: Spline;
  /** For each of the group's surfaces. */
  surfaces: { statistics: Statistics; fitted: Float64Array; noiseVariance: number }[];
}

/** A surface's count, mean and spread, passing over NaN. A constant surface's mean is exact. */
export function summarise(data: Float64Array, variances?: Float64Array): Member["summary"] {
  let points = 0;
  let sum = 0;
  let squares = 0;
  let relative = 0;
  for (let i = 0; i < data.length; i++) {
    if (Number.isNaN(data[i])) continue;
    points++;
    sum += data[i];
    relative += variances?.[i] ?? 1;
  }
  const [low, high] = rangeOf(data);
  const mean = low === high ? low : sum / points;
  for (const value of data) {
    if (!Number.isNaN(value)) squares += (value - mean) ** 2;
  }
  const standardDeviation = Math.sqrt(squares / (points - 1));
  return { points, mean, standardDeviation, meanRelativeVariance: relative / points };
}

/** Each member's standard errors of some rows of the basis. */
function errorsOfRows(spline: Spline, rows: Matrix, states: State[]): Float64Array[] {
  if (rows.rows === 0) return [];
  using arena = new Arena();
  const unknown = [...states.keys()].filter((k) => !states[k].variances);
  const found = unknown.length > 0 ? new ErrorEvaluator(spline, unknown).ofRows(arena, rows) : rows;
  return states.map(({ variances }, k) =>
    variances?.map((variance) => Math.sqrt(spline.variance[k] * Math.max(0, variance))) ??
      column(found, unknown.indexOf(k)).slice()
  );
}

/** Projects the data once, as it is made; each rho then costs little. */
export class Solver {
  readonly #members: Member[];
  readonly #inSeries: boolean;
  readonly #span: Profile["span"];

  constructor(
    readonly job: Problem,
    readonly group: SurfaceGroup,
    readonly data: Float64Array[],
    readonly decomposition: Decomposition,
    readonly monitor?: Monitor,
  ) {
    const { rows, scales } = group.design;
    const { terms, knots, eigenvalues, exact } = decomposition;
    const summaries = group.surfaces.map((s) => summarise(data[s], job.surfaces[s].variances));
    const gapCounts = group.gaps.map(({ length }) => length).filter((count) => count > 0);
    this.#inSeries = cheapestCorrection(sizeOfDesign(group.design), gapCounts).inSeries;
    this.#span = spanOf(decomposition);
    if (this.#inSeries) decomposition.expectRows(allGaps(group.gaps).length, monitor);
    using arena = new Arena();
    // Taking out the mean keeps rounding small, and makes a constant surface exactly zero.
    const centred = arena.matrix(rows.length, summaries.length);
    group.surfaces.forEach((s, k) => {
      const values = column(centred, k);
      const { mean } = summaries[k];
      rows.forEach((row, i) => {
        const scaled = (data[s][row] - mean) * scales[i];
        values[i] = Number.isNaN(scaled) ? 0 : scaled;
      });
    });
    const projected = arena.transposed(decomposition.project(arena, arena.transposed(centred)));
    const spansAll = exact || rows.length <= terms + eigenvalues.filter((x) => x > 0).length;
    this.#members = summaries.map((summary, k) => {
      const coordinates = column(projected, k).slice();
      const rest = spansAll ? 0 : sumOfSquares(column(centred, k)) - sumOfSquares(coordinates);
      const spectrum = {
        eigenvalues,
        coordinates: coordinates.subarray(terms),
        restSquares: Math.max(0, rest),
        restFreedom: rows.length - knots,
      };
      return { summary, gaps: group.gaps[k], coordinates, spectrum };
    });
  }

  #gapped(): Member[] {
    return this.#members.filter(({ gaps }) => gaps.length > 0);
  }

  #profile({ summary, spectrum }: Member, sumsAt?: Profile["sumsAt"]): Profile {
    const { terms } = this.decomposition;
    return {
      ...summary,
      terms,
      span: this.#span,
      sumsAt: sumsAt ?? spectralSums.bind(null, spectrum),
    };
  }

  #sampleGapped(): (Profile["sumsAt"] | undefined)[] {
    const { decomposition, monitor } = this;
    const gapped = this.#gapped();
    if (!this.#inSeries) return sampleWithGaps(decomposition, gapped, monitor);
    const sampled = sampleSeries(decomposition, gapped, monitor);
    const retried = sampleWithGaps(decomposition, gapped.filter((_, k) => !sampled[k]), monitor);
    return sampled.map((sumsAt) => sumsAt ?? retried.shift());
  }

  /** Undefined for a surface whose gaps cannot be corrected for: it needs a design of its own. */
  profiles(): (Profile | undefined)[] {
    const sampled = this.#sampleGapped();
    return this.#members.map((member) => {
      if (member.gaps.length === 0) return this.#profile(member);
      const sumsAt = sampled.shift();
      return sumsAt && this.#profile(member, sumsAt);
    });
  }

  /** A series takes its degrees of freedom from its profiles, as they cost more than all the rest. */
  #ofSeries(rhos: number[], profiles: Profile[], units: Matrix): Map<Member, State> {
    const members = this.#members;
    const grid = scanGrid(this.#span);
    const low = 10 ** grid[0];
    const high = 10 ** grid.at(-1)!;
    const chosen = [...members.keys()].filter((k) =>
      members[k].gaps.length > 0 && rhos[k] >= low && rhos[k] <= high
    );
    if (chosen.length === 0) return new Map();
    const filled = fillSeries(
      this.decomposition,
      chosen.map((k) => members[k]),
      chosen.map((k) => rhos[k]),
      units,
      this.monitor,
    );
    return new Map(chosen.map((k, i) => {
      const { freedom } = profiles[k].sumsAt(rhos[k]);
      return [members[k], { ...filled[i], sums: { ...filled[i].sums, freedom } }];
    }));
  }

  #at(rhos: number[], units: Matrix, profiles?: Profile[]): State[] {
    const members = this.#members;
    const known = this.#inSeries && profiles ? this.#ofSeries(rhos, profiles, units) : undefined;
    const left = [...members.keys()].filter((k) =>
      members[k].gaps.length > 0 && !known?.has(members[k])
    );
    const corrected = correctForGaps(
      this.decomposition,
      left.map((k) => members[k]),
      left.map((k) => [rhos[k]]),
      this.monitor,
    );
    return members.map((member, k) => {
      const { gaps, spectrum, coordinates } = member;
      if (gaps.length === 0) return { sums: spectralSums(spectrum, rhos[k]), coordinates };
      if (known?.has(member)) return known.get(member)!;
      const { sums: [sums], coordinates: filled } = corrected.shift()!;
      return { sums, coordinates: filled };
    });
  }

  #coefficients(coordinates: Float64Array[], rhos: number[]): Float64Array[] {
    const { terms, knots, eigenvalues } = this.decomposition;
    const { frame } = this.group.design;
    using arena = new Arena();
    const shrunk = arena.matrix(knots, rhos.length);
    coordinates.forEach((values, k) => {
      const target = column(shrunk, k);
      target.set(values);
      eigenvalues.forEach((value, j) => {
        target[terms + j] *= Math.sqrt(value) / (value + rhos[k]);
      });
    });
    const all = arena.transposed(this.decomposition.coefficients(arena, arena.transposed(shrunk)));
    return this.#members.map(({ summary }, k) => {
      const coefficients = column(all, k).slice();
      // The constant term comes straight after the covariates.
      const constant = frame.centre.length - frame.dimensions;
      coefficients[constant] += summary.mean;
      return coefficients;
    });
  }

  /** A column for each member, at the sites within the limits. */
  #fitted(arena: Arena, spline: Spline): Matrix {
    const { design, sites: { columns, inside }, surfaces, gaps } = this.group;
    const { exact, eigenvalues, terms } = this.decomposition;
    const isComplete = inside.length === design.rows.length && gaps.every(({ length }) => !length);
    if (!exact || !isComplete || eigenvalues.includes(0)) {
      const at = arena.from(framePoints(design.frame, columns, inside), inside.length);
      return splineValues(arena, spline, [...surfaces.keys()], at, { exact: true });
    }
    // An exact fit misses each value by rho times its weight and its own coefficient.
    return arena.fromColumns(surfaces.map((s, k) =>
      design.scales.map((scale, row) => {
        const coefficient = spline.coefficients[k][terms + row];
        return this.data[s][inside[row]] - spline.rho[k] * coefficient / scale ** 2;
      })
    ));
  }

  /** The spline carries the factors; the caller may drop them. `profiles` only save work. */
  solve(rhos: number[], profiles?: Profile[]): Solution {
    report(this.monitor, "Finding the coefficients", 0);
    const { design, gaps, sites, surfaces } = this.group;
    const { frame } = design;
    using arena = new Arena();
    const covariates = frame.scale.slice(frame.dimensions);
    const units = arena.zeros(covariates.length, countTerms(frame) + this.decomposition.knots);
    covariates.forEach((scale, c) => heap[address(units, c, c)] = 1 / scale);
    const states = this.#at(rhos, units, profiles);
    const members = this.#members;
    const smoothings = surfaces.map((s) => this.job.surfaces[s].smoothing);
    const criteria = states.map(({ sums }, k) =>
      criteriaOf(this.#profile(members[k]), sums, smoothings[k])
    );
    const positions = design.knots ?? design.points;
    const spline: Spline = {
      surfaces,
      frame,
      knots: positions.slice(0, this.decomposition.knots * frame.dimensions),
      coefficients: this.#coefficients(states.map((state) => state.coordinates), rhos),
      rho: rhos,
      variance: criteria.map(({ variance }) => variance),
      noise: criteria.map(({ variance }, k) => variance * members[k].summary.meanRelativeVariance),
      covariance: { design, factors: this.decomposition.factors, gaps },
    };

    const values = this.#fitted(arena, spline);
    const errors = errorsOfRows(spline, units, states);
    return {
      spline,
      surfaces: members.map(({ summary }, k) => {
        const fitted = new Float64Array(sites.columns[0].length).fill(NaN);
        column(columnsOf(values, k)).forEach((value, i) => fitted[sites.inside[i]] = value);
        const statistics: Statistics = {
          ...summary,
          ...criteria[k],
          rho: rhos[k],
          covariates: covariates.map((scale, c) => ({
            coefficient: spline.coefficients[k][c] / scale,
            standardError: errors[k][c],
          })),
        };
        return { statistics, fitted, noiseVariance: spline.noise[k] };
      }),
    };
  }
}
