/**
 * The way back: the options and the command that would read and fit a job again. Whatever has been
 * edited is taken from the job as it stands, so they cannot fall behind it.
 */
import { commandLine, flagsLine } from "../../base/command_line.ts";
import { sameName } from "../../base/names.ts";
import { compact } from "../../base/objects.ts";
import type { Option } from "../../base/options.ts";
import { pathWord } from "../../base/text.ts";
import { outlineOf } from "../../data/expression.ts";
import {
  type Author,
  type CleanEntry,
  type Entry,
  isLater,
  type ReadEntry,
  type RecordedOptions,
} from "../../model/history/entries.ts";
import { leftOutOf } from "../../model/history/flags.ts";
import { entriesOf } from "../../model/history/record.ts";
import type { Job, Spec, Variable } from "../../model/spec.ts";
import { valleyOf } from "../../model/valley.ts";
import type { Smoothing } from "../../spline/mod.ts";
import { spherePair } from "../../spline/sphere.ts";
import type { TableFitOptions } from "../options/given.ts";
import { REFINE_KNOTS, TABLE_FIT } from "../options/table.ts";
import { spellLeftOut } from "./flags.ts";
import { spellKnots } from "./knots.ts";

/** A command, or why there is none. */
export type Remaking = { command: string; obstacle?: undefined } | {
  command?: undefined;
  obstacle: string;
};

/** Stands in a command for the rows that a program gave. */
export const ROWS_FILE = "rows.csv";

/** Those of some options that describe a fit, as a history keeps them. */
export function recordedOptions(options: TableFitOptions): RecordedOptions {
  const knots = typeof options.knots === "object" ? spellKnots(options.knots) : options.knots;
  const given: RecordedOptions = { ...options, knots };
  // In one order, so that the same command gives the same file.
  const own = Object.keys(TABLE_FIT).map((name) => [name, given[name]]);
  return structuredClone(compact(Object.fromEntries(own)));
}

/** A variable with any scale of its own written into its expression. */
function spellVariable({ expression, transform }: Variable): string {
  if (transform?.kind === "divide") return `(${expression})/${transform.a}`;
  return transform?.kind === "multiply" ? `(${expression})*${transform.a}` : expression;
}

function variableOptions(spec: Spec): TableFitOptions {
  const { variables } = spec;
  const listed = (role: Variable["role"]): string | undefined => {
    const own = variables.filter((each) => each.role === role && !each.perSurface && !each.valley);
    return own.map(spellVariable).join() || undefined;
  };
  const [angle, factor] = ["angle", "factor"].map((kind) =>
    variables.find(({ transform }) => transform?.kind === kind)?.transform?.a
  );
  return {
    spline: listed("spline"),
    covariates: listed("covariate"),
    anisotropy: factor === undefined ? undefined : `${angle},${factor}`,
    sphere: spherePair(variables) !== undefined,
    valley: valleyOf(spec)?.kilometres,
  };
}

/** The options for all that the automatic model, `compare` or an edit may change in a model's form. */
export function formOptions(spec: Spec): TableFitOptions {
  const { transformation, unbiased, localErrors, patches, stages = {} } = spec;
  return {
    ...variableOptions(spec),
    transform: transformation === "none" ? undefined : transformation,
    unbiased,
    dryDays: stages.dryDays,
    censored: stages.censored,
    localErrors,
    patches,
    anomalyScale: stages.anomalies?.scale,
  };
}

function spellSmoothing(smoothing: Smoothing): string {
  const { method, ...amounts } = smoothing;
  return [method, ...Object.values(amounts)].join("=");
}

/** Every option that an edit may have outdated. */
function editedOptions({ spec, stations }: Job, aspects: Set<string>): TableFitOptions {
  const smoothing = spec.smoothing.map(spellSmoothing);
  return {
    ...formOptions(spec),
    ...aspects.has("title") && { title: spec.title },
    ...!spec.elevation && { dem: undefined },
    kernel: spec.kernel,
    order: spec.kernel === "linear" ? undefined : spec.order,
    smoothing: new Set(smoothing).size === 1 ? smoothing[0] : smoothing.join(),
    commonRho: spec.commonRho,
    poolRho: spec.poolRho,
    knots: stations.knots ? spellKnots(stations.knots) : spec.patches ? undefined : "all",
  };
}

/** Changes that {@link editedOptions} can say. */
const SAYABLE = new Set([
  ..."title variables transformation order kernel smoothing commonRho poolRho".split(" "),
  ..."patches unbiased localErrors stages knots".split(" "),
]);

/** `fit` refuses a raster that no variable uses, and has no valley without elevation. */
function hasStrayInputs(spec: Spec): boolean {
  const inputs = spec.variables.flatMap(({ expression }) => outlineOf(expression).columns);
  const isUsed = (name: string): boolean => inputs.some((input) => sameName(input, name));
  return !Object.keys(spec.rasters ?? {}).every(isUsed) ||
    (valleyOf(spec) !== undefined && !spec.elevation);
}

/** Whether `--spline` and `--covariates` alone can say all of the variables. */
function areSayable(spec: Spec, read: RecordedOptions): boolean {
  const spelt = [undefined, "divide", "multiply", "angle", "factor", "longitude", "latitude"];
  const hasOthers =
    ["limits", "surfaceSpline", "surfaceCovariates", "background"].some((name) => name in read) ||
    String(read.units).includes("=");
  return !hasOthers && !hasStrayInputs(spec) &&
    spec.variables.every(({ transform, limits }) => !limits && spelt.includes(transform?.kind));
}

/**
 * Whether cleaning would set aside the same again. It looks at the variables; and, unless it came
 * before aggregating, at the flags and the transformation.
 */
function cleansAlike(entries: Entry[]): boolean {
  const at = entries.findIndex(({ did }) => did === "cleaned");
  if (at < 0) return true;
  const { beforeAggregating, stations } = entries[at] as CleanEntry;
  const isHarmless = (entry: Entry): boolean => {
    if (entry.did === "restored") return beforeAggregating === true && stations.length === 0;
    if (entry.did !== "edited") return beforeAggregating === true;
    return !entry.aspects.includes("variables") &&
      (beforeAggregating === true || !entry.aspects.includes("transformation"));
  };
  return entries.slice(at).filter(isLater).every(isHarmless);
}

/** Values that were set aside before aggregating are in no surface, so only `--clean` can say them. */
function needsCleaning(entries: Entry[]): boolean {
  return entries.some((entry) =>
    entry.did === "cleaned" && entry.beforeAggregating && entry.values.length > 0
  );
}

/** A flag file or `--clean` stays for as long as it gives its flags; any others are spelt out. */
function flagOptions({ stations }: Job, entries: Entry[]): TableFitOptions {
  const keepsFile = entries.every(({ did }) => did !== "restored");
  const keepsClean = cleansAlike(entries);
  const isImplied = (by?: Author): boolean =>
    (by === "file" && keepsFile) || (by === "clean" && keepsClean);
  const leaveOut = leftOutOf(stations, entries)
    .filter(({ entry }) => !isImplied(entry?.by))
    .flatMap(({ values }) => spellLeftOut(stations, values));
  return {
    ...!keepsFile && { flags: undefined },
    ...!keepsClean && { clean: undefined },
    leaveOut,
  };
}

/** The options that give a job with nothing left to `--auto`; undefined if none can. */
export function explicitOptions(job: Job, entries = entriesOf(job)): RecordedOptions | undefined {
  const chosen = entries.findLast((entry) => entry.did === "chose")?.options;
  const read = chosen ?? (entries[0] as ReadEntry).options;
  if (typeof read !== "object") return undefined;
  if (!entries.some(isLater)) {
    return { ...read, refineKnots: entries.some(({ did }) => did === "refined") };
  }
  const aspects = new Set(entries.flatMap((entry) => entry.did === "edited" ? entry.aspects : []));
  if (!aspects.isSubsetOf(SAYABLE)) return undefined;
  if (aspects.has("variables") && !areSayable(job.spec, read)) return undefined;
  if (needsCleaning(entries) && !cleansAlike(entries)) return undefined;
  return { ...read, ...editedOptions(job, aspects), ...flagOptions(job, entries) };
}

/** The options of `fit` that shape a model. */
const SHAPING: Record<string, Option> = { ...TABLE_FIT, refineKnots: REFINE_KNOTS };

/** The same, as a line of flags. */
export function explicitFlags(job: Job, entries = entriesOf(job)): string | undefined {
  const options = explicitOptions(job, entries);
  if (options) return flagsLine(SHAPING, options);
  const chosen = entries.findLast((entry) => entry.did === "chose")?.options;
  return typeof chosen === "string" && !entries.some(isLater) ? chosen : undefined;
}

/** The command that makes a job's model again, as `output`. One that was not edited is as it was typed. */
export function remakingOf(job: Job, output: string, entries = entriesOf(job)): Remaking {
  const { options, tables = [ROWS_FILE], commandFile, command } = entries[0] as ReadEntry;
  const isAsRead = !entries.some(isLater);
  const refineKnots = entries.some(({ did }) => did === "refined");
  const ending = `-o ${pathWord(output)}`;
  if (isAsRead && !refineKnots && command) return { command: `${command} ${ending}` };
  if (isAsRead && !refineKnots && commandFile) {
    return { command: `climspline ${commandFile.program} ${pathWord(commandFile.path)}` };
  }
  if (!options && !command && !commandFile) {
    return { obstacle: "it does not record its data's source" };
  }
  const wanted = options &&
    (isAsRead ? { ...options, refineKnots } : explicitOptions(job, entries));
  if (!wanted) return { obstacle: "it was changed in a way that fit's options cannot say" };
  return { command: `${commandLine("fit", tables, SHAPING, wanted)} ${ending}` };
}
