/** The reasons for which a problem cannot be fitted. */
import { rangeOf } from "../../base/arrays.ts";
import { Arena, column, heap, type Matrix } from "../../linalg/mod.ts";
import { type Basis, countMonomials, lowestOrder, termRows } from "../basis/basis.ts";
import { findDependentTerm, loadDesign } from "../basis/factorise.ts";
import { SplineError } from "../faults.ts";
import type { Kernel, Problem, Smoothing, SurfaceProblem } from "../problem.ts";
import { spherePair } from "../sphere.ts";
import type { Design } from "../spline.ts";
import { columnFor, countPoints, countSplineVariables, engineOrder } from "../variables.ts";

const MOST_SPLINE_VARIABLES = 10;
const HIGHEST_ORDER = 20;
const MOST_TERMS = 4000;
/** The number that each way of smoothing needs, if any. */
const PARAMETERS = { gcv: undefined, gml: undefined, rho: "rho", signal: "signal", mse: "sigma" };

/** At its peak a fit holds this many squares of doubles, without knots and with them. */
const EXACT_SQUARES = 2.2;
const KNOT_SQUARES = 3.2;
/** It also holds copies of the terms at the points, and blocks of rows of the basis. */
const COPIES_OF_TERMS = 4;
const ROWS_OF_BASIS = 4000;
/** Any machine has this many bytes to spare. */
const SMALL_FIT = 2 ** 28;

/** Refuses an unknown method, or one without its positive number. */
export function checkSmoothing(smoothing: Smoothing, surface: number): void {
  const method = smoothing?.method;
  if (!Object.hasOwn(PARAMETERS, method)) {
    throw new SplineError({ code: "method", surface, method: String(method) });
  }
  const key = PARAMETERS[method];
  const value = key && (smoothing as Record<string, unknown>)[key];
  if (key === undefined || (typeof value === "number" && value > 0 && value < Infinity)) return;
  throw new SplineError({ code: "smoothing", surface, method, key, value });
}

/** What can be refused before any data are read. */
export function checkOrder(dimensions: number, order: number, kernel?: Kernel): void {
  if (dimensions < 1 || dimensions > MOST_SPLINE_VARIABLES) {
    throw new SplineError({ code: "dimensions", count: dimensions, most: MOST_SPLINE_VARIABLES });
  }
  if (kernel === "linear") return;
  const lowest = lowestOrder(dimensions);
  if (!Number.isInteger(order) || order < lowest) {
    throw new SplineError({ code: "order", order, dimensions, lowest });
  }
  if (order > HIGHEST_ORDER || countMonomials(dimensions, order) > MOST_TERMS) {
    throw new SplineError({ code: "high-order", order, dimensions, lowest });
  }
}

/** What can be refused without looking at the numbers. */
export function checkSettings(job: Problem): void {
  checkOrder(countSplineVariables(job.variables), job.order, job.kernel);
  if (job.surfaces.length === 0) throw new SplineError({ code: "no-surfaces" });
  if (job.columns.length !== job.variables.length) throw new SplineError({ code: "ragged" });
  const count = countPoints(job);
  if (count === 0) throw new SplineError({ code: "no-points" });
  const arrays = [...job.columns.flat(), ...job.surfaces.flatMap((s) => [s.values, s.variances])];
  if (arrays.some((values) => values && values.length !== count)) {
    throw new SplineError({ code: "ragged" });
  }
  const knot = job.knots?.find((each) => !(Number.isInteger(each) && each >= 0 && each < count));
  if (knot !== undefined) throw new SplineError({ code: "stray-knot", knot, count });
  job.surfaces.forEach(({ smoothing }, s) => checkSmoothing(smoothing, s));
  if (!job.commonRho && !job.poolRho) return;
  const kindOf = ({ smoothing }: SurfaceProblem): string | number =>
    smoothing.method === "rho" ? smoothing.rho : smoothing.method;
  const odd = job.surfaces.findIndex((surface) => kindOf(surface) !== kindOf(job.surfaces[0]));
  if (odd >= 0) throw new SplineError({ code: "mixed-smoothing", surface: odd, other: 0 });
}

/** For a surface that has no point within the limits. */
export function refuseEmptyLimits(job: Problem, surface: number): never {
  const ranges = job.variables.map(({ limits }, v) => ({
    limits,
    found: rangeOf(columnFor(job.columns[v], surface)),
  }));
  throw new SplineError({ code: "limits", count: countPoints(job), ranges });
}

/** The peak, in bytes, of a fit and of the standard errors that follow it. */
export function memoryNeeded(points: number, knots: number | undefined, terms: number): number {
  const squares = knots === undefined ? EXACT_SQUARES * points ** 2 : KNOT_SQUARES * knots ** 2;
  const rest = COPIES_OF_TERMS * points * terms + ROWS_OF_BASIS * (knots ?? points);
  return Float64Array.BYTES_PER_ELEMENT * (squares + rest);
}

/** Refuses too few points or knots for the terms, and too many for the memory. */
export function checkSize(
  surface: number,
  { points, knots, terms }: { points: number; knots?: number; terms: number },
): void {
  for (const [count, what] of [[points, "data points"], [knots, "knots"]] as const) {
    if (count === undefined || count > terms) continue;
    throw new SplineError({ code: "too-few", surface, what, count, least: terms + 1 });
  }
  const needed = memoryNeeded(points, knots, terms);
  if (needed < SMALL_FIT) return;
  const available = Math.min(heap.byteLength, Deno.systemMemoryInfo().total || Infinity);
  if (needed > available) {
    throw new SplineError({ code: "memory", points, knots, needed, available });
  }
}

function checkTerms(
  job: Problem,
  surface: number,
  basis: Basis,
  places: Matrix,
  at: "point" | "knot",
): void {
  const order = engineOrder(job.variables);
  const blame = (code: "constant" | "dependent", k: number): SplineError => {
    const variable = job.variables[order[k]] ? order[k] : spherePair(job.variables)![1];
    return new SplineError({ code, surface, variable, role: job.variables[variable].role, at });
  };
  for (const k of order.keys()) {
    const [low, high] = rangeOf(column(places, k));
    if (!(low < high)) throw blame("constant", k);
  }
  using arena = new Arena();
  const terms = termRows(arena, basis, places);
  // Monomials first, so that a covariate takes the blame for a clash with them.
  const turned = Array.from({ length: terms.cols }, (_, j) => (j + basis.covariates) % terms.cols);
  const dependent = findDependentTerm(arena.pickColumns(terms, turned));
  if (dependent < 0) return;
  const covariate = dependent - basis.exponents.length;
  if (covariate >= 0) throw blame("dependent", basis.knots.cols + covariate);
  throw new SplineError({ code: "flat", surface, order: job.order, at });
}

/** The polynomial and the covariates must be told apart by the data, and by the knots. */
export function checkDesign(job: Problem, design: Design, surface: number): void {
  using arena = new Arena();
  const { points, knots, basis } = loadDesign(arena, design);
  checkTerms(job, surface, basis, points, "point");
  if (design.knots) checkTerms(job, surface, basis, knots, "knot");
}
