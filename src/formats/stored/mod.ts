/** What users store: .sur, .cov, .opt and model files. docs/stored.md gives the layouts. */
import { InputError } from "../../base/errors.ts";
import { splitLines } from "../../base/text.ts";
import { readText } from "../../io/decode.ts";
import type { OutputFile, Outputs } from "../../io/output.ts";
import { cannotWrite, statIfAny } from "../../io/pending_file.ts";
import { asBaseline } from "../../model/history/record.ts";
import type { Fit, Model } from "../../model/model.ts";
import { splineOf, splineState } from "../../model/spline.ts";
import type { Spline } from "../../spline/spline.ts";
import { ANUSPLIN_TITLE, parseAnusplinSurface } from "./anusplin_surface.ts";
import { checkBanner, decoding, parseBanner } from "./banner.ts";
import { addToChecksum, bytesOf, readContainer, readStart, writeContainer } from "./container.ts";
import { decodeFit1, decodeModel1 } from "./format1.ts";
import { decodeFit2 } from "./format2.ts";
import { decodeFit3, encodeFit3 } from "./format3.ts";
import type { StoredCovariance, StoredCurve } from "./frozen_spline.ts";
import { parseSurfaceFile } from "./surface_file.ts";

export { writeSurfaceFile } from "./surface_file.ts";

type Sink = Pick<OutputFile, "write">;

/** What a .opt holds: each surface's name, and its criteria against rho. */
export interface Optimisation {
  title: string;
  names: string[];
  curves: StoredCurve[];
}

interface Covariances {
  surfaceChecksum: number;
  covariances: StoredCovariance[];
}

function splinesOf(model: Model): Spline[] {
  return splineOf(model).patches.flatMap(({ splines }) => splines);
}

/** Of the numbers that define the surfaces. */
function surfaceChecksum(model: Model): number {
  let checksum = 0;
  for (const { knots, coefficients, rho } of splinesOf(model)) {
    for (const values of [knots, ...coefficients, Float64Array.from(rho)]) {
      checksum = addToChecksum(checksum, bytesOf(values.map(withoutNegativeZero)));
    }
  }
  return checksum;
}

/** Text does not keep the sign of a zero. */
function withoutNegativeZero(value: number): number {
  return value === 0 ? 0 : value;
}

/** Writes a .cov, with a checksum that ties it to this model's .sur. */
export function writeCovarianceFile(sink: Sink, model: Model): void {
  const covariances = splinesOf(model).map(({ covariance }) => covariance!);
  const content: Covariances = { surfaceChecksum: surfaceChecksum(model), covariances };
  writeContainer(sink, "COVARIANCE", content);
}

/** Reads our .sur or ANUSPLIN's. With its .cov, the model also gives errors. */
export function readSurfaceFile(path: string, covariancePath?: string): Model {
  const start = readStart(path);
  if (parseBanner(start)) checkBanner(start, "SURFACE", path);
  const lines = splitLines(readText(path));
  const model = ANUSPLIN_TITLE.test(lines[0] ?? "")
    ? decodeModel1(parseAnusplinSurface(lines, path))
    : parseSurfaceFile(lines, path);
  return covariancePath ? withCovarianceFile(model, covariancePath, path) : model;
}

/** The model of `surfacePath` with its errors. */
export function withCovarianceFile(model: Model, path: string, surfacePath: string): Model {
  const stored = readContainer<Covariances>(path, "COVARIANCE");
  if (stored.surfaceChecksum !== surfaceChecksum(model)) {
    throw new InputError(
      `Cannot use it with ${surfacePath}: they come from different fits, so one is stale. ` +
        "Run the fit again, writing both.",
      { file: path },
    );
  }
  const patches = splineOf(model).patches.map(({ ramps, splines }) => ({
    ramps,
    splines: splines.map((spline) => ({ ...spline, covariance: stored.covariances.shift() })),
  }));
  return { ...model, state: splineState(patches) };
}

/** Writes a .opt, for GCVGML. */
export function writeOptimisationFile(
  sink: Sink,
  { spec: { title }, surfaces, results }: Fit,
): void {
  const names = surfaces.map(({ name }) => name);
  const curves = results.map(({ curve }) => curve);
  writeContainer(sink, "OPTIMISATION", { title, names, curves } satisfies Optimisation);
}

/** Reads our .opt; ANUSPLIN's is refused. */
export function readOptimisationFile(path: string): Optimisation {
  return readContainer(path, "OPTIMISATION");
}

/** Writes a whole fit, with its stations and results, in the newest format. */
export function writeModelFile(sink: Sink, fit: Fit): void {
  writeContainer(sink, "MODEL", encodeFit3(fit));
}

/** Reads a model file of any released format; if it has over `mostWhole` bytes, only as it is used. */
export function readModelFile(path: string, mostWhole?: number): Fit {
  return decoding(path, () => decodeModelFile(path, mostWhole));
}

function decodeModelFile(path: string, mostWhole?: number): Fit {
  const { version } = parseBanner(readStart(path)) ?? {};
  if (version === 1) return asBaseline(decodeFit1(readContainer(path, "MODEL")));
  if (version !== 2) return decodeFit3(readContainer(path, "MODEL", mostWhole));
  const fit = decodeFit2(readContainer(path, "MODEL", mostWhole));
  // That would read all the data, and a model that is read in part is never edited.
  return mostWhole === undefined || mostWhole === Infinity ? asBaseline(fit) : fit;
}

/** Judges by the banner alone. Throws if the file cannot be read. */
export function isModelFile(path: string): boolean {
  return parseBanner(readStart(path))?.kind === "MODEL";
}

/** Refuses to put a model in place of any other kind of file, such as a table. */
export function checkReplacesModel(path: string): void {
  const existing = statIfAny(path);
  if (!existing?.isFile || existing.size === 0 || /\.model$/i.test(path) || isModelFile(path)) {
    return;
  }
  throw cannotWrite(
    path,
    "that would overwrite a file that is not a model; end the name in .model",
  );
}

/** Writes a model file, as one of some outputs. */
export function saveModel(outputs: Outputs, path: string, fit: Fit): void {
  const file = outputs.create(path);
  checkReplacesModel(path);
  writeModelFile(file, fit);
}
