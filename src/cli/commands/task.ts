/** What the scripts of `grid --slurm` and `batch` call. It is not for people, and is not listed. */
import { Argument, Command } from "commander";
import { runJob } from "../../cluster/batch.ts";
import { calculatePart, mergeParts } from "../../cluster/grid_parts.ts";
import { configureEngine } from "../../spline/mod.ts";
import { count } from "../fit_options.ts";
import { printGridReport } from "./grid.ts";

export function command(): Command {
  return new Command().addArgument(new Argument("<kind>").choices(["part", "merge", "job"]))
    .argument("<path>").argument("[part]").option("--threads <n>", "", count).action(run);
}

async function run(
  kind: string,
  path: string,
  part: string,
  options: { threads?: number },
): Promise<void> {
  configureEngine(options);
  if (kind === "part") await calculatePart(path, Number(part));
  else if (kind === "merge") printGridReport(await mergeParts(path));
  else if (!await runJob(path)) Deno.exitCode = 1;
}
