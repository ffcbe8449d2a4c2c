/** `fit`: surfaces from the stations in a table. */
import { influenceOn } from "../assess/hijack.ts";
import { refineKnots } from "../assess/mod.ts";
import { flagOutliers } from "../assess/residuals.ts";
import {
  asStationsOf,
  matchSurfaces,
  scoreOn,
  type ValidationScore,
} from "../assess/test_stations.ts";
import { note, type Notice, textsOf, warning } from "../base/notice.ts";
import { counted } from "../base/text.ts";
import { withSurfaces } from "../data/stations.ts";
import { formatFlagFile } from "../formats/stored/flag_file.ts";
import { saveModel } from "../formats/stored/mod.ts";
import { describeEngine } from "../linalg/mod.ts";
import { withChecksums, withEntry } from "../model/history/record.ts";
import { fitJob, fittedErrors } from "../model/kinds.ts";
import type { Fit } from "../model/model.ts";
import type { Job } from "../model/spec.ts";
import type { TableJob } from "../read/job/points.ts";
import { readJob, readPoints } from "../read/mod.ts";
import type { TableFitOptions } from "../read/options/given.ts";
import { REFINE_KNOTS, TABLE_FIT } from "../read/options/table.ts";
import { cleaningOf } from "../report/cleaning.ts";
import { reportFit } from "../report/fit.ts";
import { type Report, withOutcome } from "../report/report.ts";
import { writeResiduals } from "../report/residual_file.ts";
import type { ErrorOptions } from "../spline/mod.ts";
import { chosenJob } from "./chosen.ts";
import {
  ERROR_FORMULA,
  outputOption,
  TABLES_OPERAND,
  type ThreadOptions,
  THREADS,
} from "./options.ts";
import type { Written } from "./output_names.ts";
import { type Context, outputPath, type Task } from "./task.ts";

/** What `fit` is asked. */
export interface FitTaskOptions extends TableFitOptions, ThreadOptions, ErrorOptions {
  output?: string;
  residuals?: string;
  flagsOut?: string;
  validation?: string;
  refineKnots?: boolean;
}

/** A job, and any other stations at which to test it. */
export interface FitSubject extends TableJob {
  test?: Job;
}

interface Fitted {
  fit: Fit;
  /** The warnings and notes of the work. */
  said: Notice[];
  validation?: ValidationScore[];
  /** Each surface's left-out error, if it was cheap. */
  leftOut?: number[];
}

const EXAMPLES = `Examples:
  Let it find the columns and choose the model:
    climspline fit tmax.csv --auto --dem dem.tif -o tmax.model

  Monthly temperature, with a lapse rate:
    climspline fit tmax.csv --spline lon,lat --covariates elevation/1000 \\
      --values jan:dec --label station -o tmax.model

  Rain, with elevation in kilometres as a third spline variable:
    climspline fit rain.csv --spline lon,lat,elevation/1000 --values jan:dec \\
      --transform sqrt --missing -9999 -o rain.model

  A row for each station and month:
    climspline fit monthly.csv --spline lon,lat --values rain --time year,month

  An archive's files as they were downloaded:
    climspline fit 2020.csv.gz --stations ghcnd-stations.txt --spline lon,lat \\
      --covariates elevation/1000 --values tmax --aggregate monthly`;

async function read(tables: string[], options: FitTaskOptions): Promise<FitSubject> {
  const subject = await readJob(tables, options);
  if (options.validation === undefined) return subject;
  const test = await readPoints(options.validation, {
    ...subject.job.spec.automatic?.options ?? options,
    variances: undefined,
    smoothing: undefined,
    clean: undefined,
  });
  const skipped = new Set(subject.skipped?.map(({ name }) => name));
  const { stations } = test.job;
  const kept = [...stations.surfaces.keys()].filter((s) => !skipped.has(stations.surfaces[s].name));
  const tested = withSurfaces(stations, kept);
  matchSurfaces(subject.job.stations, tested);
  return {
    ...subject,
    test: { ...test.job, stations: tested },
    inputs: [...subject.inputs, ...test.inputs],
    notices: [...subject.notices, ...test.notices],
  };
}

function pathsOf({ output, residuals, flagsOut }: FitTaskOptions): (string | undefined)[] {
  return [output, residuals, flagsOut].map(outputPath);
}

/** A flag file has a column for each surface, and so none for the dates that were aggregated. */
function warnOfUnflagged({ spec }: Fit): Notice[] {
  const cleaning = cleaningOf(spec.history?.entries);
  const length = cleaning?.beforeAggregating ? cleaning.values.length : 0;
  if (length === 0) return [];
  const text = `The flag file cannot hold the ${counted(length, "value")} set aside before ` +
    "aggregating. Keep --clean or --auto when you use it, or they will be back.";
  return [warning("unflagged", text, { option: "flagsOut" })];
}

function run(
  { job: asked, test }: FitSubject,
  options: FitTaskOptions,
  context: Context,
): Fitted {
  const said: Notice[] = [];
  const notify = (notice: Notice): void => {
    said.push(notice);
    context.notify(notice);
  };
  const { monitor, outputs } = context;
  const job = chosenJob(withChecksums(asked), { monitor, notify }, { screens: true });
  const refined = options.refineKnots ? refineKnots(job, monitor) : undefined;
  const fit = refined ? withEntry(refined.fit, { did: "refined" }) : fitJob(job, monitor);
  for (const text of refined?.steps ?? []) {
    notify(note("refined-knots", text, { option: "refineKnots" }));
  }
  const { leftOut, notices } = influenceOn(fit, monitor);
  notices.forEach(notify);
  const validation = test && scoreOn(fit, asStationsOf(fit, test));
  const [model, residuals, flags] = pathsOf(options);
  // Once a file is started, Ctrl-C waits, so the slow work comes first.
  const errors = residuals ? fittedErrors(fit, options) : [];
  if (model) saveModel(outputs, model, fit);
  if (residuals) writeResiduals(outputs.create(residuals), fit, errors);
  if (flags) warnOfUnflagged(fit).forEach(notify);
  if (flags) outputs.create(flags).write(formatFlagFile(fit.stations, flagOutliers(fit)));
  return { fit, said, validation, leftOut };
}

function report(
  { fit, said, validation, leftOut }: Fitted,
  subject: FitSubject,
  options: FitTaskOptions,
): Report {
  const paths = pathsOf(options);
  const [model] = paths;
  const written = paths.filter(Boolean).join(", ");
  const outcome = [written && `Wrote ${written}.`, !model && "Give -o FILE to keep the model."];
  const all = [...subject.notices, ...said];
  const data = { warnings: textsOf(all, "warning"), notes: textsOf(all, "note"), model };
  const fitted = reportFit(fit, { validation, leftOut, arithmetic: describeEngine() });
  return withOutcome(fitted, outcome.filter(Boolean).join(" "), data);
}

/** Its entry among the tasks. */
export const fitTask: Task<FitSubject, FitTaskOptions, Fitted> = {
  operands: [TABLES_OPERAND],
  options: {
    ...TABLE_FIT,
    ...THREADS,
    output: outputOption("write the model, for grid, predict and inspect", "o"),
    residuals: outputOption("write a CSV of data, fitted values, residuals and errors"),
    anusplinErrors: { ...ERROR_FORMULA.anusplinErrors, commandOnly: true },
    flagsOut: outputOption("write the flags given, and one for each outlier"),
    validation: {
      kind: "text",
      value: "<table>",
      commandOnly: true,
      help: "report the errors at these other stations",
    },
    refineKnots: REFINE_KNOTS,
  },
  examples: EXAMPLES,
  hasJson: true,
  read,
  writes(_, options): Written[] {
    const [model, residuals, flags] = pathsOf(options);
    return [{ path: model, holds: "model" }, { path: residuals }, { path: flags, holds: "flags" }];
  },
  run,
  report,
};
