/** A job in the shape that the library shows, and that format 1 stored. */
import { InputError } from "../base/errors.ts";
import { quote } from "../base/text.ts";
import type { Stations, SurfaceData } from "../data/stations.ts";
import type { TimeAxis } from "../data/time_axis.ts";
import { codeOfUnit, type Unit, unitOfCode } from "../data/units.ts";
import type { Column, Dimension, Smoothing, Transformation } from "../spline/mod.ts";
import { type DraftSpec, settleJob, withRasterSources } from "./place.ts";
import {
  fieldVariable,
  type Job,
  numberedSurface,
  smoothingFor,
  type Spec,
  TRANSFORM_KINDS,
  TRANSFORMATIONS,
  type Variable,
} from "./spec.ts";

/** An independent variable. */
export interface JobVariable extends Dimension {
  /** For a table, the column name or the expression as typed; otherwise "variable 3". */
  name: string;
  /** The guide's unit code, 0 to 8. */
  unit?: number;
}

/** One surface's data, and how it is smoothed. */
export interface JobSurface extends SurfaceData {
  smoothing: Smoothing;
}

/** Data and settings. Points keep their order in the data file: "point 7" is index 6 of every array. */
export interface FitJob {
  title: string;
  /** The guide's unit code for the values, 0 to 8. */
  unit?: number;
  labels: string[];
  /** In any order of roles. */
  variables: JobVariable[];
  /** One for each variable. A point with a NaN here is ignored. */
  columns: Column[];
  surfaces: JobSurface[];
  transformation: Transformation;
  /** The order of the derivative that is penalised. */
  order: number;
  /** One rho for all surfaces, by the mean of their criteria. They must share a method. */
  commonRho?: boolean;
  /** Indices of the points that are knots. Omitted, each surface's knots are its own data points. */
  knots?: number[];
  /** Fits overlapping patches, each with this many stations in its core, and blends them. */
  patches?: number;
  /** What the fields above cannot say, such as dates. Pass it on as it is. */
  more?: object;
}

/** The inside of `more`. */
interface More {
  spec?: Partial<Spec>;
  time?: TimeAxis;
}

/** The settings that a stored model of format 1 has too. */
export type JobSettings = Pick<FitJob, "title" | "unit" | "variables" | "transformation" | "order">;

/** Here alone, a name says whether its variable came from a command file. */
function variableOf({ name, unit, ...dimension }: JobVariable): Variable {
  const field = /^variable (\d+)$/.exec(name)?.[1];
  const known = field
    ? fieldVariable(Number(field) - 1)
    : { label: name, expression: name, source: "column" as const };
  return { ...dimension, ...known, unit: unitOfCode(unit) };
}

/** A spec, but for its place and its smoothing. */
export function draftOf(settings: JobSettings, surfaces: { name: string }[]): DraftSpec {
  const { title, transformation, order } = settings;
  return {
    title,
    unit: unitOfCode(settings.unit),
    variables: settings.variables.map(variableOf),
    transformation,
    order,
    smoothing: [{ method: "gcv" }],
    numberedSurfaces: surfaces.every(({ name }, s) => name === numberedSurface(s)),
  };
}

/** People build these by hand, and a word that the engine does not know must not pass for one. */
function checkShape(job: FitJob): void {
  const refuse = (reason: string): never => {
    throw new InputError(`Cannot use the job: ${reason}`);
  };
  for (const key of ["labels", "variables", "columns", "surfaces"] as const) {
    if (!Array.isArray(job[key])) refuse(`it has no list of ${key}; start from a model's job`);
  }
  const check = (what: string, found: unknown, known: readonly unknown[]): void => {
    if (known.includes(found)) return;
    refuse(`${what} is ${quote(String(found))}; give ${known.filter(Boolean).join(", ")}`);
  };
  check("its transformation", job.transformation, TRANSFORMATIONS);
  for (const { name, role, transform } of job.variables) {
    check(`the role of ${name}`, role, ["spline", "covariate"]);
    check(`the transform of ${name}`, transform && String(transform.kind), [
      ...TRANSFORM_KINDS,
      "longitude",
      "latitude",
    ]);
  }
  const arrays = [...job.columns.flat(), ...job.surfaces.map(({ values }) => values)];
  if (
    job.columns.length !== job.variables.length ||
    arrays.some((each) => each?.length !== job.labels.length)
  ) {
    refuse(`not every column has one value for each of ${job.labels.length} points`);
  }
}

/** A job from the library's shape. */
export function fromFitJob(job: FitJob): Job {
  checkShape(job);
  const { commonRho, patches, labels: ids, columns, knots } = job;
  const more: More = job.more ?? {};
  // Dates belong to the surfaces that they came with.
  const time = more.time?.surfaces.length === job.surfaces.length ? more.time : undefined;
  const smoothing = job.surfaces.map((surface) => surface.smoothing);
  const surfaces = job.surfaces.map(({ smoothing: _, ...series }) => series);
  const draft = { ...draftOf(job, surfaces), smoothing, commonRho, patches, ...more.spec };
  const settled = settleJob(draft, { ids, columns, surfaces, knots, time });
  return { ...settled, spec: withRasterSources(settled.spec) };
}

/** Without the properties that are undefined. */
function compact<T extends object>(value: T): T {
  return Object.fromEntries(Object.entries(value).filter(([, each]) => each !== undefined)) as T;
}

/** What a job's own fields say, or imply. */
const SAID: string[] = [
  "title",
  "variables",
  "position",
  "elevation",
  "ranges",
  "transformation",
  "order",
  "smoothing",
  "commonRho",
  "patches",
  "numberedSurfaces",
] satisfies (keyof Spec)[];

function moreOf(spec: Spec, { time }: Stations): More | undefined {
  const unsaid = Object.entries(compact(spec)).filter(([key]) =>
    key === "unit" ? unitOfCode(codeOfUnit(spec.unit)) !== spec.unit : !SAID.includes(key)
  );
  return unsaid.length > 0 || time
    ? compact({ spec: Object.fromEntries(unsaid), time })
    : undefined;
}

/** A job in the library's shape. The arrays are shared. */
export function toFitJob({ spec, stations }: Job): FitJob {
  const { title, transformation, order, commonRho, patches } = spec;
  const codeOf = (unit?: Unit): number | undefined =>
    unit === undefined ? undefined : codeOfUnit(unit);
  const variables = spec.variables.map(({ label, expression, source, unit, ...dimension }) =>
    compact({ name: source === "field" ? label : expression, ...dimension, unit: codeOf(unit) })
  );
  return compact({
    title,
    unit: codeOf(spec.unit),
    labels: stations.ids,
    variables,
    columns: stations.columns,
    surfaces: stations.surfaces.map((series, s) => ({
      ...series,
      smoothing: smoothingFor(spec, s),
    })),
    transformation,
    order,
    commonRho,
    knots: stations.knots,
    patches,
    more: moreOf(spec, stations),
  });
}
