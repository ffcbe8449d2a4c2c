import { Command } from "commander";
import { refineKnots } from "../../assess/refinement.ts";
import { flagOutliers } from "../../assess/residuals.ts";
import { matchSurfaces, scoreOn } from "../../assess/test_stations.ts";
import { InputError } from "../../base/errors.ts";
import { printable } from "../../base/text.ts";
import { formatFlagFile } from "../../formats/stored/flag_file.ts";
import { writeModelFile } from "../../formats/stored/mod.ts";
import { Outputs } from "../../io/output.ts";
import { resolveOutput } from "../../io/paths.ts";
import { reportFit, writeResiduals } from "../../report/fit.ts";
import { configureEngine, fitSplines, fittedErrors } from "../../spline/mod.ts";
import { readPoints, tableJob } from "../../tasks/table_job.ts";
import { addFitOptions, anusplinErrorsOption, type FitArguments } from "../fit_options.ts";
import { summariseFit } from "../fit_summary.ts";
import { withProgress } from "../progress.ts";
import { printRemarks } from "../remarks.ts";

interface Arguments extends FitArguments {
  output?: string;
  residuals?: string;
  flagsOut?: string;
  validation?: string;
  refineKnots?: boolean;
  anusplinErrors?: boolean;
  json?: boolean;
}

const EXAMPLES = `
Examples:
  Monthly temperature, with a lapse rate:
    climspline fit tmax.csv --spline lon,lat --covariates elevation/1000 \\
      --values jan:dec --label station -o tmax.model

  Rain, with elevation in kilometres as a third spline variable:
    climspline fit rain.csv --spline lon,lat,elevation/1000 --values jan:dec \\
      --transform sqrt --missing -9999 -o rain.model

  A row for each station and month:
    climspline fit monthly.csv --spline lon,lat --values rain --by year,month`;

export function command(): Command {
  return addFitOptions(new Command())
    .option("-o, --output <file>", "write the model, for grid, predict and inspect")
    .option("--residuals <file>", "write a CSV of data, fitted values, residuals and errors")
    .addOption(anusplinErrorsOption())
    .option("--flags-out <file>", "write the flags given, and one for each outlier")
    .option("--validation <table>", "report the errors at these other stations")
    .option(
      "--refine-knots",
      "take more knots if the signal nears them, then add the worst residuals",
    )
    .option("--json", "print the report as JSON")
    .addHelpText("after", EXAMPLES)
    .action(run);
}

async function run(table: string, options: Arguments): Promise<void> {
  const paths = [options.output, options.residuals, options.flagsOut].map((name) =>
    name === undefined ? name : resolveOutput(name)
  );
  const [modelPath, residualsPath, flagsPath] = paths;
  const { job, lines, inputs, warnings, notes } = await tableJob(table, options);
  const test = options.validation === undefined ? undefined : await readPoints(options.validation, {
    ...options,
    variances: undefined,
    smoothing: undefined,
  });
  if (test) matchSurfaces(job, test.job);
  warnings.push(...test?.warnings ?? []);

  using outputs = new Outputs([...inputs, ...test?.inputs ?? []]);
  for (const path of paths) if (path !== undefined) outputs.check(path);
  if (modelPath) checkModelName(modelPath);
  // Before the fit, which may be long, or fail for the reason that a warning gives.
  printRemarks({ warnings, notes });

  configureEngine({ threads: options.threads });
  const { fit, steps } = await withProgress((monitor) =>
    options.refineKnots ? refineKnots(job, monitor) : { fit: fitSplines(job, monitor), steps: [] }
  );
  printRemarks({ notes: steps });
  notes.push(...steps);
  const report = reportFit(fit, lines);
  const validation = test && scoreOn(fit, test.job);
  const errors = residualsPath ? fittedErrors(fit, options) : [];

  if (modelPath) writeModelFile(outputs.create(modelPath), fit);
  if (residualsPath) writeResiduals(outputs.create(residualsPath), fit, errors);
  if (flagsPath) outputs.create(flagsPath).write(formatFlagFile(job.labels, flagOutliers(fit)));
  outputs.commit();

  if (options.json) {
    console.log(
      JSON.stringify({ ...report, validation, warnings, notes, model: modelPath }, null, 2),
    );
    return;
  }
  const written = paths.filter(Boolean).join(", ");
  const ending = [
    written && `Wrote ${printable(written)}.`,
    !modelPath && "Give -o FILE to keep the model.",
  ];
  console.log(`${summariseFit(report, validation)}\n\n${ending.filter(Boolean).join(" ")}`);
}

/** These names promise another kind of file, and may belong to one that is still wanted. */
function checkModelName(path: string): void {
  const extension = /\.(sur|cov|csv|dat|tiff?|nc|asc|png)$/i.exec(path)?.[0];
  if (!extension) return;
  throw new InputError(printable(
    `Cannot write the model as ${path}: it is not a ${extension} file; end its name in .model, then run grid or predict on it`,
  ));
}
