/** The options of the tasks that can hand their work to Slurm. */
import { InputError } from "../base/errors.ts";
import { type OptionTable, under } from "../base/options.ts";
import { checkSbatchOption } from "../cluster/sbatch_options.ts";
import type { SlurmOptions } from "../cluster/slurm.ts";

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
  throttle: {
    kind: "count",
    value: "<n>",
    commandOnly: true,
    help: "run at most n tasks of the array at once",
  },
  sbatch: {
    kind: "list",
    value: "<option>",
    commandOnly: true,
    help: "pass one option on, as in --sbatch=--partition=long",
  },
});

/** Refuses Slurm's options without `--slurm`, and any that sbatch would misread. */
export function checkSlurmChoice({ slurm, wait, dryRun, sbatch, throttle }: SlurmChoice): void {
  if (!slurm && (wait || dryRun || sbatch)) {
    throw new InputError("Cannot use --wait, --dry-run or --sbatch without --slurm; add it");
  }
  if (!slurm && throttle) throw new InputError("Cannot use --throttle without --slurm; add it");
  sbatch?.forEach(checkSbatchOption);
}
