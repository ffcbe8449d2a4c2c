/** Limits and transforms of the independent variables. */
import { pick } from "../base/arrays.ts";
import { SplineError } from "./faults.ts";
import type { Column, Dimension, Problem, VariableTransform } from "./problem.ts";
import { spherePair, toSpace } from "./sphere.ts";

/** A variable's values on one surface. */
export function columnFor(column: Column, surface: number): Float64Array {
  return Array.isArray(column) ? column[surface] : column;
}

/** 1 for each point that has every variable, within its limits and margins. */
export function withinLimits(variables: Dimension[], columns: Column[], surface = 0): Uint8Array {
  const inside = new Uint8Array(columnFor(columns[0], surface).length).fill(1);
  variables.forEach(({ limits }, v) => {
    const values = columnFor(columns[v], surface);
    // Limits are inclusive, even when adding the margin rounds the wrong way.
    const slack = limits ? 1e-12 * (Math.abs(limits.low) + Math.abs(limits.high)) : 0;
    const low = limits ? limits.low - limits.lowMargin - slack : -Number.MAX_VALUE;
    const high = limits ? limits.high + limits.highMargin + slack : Number.MAX_VALUE;
    for (let i = 0; i < values.length; i++) {
      if (!(values[i] >= low && values[i] <= high)) inside[i] = 0;
    }
  });
  return inside;
}

function applyTransform(values: Float64Array, transform?: VariableTransform): Float64Array {
  switch (transform?.kind) {
    case "divide":
    case "multiply": {
      const result = new Float64Array(values.length);
      const { a, kind } = transform;
      if (kind === "divide") { for (let i = 0; i < values.length; i++) result[i] = values[i] / a; }
      else for (let i = 0; i < values.length; i++) result[i] = values[i] * a;
      return result;
    }
    case "log":
      return values.map((x) => transform.a * Math.log(x + transform.b));
    case "power":
      return values.map((x) => (x / transform.b) ** transform.a);
    case "exp":
    case "tanh": {
      const f = Math[transform.kind];
      return values.map((x) => transform.a * f(x / transform.b));
    }
    default:
      return values;
  }
}

/**
 * Indices into {@link transformColumns}' result, in the engine's own order: the spline variables,
 * then the sphere's third coordinate if there is one, then the covariates.
 */
export function engineOrder(variables: Dimension[]): number[] {
  const withRole = (role: string): number[] =>
    [...variables.keys()].filter((v) => variables[v].role === role);
  return [
    ...withRole("spline"),
    ...spherePair(variables) ? [variables.length] : [],
    ...withRole("covariate"),
  ];
}

/** The number of coordinates between which distance is measured. */
export function countCoordinates(variables: Dimension[]): number {
  return countSplineVariables(variables) + (spherePair(variables) ? 1 : 0);
}

/** Longitude and latitude count as two, on the sphere too. */
export function countSplineVariables(variables: Dimension[]): number {
  return variables.filter((variable) => variable.role === "spline").length;
}

/** Each anisotropy as its two variables' indices. */
function anisotropyPairs(variables: Dimension[]): [number, number][] {
  const order = engineOrder(variables);
  const d = countSplineVariables(variables);
  const kind = (k: number): string | undefined => variables[order[k]]?.transform?.kind;
  return order.flatMap((v, k): [number, number][] => {
    if (kind(k) === "angle" && kind(k + 1) === "factor" && k + 1 < d) return [[v, order[k + 1]]];
    if (kind(k) === "angle" || (kind(k) === "factor" && kind(k - 1) !== "angle")) {
      throw new SplineError({ code: "anisotropy", variable: v });
    }
    return [];
  });
}

/**
 * Each variable after its transform, then the sphere's third coordinate if there is one. An
 * untransformed variable is the caller's own array.
 */
export function transformColumns(
  variables: Dimension[],
  columns: Column[],
  surface = 0,
): Float64Array[] {
  const result = variables.map(({ transform }, v) =>
    applyTransform(columnFor(columns[v], surface), transform)
  );
  for (const [first, second] of anisotropyPairs(variables)) {
    const angle = variables[first].transform!.a * Math.PI / 180;
    const factor = variables[second].transform!.a;
    const cos = Math.cos(angle);
    const sin = Math.sin(angle);
    const x = result[first];
    const y = result[second];
    result[first] = x.map((value, i) => (cos * value + sin * y[i]) / factor);
    result[second] = x.map((value, i) => cos * y[i] - sin * value);
  }
  const pair = spherePair(variables);
  if (!pair) return result;
  const centre = pair.map((v) => variables[v].transform!.a);
  const [east, north, up] = toSpace(result[pair[0]], result[pair[1]], centre);
  return [...result.with(pair[0], east).with(pair[1], north), up];
}

/** The length of a problem's arrays. */
export function countPoints({ columns }: Pick<Problem, "columns">): number {
  return columnFor(columns[0], 0).length;
}

/** The columns at some of their points. */
export function pickColumns(columns: Column[], points: number[]): Column[] {
  return columns.map((column) =>
    Array.isArray(column) ? column.map((own) => pick(own, points)) : pick(column, points)
  );
}
