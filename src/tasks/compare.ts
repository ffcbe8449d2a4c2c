/** `compare`: candidate models, ranked on the same held-out data. */
import { basename } from "node:path";
import { filesOfCommands, writeJobCommands } from "../anusplin/job_commands.ts";
import {
  compareModels,
  type CompareOptions,
  type Comparison,
  type RankedModel,
} from "../assess/mod.ts";
import { InputError } from "../base/errors.ts";
import { saveModel } from "../formats/stored/mod.ts";
import { resolveOutput } from "../io/paths.ts";
import { standingChoice } from "../model/history/entries.ts";
import { recordChanges, withChecksums } from "../model/history/record.ts";
import { fitJob } from "../model/kinds.ts";
import { suitsDirectives } from "../model/spec.ts";
import { describeCandidate, reportComparison } from "../report/comparison.ts";
import { type Report, withOutcome } from "../report/report.ts";
import { spherePair } from "../spline/sphere.ts";
import { chosenJob } from "./chosen.ts";
import { JOB_OPERAND, OPEN_JOB, type OpenJob, openJob, type OpenJobOptions } from "./open.ts";
import { ELEVATION, ERROR_FORMULA, HOLD_OUT, outputOption } from "./options.ts";
import type { Written } from "./output_names.ts";
import { type Context, outputPath, type Task } from "./task.ts";

/** What `compare` is asked. */
export type CompareTaskOptions = OpenJobOptions & CompareOptions & { output?: string };

/** The ranking, and the program that runs the winner if it was written as a command file. */
interface Compared {
  comparison: Comparison;
  program?: string;
  /** The best that directives can express. */
  written?: RankedModel;
}

function isCommandFile(path?: string): path is string {
  return /\.cm[dt]$/i.test(path ?? "");
}

function writes({ job }: OpenJob, { output }: CompareTaskOptions): Written[] {
  if (!isCommandFile(output)) return [{ path: outputPath(output), holds: "model" }];
  const { patches, variables, stages, automatic, history } = job.spec;
  // The automatic model's rivals do without its sphere.
  if (
    patches || stages?.anomalies ||
    (spherePair(variables) && !automatic && !standingChoice(history))
  ) {
    throw new InputError(
      "Cannot write a command file for patches, anomalies or the sphere; end the name in .model",
    );
  }
  return filesOfCommands(job, resolveOutput(output)).map((path) => ({ path }));
}

function run(
  { job }: OpenJob,
  options: CompareTaskOptions,
  context: Context,
): Compared {
  const { monitor, outputs } = context;
  const ranked = compareModels(chosenJob(job, context), options, monitor);
  const models = ranked.models.map((each) => ({
    ...each,
    job: recordChanges(each.job, "compare"),
  }));
  const comparison = { ...ranked, models };
  const [{ job: best }] = comparison.models;
  const path = outputPath(options.output);
  if (isCommandFile(path)) {
    const written = comparison.models.find((model) => suitsDirectives(model.job.spec));
    if (!written) {
      throw new InputError(
        "Cannot write a command file: directives can express none of these models; end the name in .model",
      );
    }
    return { comparison, written, program: writeJobCommands(outputs, written.job, path) };
  }
  if (path) saveModel(outputs, path, fitJob(withChecksums(best), monitor));
  return { comparison };
}

function report(
  { comparison, program, written }: Compared,
  subject: OpenJob,
  options: CompareTaskOptions,
): Report {
  const [output, ...others] = writes(subject, options).map(({ path }) => path);
  const files = [[output, ...others.slice(0, -1)].join(", "), ...others.slice(-1)].join(" and ");
  const next = program ? ` In their folder, run: climspline ${program} ${basename(output!)}` : "";
  const isRunnerUp = written && written !== comparison.models[0];
  const which = isRunnerUp
    ? `, for the best that directives can express: ${describeCandidate(written)}`
    : "";
  const outcome = output ? `Wrote ${files}${which}.${next}` : "";
  return withOutcome(reportComparison(comparison), outcome, { output });
}

/** Its entry among the tasks. */
export const compareTask: Task<OpenJob, CompareTaskOptions, Compared> = {
  operands: [JOB_OPERAND],
  options: {
    ...OPEN_JOB,
    ...HOLD_OUT,
    ...ERROR_FORMULA,
    ...ELEVATION,
    output: outputOption(
      "write the winner: NAME.model, or NAME.cmd with its data in NAME.dat",
      "o",
    ),
  },
  examples: `Examples:
  climspline compare rain.csv --spline lon,lat --covariates elevation --values jan:dec -o rain.model
  climspline compare fit.cmd --blocks 10 -o best.cmd`,
  hasJson: true,
  read: (names, options) => openJob(names, options),
  writes,
  run,
  report,
};
