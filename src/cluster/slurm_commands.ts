/** Slurm's commands, run so that the user's environment cannot change what they mean. */
import { InputError } from "../base/errors.ts";

/** Jobs that Slurm has taken. */
export interface Submitted {
  ids: string[];
  /** Set when sbatch was told to choose among clusters. */
  cluster?: string;
}

interface Reply {
  ok: boolean;
  out: string;
  err: string;
}

const USUAL_MAX_ARRAY_SIZE = 1001;
const FIRST_PAUSE_MS = 1000;
const LONGEST_PAUSE_MS = 60_000;
const PAUSE_GROWTH = 1.25;

/**
 * The variables that each command must not see. For squeue and scancel they are filters, which
 * hide our jobs. For sbatch they outrank the script, so those that set what it sets go; the
 * account, the partition and the like stay.
 */
const HIDDEN = {
  sbatch: /^SBATCH_(ARRAY_INX|CPUS_PER_|MEM_PER_|TRES_PER_TASK|JOB_NAME|OUTPUT|ERROR|WAIT$)/,
  squeue: /^(SQUEUE_|SLURM_CLUSTERS$)/,
  scancel: /^(SCANCEL_|SLURM_CLUSTERS$)/,
  scontrol: /^SCONTROL_/,
};

/** Undefined if the command is not installed. */
function run(command: keyof typeof HIDDEN, args: string[], cwd?: string): Reply | undefined {
  const kept = Object.entries(Deno.env.toObject()).filter(([name]) => !HIDDEN[command].test(name));
  const env = Object.fromEntries(kept);
  const decode = (bytes: Uint8Array): string => new TextDecoder().decode(bytes).trim();
  try {
    const child = new Deno.Command(command, { args, cwd, env, clearEnv: true, stdin: "null" });
    const { success, stdout, stderr } = child.outputSync();
    return { ok: success, out: decode(stdout), err: decode(stderr) };
  } catch {
    return undefined;
  }
}

/** What points a command at the cluster that took some jobs. */
export function clusterOption({ cluster }: Submitted): string[] {
  return cluster ? [`--clusters=${cluster}`] : [];
}

/** The most elements that a job array may have here. Slurm has two limits on it. */
export function mostArrayElements(): number {
  const config = run("scontrol", ["show", "config"])?.out ?? "";
  const size = /^MaxArraySize\s*=\s*(\d+)/m.exec(config)?.[1] ?? USUAL_MAX_ARRAY_SIZE;
  const tasks = /^SchedulerParameters\b.*\bmax_array_tasks=(\d+)/im.exec(config)?.[1] ?? Infinity;
  return Math.max(1, Math.min(Number(size), Number(tasks)));
}

/** Reads sbatch's replies, or a record of them: a line for each job, `ID` or `ID;CLUSTER`. */
export function parseSubmitted(text: string): Submitted {
  const jobs = [...text.matchAll(/^(\d+)(?:;(\S+))?$/gm)];
  return { ids: jobs.map(([, id]) => id), cluster: jobs[0]?.[2] };
}

/** Submits a script from its folder. Returns the job's line, for {@link parseSubmitted}. */
export function sbatch(folder: string, script: string, options: string[]): string {
  const reply = run("sbatch", ["--parsable", ...options, script], folder);
  if (!reply) {
    throw new InputError(
      "Cannot submit to Slurm: there is no sbatch here; " +
        "run this on the cluster's login node, or add --dry-run",
    );
  }
  if (!reply.ok) throw new InputError(`Cannot submit to Slurm: ${reply.err}`);
  const line = reply.out.split("\n").findLast((each) => parseSubmitted(each).ids.length > 0);
  if (line === undefined) {
    throw new InputError(
      "Cannot follow the job: sbatch did not give its number; see with squeue whether it runs",
    );
  }
  return line;
}

/** Withdraws jobs, as far as Slurm lets it. */
export function cancel(jobs: Submitted): void {
  if (jobs.ids.length > 0) run("scancel", [...clusterOption(jobs), ...jobs.ids]);
}

/** Whether any of the jobs may still be waiting or running. */
export function isQueued(jobs: Submitted): boolean {
  if (jobs.ids.length === 0) return false;
  const which = [...clusterOption(jobs), `--jobs=${jobs.ids.join()}`];
  const reply = run("squeue", ["--all", "--noheader", "--format=%i", ...which]);
  if (!reply) return false;
  if (reply.ok) return /^\s*\d/m.test(reply.out);
  // Slurm forgets a job soon after it ends. Any other failure says nothing about the job.
  return !/invalid job id/i.test(reply.err);
}

/** Asks less often as time goes on, since every user of a cluster shares one controller. */
export async function waitFor(
  jobs: Submitted,
  sleep = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms)),
): Promise<void> {
  let pause = FIRST_PAUSE_MS;
  while (isQueued(jobs)) {
    await sleep(pause);
    pause = Math.min(LONGEST_PAUSE_MS, pause * PAUSE_GROWTH);
  }
}
