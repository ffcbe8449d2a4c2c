/** The engine's tasks, as the UI's workers run them. */
import { checkLogs, writeLog } from "../src/anusplin/job_log.ts";
import type { RunOptions } from "../src/anusplin/program.ts";
import { runProgram, type RunResult } from "../src/anusplin/run_program.ts";
import { type Notice, textsOf } from "../src/base/notice.ts";
import type { Monitor } from "../src/base/progress.ts";
import { isModelFile, writeModelFile } from "../src/formats/stored/mod.ts";
import { parseRanking, type Ranking } from "../src/formats/stored/ranked_residuals.ts";
import { readText } from "../src/io/decode.ts";
import { Outputs } from "../src/io/output.ts";
import { findInput } from "../src/io/paths.ts";
import { fitJob } from "../src/model/kinds.ts";
import type { Fit } from "../src/model/model.ts";
import type { Job } from "../src/model/spec.ts";
import { atRho } from "../src/model/spline.ts";
import type { Sampled } from "../src/report/charts/map.ts";
import { type SampleRequest, sampleSurface } from "../src/report/charts/sampling.ts";
import { reportComparison } from "../src/report/comparison.ts";
import { reportScreening } from "../src/report/screening.ts";
import { reportText } from "../src/report/text.ts";
import { reportValidation } from "../src/report/validation.ts";
import type { SurfaceResult } from "../src/spline/mod.ts";
import { compareTask } from "../src/tasks/compare.ts";
import { fitTask } from "../src/tasks/fit.ts";
import { openFit, type OpenJob, openJob } from "../src/tasks/open.ts";
import { screenTask } from "../src/tasks/screen.ts";
import { calculate } from "../src/tasks/task.ts";
import { validateTask } from "../src/tasks/validate.ts";
import type { Source } from "./tab.ts";

const QUIET = (): void => {};

/** A job that is at hand, as a task's subject. */
function subjectOf(job: Job): OpenJob {
  return { job, inputs: [], notices: [] };
}

/** The fit task, on a job as the user has edited it. */
export function fit(job: Job, monitor: Monitor): Fit {
  return calculate(fitTask, subjectOf(job), {}, { monitor, notify: QUIET }).fit;
}

/** The same, refining the knots. */
export function refine(job: Job, monitor: Monitor): { fit: Fit; steps: Notice[] } {
  return calculate(fitTask, subjectOf(job), { refineKnots: true }, { monitor, notify: QUIET });
}

/** A model or a command file as a fit; a log or a .res as its ranking. */
export async function open(
  path: string,
  monitor: Monitor,
): Promise<Ranking | { fit: Fit; source: Source }> {
  const ranking = isModelFile(path) ? undefined : parseRanking(readText(path), path);
  if (ranking) return ranking;
  const { job, fit, inputs, notices, answers } = await openJob(path);
  const [flagFile, knotFile] = ["flagsIn", "knots"].map((key) =>
    findInput(answers?.text(key) ?? "", answers?.folder)
  );
  const source = {
    name: path,
    inputs: inputs.filter((input) => input !== flagFile && input !== knotFile),
    warnings: textsOf(notices),
    flagFile,
    knotFile,
  };
  return { fit: fit ?? fitJob(job, monitor), source };
}

/** Runs a saved command file as the batch command would, with its log beside it. */
export async function run(
  { program, path, ...options }:
    & { program: string; path: string }
    & Pick<RunOptions, "folder" | "dialect" | "fullErrors">,
  monitor: Monitor,
): Promise<RunResult> {
  await checkLogs([path]);
  const result = await runProgram(program, readText(path), { ...options, file: path, monitor });
  writeLog(path, result.log, result.files);
  return result;
}

/** Fewer stations than this in a block say little. */
const LEAST_IN_A_BLOCK = 10;

/** Leave-one-out, and spatial blocks if there are stations enough. */
export function validate({ fit, blocks }: { fit: Fit; blocks: number }, monitor: Monitor): string {
  const schemes = [{}, ...fit.stations.ids.length > LEAST_IN_A_BLOCK * blocks ? [{ blocks }] : []];
  const reports = schemes.map((scheme) => {
    const validation = calculate(validateTask, openFit(fit), scheme, { monitor, notify: QUIET });
    return reportText(reportValidation(validation, { suggestBlocks: false }));
  });
  return reports.join("\n\n");
}

/** The ranking, and its winner. */
export function compare(job: Job, monitor: Monitor): { text: string; best: Job; isGiven: boolean } {
  const { comparison } = calculate(compareTask, subjectOf(job), {}, { monitor, notify: QUIET });
  const [{ job: best, given }] = comparison.models;
  return { text: reportText(reportComparison(comparison)), best, isGiven: given };
}

/** The screening's report, and its flags. */
export function screen(
  job: Job,
  monitor: Monitor,
): { text: string; flags: Uint8Array[]; flagged: number } {
  const screening = calculate(screenTask, subjectOf(job), {}, { monitor, notify: QUIET });
  const { flags, flagged } = screening;
  return { text: reportText(reportScreening(job.stations, screening)), flags, flagged };
}

/** The viewer keeps the fit on show, so that a key does not send it again. */
let held: Fit;

export interface Trial {
  surface: number;
  rho?: number;
}

function heldAt({ surface, rho }: Trial): Fit {
  return rho === undefined ? held : atRho(held, surface, rho);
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

/** Writes a model file, in place of whatever the user has agreed to replace. */
export function save(
  { fit, path, inputs }: { fit: Fit; path: string; inputs?: string[] },
): void {
  using outputs = new Outputs(inputs);
  writeModelFile(outputs.create(path), fit);
  outputs.commit();
}
