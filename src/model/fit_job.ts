/**
 * A job in the shape that the library shows, and that format 1 stored. A program may edit any of
 * its fields. They always win, and `more` adds only what they leave unsaid.
 */
import { InputError } from "../base/errors.ts";
import { compact } from "../base/objects.ts";
import { quote } from "../base/text.ts";
import { linkSites } from "../data/identity.ts";
import type { Stations, SurfaceData } from "../data/stations.ts";
import { areNumbered, commonUnit } from "../data/surface_facts.ts";
import { codeOfUnit, type Unit, unitOfCode } from "../data/units.ts";
import type { Column, Dimension, Smoothing, Transformation } from "../spline/mod.ts";
import { matchFacts } from "./edited_surfaces.ts";
import { type DraftSpec, positionFromColumns, settlePlace, withRasterSources } from "./place.ts";
import { withoutRainParts } from "./rain.ts";
import {
  fieldVariable,
  type Job,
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
export interface JobSurface extends Omit<SurfaceData, "measure" | "step"> {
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

/** The inside of `more`: the job that the fields were made from. Its arrays are the same ones. */
type More = Partial<Job>;

/** The settings that a stored model of format 1 has too. */
export type JobSettings = Pick<FitJob, "title" | "unit" | "variables" | "transformation" | "order">;

function nameOf({ label, expression, source }: Variable): string {
  return source === "field" ? label : expression;
}

function codeOf(unit?: Unit): number | undefined {
  return unit === undefined ? undefined : codeOfUnit(unit);
}

/** Here alone, a name says whether its variable came from a command file. */
function variableOf({ name, unit, ...dimension }: JobVariable, earlier: Variable[]): Variable {
  const same = earlier.find((variable) => nameOf(variable) === name);
  const field = /^variable (\d+)$/.exec(name)?.[1];
  const { label, expression, source, valley, isBackground } = same ?? {
    ...field
      ? fieldVariable(Number(field) - 1)
      : { label: name, expression: name, source: "column" as const },
    valley: undefined,
    isBackground: undefined,
  };
  // Most units have no code.
  const own = same && codeOf(same.unit) === unit ? same.unit : unitOfCode(unit);
  return compact({ valley, isBackground, ...dimension, label, expression, source, unit: own });
}

/** A spec, but for its place and its smoothing. */
export function draftOf(settings: JobSettings, names: string[], earlier?: Spec): DraftSpec {
  const { title, transformation, order } = settings;
  return {
    ...earlier,
    title,
    variables: settings.variables.map((each) => variableOf(each, earlier?.variables ?? [])),
    transformation,
    order,
    smoothing: [{ method: "gcv" }],
    numberedSurfaces: areNumbered(names),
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

/** The spec without the hidden settings that its edited fields rule out. */
function reconciled(spec: Spec): Spec {
  const { transformation, order, smoothing, commonRho } = spec;
  const methods = new Set(smoothing.map((each) => each?.method));
  const canPool = !commonRho && methods.size === 1 && (methods.has("gcv") || methods.has("gml"));
  return compact({
    ...transformation === "sqrt" ? spec : withoutRainParts(spec),
    localErrors: transformation === "occurrence" ? undefined : spec.localErrors,
    unbiased: transformation === "sqrt" || transformation === "log" ? spec.unbiased : undefined,
    kernel: order === 1 ? spec.kernel : undefined,
    poolRho: canPool ? spec.poolRho : undefined,
  });
}

/** A variable's own array for each surface follows the surfaces, unless it has been edited too. */
function columnsFollowing(columns: Column[], sources: number[], earlier?: Stations): Column[] {
  if (!earlier || sources.includes(-1)) return columns;
  const isUnedited = (arrays: Float64Array[]): boolean =>
    earlier.columns.some((own) =>
      Array.isArray(own) && own.length === arrays.length &&
      own.every((each, s) => each === arrays[s])
    );
  return columns.map((column) =>
    Array.isArray(column) && isUnedited(column) ? sources.map((s) => column[s]) : column
  );
}

/** Elevation keeps its unit for as long as its variable stays. */
function placed(draft: DraftSpec, columns: Column[], earlier?: Spec): Spec {
  const before = earlier?.elevation;
  const expression = before && earlier.variables[before.variable].expression;
  const variable = draft.variables.findIndex((each) => each.expression === expression);
  if (variable < 0) return settlePlace(draft, columns);
  return { ...settlePlace(draft, columns, variable), elevation: { ...before!, variable } };
}

/** A job from the library's shape. */
export function fromFitJob(job: FitJob): Job {
  checkShape(job);
  const { commonRho, patches, labels: ids, knots } = job;
  const { spec: before, stations: earlier }: More = job.more ?? {};
  const { facts, sources, time } = matchFacts(job, before?.time, earlier?.surfaces);
  const surfaces = job.surfaces.map(({ values, variances, flags }, s): SurfaceData =>
    compact({ ...facts[s], values, variances, flags })
  );
  const columns = columnsFollowing(job.columns, sources, earlier);
  const smoothing = job.surfaces.map((surface) => surface.smoothing);
  const names = facts.map(({ name }) => name);
  const draft = { ...draftOf(job, names, before), smoothing, commonRho, patches, time };
  const spec = withRasterSources(reconciled(placed(draft, columns, before)));
  const hasSameSites = earlier?.ids.length === ids.length &&
    earlier.ids.every((id, site) => id === ids[site]);
  const stations: Stations = compact({
    ids,
    stationOf: hasSameSites ? earlier.stationOf : linkSites({ ids, columns, surfaces }),
    columns,
    surfaces,
    knots,
    position: positionFromColumns(spec, columns) ?? (hasSameSites ? earlier.position : undefined),
  });
  return { spec, stations };
}

/** A job in the library's shape. The arrays are shared. */
export function toFitJob({ spec, stations }: Job): FitJob {
  const { title, transformation, order, commonRho, patches } = spec;
  const variables = spec.variables.map((variable) => {
    const { label: _, expression: __, source: ___, unit, ...dimension } = variable;
    return compact({ name: nameOf(variable), ...dimension, unit: codeOf(unit) });
  });
  const surfaces = stations.surfaces.map(({ name, values, variances, flags }, s) =>
    compact({ name, values, variances, flags, smoothing: smoothingFor(spec, s) })
  );
  return compact({
    title,
    unit: codeOf(commonUnit(stations.surfaces)),
    labels: [...stations.ids],
    variables,
    columns: stations.columns.map((column) => Array.isArray(column) ? [...column] : column),
    surfaces,
    transformation,
    order,
    commonRho,
    knots: stations.knots,
    patches,
    more: { spec, stations: { ...stations, origin: undefined } } satisfies More,
  });
}
