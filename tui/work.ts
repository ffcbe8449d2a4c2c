/** The engine's tasks, as the UI's workers run them. */
import { runProgram, type RunResult } from "../src/anusplin/run_program.ts";
import { compareModels, screenValues, validateFit } from "../src/assess/mod.ts";
import type { Monitor } from "../src/base/progress.ts";
import { isModelFile, writeModelFile } from "../src/formats/stored/mod.ts";
import { parseRanking, type Ranking } from "../src/formats/stored/ranked_residuals.ts";
import { readText } from "../src/io/decode.ts";
import { Outputs } from "../src/io/output.ts";
import { findInput } from "../src/io/paths.ts";
import {
  describeComparison,
  describeScreening,
  describeValidation,
} from "../src/report/assessment.ts";
import type { Sampled } from "../src/report/charts/map.ts";
import { type SampleRequest, sampleSurface } from "../src/report/charts/sampling.ts";
import {
  type Fit,
  type FitJob,
  fitSplines,
  type SurfaceResult,
  withRho,
} from "../src/spline/mod.ts";
import { openJob } from "../src/tasks/any_fit.ts";
import type { Source } from "./tab.ts";

export function fit(job: FitJob, monitor: Monitor): Fit {
  return fitSplines(job, monitor);
}

export { refineKnots } from "../src/assess/mod.ts";

export async function open(
  path: string,
  monitor: Monitor,
): Promise<Ranking | { fit: Fit; source: Source }> {
  const ranking = isModelFile(path) ? undefined : parseRanking(readText(path), path);
  if (ranking) return ranking;
  const { job, fit, inputs, warnings, answers } = await openJob(path);
  const [flagFile, knotFile] = ["flagsIn", "knots"].map((key) =>
    findInput(answers?.text(key) ?? "", answers?.folder)
  );
  const source = {
    name: path,
    inputs: inputs.filter((input) => input !== flagFile && input !== knotFile),
    warnings,
    flagFile,
    knotFile,
  };
  return { fit: fit ?? fitSplines(job, monitor), source };
}

/** Runs a saved command file as the batch command would, with its log beside it. */
export async function run(
  { program, path, folder, dialect, fullErrors, logPath }: {
    program: string;
    path: string;
    folder?: string;
    dialect?: string;
    fullErrors?: boolean;
    logPath: string;
  },
  monitor: Monitor,
): Promise<RunResult> {
  const result = await runProgram(program, readText(path), {
    file: path,
    folder,
    dialect,
    fullErrors,
    monitor,
  });
  using outputs = new Outputs([path]);
  outputs.create(logPath).write(result.log);
  outputs.commit();
  return result;
}

export function validate({ fit, blocks }: { fit: Fit; blocks: number }, monitor: Monitor): string {
  const schemes = [{}, ...fit.job.labels.length > 10 * blocks ? [{ blocks }] : []];
  return schemes.map((scheme) =>
    describeValidation(validateFit(fit, scheme, monitor)).replace(/\n\nThis flatters[^]*/, "")
  ).join("\n\n");
}

export function compare(
  job: FitJob,
  monitor: Monitor,
): { text: string; best: FitJob; isGiven: boolean } {
  const comparison = compareModels(job, {}, monitor);
  const [{ job: best, given }] = comparison.models;
  return { text: describeComparison(comparison), best, isGiven: given };
}

export function screen(
  job: FitJob,
  monitor: Monitor,
): { text: string; flags: Uint8Array[]; flagged: number } {
  const screening = screenValues(job, {}, monitor);
  return {
    text: describeScreening(job, screening),
    flags: screening.flags,
    flagged: screening.flagged,
  };
}

/** The viewer keeps the fit on show, so that a key does not send it again. */
let held: Fit;

export interface Trial {
  surface: number;
  rho?: number;
}

function heldAt({ surface, rho }: Trial): Fit {
  return rho === undefined ? held : withRho(held, surface, rho);
}

export function hold(fit: Fit): void {
  held = fit;
}

export function tryRho(trial: Trial): SurfaceResult {
  return heldAt(trial).results[trial.surface];
}

export function keepRho(trial: Trial): Fit {
  return heldAt(trial);
}

export function sample(
  request: Omit<SampleRequest, "fit"> & Trial,
  monitor: Monitor,
): Promise<Sampled> {
  return sampleSurface({ ...request, fit: heldAt(request) }, monitor);
}

export function saveModel(
  { fit, path, inputs }: { fit: Fit; path: string; inputs?: string[] },
): void {
  using outputs = new Outputs(inputs);
  writeModelFile(outputs.create(path), fit);
  outputs.commit();
}
