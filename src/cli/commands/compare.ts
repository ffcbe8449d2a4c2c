import { Command } from "commander";
import { writeJobCommands } from "../../anusplin/job_commands.ts";
import { compareModels, type CompareOptions } from "../../assess/mod.ts";
import { InputError } from "../../base/errors.ts";
import { printable } from "../../base/text.ts";
import { writeModelFile } from "../../formats/stored/mod.ts";
import { Outputs } from "../../io/output.ts";
import { resolveOutput } from "../../io/paths.ts";
import { describeCandidate, describeComparison } from "../../report/assessment.ts";
import { fitSplines } from "../../spline/mod.ts";
import {
  addAssessmentOptions,
  addHoldOutOptions,
  type AssessmentArguments,
  openForAssessment,
  printReport,
} from "../assessment_options.ts";
import { withProgress } from "../progress.ts";

const EXAMPLES = `
Examples:
  climspline compare rain.csv --spline lon,lat --covariates elevation --values jan:dec -o rain.model
  climspline compare fit.cmd --blocks 10 -o best.cmd`;

export function command(): Command {
  const compare = new Command();
  return addHoldOutOptions(addAssessmentOptions(compare))
    .option("--elevation <variable>", "which variable is elevation, if its name does not say")
    .option(
      "-o, --output <file>",
      "write the winner: NAME.model, or NAME.cmd with its data in NAME.dat",
    )
    .addHelpText("after", EXAMPLES).action(run);
}

async function run(
  name: string,
  options: AssessmentArguments & CompareOptions & { output?: string },
): Promise<void> {
  const { job, inputs } = await openForAssessment(name, options);
  const path = options.output && resolveOutput(options.output);
  const stem = path && /^(.*)\.cm[dt]$/i.exec(path)?.[1];
  if (stem && job.patches) {
    throw new InputError("Cannot write a command file for patches; end the name in .model");
  }
  using outputs = new Outputs(inputs);
  for (const file of [path, stem && `${stem}.dat`]) if (file) outputs.check(file);
  const comparison = await withProgress((monitor) => compareModels(job, options, monitor));
  const [{ job: best }] = comparison.models;
  let ending = "";
  if (stem) {
    ending =
      `Wrote ${path} and ${stem}.dat. In their folder, run: climspline ${await writeJobCommands(
        outputs,
        best,
        path,
      )} ${path.replace(/.*[/\\]/, "")}`;
  } else if (path) {
    const fit = await withProgress((monitor) => fitSplines(best, monitor));
    writeModelFile(outputs.create(path), fit);
    ending = `Wrote ${path}.`;
  }
  outputs.commit();
  const models = comparison.models.map((model) => ({
    name: describeCandidate(model),
    ...model,
    job: undefined,
  }));
  printReport(
    options,
    { ...comparison, models, output: path },
    () => describeComparison(comparison) + (ending && `\n\n${printable(ending)}`),
  );
}
