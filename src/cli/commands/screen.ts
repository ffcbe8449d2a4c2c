import { Command } from "commander";
import { DEFAULT_THRESHOLD, type ScreenOptions, screenValues } from "../../assess/mod.ts";
import { printable } from "../../base/text.ts";
import { formatFlagFile } from "../../formats/stored/flag_file.ts";
import { readTerrain } from "../../grid/terrain.ts";
import { Outputs } from "../../io/output.ts";
import { resolveOutput } from "../../io/paths.ts";
import { describeScreening, reportScreening } from "../../report/assessment.ts";
import {
  addAssessmentOptions,
  type AssessmentArguments,
  openForAssessment,
  printReport,
} from "../assessment_options.ts";
import { number } from "../fit_options.ts";
import { withProgress } from "../progress.ts";

const EXAMPLES = `
Examples:
  climspline screen tmax.csv --spline lon,lat --covariates elevation/1000 --values jan:dec -o tmax.flg
  climspline screen fit.cmd --dem dem.tif`;

export function command(): Command {
  return addAssessmentOptions(
    new Command(),
  )
    .option("--threshold <number>", `in standard errors (default: ${DEFAULT_THRESHOLD})`, number)
    .option("--dem <raster>", "elevations in metres, to check the stations' against")
    .option("--elevation <variable>", "which variable is elevation, if its name does not say")
    .option("-o, --output <file>", "write a flag file; the data are never edited")
    .addHelpText("after", EXAMPLES).action(run);
}

async function run(
  name: string,
  options: AssessmentArguments & ScreenOptions & { dem?: string; output?: string },
): Promise<void> {
  const { job, inputs } = await openForAssessment(name, options);
  const path = options.output && resolveOutput(options.output);
  const terrain = options.dem === undefined ? undefined : await readTerrain(job, options.dem);
  using outputs = new Outputs([...inputs, ...terrain?.files ?? []]);
  if (path) outputs.check(path);
  const screening = await withProgress((monitor) =>
    screenValues(job, { ...options, terrain }, monitor)
  );
  if (path) outputs.create(path).write(formatFlagFile(job.labels, screening.flags));
  outputs.commit();
  const ending = path
    ? `Wrote ${printable(path)}, for fit --flags or a command file.`
    : "Give -o FILE to write the flags.";
  printReport(
    options,
    { ...reportScreening(job, screening), output: path },
    () => `${describeScreening(job, screening)}\n\n${ending}`,
  );
}
