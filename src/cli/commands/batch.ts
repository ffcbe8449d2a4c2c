import { Command } from "commander";
import { columns, wrap } from "../../base/layout.ts";
import { printable } from "../../base/text.ts";
import { listJobs, type Outcome, outcomeOf, runLocally, submitBatch } from "../../cluster/batch.ts";
import { threadCount } from "../../spline/mod.ts";
import { count } from "../fit_options.ts";
import { withProgress } from "../progress.ts";
import { addSlurmOptions, type SlurmArguments, usesSlurm } from "../slurm_options.ts";

const EXAMPLES = `
Run again, it redoes only the jobs that failed or changed.
Jobs run side by side, so none may need another's output; --jobs 1 keeps their order.

Examples:
  climspline batch days/*.cmd
  climspline batch days/*.cmd --slurm --wait --sbatch=--time=0:30:00`;

export function command(): Command {
  const batch = new Command()
    .argument("<files...>", "command files of any program, or scripts; each gets a .log beside it")
    .option(
      "--jobs <n>",
      "how many at once on this machine (default: the processors allowed)",
      count,
    )
    .option(
      "--threads <n>",
      "threads for each job (default: a share of the processors; with Slurm, 1)",
      count,
    )
    .option("--json", "print the outcomes as JSON");
  return addSlurmOptions(batch).addHelpText("after", EXAMPLES).action(run);
}

function describeOutcomes(outcomes: Outcome[]): string {
  const rows = outcomes.map(({ file, program, status, seconds, points, signal, rtgcv }) => [
    file,
    program ?? "",
    status,
    seconds?.toFixed(1) ?? "",
    points ?? "",
    signal?.toFixed(1) ?? "",
    rtgcv?.toPrecision(3) ?? "",
  ]);
  const errors = outcomes.flatMap(({ file, error }) =>
    error ? [wrap(error, `${printable(file)}: `)] : []
  );
  return [
    columns(["Job", "Program", "Outcome", "Seconds", "Points", "Signal", "RTGCV"], rows, Infinity),
    ...errors,
  ].join("\n\n");
}

async function run(
  names: string[],
  options: SlurmArguments & { jobs?: number; json?: boolean },
): Promise<void> {
  const files = listJobs(names);
  const jobs = Math.min(files.length, options.jobs ?? threadCount());
  if (usesSlurm(options)) {
    console.error(wrap(await submitBatch(files, options)));
    if (
      (!options.wait || options.dryRun) && files.some((file) => outcomeOf(file).status !== "done")
    ) return;
  } else {
    const threads = options.threads ?? Math.max(1, Math.floor(threadCount() / jobs));
    const ran = await withProgress((monitor) => runLocally(files, jobs, threads, monitor));
    console.error(
      `Ran ${ran} of ${files.length} jobs${
        ran < files.length ? "; the rest were up to date" : ""
      }.`,
    );
  }
  const outcomes = files.map(outcomeOf);
  console.log(
    options.json ? JSON.stringify({ jobs: outcomes }, null, 2) : describeOutcomes(outcomes),
  );
  if (outcomes.some(({ status }) => status !== "done")) Deno.exitCode = 1;
}
