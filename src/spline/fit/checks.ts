/** The reasons for which a job cannot be fitted, each with what to do about it. */
import { rangeOf } from "../../base/arrays.ts";
import { InputError } from "../../base/errors.ts";
import { Arena, heap } from "../../linalg/mod.ts";
import { countMonomials, termRows } from "../basis/basis.ts";
import { findDependentTerm, loadDesign } from "../basis/factorise.ts";
import type { FitJob, SurfaceData } from "../job.ts";
import { columnFor, countSplineVariables, engineOrder } from "../variables.ts";
import type { Group } from "./plan.ts";

const MOST_SPLINE_VARIABLES = 10;
const MOST_TERMS = 4000;

export function checkSmoothing({ name, smoothing }: SurfaceData): void {
  const { method, ...given } = smoothing;
  for (const [key, value] of Object.entries(given)) {
    if (value > 0 && value < Infinity) continue;
    throw new InputError(
      `Cannot smooth ${name} by ${method}: ${key} is ${value}, and must be a positive number.`,
    );
  }
}

export function checkSettings(job: FitJob, lowestOrder: number): void {
  const d = countSplineVariables(job.variables);
  const { order } = job;
  const count = job.labels.length;
  if (d < 1 || d > MOST_SPLINE_VARIABLES) {
    throw new InputError(
      `Cannot fit with ${d} spline variables: give 1 to ${MOST_SPLINE_VARIABLES}.`,
    );
  }
  if (!Number.isInteger(order) || order < lowestOrder) {
    throw new InputError(
      `Cannot fit a spline of order ${order} in ${d} variables: the order must be a whole ` +
        `number, ${lowestOrder} or more.`,
    );
  }
  if (order > 20 || countMonomials(d, order) > MOST_TERMS) {
    throw new InputError(
      `Cannot fit a spline of order ${order} in ${d} variables: rounding would swamp it. ` +
        `Order ${Math.max(2, lowestOrder)} is usual.`,
    );
  }
  if (job.surfaces.length === 0) throw new InputError("Cannot fit: there are no surfaces.");
  if (count === 0) throw new InputError("Cannot fit: there are 0 data points.");
  const arrays = [...job.columns.flat(), ...job.surfaces.flatMap((s) => [s.values, s.variances])];
  if (arrays.some((values) => values && values.length !== count)) {
    throw new InputError(`Cannot fit: not every column has one value for each of ${count} points.`);
  }
  const stray = job.knots?.find((knot) => !(Number.isInteger(knot) && knot >= 0 && knot < count));
  if (stray !== undefined) {
    throw new InputError(
      `Cannot make point ${stray + 1} a knot: there are ${count} points. Select the knots again.`,
    );
  }
  job.surfaces.forEach(checkSmoothing);
}

export function refuseEmptyLimits(job: FitJob, surface: number): never {
  const lines = job.variables.map(({ name, limits }, v) => {
    const [low, high] = rangeOf(columnFor(job.columns[v], surface));
    const found = low > high ? "no values" : `data from ${low} to ${high}`;
    return `  ${name}: ${
      limits ? `limits ${limits.low} to ${limits.high}` : "no limits"
    }, ${found}`;
  });
  throw new InputError(
    `Cannot fit: none of the ${job.labels.length} points is within the limits.\n` +
      `${lines.join("\n")}\nCheck the limits, the order of the variables and the data format.`,
  );
}

/** The peak, in bytes, of a fit and of the standard errors that follow it. */
export function memoryNeeded(points: number, knots: number | undefined, terms: number): number {
  const square = knots === undefined ? 2.2 * points ** 2 : 3.2 * knots ** 2;
  return 8 * (square + 4 * points * terms + 4000 * (knots ?? points));
}

export function checkSize(
  name: string,
  { points, knots, terms }: { points: number; knots?: number; terms: number },
): void {
  for (const [count, what] of [[points, "data points"], [knots, "knots"]] as const) {
    if (count === undefined || count > terms) continue;
    throw new InputError(
      `Cannot fit ${name}: it has ${count} ${what} within the limits, and this model needs at ` +
        `least ${terms + 1}. Add ${what}, lower the order, or drop a variable.`,
    );
  }
  const needed = memoryNeeded(points, knots, terms);
  if (needed < 2 ** 28) return;
  const available = Math.min(heap.byteLength, Deno.systemMemoryInfo().total || Infinity);
  if (needed <= available) return;
  const gigabytes = (bytes: number): string => `${(bytes / 2 ** 30).toFixed(1)} GB`;
  const [size, remedy] = knots === undefined
    ? [`${points} points without knots`, "Use knots: SELNOT then SPLINB, or `fit --knots 2000`"]
    : [`${points} points on ${knots} knots`, "Use fewer knots"];
  throw new InputError(
    `Cannot fit ${size}: that needs about ${gigabytes(needed)} of memory, and at most ` +
      `${gigabytes(available)} can be used. ${remedy}; or fit in parts with \`fit --patches\`.`,
  );
}

/** The polynomial and the covariates must be told apart by the data, and by the knots. */
export function checkDesign(job: FitJob, { design, surfaces }: Group): void {
  using arena = new Arena();
  const { points, knots, basis } = loadDesign(arena, design);
  const order = engineOrder(job.variables);
  const { name } = job.surfaces[surfaces[0]];
  const describe = (k: number): string => {
    const variable = job.variables[order[k]];
    return `${variable.role === "spline" ? "spline variable" : "covariate"} "${variable.name}"`;
  };
  for (
    const [at, where] of design.knots
      ? [[points, "point"], [knots, "knot"]] as const
      : [[points, "point"]] as const
  ) {
    for (let k = 0; k < order.length; k++) {
      const [low, high] = rangeOf(heap.subarray(at.at + k * at.rows, at.at + (k + 1) * at.rows));
      if (low < high) continue;
      throw new InputError(
        `Cannot fit ${name}: the ${describe(k)} has the same value at every ${where}, so its ` +
          "effect cannot be told from a constant. Drop it, or check that the right column is read.",
      );
    }
    // Monomials first, so that a covariate takes the blame for a clash with them.
    const terms = termRows(arena, basis, at);
    const monomials = basis.exponents.length;
    const columns = Array.from(
      { length: terms.cols },
      (_, j) => (j + basis.covariates) % terms.cols,
    );
    const dependent = findDependentTerm(arena.pickColumns(terms, columns));
    if (dependent < 0) continue;
    throw new InputError(
      dependent < monomials
        ? `Cannot fit ${name}: the ${where}s lie on a line, plane or curve, which does not fix a ` +
          `spline of order ${job.order}. Drop a spline variable, or lower the order.`
        : `Cannot fit ${name}: at the ${where}s, the ` +
          `${describe(dependent - monomials + design.frame.dimensions)} is a combination of the ` +
          "other variables. Drop it.",
    );
  }
}
