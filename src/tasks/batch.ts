/** `batch`: many command files or scripts, here or on Slurm. */
import { note } from "../base/notice.ts";
import { listJobs, type Outcome, outcomeOf, runLocally, submitBatch } from "../cluster/batch.ts";
import { threadCount } from "../linalg/mod.ts";
import { paragraph, type Report } from "../report/report.ts";
import { checkSlurmChoice, SLURM, type SlurmChoice } from "./slurm_options.ts";
import type { Context, Subject, Task } from "./task.ts";

/** What `batch` is asked. */
export interface BatchOptions extends SlurmChoice {
  jobs?: number;
}

interface BatchSubject extends Subject {
  files: string[];
}

/** Undefined while jobs that were submitted are still to run. */
type Outcomes = Outcome[] | undefined;

async function read(names: string[], options: BatchOptions): Promise<BatchSubject> {
  checkSlurmChoice(options);
  const files = await listJobs(names);
  return { files, inputs: files, notices: [] };
}

async function run(
  { files }: BatchSubject,
  options: BatchOptions,
  { monitor, notify }: Context,
): Promise<Outcomes> {
  if (options.slurm) {
    const said = await submitBatch(files, options);
    notify(note("submitted", said));
    const outcomes = files.map(outcomeOf);
    const hasEnded = options.wait && !options.dryRun;
    return hasEnded || outcomes.every(({ status }) => status === "done") ? outcomes : undefined;
  }
  const jobs = Math.min(files.length, options.jobs ?? threadCount());
  const threads = options.threads ?? Math.max(1, Math.floor(threadCount() / jobs));
  const ran = await runLocally(files, jobs, threads, monitor);
  const rest = ran < files.length ? "; the rest were up to date" : "";
  notify(note("ran", `Ran ${ran} of ${files.length} jobs${rest}.`));
  return files.map(outcomeOf);
}

function report(outcomes: Outcomes): Report {
  if (!outcomes) return { blocks: [], notices: [] };
  const header = ["Job", "Program", "Outcome", "Seconds", "Points", "Signal", "RTGCV"];
  const rows = outcomes.map(({ file, program, status, seconds, points, signal, rtgcv }) => {
    const figures = [seconds?.toFixed(1), points, signal?.toFixed(1), rtgcv?.toPrecision(3)];
    return [file, program, status, ...figures].map((cell) => cell ?? "");
  });
  const errors = outcomes.flatMap(({ file, error }) =>
    error ? [paragraph(error, `${file}: `)] : []
  );
  return {
    blocks: [{ kind: "table", header, rows, mostRows: Infinity }, ...errors],
    notices: [],
    data: { jobs: outcomes },
    failed: outcomes.some(({ status }) => status !== "done"),
  };
}

/** Its entry among the tasks. */
export const batchTask: Task<BatchSubject, BatchOptions, Promise<Outcomes>> = {
  operands: [{
    name: "<files...>",
    help: "command files of any program, or scripts; each gets a .log beside it",
  }],
  options: {
    jobs: {
      kind: "count",
      value: "<n>",
      help: "how many at once on this machine (default: the processors allowed)",
    },
    threads: {
      kind: "count",
      value: "<n>",
      help: "threads for each job (default: a share of the processors; with Slurm, 1)",
    },
    ...SLURM,
  },
  examples: `Run again, it redoes only the jobs that failed or changed.
Jobs run side by side, so none may need another's output; --jobs 1 keeps their order.

Examples:
  climspline batch days/*.cmd
  climspline batch days/*.cmd --slurm --wait --sbatch=--time=0:30:00`,
  hasJson: true,
  read,
  run,
  report,
};
