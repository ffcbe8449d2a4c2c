/** How the user's options for sbatch sit beside ours. */
import { refuse } from "../base/lists.ts";

const SUBMITS_NOTHING = "it submits nothing; to see the scripts, use --dry-run";

/** The options that would break the jobs, and what to do. */
const REFUSED = {
  array: "climspline sets the array itself; to limit how many tasks run at once, use --throttle N",

  wrap: "it would replace the job's script; leave it out",
  "test-only": SUBMITS_NOTHING,
  help: SUBMITS_NOTHING,
  usage: SUBMITS_NOTHING,
  version: SUBMITS_NOTHING,
};

/** Whether sbatch could read an option as this one. It takes any start of a name. */
function means(option: string, name: string): boolean {
  const [typed] = option.split("=");
  return `--${name}`.startsWith(typed);
}

/** Refuses an option that sbatch would misread, or that would break the jobs. */
export function checkSbatchOption(option: string): void {
  if (!/^--[a-z]/.test(option)) {
    refuse("sbatch", option, "give one long option, as in --sbatch=--time=2:00:00");
  }
  for (const [name, remedy] of Object.entries(REFUSED)) {
    if (means(option, name)) refuse("sbatch", option, remedy);
  }
}

/** Whether the user asks for memory in a form that sbatch will not take beside `--mem`. */
export function replacesMemory(options: string[]): boolean {
  return options.some((option) => means(option, "mem-per-cpu") || means(option, "mem-per-gpu"));
}

/** Whether the user asks for processors in a form that clashes with `--cpus-per-task`. */
export function replacesCpus(options: string[]): boolean {
  const countsCpus = (option: string): boolean =>
    means(option, "tres-per-task") && /[=,]cpu[=:]/.test(option);
  return options.some((option) => means(option, "cpus-per-gpu") || countsCpus(option));
}

/** Whether the user asks sbatch to wait. We do that instead, as it would hold back the merge. */
export function asksToWait(options: string[] = []): boolean {
  return options.some((option) => means(option, "wait"));
}

/** The options to hand on. `--quiet` is not one, as it hides the job's number. */
export function passedOn(options: string[]): string[] {
  const isQuiet = (option: string): boolean => means(option, "quiet") && !means(option, "qos");
  return options.filter((option) => !isQuiet(option) && !asksToWait([option]));
}
