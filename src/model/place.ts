/** Settles which variables are position and elevation. Nothing else guesses. */
import { rangeOf } from "../base/arrays.ts";
import { InputError } from "../base/errors.ts";
import { sameName } from "../base/names.ts";
import { quantile } from "../base/summaries.ts";
import { quote } from "../base/text.ts";
import { meaningOf } from "../data/column_names.ts";
import { expressionFor, outlineOf } from "../data/expression.ts";
import type { Coordinates, Stations } from "../data/stations.ts";
import { metresIn } from "../data/units.ts";
import type { Crs } from "../geo/crs/crs.ts";
import { FULL_TURN } from "../geo/longitude.ts";
import { type Column, columnFor } from "../spline/mod.ts";
import { spherePair } from "../spline/sphere.ts";
import type { Model } from "./model.ts";
import {
  type Elevation,
  type Job,
  labelsOf,
  type Position,
  type Spec,
  type Variable,
} from "./spec.ts";

/** A spec before its position and elevation are known. */
export type DraftSpec = Omit<Spec, "position" | "elevation">;

/** A command file's third variable is elevation, if its unit is one of these. */
const ELEVATION_FIELD = 2;
const ELEVATION_UNITS = [undefined, "none", "m", "ft", "km"];
/** Where nine stations in ten are lower than this, and no unit is given, they are in kilometres. */
const HIGHEST_KILOMETRES = 6;
const MOST_STATIONS = 0.9;

/** The one input of a variable that is that input times a constant, and the constant. */
export function scaledInput(
  { expression, perSurface }: Variable,
): { input: string; factor: number } | undefined {
  if (perSurface) return undefined;
  const { columns: [input], factor } = outlineOf(expression);
  return factor ? { input, factor } : undefined;
}

function isElevation(variable: Variable, v: number): boolean {
  if (variable.perSurface) return false;
  if (variable.source === "field") {
    return v === ELEVATION_FIELD && ELEVATION_UNITS.includes(variable.unit);
  }
  return meaningOf(scaledInput(variable)?.input ?? "")?.axis === "elevation";
}

/** Whether elevations in no stated unit are too small to be metres. */
export function looksLikeKilometres(heights: ArrayLike<number>): boolean {
  return quantile(heights, MOST_STATIONS) < HIGHEST_KILOMETRES;
}

function elevationAt(variables: Variable[], variable: number, columns?: Column[]): Elevation {
  const own = variables[variable];
  const { input = "", factor = 1 } = scaledInput(own) ?? {};
  // The linear kernel may have elevation twice, and only the unscaled one shows its unit.
  const bare = variables.findIndex((each, v) => {
    const other = scaledInput(each) ?? { input: "", factor: 1 };
    return other.factor === 1 && (v === variable || (input !== "" && other.input === input));
  });
  const declared = (["m", "ft", "km"] as const).find((unit) => unit === variables[bare]?.unit);
  const isLow = bare >= 0 && columns && looksLikeKilometres(columnFor(columns[bare], 0));
  const unit = declared ?? (meaningOf(input)?.unit === "ft" ? "ft" : isLow ? "km" : "m");
  return { variable, unit, toMetres: metresIn(unit)! / factor };
}

/** Whether ranges of x and y could be longitude and latitude, or the other way round. */
export function couldBeDegrees(ranges: number[][]): boolean {
  return ranges.length > 1 && ranges.flat().every((value) => Math.abs(value) <= FULL_TURN);
}

function findPosition(variables: Variable[], elevation?: number, columns?: Column[]): Position {
  const spline = [...variables.keys()].filter((v) =>
    variables[v].role === "spline" && !variables[v].perSurface
  );
  // A section along a line has elevation as its second axis.
  const chosen = spline.filter((v) => v !== elevation || spline.length < 3).slice(0, 2);
  const inputsOf = (v: number): string[] => outlineOf(variables[v].expression).columns;
  const others = spline.filter((v) => !chosen.includes(v));
  const inputs = [...new Set([...chosen, ...others].flatMap(inputsOf))].slice(0, 2);
  const [first, second] = inputs.map(meaningOf);
  if (first?.axis === "y" || second?.unit === "degrees") {
    chosen.reverse();
    inputs.reverse();
  }
  const isNamed = meaningOf(inputs[0] ?? "")?.unit === "degrees";
  const isDeclared = (variables[chosen[0]]?.unit === "degrees" || spherePair(variables)) &&
    scaledInput(variables[chosen[0]])?.factor === 1;
  const ranges = columns ? chosen.map((v) => rangeOf(columnFor(columns[v], 0))) : [];
  const degrees = isNamed || isDeclared ? "yes" : couldBeDegrees(ranges) ? "maybe" : "no";
  return { variables: chosen, inputs, degrees };
}

/** Completes a spec, from its variables' inputs and units and, if there are any, their values. */
export function settlePlace(
  draft: DraftSpec,
  columns?: Column[],
  height = draft.variables.findIndex(isElevation),
): Spec {
  const elevation = height < 0 ? undefined : elevationAt(draft.variables, height, columns);
  const position = findPosition(draft.variables, height, columns);
  if (draft.crs) position.degrees = draft.crs.geographic ? "yes" : "no";
  const ranges = columns?.map((column) =>
    rangeOf([column].flat().flatMap(rangeOf).filter(Number.isFinite))
  );
  return { ...draft, elevation, position, ranges };
}

/** x and y, if the variables that they made are only scaled. */
export function positionFromColumns(
  { variables, position }: Spec,
  columns: Column[],
): Coordinates | undefined {
  const [x, y] = position.inputs.map((input) => {
    const v = variables.findIndex((variable) => scaledInput(variable)?.input === input);
    if (v < 0) return undefined;
    const { factor } = scaledInput(variables[v])!;
    const values = columnFor(columns[v], 0);
    return factor === 1 ? values : values.map((value) => value / factor);
  });
  return x && (y || position.inputs.length < 2) ? { x, y } : undefined;
}

/** A job from variables that are all that is known of its stations. */
export function settleJob(draft: DraftSpec, stations: Stations): Job {
  const spec = settlePlace(draft, stations.columns);
  return { spec, stations: { ...stations, position: positionFromColumns(spec, stations.columns) } };
}

/** The job with elevation as the user names it: by label, input or number from 1. */
export function withElevation(job: Job, given?: string): Job {
  if (given === undefined) return job;
  const { spec, stations } = job;
  const variable = spec.variables.findIndex((each, v) => {
    const names = [each.label, scaledInput(each)?.input ?? each.label, String(v + 1)];
    return !each.perSurface && names.some((name) => sameName(name, given));
  });
  if (variable < 0) {
    throw new InputError(
      `Cannot use ${quote(given)} as elevation: the variables are ${labelsOf(spec).join(", ")}; ` +
        "name one of them, or give its number",
    );
  }
  return { spec: settlePlace(spec, stations.columns, variable), stations };
}

/** The variables of the position, without elevation. */
export function horizontalOf({ position, elevation }: Spec): number[] {
  return position.variables.filter((v) => v !== elevation?.variable);
}

/** Marks the variables that have an input from one of the spec's rasters. */
export function withRasterSources(spec: Spec): Spec {
  const names = Object.keys(spec.rasters ?? {});
  const variables = spec.variables.map((variable): Variable => {
    const { columns } = outlineOf(expressionFor(variable.expression, "{}"));
    const isSampled = columns.some((input) => names.some((name) => sameName(name, input)));
    return isSampled ? { ...variable, source: "raster" } : variable;
  });
  return { ...spec, variables };
}

/** The system of the stations' x and y: as declared, or else longitude and latitude on no stated datum. */
export function crsOfStations({ crs, position }: Spec): Crs | undefined {
  return crs ?? (position.degrees === "yes" ? { geographic: true } : undefined);
}

/** Where the stations lie along an input, or failing that where the limits allow them to. */
export function rangeOfInput(model: Model | Job, input: string): [number, number] | undefined {
  const { variables, ranges, position } = model.spec;
  const v = variables.findIndex((variable) => sameName(scaledInput(variable)?.input ?? "", input));
  const limits = variables[v]?.limits;
  const range = limits
    ? [limits.low - limits.lowMargin, limits.high + limits.highMargin]
    : ranges?.[v];
  if (range) return rangeOf(range.map((end) => end / scaledInput(variables[v])!.factor));
  const axis = (["x", "y"] as const)[position.inputs.findIndex((name) => sameName(name, input))];
  const values = "stations" in model ? model.stations.position?.[axis] : undefined;
  return values && rangeOf(values);
}

/** The meridian about which other longitudes are to be written, to match the stations'. */
export function centralLongitude(model: Model | Job): number | undefined {
  const range = rangeOfInput(model, model.spec.position.inputs[0] ?? "");
  const isLongitude = range?.every((end) => Math.abs(end) <= 2 * FULL_TURN);
  return isLongitude ? (range![0] + range![1]) / 2 : undefined;
}

/** The input that is elevation, and how many metres each of its units is. */
export function elevationInput(
  { variables, elevation }: Spec,
): { input: string; metres: number } | undefined {
  const input = elevation && scaledInput(variables[elevation.variable])?.input;
  return input ? { input, metres: metresIn(elevation!.unit)! } : undefined;
}

/** The job without a variable that is not a part of its position. */
export function withoutVariable({ spec, stations }: Job, variable: number): Job {
  const columns = stations.columns.toSpliced(variable, 1);
  const draft = { ...spec, variables: spec.variables.toSpliced(variable, 1) };
  const settled = settlePlace(draft, columns);
  const elevation = settled.elevation && { ...settled.elevation, unit: spec.elevation!.unit };
  return { spec: { ...settled, elevation }, stations: { ...stations, columns } };
}

/** Every variable that is elevation, each with what turns it into metres. */
export function heightVariables(spec: Spec): { variable: number; toMetres: number }[] {
  const { elevation, variables } = spec;
  if (!elevation) return [];
  const own = scaledInput(variables[elevation.variable]);
  if (!own) return [elevation];
  return variables.flatMap((each, variable) => {
    const { input, factor } = scaledInput(each) ?? {};
    const isSame = input !== undefined && sameName(input, own.input);
    return isSame ? [{ variable, toMetres: elevation.toMetres * own.factor / factor! }] : [];
  });
}
