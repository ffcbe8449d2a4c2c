/** The options of the commands that can hand their work to Slurm. */
import { type Command, InvalidArgumentError } from "commander";
import { InputError } from "../base/errors.ts";
import type { SlurmOptions } from "../cluster/slurm.ts";

export interface SlurmArguments extends SlurmOptions {
  slurm?: boolean;
}

function sbatchOption(value: string, earlier: string[] = []): string[] {
  if (!/^--[a-z]/.test(value)) {
    throw new InvalidArgumentError("Give one long option, as in --sbatch=--time=2:00:00.");
  }
  return [...earlier, value];
}

export function addSlurmOptions(command: Command): Command {
  return command.optionsGroup("Slurm:")
    .option("--slurm", "submit the work as a job array; again, only what is lacking")
    .option("--wait", "return when the jobs have ended")
    .option("--dry-run", "write the scripts, and submit nothing")
    .option(
      "--sbatch <option>",
      "pass one option on, as in --sbatch=--partition=long",
      sbatchOption,
    );
}

export function usesSlurm({ slurm, wait, dryRun, sbatch }: SlurmArguments): boolean {
  if (!slurm && (wait || dryRun || sbatch)) {
    throw new InputError("Cannot use --wait, --dry-run or --sbatch without --slurm; add it");
  }
  return slurm ?? false;
}
