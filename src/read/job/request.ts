/** The options that say which model is fitted, parsed and checked once. */
import { InputError } from "../../base/errors.ts";
import { parseNumbers, refuse, splitItems } from "../../base/lists.ts";
import { parseNumber } from "../../base/numbers.ts";
import { compact } from "../../base/objects.ts";
import { readCrs } from "../../formats/raster/crs.ts";
import { Bindings } from "../../model/inputs.ts";
import { LEAST_YEARS } from "../../model/normals.ts";
import { type Spec, type Stages, TRANSFORMATIONS, type Variable } from "../../model/spec.ts";
import { VALLEY_KILOMETRES } from "../../model/valley.ts";
import { DEFAULT_PATCH_SIZE, type Smoothing } from "../../spline/mod.ts";
import type { TableFitOptions } from "../options/given.ts";
import { KERNELS } from "../options/model.ts";
import { splitAssignment } from "../request.ts";
import type { PlaceRequest } from "../stations/places.ts";
import { type KnotRequest, parseKnots } from "./knots.ts";

/** One item of `--limits`. */
export interface LimitsItem {
  name: string;
  limits: NonNullable<Variable["limits"]>;
  typed: string;
}

/** What turns stations into a job. */
export interface ModelRequest {
  /** The parts of the spec that need no data. */
  parts: Pick<Spec, "transformation"> & Partial<Spec>;
  /** One for all surfaces, or one for each. */
  smoothing: Smoothing[];
  limits: LimitsItem[];
  anisotropy?: { angle: number; factor: number };
  place: PlaceRequest;
  knots: KnotRequest;
  flags?: string;
  leaveOut: string[];
}

function parseSmoothing(item: string): Smoothing {
  const [method, text] = item.toLowerCase().split(/\s*=\s*/);
  const value = parseNumber(text ?? "") ?? NaN;
  if ((method === "gcv" || method === "gml") && text === undefined) return { method };
  if (method === "rho" && value > 0) return { method, rho: value };
  if (method === "signal" && value > 0) return { method, signal: value };
  if (method === "mse" && value > 0) return { method, sigma: value };
  return refuse(
    "smoothing",
    item,
    "give gcv, gml, or a positive number as in rho=0.1, signal=30 or mse=0.5",
  );
}

function parseLimits(typed: string): LimitsItem {
  const [name, text] = splitAssignment(typed);
  const numbers = text.split(":").map((part) => parseNumber(part) ?? NaN);
  const [low, high, lowMargin = 0, highMargin = lowMargin] = numbers;
  if (!name || numbers.length > 4 || !(low < high && lowMargin >= 0 && highMargin >= 0)) {
    refuse(
      "limits",
      typed,
      "give name=low:high with low below high, then :margin if wanted, as in lat=36:42:0.5",
    );
  }
  return { name, limits: { low, high, lowMargin, highMargin }, typed };
}

function parseAnisotropy({ anisotropy }: TableFitOptions): ModelRequest["anisotropy"] {
  if (anisotropy === undefined) return undefined;
  const numbers = parseNumbers(anisotropy, "anisotropy");
  const [angle, factor] = numbers;
  if (numbers.length === 2 && factor > 0) return { angle, factor };
  return refuse("anisotropy", numbers.join(), "give an angle and a positive factor, as in 30,2");
}

function parseAnomalies({ anomalies, anomalyScale: scale }: TableFitOptions): Stages["anomalies"] {
  if (anomalies === undefined) {
    if (scale !== undefined) refuse("anomaly-scale", String(scale), "it needs --anomalies");
    return undefined;
  }
  const [from, to] = /^(\d{1,4})[:-](\d{1,4})$/.exec(anomalies.trim())?.slice(1).map(Number) ?? [];
  if (!(to - from + 1 >= LEAST_YEARS)) {
    refuse(
      "anomalies",
      anomalies,
      `give the first and last of ${LEAST_YEARS} years or more, as in 1961:1990`,
    );
  }
  if (scale !== undefined && !(scale > 0)) {
    refuse("anomaly-scale", String(scale), "give a positive number");
  }
  return compact({ from, to, scale });
}

function checkParts(options: TableFitOptions): void {
  const { auto, quantity, kernel, unbiased, order, transform = "none" } = options;
  if (!TRANSFORMATIONS.includes(transform)) {
    refuse("transform", String(transform), `give one of ${TRANSFORMATIONS.join(", ")}`);
  }
  if (order !== undefined && !(Number.isInteger(order) && order > 0)) {
    refuse("order", String(order), "give a whole number, usually 2");
  }
  if (kernel !== undefined && !KERNELS.includes(kernel)) {
    refuse("kernel", kernel, `give ${KERNELS.join(" or ")}`);
  }
  if (kernel === "linear" && order !== undefined) {
    refuse("order", String(order), "the linear kernel has none; leave out one or the other");
  }
  if (quantity !== undefined && !auto) {
    refuse("quantity", quantity, "it is for --auto; add that, or leave it out");
  }
  if (unbiased && transform !== "sqrt" && transform !== "log") {
    throw new InputError(
      "Cannot use --unbiased with nothing to back-transform; add --transform sqrt",
    );
  }
  if (options.localErrors && transform === "occurrence") {
    refuse("transform", transform, "it has no errors; leave out --local-errors");
  }
  if (options.clean && transform === "occurrence") {
    throw new InputError(
      "Cannot clean occurrence, which is only ever 0 or 1; fit the amounts with --transform sqrt --flags-out FILE, and give that file as --flags",
    );
  }
  if (options.anomalies !== undefined && transform === "occurrence") {
    refuse("transform", transform, "it has no anomalies; give --dry-days");
  }
}

function parseParts(options: TableFitOptions): ModelRequest["parts"] {
  checkParts(options);
  const isLinear = options.kernel === "linear";
  const stages = compact({
    dryDays: options.dryDays || undefined,
    censored: options.censored || undefined,
    anomalies: parseAnomalies(options),
  });
  return compact({
    title: options.title,
    transformation: options.transform ?? "none",
    kernel: isLinear ? options.kernel : undefined,
    order: isLinear ? 1 : options.order,
    commonRho: options.commonRho || undefined,
    poolRho: options.poolRho || undefined,
    patches: options.patches === true ? DEFAULT_PATCH_SIZE : options.patches || undefined,
    unbiased: options.unbiased || undefined,
    localErrors: options.localErrors || undefined,
    cleans: options.clean || undefined,
    stages: Object.keys(stages).length > 0 ? stages : undefined,
  });
}

/** The part of the request that `--auto` needs to find the columns. */
export function parsePlace(options: TableFitOptions): PlaceRequest {
  const { sphere, dem, feet, valley } = options;
  if (valley && dem === undefined) {
    throw new InputError("Cannot use --valley without a DEM; add --dem");
  }
  const kilometres = valley === true ? VALLEY_KILOMETRES : valley || undefined;
  if (kilometres !== undefined && !(kilometres > 0)) {
    refuse("valley", String(valley), "give a distance in kilometres");
  }
  return {
    ...readCrs(options.crs),
    sphere,
    whole: new Bindings(options.with),
    gaps: new Bindings(options.fillFrom),
    dem,
    feet,
    valley: kilometres,
  };
}

/** Refuses what is wrong whatever the table holds. */
export function parseModelRequest(options: TableFitOptions): ModelRequest {
  return {
    parts: parseParts(options),
    smoothing: splitItems(options.smoothing ?? "gcv").map(parseSmoothing),
    limits: splitItems(options.limits).map(parseLimits),
    anisotropy: parseAnisotropy(options),
    place: parsePlace(options),
    knots: parseKnots(options.knots),
    flags: options.flags,
    leaveOut: [options.leaveOut ?? []].flat(),
  };
}
