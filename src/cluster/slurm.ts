/** Scripts for Slurm, and its commands. Slurm does the scheduling. */
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError } from "../base/errors.ts";
import { Outputs } from "../io/output.ts";

export interface SlurmOptions {
  /** Options for sbatch, which override ours. */
  sbatch?: string[];
  /** Write the scripts, and submit nothing. */
  dryRun?: boolean;
  /** Return when the jobs have ended. */
  wait?: boolean;
  /** For each task. Default: 1. */
  threads?: number;
}

/** One sbatch script: a command for each task of an array, or a single command. */
export interface SlurmJob {
  name: string;
  megabytes: number;
  /** climspline's arguments, for each task. */
  tasks: string[][];
}

const USUAL_MAX_ARRAY_SIZE = 1001;
const POLL_MS = 1000;

/** One word of a shell command, whatever it holds. */
export function shellWord(text: string): string {
  return /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}

/** How to start this very climspline. The compute nodes must see the same files. */
export function ownCommand(): string[] {
  const path = (name: string): string => fileURLToPath(new URL(`../../${name}`, import.meta.url));
  return [Deno.execPath(), "run", "-A", "-q", "--config", path("deno.json"), path("main.ts")];
}

function slurm(
  command: string,
  args: string[],
  cwd?: string,
): { ok: boolean; out: string; err: string } {
  try {
    const { success, stdout, stderr } = new Deno.Command(command, { args, cwd }).outputSync();
    return {
      ok: success,
      out: new TextDecoder().decode(stdout).trim(),
      err: new TextDecoder().decode(stderr).trim(),
    };
  } catch {
    return {
      ok: false,
      out: "",
      err: `there is no ${command} here; run this on the cluster's login node, or add --dry-run`,
    };
  }
}

function maxArraySize(): number {
  const size = Number(
    /^MaxArraySize\s*=\s*(\d+)/m.exec(slurm("scontrol", ["show", "config"]).out)?.[1] ??
      USUAL_MAX_ARRAY_SIZE,
  );
  return Math.max(1, size);
}

/** With more tasks than an array may hold, each element runs several in turn. */
export function scriptOf({ name, megabytes, tasks }: SlurmJob, cpus: number, most: number): string {
  const elements = Math.min(tasks.length, most);
  const cases = Array.from({ length: elements }, (_, element) => {
    const own = tasks.filter((_, task) => task % elements === element);
    return `  ${element})\n${
      own.map((args) => `    climspline ${args.map(shellWord).join(" ")} || status=1\n`).join("")
    }    ;;\n`;
  });
  // No name of the user's goes in an #SBATCH line, where quoting works differently.
  return `#!/bin/sh
#SBATCH --job-name=climspline-${name}
#SBATCH --cpus-per-task=${cpus}
#SBATCH --mem=${Math.ceil(megabytes)}M
#SBATCH --output=${name}-${elements > 1 ? "%a" : "0"}.out
${elements > 1 ? `#SBATCH --array=0-${elements - 1}\n` : ""}
climspline() { ${ownCommand().map(shellWord).join(" ")} "$@"; }
cd ${shellWord(Deno.cwd())} || exit 1
status=0
case "\${SLURM_ARRAY_TASK_ID:-0}" in
${cases.join("")}esac
exit $status
`;
}

function queued(ids: string[]): boolean {
  if (ids.length === 0) return false;
  const { ok, out, err } = slurm("squeue", ["--noheader", "--format=%i", `--jobs=${ids.join()}`]);
  // Slurm forgets a job soon after it ends. Any other failure says nothing about the job.
  return ok ? out !== "" : !/invalid job id|there is no/i.test(err);
}

function submittedFrom(folder: string): string[] {
  try {
    return Deno.readTextFileSync(join(folder, "submitted")).match(/\d+/g) ?? [];
  } catch {
    return [];
  }
}

/** Two runs must not work in one folder. */
export function refuseIfQueued(folder: string): void {
  const ids = submittedFrom(folder);
  if (queued(ids)) {
    throw new InputError(
      `Cannot start again while Slurm still has job ${ids.join(" and ")}; wait, or run: scancel ${
        ids.join(" ")
      }`,
    );
  }
}

/**
 * Writes a script for each job into `folder`, and submits each to follow the one before, however
 * that ends. Returns what to tell the user.
 */
export async function submit(
  folder: string,
  jobs: SlurmJob[],
  options: SlurmOptions,
): Promise<string> {
  const most = maxArraySize();
  const ids: string[] = [];
  const extra = options.sbatch ?? [];
  using outputs = new Outputs();
  for (const job of jobs) {
    outputs.create(join(folder, `${job.name}.sh`)).write(scriptOf(job, options.threads ?? 1, most));
  }
  outputs.commit();
  if (options.dryRun) {
    return `Wrote ${jobs.map(({ name }) => `${name}.sh`).join(" and ")} in ${folder}. Submit ${
      jobs.length > 1 ? "them from there, one after the other" : "it from there"
    }.`;
  }
  for (const { name } of jobs) {
    const after = ids.length ? [`--dependency=afterany:${ids.at(-1)}`] : [];
    const { ok, out, err } = slurm(
      "sbatch",
      ["--parsable", ...extra, ...after, `${name}.sh`],
      folder,
    );
    if (!ok) {
      if (ids.length) slurm("scancel", ids);
      throw new InputError(`Cannot submit to Slurm: ${err}`);
    }
    ids.push(out.split("\n").at(-1)!.split(";")[0]);
    Deno.writeTextFileSync(join(folder, "submitted"), `${ids.join("\n")}\n`);
  }
  while (options.wait && queued(ids)) await new Promise((resolve) => setTimeout(resolve, POLL_MS));
  return `Submitted job ${ids.join(", then ")}. Their output goes to ${folder}.`;
}
