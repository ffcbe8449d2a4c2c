/** `screen`: bad values and stations, and what would explain them. */
import {
  DEFAULT_THRESHOLD,
  type Screening,
  type ScreenOptions,
  screenValues,
  type Terrain,
} from "../assess/mod.ts";
import { formatFlagFile } from "../formats/stored/flag_file.ts";
import { readTerrain } from "../grid/terrain.ts";
import { type Report, withOutcome } from "../report/report.ts";
import { reportScreening } from "../report/screening.ts";
import { chosenWithErrors } from "./chosen.ts";
import { JOB_OPERAND, OPEN_JOB, type OpenJob, openJob, type OpenJobOptions } from "./open.ts";
import { ELEVATION, ERROR_FORMULA, outputOption } from "./options.ts";
import { type Context, outputPath, type Task } from "./task.ts";

/** What `screen` is asked. */
export interface ScreenTaskOptions extends OpenJobOptions, Omit<ScreenOptions, "terrain"> {
  dem?: string;
  output?: string;
}

/** A job, with any DEM at its stations. */
export interface ScreenSubject extends OpenJob {
  terrain?: Terrain;
}

/** A DEM checks the stations here, and changes no model that is not made from one. */
function forJob(options: ScreenTaskOptions): OpenJobOptions {
  return options.auto || options.valley ? options : { ...options, dem: undefined };
}

/** Adds the DEM, if one is named. */
export async function withTerrain(opened: OpenJob, dem?: string): Promise<ScreenSubject> {
  if (dem === undefined) return opened;
  const terrain = await readTerrain(opened.job.spec, opened.job.stations.position, dem);
  return { ...opened, terrain, inputs: [...opened.inputs, ...terrain.files] };
}

function run(
  { job, terrain }: ScreenSubject,
  options: ScreenTaskOptions,
  context: Context,
): Screening {
  const { monitor, outputs } = context;
  const screening = screenValues(chosenWithErrors(job, context), { ...options, terrain }, monitor);
  const path = outputPath(options.output);
  if (path) outputs.create(path).write(formatFlagFile(job.stations, screening.flags));
  return screening;
}

function report(screening: Screening, { job }: ScreenSubject, options: ScreenTaskOptions): Report {
  const output = outputPath(options.output);
  const outcome = output
    ? `Wrote ${output}, for fit --flags or a command file.`
    : "Give -o FILE to write the flags.";
  return withOutcome(reportScreening(job.stations, screening), outcome, { output });
}

/** Its entry among the tasks. */
export const screenTask: Task<ScreenSubject, ScreenTaskOptions, Screening> = {
  operands: [JOB_OPERAND],
  options: {
    ...OPEN_JOB,
    threshold: {
      kind: "number",
      value: "<number>",
      help: `in standard errors (default: ${DEFAULT_THRESHOLD})`,
    },
    dem: {
      kind: "text",
      value: "<raster>",
      help: "elevations in metres, to check the stations' against",
    },
    ...ERROR_FORMULA,
    ...ELEVATION,
    output: outputOption("write a flag file; the data are never edited", "o"),
  },
  examples: `Examples:
  climspline screen tmax.csv --spline lon,lat --covariates elevation/1000 --values jan:dec -o tmax.flg
  climspline screen fit.cmd --dem dem.tif`,
  hasJson: true,
  read: async (names, options) => withTerrain(await openJob(names, forJob(options)), options.dem),
  writes: (_, { output }) => [{ path: outputPath(output), holds: "flags" }],
  run,
  report,
};
