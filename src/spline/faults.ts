/** Why the engine refuses: as data, and in words that take the caller's names. */
import { InputError } from "../base/errors.ts";
import type { Dimension } from "./problem.ts";

/** Surfaces, variables and points are indices. */
export type Fault =
  | { code: "dimensions"; count: number; most: number }
  | { code: "order" | "high-order"; order: number; dimensions: number; lowest: number }
  | { code: "no-surfaces" | "no-points" | "ragged" }
  | { code: "stray-knot"; knot: number; count: number }
  | { code: "method"; surface: number; method: string }
  | { code: "smoothing"; surface: number; method: string; key: string; value: unknown }
  | { code: "mixed-smoothing"; surface: number; other: number }
  | { code: "anisotropy"; variable: number }
  | { code: "transform"; variable: number; point: number }
  | { code: "limits"; count: number; ranges: { limits?: Dimension["limits"]; found: number[] }[] }
  | { code: "huge-value"; surface: number; point: number }
  | { code: "variance"; surface: number; point: number; variance: number }
  | {
    code: "too-few";
    surface: number;
    what: "data points" | "knots";
    count: number;
    least: number;
  }
  | { code: "memory"; points: number; knots?: number; needed: number; available: number }
  | { code: "constant" | "dependent"; surface: number; variable: number; role: string; at: Where }
  | { code: "flat"; surface: number; order: number; at: Where }
  | { code: "patch-size"; size: number; least: number }
  | { code: "patches-with-knots" | "patch-position" | "patch-rho" | "no-covariance" }
  | { code: "stray-surface"; surface: number; count: number }
  | { code: "occurrence"; wanted: "errors" | "quantiles" };

type Where = "point" | "knot";

/** What to call a fault's indices. */
export interface FaultNames {
  surface(index: number): string;
  variable(index: number): string;
  point(index: number): string;
}

const NUMBERS: FaultNames = {
  surface: (index) => `surface ${index + 1}`,
  variable: (index) => `variable ${index + 1}`,
  point: (index) => `point ${index + 1}`,
};
const GIGABYTE = 2 ** 30;

/** A refusal by the engine. A caller that knows names can word it again from its `fault`. */
export class SplineError extends InputError {
  constructor(readonly fault: Fault) {
    super(describeFault(fault, NUMBERS));
  }
}

function describeEmptyLimits(fault: Extract<Fault, { code: "limits" }>, names: FaultNames): string {
  const lines = fault.ranges.map(({ limits, found: [low, high] }, v) => {
    const allowed = limits ? `limits ${limits.low} to ${limits.high}` : "no limits";
    const found = low > high ? "no values" : `data from ${low} to ${high}`;
    return `  ${names.variable(v)}: ${allowed}, ${found}`;
  });
  return `Cannot fit: none of the ${fault.count} points is within the limits.\n${
    lines.join("\n")
  }\n` +
    "Check the limits, the order of the variables and the data format.";
}

function describeMemory(fault: Extract<Fault, { code: "memory" }>): string {
  const { points, knots } = fault;
  const [needed, available] = [fault.needed, fault.available].map((bytes) =>
    (bytes / GIGABYTE).toFixed(1)
  );
  const size = knots === undefined ? "without knots" : `on ${knots} knots`;
  return `Cannot fit ${points} points ${size}: that needs about ${needed} GB of memory, and at most ` +
    `${available} GB can be used. Use ${knots === undefined ? "" : "fewer "}knots, or patches.`;
}

/** "Cannot X: what was found. What to do." */
export function describeFault(fault: Fault, names: FaultNames): string {
  const surface = "surface" in fault ? names.surface(fault.surface) : "";
  const variable = "variable" in fault ? names.variable(fault.variable) : "";
  const point = "point" in fault ? names.point(fault.point) : "";
  const role = "role" in fault && fault.role === "spline" ? "spline variable" : "covariate";
  switch (fault.code) {
    case "dimensions":
      return `Cannot fit with ${fault.count} spline variables: give 1 to ${fault.most}.`;
    case "order":
      return `Cannot fit a spline of order ${fault.order} in ${fault.dimensions} variables: the order ` +
        `must be a whole number, ${fault.lowest} or more.`;
    case "high-order":
      return `Cannot fit a spline of order ${fault.order} in ${fault.dimensions} variables: rounding ` +
        `would swamp it. Order ${Math.max(2, fault.lowest)} is usual.`;
    case "no-surfaces":
      return "Cannot fit: there are no surfaces.";
    case "no-points":
      return "Cannot fit: there are 0 data points.";
    case "ragged":
      return "Cannot fit: not every column has one value for each of the points.";
    case "stray-knot":
      return `Cannot make point ${fault.knot + 1} a knot: there are ${fault.count} points. ` +
        "Select the knots again.";
    case "method":
      return `Cannot smooth ${surface} by "${fault.method}": give gcv, gml, rho, signal or mse.`;
    case "smoothing":
      return `Cannot smooth ${surface} by ${fault.method}: ${fault.key} is ${fault.value}, and must ` +
        "be a positive number.";
    case "mixed-smoothing":
      return `Cannot choose a common or pooled rho: ${surface} is not smoothed as ${
        names.surface(fault.other)
      } is. ` +
        "Give all surfaces the same smoothing.";
    case "anisotropy":
      return `Cannot apply the anisotropy on ${variable}: it needs an angle on one spline variable ` +
        "and a factor on the next.";
    case "transform":
      return `Cannot transform ${variable} at ${point}: the result is not a number. Change the ` +
        "transformation, or set limits that leave the point out.";
    case "limits":
      return describeEmptyLimits(fault, names);
    case "huge-value":
      return `Cannot fit ${surface}: at ${point} the value is too large to be a measurement. ` +
        "Correct it, or mark the value as missing.";
    case "variance":
      return `Cannot fit ${surface}: at ${point} the relative variance is ` +
        `${Number.isNaN(fault.variance) ? "missing" : fault.variance}, and must be positive. ` +
        "Correct it, or mark the value as missing.";
    case "too-few":
      return `Cannot fit ${surface}: it has ${fault.count} ${fault.what} within the limits, and this ` +
        `model needs at least ${fault.least}. Add ${fault.what}, lower the order, or drop a variable.`;
    case "memory":
      return describeMemory(fault);
    case "constant":
      return `Cannot fit ${surface}: the ${role} "${variable}" has the same value at every ${fault.at}, ` +
        "so its effect cannot be told from a constant. Drop it, or check that the right column is read.";
    case "dependent":
      return `Cannot fit ${surface}: at the ${fault.at}s, the ${role} "${variable}" is a combination ` +
        "of the other variables. Drop it.";
    case "flat":
      return `Cannot fit ${surface}: the ${fault.at}s lie on a line, plane or curve, which does not ` +
        `fix a spline of order ${fault.order}. Drop a spline variable, or lower the order.`;
    case "patch-size":
      return `Cannot make patches of ${fault.size} stations: give a whole number, ${fault.least} or more.`;
    case "patches-with-knots":
      return "Cannot use knots with patches: each patch is an exact fit. Drop one.";
    case "patch-position":
      return "Cannot cut patches: the first two spline variables must be the position, the same " +
        "for every surface.";
    case "patch-rho":
      return "Cannot move rho in a model of patches, as each has its own. Fit it again with a fixed rho.";
    case "no-covariance":
      return "Cannot calculate errors without the fit's covariances.";
    case "stray-surface":
      return `Cannot calculate surface ${fault.surface + 1}: there are ${fault.count}.`;
    case "occurrence":
      return `Cannot calculate ${fault.wanted} of back-transformed occurrence, which is only ever 0 ` +
        `or 1. Ask for no ${fault.wanted}, or for no back-transformation.`;
  }
}
