/** What to fit, as plain JSON with no data. Each fact is settled once, where it enters. */
import { quoteName } from "../data/expression.ts";
import type { Stations } from "../data/stations.ts";
import type { Unit } from "../data/units.ts";
import type { Dimension, Problem, Smoothing, Transformation } from "../spline/mod.ts";

/** An independent variable. */
export interface Variable extends Dimension {
  /** What it is called in reports. */
  label: string;
  /**
   * How it is made from inputs: `elevation/1000`. In a surface variable's, `{}` stands for the
   * surface's name.
   */
  expression: string;
  /** Named columns; or a field of a command file's records, whose input is called by its number. */
  source: "column" | "field";
  unit?: Unit;
}

/** Which variables say where a station is. */
export interface Position {
  /** Indices of the variables: east, then north. A model on a line has one. */
  variables: number[];
  /** The inputs that are x and y. */
  inputs: string[];
  /** Whether they are longitude and latitude: by a name or a unit, or for all their range says. */
  degrees: "yes" | "maybe" | "no";
}

/** Which variable is elevation. */
export interface Elevation {
  variable: number;
  /** The unit of the data file. */
  unit: "m" | "ft" | "km";
  /** What turns the variable's column into metres: 1000 for `elevation/1000`. */
  toMetres: number;
}

/** The description of a fit. A model keeps its own. */
export interface Spec {
  title: string;
  /** Of the values. */
  unit?: Unit;
  /** In any order of roles. */
  variables: Variable[];
  position: Position;
  elevation?: Elevation;
  transformation: Transformation;
  /** The order of the derivative that is penalised. */
  order: number;
  /** One for all surfaces, or one for each. */
  smoothing: Smoothing[];
  /** One rho for all surfaces, by the mean of their criteria. */
  commonRho?: boolean;
  /** Fits overlapping patches, each with this many stations in its core, and blends them. */
  patches?: number;
  /** For a long table, the columns that say which surface a row belongs to. */
  by?: string[];
  /** Set where surfaces have only numbers, as in a command file. */
  numberedSurfaces?: boolean;
}

/** All that a fit needs. */
export interface Job {
  spec: Spec;
  stations: Stations;
}

/** Every transformation of the values. */
export const TRANSFORMATIONS = ["none", "log", "sqrt", "occurrence"] as const;

/** How one surface's rho is chosen. */
export function smoothingFor({ smoothing }: Spec, surface: number): Smoothing {
  return smoothing[surface] ?? smoothing[0];
}

/** The spec with one of its `count` surfaces smoothed in another way. */
export function withSmoothing(spec: Spec, count: number, surface: number, own: Smoothing): Spec {
  const smoothing = Array.from(
    { length: count },
    (_, s) => s === surface ? own : smoothingFor(spec, s),
  );
  return { ...spec, smoothing, commonRho: false };
}

/** The labels of the variables that have a role. */
export function labelsOf({ variables }: Spec, role?: Variable["role"]): string[] {
  return variables.filter((variable) => !role || variable.role === role).map(({ label }) => label);
}

/** What a command file's variable is known by, given its index. */
export function fieldVariable(v: number): Pick<Variable, "label" | "expression" | "source"> {
  return { label: `variable ${v + 1}`, expression: quoteName(String(v + 1)), source: "field" };
}

/** What a command file's surface is called, given its index. */
export function numberedSurface(s: number): string {
  return `surface ${s + 1}`;
}

/** A job as the engine takes it. The arrays are shared. */
export function problemOf({ spec, stations }: Job): Problem {
  const { variables, transformation, order, commonRho, patches } = spec;
  const { columns, knots } = stations;
  const surfaces = stations.surfaces.map(({ values, variances, flags }, s) => {
    return { values, variances, flags, smoothing: smoothingFor(spec, s) };
  });
  return { variables, columns, surfaces, transformation, order, commonRho, knots, patches };
}

/** Every transform of a variable, by the guide's codes. */
export const TRANSFORM_KINDS = [
  undefined,
  "divide",
  "multiply",
  "log",
  "power",
  "exp",
  "tanh",
  "angle",
  "factor",
] as const;

/** Limits and margins, for a refusal that shows both extents. */
export function describeLimits({ variables }: Spec): string {
  return variables.flatMap(({ label, limits }) =>
    limits
      ? [`${label} from ${limits.low - limits.lowMargin} to ${limits.high + limits.highMargin}`]
      : []
  ).join(", ");
}
