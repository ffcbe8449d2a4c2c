/** The work on command files that the UI's worker does. */
import { commandsFor, type JobCommands } from "../../src/anusplin/job_commands.ts";
import { checkLogs, writeLog } from "../../src/anusplin/job_log.ts";
import type { RunOptions } from "../../src/anusplin/program.ts";
import { runProgram, type RunResult } from "../../src/anusplin/run_program.ts";
import type { Monitor } from "../../src/base/progress.ts";
import { writeCovarianceFile, writeSurfaceFile } from "../../src/formats/stored/mod.ts";
import { readText } from "../../src/io/decode.ts";
import { Outputs } from "../../src/io/output.ts";
import type { Fit } from "../../src/model/model.ts";
import { fitTask } from "../../src/tasks/fit.ts";
import { demForJob } from "../model/dem_search.ts";
import type { FitRequest } from "../setup/work.ts";
import type { Names } from "./names.ts";
import { checkSayable, withPlainVariables } from "./plain.ts";

/** A saved command file, and how to run it. */
export interface RunRequest extends Pick<RunOptions, "folder" | "dialect" | "fullErrors"> {
  program: string;
  path: string;
}

/** What it gave, and the folder's DEM for any fit. */
export type Ran = RunResult & { nearbyDem?: string };

/** Runs it as the batch command would, with its log beside it. */
export async function run(request: RunRequest, monitor: Monitor): Promise<Ran> {
  const { program, path, ...options } = request;
  await checkLogs([path]);
  const result = await runProgram(program, readText(path), { ...options, file: path, monitor });
  writeLog(path, result.log, result.files);
  return { ...result, nearbyDem: result.fit && await demForJob(path, result.fit) };
}

/** Directives for a job, the names that they lack, and the files that the job came from. */
export interface Translation extends JobCommands {
  names: Names;
  inputs: string[];
}

/** What `fit` would do, as a command file whose files are named after `stem`. */
export async function translate(
  { files, options, stem, dataFile }: FitRequest & { stem: string; dataFile: string },
): Promise<Translation> {
  const subject = await fitTask.read(files, options);
  checkSayable(subject.job.spec, options);
  const { spec, stations } = withPlainVariables(subject.job);
  const commands = commandsFor({ spec, stations }, stem, dataFile);
  const names = {
    variables: commands.order.map((v) => spec.variables[v].expression),
    surfaces: stations.surfaces.map(({ name }) => name),
  };
  return { ...commands, names, inputs: subject.inputs };
}

/** Writes a fit as the two files that LAPGRD reads. */
export function saveSurfaces(
  { fit, sur, cov, inputs }: { fit: Fit; sur: string; cov: string; inputs: string[] },
): void {
  const plain = withPlainVariables(fit);
  using outputs = new Outputs(inputs);
  writeSurfaceFile(outputs.create(sur), plain);
  writeCovarianceFile(outputs.create(cov), plain);
  outputs.commit();
}
