/** What to fit, as plain JSON with no data. Each fact is settled once, where it enters. */
import { quoteName } from "../data/expression.ts";
import type { Quantity } from "../data/measure.ts";
import { type Stations, withSurfaces } from "../data/stations.ts";
import type { TimeAxis } from "../data/time_axis.ts";
import type { Unit } from "../data/units.ts";
import type { Crs } from "../geo/crs/crs.ts";
import type {
  Dimension,
  Kernel,
  Problem,
  Smoothing,
  Transformation,
  VariableTransform,
} from "../spline/mod.ts";
import { spherePair } from "../spline/sphere.ts";
import type { History } from "./history/entries.ts";

/** An independent variable. */
export interface Variable extends Dimension {
  /** What it is called in reports. */
  label: string;
  /**
   * How it is made from inputs: `elevation/1000`. In a surface variable's, `{}` stands for the
   * surface's name.
   */
  expression: string;
  /** Named columns; rasters, in part or whole; or a field of a command file's records, whose input is called by its number. */
  source: "column" | "raster" | "field";
  unit?: Unit;
  /** Set for the depth of a valley, which is worked out from a DEM and not by the expression. */
  valley?: Valley;
  /** Set for a gridded estimate of the values. It differs by surface, and has one weight for all. */
  isBackground?: boolean;
}

/** The square root of the height above the lowest ground nearby. */
export interface Valley {
  /** How far that ground is looked for. */
  kilometres: number;
  /** The input that is elevation, and what turns it into metres. */
  input: string;
  toMetres: number;
  /** It is held within the stations' range, and off the DEM it is their median. */
  range: [number, number];
  median: number;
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

/** What is known of an automatic model before it is tuned. */
export interface Automatic {
  quantity: Quantity;
  /** The parts that the user gave, which stay as they are. The slope is elevation as a covariate. */
  kept: ("spline" | "slope" | "geometry" | "transformation" | "size" | "valley" | "anomalyScale")[];
  /** The options of `fit` that the job was read with. */
  options: Record<string, unknown>;
  /** A sentence for each decision so far. */
  reasons: string[];
}

/** What asks for each kind of model but the plain spline. */
export interface Stages {
  /** Fits wet or dry too, and gives exactly 0 where it is dry. */
  dryDays?: boolean;
  /** Takes a dry value to say only that one surface is below a limit there. */
  censored?: boolean;
  /** Fits normals over these years, and then each date's anomalies from them. */
  anomalies?: {
    from: number;
    to: number;
    /** What elevation's spline variable is multiplied by, for the anomalies. Default: 1. */
    scale?: number;
  };
}

/** The description of a fit. A model keeps its own. */
export interface Spec {
  title: string;
  /** Set where the surfaces are a series. Each has its own step. */
  time?: TimeAxis;
  /** In any order of roles. */
  variables: Variable[];
  position: Position;
  elevation?: Elevation;
  /** The coordinate system of x and y, if it was declared. */
  crs?: Crs;
  /** The lowest and highest of each variable at the stations, before its transform. */
  ranges?: [number, number][];
  /** The rasters that inputs were sampled from, as `--with` names them, with whole paths. */
  rasters?: Record<string, string>;
  /** The DEM, in metres, that gives elevation and the valley's floor. */
  dem?: string;
  transformation: Transformation;
  /** The order of the derivative that is penalised. */
  order: number;
  /** Default: the thin plate. */
  kernel?: Kernel;
  /** One for all surfaces, or one for each. */
  smoothing: Smoothing[];
  /** One rho for all surfaces, by the mean of their criteria. */
  commonRho?: boolean;
  /** Draws each surface's rho towards the common one. */
  poolRho?: boolean;
  /** Fits overlapping patches, each with this many stations in its core, and blends them. */
  patches?: number;
  /** Back-transforms values by the whole prediction variance, so that totals are unbiased. */
  unbiased?: boolean;
  /** Lets the errors follow how hard the nearby stations are to predict, with their own tails. */
  localErrors?: boolean;
  /** Set for a model of more than one spline for each surface. */
  stages?: Stages;
  /** What is still to be chosen from the data. A model's own spec never has it. */
  automatic?: Automatic;
  /** Set where gross errors are still to be set aside. A model's own spec never has it either. */
  cleans?: boolean;
  /** What was done to make the job. A hand-built one has none until it is fitted. */
  history?: History;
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

/** The job with only some of its surfaces, or with them in another order. */
export function onlySurfaces({ spec, stations }: Job, kept: number[]): Job {
  const smoothing = spec.smoothing.length > 1 ? kept.map((s) => spec.smoothing[s]) : spec.smoothing;
  return { spec: { ...spec, smoothing }, stations: withSurfaces(stations, kept) };
}

/** The spec with some stages added, or with `undefined` taken away. */
export function withStages(spec: Spec, changes: Stages): Spec {
  const kept = Object.entries({ ...spec.stages, ...changes }).filter(([, stage]) => stage);
  return { ...spec, stages: kept.length > 0 ? Object.fromEntries(kept) : undefined };
}

/** The labels of the variables that have a role. */
export function labelsOf({ variables }: Spec, role?: Variable["role"]): string[] {
  return variables.filter((variable) => !role || (variable.role === role && !variable.isBackground))
    .map(({ label }) => label);
}

/** What a command file's variable is known by, given its index. */
export function fieldVariable(v: number): Pick<Variable, "label" | "expression" | "source"> {
  return { label: `variable ${v + 1}`, expression: quoteName(String(v + 1)), source: "field" };
}

/** A job as the engine takes it. The arrays are shared. */
export function problemOf({ spec, stations }: Job): Problem {
  const { variables, transformation, order, kernel, commonRho, poolRho, patches } = spec;
  const { columns, knots } = stations;
  const surfaces = stations.surfaces.map(({ values, variances, flags }, s) => {
    return { values, variances, flags, smoothing: smoothingFor(spec, s) };
  });
  return {
    variables,
    columns,
    surfaces,
    transformation,
    order,
    kernel,
    commonRho,
    poolRho,
    knots,
    patches,
  };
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

/** The guide's code for a transform; 0 for one that it does not have. */
export function codeOfTransform(transform?: VariableTransform): number {
  return Math.max(0, TRANSFORM_KINDS.findIndex((kind) => kind === transform?.kind));
}

/** Whether a command file can say all that a spec does. */
export function suitsDirectives(spec: Spec): boolean {
  const { patches, kernel, poolRho, unbiased, localErrors, stages, variables } = spec;
  return !(patches || kernel === "linear" || poolRho || unbiased || localErrors || stages ||
    spherePair(variables) || variables.some(({ isBackground }) => isBackground));
}
