/** The tasks, as the UI's workers run them on the current model. */
import { existsSync } from "node:fs";
import { influenceOn } from "../src/assess/hijack.ts";
import type { Screening } from "../src/assess/mod.ts";
import type { RecordFinding } from "../src/assess/records/findings.ts";
import type { Notice } from "../src/base/notice.ts";
import type { Monitor } from "../src/base/progress.ts";
import { isModelFile, writeModelFile } from "../src/formats/stored/mod.ts";
import { parseRanking, type Ranking } from "../src/formats/stored/ranked_residuals.ts";
import { readText } from "../src/io/decode.ts";
import { Outputs } from "../src/io/output.ts";
import { findInput } from "../src/io/paths.ts";
import { recordChanges } from "../src/model/history/record.ts";
import { calibrated } from "../src/model/kinds.ts";
import type { Fit } from "../src/model/model.ts";
import type { Job } from "../src/model/spec.ts";
import { atRho } from "../src/model/spline.ts";
import type { Sampled } from "../src/report/charts/map.ts";
import { type SampleRequest, sampleSurface } from "../src/report/charts/sampling.ts";
import { reportFit } from "../src/report/fit.ts";
import type { Item, Report } from "../src/report/report.ts";
import { loneValues, reportScreening } from "../src/report/screening.ts";
import { reportValidation } from "../src/report/validation.ts";
import type { SurfaceResult } from "../src/spline/mod.ts";
import { compareTask } from "../src/tasks/compare.ts";
import { fitTask } from "../src/tasks/fit.ts";
import { gridTask, type GridTaskOptions, openGrid } from "../src/tasks/grid.ts";
import { openFit, type OpenJob, openJob } from "../src/tasks/open.ts";
import type { ReportOptions } from "../src/tasks/report.ts";
import { screenTask, withTerrain } from "../src/tasks/screen.ts";
import { calculate, type Host, performOn } from "../src/tasks/task.ts";
import { validateTask } from "../src/tasks/validate.ts";
import { type Names, readNames, withNames } from "./commands/names.ts";
import { demForJob } from "./model/dem_search.ts";
import type { StationMark } from "./model/edits.ts";
import type { ModelSource } from "./model/study.ts";

/** Fewer stations than this in a block say little. */
const LEAST_IN_A_BLOCK = 10;
const BLOCKS = 10;
/** A dialog scrolls, so it can name far more of what was set aside than a terminal's report. */
const MOST_LISTED = 200;

/** A host that keeps what it is told. */
export function listening(monitor: Monitor): Host & { heard: Notice[] } {
  const heard: Notice[] = [];
  return { monitor, heard, notify: (notice) => heard.push(notice) };
}

/** A job that is at hand, as a task's subject. */
function subjectOf(job: Job): OpenJob {
  return { job, inputs: [], notices: [] };
}

/** The fit task, on a job as the user has edited it. */
export async function fit(
  { job, refineKnots }: { job: Job; refineKnots?: boolean },
  monitor: Monitor,
): Promise<{ fit: Fit; notices: Notice[] }> {
  const host = listening(monitor);
  const { fit } = await calculate(fitTask, subjectOf(job), { refineKnots }, host);
  return { fit, notices: host.heard };
}

/** What a model or a command file holds. */
export interface Opened {
  fit: Fit;
  source: ModelSource;
  /** Those in a command file's remarks. */
  names?: Names;
}

/** A model or a command file as a fit; a log or a .res as its ranking; any other log as its text. */
export async function open(path: string, monitor: Monitor): Promise<Ranking | Opened | string> {
  const ranking = isModelFile(path) ? undefined : parseRanking(readText(path), path);
  if (ranking) return ranking;
  if (/\.log$/i.test(path)) return readText(path);
  const { job, fit: stored, inputs, notices, answers } = await openJob(path);
  const named = (key: string): string | undefined =>
    answers && findInput(answers.text(key), answers.folder);
  const files = { model: stored && path, flags: named("flagsIn"), knots: named("knots") };
  const kept = inputs.filter((input) => !Object.values(files).includes(input));
  const source = {
    name: path,
    inputs: kept,
    notices,
    files,
    nearbyDem: await demForJob(path, job),
  };
  if (stored) return { fit: stored, source };
  const names = answers && readNames(readText(path), answers);
  const fitted = await fit({ job: names ? withNames(job, names) : job }, monitor);
  return { fit: fitted.fit, source, names };
}

/** What `fit` would print of a fit. */
export function describe(fit: Fit): Report {
  const { leftOut, notices } = influenceOn(fit);
  const report = reportFit(fit, { leftOut, mostListed: MOST_LISTED });
  return { ...report, notices: [...notices, ...report.notices], data: undefined };
}

/** Leave-one-out, and spatial blocks if there are stations enough. */
export async function validate(
  fit: Fit,
  monitor: Monitor,
): Promise<{ report: Report; schemes: object[] }> {
  const hasBlocks = fit.stations.ids.length > LEAST_IN_A_BLOCK * BLOCKS;
  const schemes = hasBlocks ? [{}, { blocks: BLOCKS }] : [{}];
  const report: Report = { blocks: [], notices: [] };
  for (const scheme of schemes) {
    const validation = await calculate(validateTask, openFit(fit), scheme, listening(monitor));
    const { blocks, notices } = reportValidation(validation, { suggestBlocks: false });
    report.blocks.push(...blocks);
    report.notices.push(...notices);
  }
  return { report, schemes };
}

/** The ranking, and its winner. */
export async function compare(
  job: Job,
  monitor: Monitor,
): Promise<{ report: Report; best: Job; isGiven: boolean }> {
  const { result, report } = await performOn(compareTask, subjectOf(job), {}, listening(monitor));
  const [{ job: best, given }] = result.comparison.models;
  return { report: { ...report, data: undefined }, best, isGiven: given };
}

/** A station or a value that screening doubts. */
export interface Finding extends StationMark {
  text: string;
  /** Whether screening would flag it. */
  isAdvised: boolean;
}

function findingsOf({ stations }: Job, screening: Screening): Finding[] {
  const none = { suspects: [], records: [], values: [], terrainConflicts: [] };
  const itemsOf = (part: Partial<Screening>): Item[] =>
    reportScreening(stations, { ...screening, ...none, ...part }).blocks
      .flatMap((block) => block.kind === "list" ? block.items : []);
  const { suspects, records, terrainConflicts } = screening;
  const values = loneValues(stations, screening);
  const flagged = new Set(suspects.flatMap(({ point, flagged }) => flagged ? point : []));
  const ofStation = ({ station, text }: Item): Finding => {
    return { station: station!, text, isAdvised: flagged.has(station!) };
  };
  const ofRecord = ({ point, surfaces, text }: RecordFinding): Finding => {
    return { station: point, surfaces, text, isAdvised: false };
  };
  const ofValue = ({ text }: Item, k: number): Finding => {
    const { point, surface } = values[k];
    return { station: point, surfaces: [surface], text, isAdvised: true };
  };
  return [
    ...itemsOf({ suspects }).map(ofStation),
    ...records.map(ofRecord),
    ...itemsOf({ values }).map(ofValue),
    ...itemsOf({ terrainConflicts }).map(ofStation),
  ];
}

/** What screening finds, worst first. */
export async function screen(
  { job, dem }: { job: Job; dem?: string },
  monitor: Monitor,
): Promise<{ findings: Finding[]; screened: number }> {
  const subject = await withTerrain(subjectOf(job), dem);
  const screening = await calculate(screenTask, subject, {}, listening(monitor));
  return { findings: findingsOf(job, screening), screened: screening.screened };
}

/** What the grid task is to do. */
export interface GridOrder {
  fit: Fit;
  source: { name: string; files: string[] };
  options: GridTaskOptions;
  mayOverwrite?: boolean;
}

/** The grid's report; or, with nothing written, the files that it would replace. */
export async function grid(request: GridOrder, monitor: Monitor): Promise<Report | string[]> {
  const { fit, source, options } = request;
  using subject = await openGrid(fit, source, options);
  const paths = gridTask.writes!(subject, options).flatMap(({ path }) => path ?? []);
  const taken = paths.filter((path) => existsSync(path));
  if (taken.length > 0 && !request.mayOverwrite) return taken;
  const { report } = await performOn(gridTask, subject, options, listening(monitor));
  return { ...report, data: undefined };
}

/** Writes the page on a fit, and gives its summary. */
export async function page(
  { fit, inputs, options }: { fit: Fit; inputs: string[]; options: ReportOptions },
  monitor: Monitor,
): Promise<Report> {
  const { reportTask } = await import("../src/tasks/report.ts");
  const { report } = await performOn(reportTask, openFit(fit, inputs), options, listening(monitor));
  return { ...report, data: undefined };
}

/** Writes a model file, in place of whatever the user has agreed to replace. */
export function save({ fit, path, inputs }: { fit: Fit; path: string; inputs: string[] }): void {
  using outputs = new Outputs(inputs);
  writeModelFile(outputs.create(path), fit);
  outputs.commit();
}

/** The viewer keeps the current model, so that a key does not send it again. */
let held: Fit;

/** A surface of the held model, at its own rho or another. */
export interface Trial {
  surface: number;
  rho?: number;
}

/** Gives the viewer a model. */
export function hold(fit: Fit): void {
  held = fit;
}

/** The held model at a trial's rho. */
export function heldAt({ surface, rho }: Trial): Fit {
  return rho === undefined ? held : calibrated(atRho(held, surface, rho));
}

/** The same, as a model in its own right. */
export function keptAt(trial: Trial): Fit {
  return recordChanges(heldAt(trial), "hand");
}

/** That surface's results alone, which are quick to send. */
export function tryRho(trial: Trial): SurfaceResult {
  return heldAt(trial).results[trial.surface];
}

/** The samples of a map. */
export function sample(
  request: Omit<SampleRequest, "fit"> & Trial,
  monitor: Monitor,
): Promise<Sampled> {
  return sampleSurface({ ...request, fit: heldAt(request) }, monitor);
}
