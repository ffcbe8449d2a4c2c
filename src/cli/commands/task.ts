/** What the scripts of `grid --slurm` and `batch` call. It is not for people, and is not listed. */
import { Argument, Command } from "commander";
import { runJob } from "../../cluster/batch.ts";
import { calculatePart, mergeParts } from "../../cluster/grid_parts.ts";
import { calculateYear } from "../../cluster/grid_years.ts";
import { reportGrid } from "../../report/grid.ts";
import { reportText } from "../../report/text.ts";
import { configureEngine } from "../../spline/mod.ts";
import { THREADS } from "../../tasks/options.ts";
import { printLine, printNotice } from "../print.ts";
import { flagFor } from "../task_command.ts";

/** `task`: one part of a grid, its merge, one year of a series, or one job of a batch. */
export function command(): Command {
  return new Command()
    .addArgument(new Argument("<kind>").choices(["part", "merge", "year", "job"]))
    .argument("<path>")
    .argument("[part]")
    .addOption(flagFor("threads", THREADS.threads))
    .action(run);
}

async function run(
  kind: string,
  path: string,
  part: string,
  options: { threads?: number },
): Promise<void> {
  configureEngine(options);
  if (kind === "part") return calculatePart(path, Number(part));
  if (kind === "job") {
    const succeeded = await runJob(path);
    if (!succeeded) Deno.exitCode = 1;
    return;
  }
  const merged = kind === "year" ? await calculateYear(path, Number(part)) : await mergeParts(path);
  merged.notices.forEach(printNotice);
  printLine(reportText(reportGrid(merged)));
}
