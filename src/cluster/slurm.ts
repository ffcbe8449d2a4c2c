/** Scripts for Slurm, and their submission. Slurm does the scheduling. */
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError } from "../base/errors.ts";
import { printable, shellWord } from "../base/text.ts";
import { Outputs } from "../io/output.ts";
import { ignoreFailure } from "../io/pending_file.ts";
import { asksToWait, passedOn, replacesCpus, replacesMemory } from "./sbatch_options.ts";
import {
  cancel,
  clusterOption,
  isQueued,
  mostArrayElements,
  parseSubmitted,
  sbatch,
  type Submitted,
  waitFor,
} from "./slurm_commands.ts";
import { logOf } from "./slurm_log.ts";

/** How work is handed to Slurm. */
export interface SlurmOptions {
  /** Options for sbatch, which override ours. */
  sbatch?: string[];
  /** Write the scripts, and submit nothing. */
  dryRun?: boolean;
  /** Return when the jobs have ended. */
  wait?: boolean;
  /** For each task. Default: 1. */
  threads?: number;
  /** The most elements of an array that run at once. */
  throttle?: number;
}

/** One sbatch script: a command for each task of an array, or a single command. */
export interface SlurmScript {
  name: string;
  megabytes: number;
  /** climspline's arguments, for each task. */
  tasks: string[][];
}

/** The file, beside the scripts, that lists the jobs last submitted. */
const RECORD = "submitted";

function inProject(name: string): string {
  return fileURLToPath(new URL(`../../${name}`, import.meta.url));
}

/** How to start this very climspline. The compute nodes must see the same files. */
export function ownCommand(): string[] {
  const config = inProject("deno.json");
  return [Deno.execPath(), "run", "-A", "-q", "--config", config, inProject("main.ts")];
}

function shellLine(words: string[]): string {
  return words.map(shellWord).join(" ");
}

/** Quoting in an #SBATCH line is not the shell's, so only {@link logOf} puts a user's name there. */
function directives(
  job: SlurmScript,
  elements: number,
  output: string,
  options: SlurmOptions,
): string[] {
  const { sbatch: theirs = [], threads = 1, throttle } = options;
  const ours = [`--job-name=climspline-${job.name}`];
  if (!replacesCpus(theirs)) ours.push(`--cpus-per-task=${threads}`);
  if (!replacesMemory(theirs)) ours.push(`--mem=${Math.ceil(job.megabytes)}M`);
  ours.push(`--output=${output}`);
  if (elements > 1) {
    const atOnce = throttle ? `%${throttle}` : "";
    ours.push(`--array=0-${elements - 1}${atOnce}`);
  }
  return ours.map((option) => `#SBATCH ${option}`);
}

function commands(tasks: string[][], elements: number): string[] {
  const lines = tasks.map((args) => `climspline ${shellLine(args)} || status=1`);
  // A job that is no array may inherit the index of the job that submitted it.
  if (elements <= 1) return lines;
  const cases = Array.from({ length: elements }, (_, element) => {
    const own = lines.filter((_, task) => task % elements === element);
    return [`  ${element})`, ...own.map((line) => `    ${line}`), "    ;;"];
  });
  return [
    'case "$SLURM_ARRAY_TASK_ID" in',
    ...cases.flat(),
    "  *)",
    `    echo "Cannot run: SLURM_ARRAY_TASK_ID must be from 0 to ${elements - 1}" >&2`,
    "    status=1",
    "    ;;",
    "esac",
  ];
}

/** With more tasks than the `most` that an array may hold, each element runs several in turn. */
export function scriptOf(
  job: SlurmScript,
  options: SlurmOptions,
  most: number,
  folder: string,
): string {
  const elements = Math.min(job.tasks.length, most);
  const log = logOf(Deno.realPathSync(folder), job.name, elements > 1);
  return [
    "#!/bin/sh",
    ...directives(job, elements, log.pattern, options),
    "",
    ...log.lines,
    `. ${shellWord(inProject("scripts/bin/address_limit.sh"))}`,
    `climspline() { ${shellLine(ownCommand())} "$@"; }`,
    `cd ${shellWord(Deno.cwd())} || exit 1`,
    "status=0",
    ...commands(job.tasks, elements),
    "exit $status",
    "",
  ].join("\n");
}

/** Two runs must not work in one folder. */
export function refuseIfQueued(folder: string): void {
  const record = ignoreFailure(() => Deno.readTextFileSync(join(folder, RECORD)));
  const jobs = parseSubmitted(record ?? "");
  if (!isQueued(jobs)) return;
  const numbers = jobs.ids.join(" and ");
  const command = printable(shellLine(["scancel", ...clusterOption(jobs), ...jobs.ids]));
  throw new InputError(
    `Cannot start again while Slurm still has job ${numbers}; wait, or run: ${command}`,
  );
}

function describeDryRun(folder: string, scripts: string[], theirs: string[]): string {
  const order = scripts.length > 1 ? "them from there, one after the other" : "it from there";
  const added = theirs.length > 0 ? `, with ${printable(shellLine(theirs))}` : "";
  return `Wrote ${scripts.join(" and ")} in ${folder}. Submit ${order}${added}.`;
}

/** If one script is refused, those before it are withdrawn. */
function submitInTurn(folder: string, scripts: string[], theirs: string[]): Submitted {
  let record = "";
  for (const script of scripts) {
    const before = parseSubmitted(record);
    const last = before.ids.at(-1);
    const after = last ? [...clusterOption(before), `--dependency=afterany:${last}`] : [];
    try {
      record += `${sbatch(folder, script, [...theirs, ...after])}\n`;
    } catch (error) {
      cancel(before);
      throw error;
    }
    Deno.writeTextFileSync(join(folder, RECORD), record);
  }
  return parseSubmitted(record);
}

/**
 * Writes a script for each job into `folder`, and submits each to follow the one before, however
 * that ends. Returns what to tell the user.
 */
export async function submit(
  folder: string,
  jobs: SlurmScript[],
  options: SlurmOptions,
): Promise<string> {
  const most = mostArrayElements();
  const scripts = jobs.map(({ name }) => `${name}.sh`);
  using outputs = new Outputs();
  jobs.forEach((job, j) => {
    outputs.create(join(folder, scripts[j])).write(scriptOf(job, options, most, folder));
  });
  outputs.commit();
  const theirs = passedOn(options.sbatch ?? []);
  if (options.dryRun) return describeDryRun(folder, scripts, theirs);
  const submitted = submitInTurn(folder, scripts, theirs);
  if (options.wait || asksToWait(options.sbatch)) await waitFor(submitted);
  return `Submitted job ${submitted.ids.join(", then ")}. Their output goes to ${folder}.`;
}
