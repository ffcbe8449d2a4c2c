/** The options of the tasks that can hand their work to Slurm. */
import { InputError } from "../base/errors.ts";
import { refuse } from "../base/lists.ts";
import type { SlurmOptions } from "../cluster/slurm.ts";
import { under } from "./options.ts";
import type { OptionTable } from "./task.ts";

/** Slurm's own options, and whether to use it. */
export interface SlurmChoice extends SlurmOptions {
  slurm?: boolean;
}

/** All but `--threads`. */
export const SLURM: OptionTable<Omit<SlurmChoice, "threads">> = under("Slurm:", {
  slurm: {
    kind: "switch",
    commandOnly: true,
    help: "submit the work as a job array; again, only what is lacking",
  },
  wait: { kind: "switch", commandOnly: true, help: "return when the jobs have ended" },
  dryRun: { kind: "switch", commandOnly: true, help: "write the scripts, and submit nothing" },
  sbatch: {
    kind: "list",
    value: "<option>",
    commandOnly: true,
    help: "pass one option on, as in --sbatch=--partition=long",
  },
});

/** Refuses Slurm's options without `--slurm`, and any that sbatch would misread. */
export function checkSlurmChoice({ slurm, wait, dryRun, sbatch }: SlurmChoice): void {
  if (!slurm && (wait || dryRun || sbatch)) {
    throw new InputError("Cannot use --wait, --dry-run or --sbatch without --slurm; add it");
  }
  const odd = sbatch?.find((option) => !/^--[a-z]/.test(option));
  if (odd !== undefined) {
    refuse("sbatch", odd, "give one long option, as in --sbatch=--time=2:00:00");
  }
}
