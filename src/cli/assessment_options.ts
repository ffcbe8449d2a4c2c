/** What `validate`, `compare` and `screen` share. */
import type { Command } from "commander";
import { configureEngine } from "../spline/mod.ts";
import { type AnyJob, openJob } from "../tasks/any_fit.ts";
import { addFitOptions, anusplinErrorsOption, count, type FitArguments } from "./fit_options.ts";
import { printRemarks } from "./remarks.ts";

export interface AssessmentArguments extends FitArguments {
  dialect?: string;
  anusplinErrors?: boolean;
  json?: boolean;
}

export function addAssessmentOptions(command: Command): Command {
  return addFitOptions(
    command,
    "a table, with fit's options; or a model, or a fitting program's command file",
  )
    .option("--dialect <name>", "a command file's dialect, if it cannot be told")
    .addOption(anusplinErrorsOption())
    .option("--json", "print the report as JSON");
}

export function addHoldOutOptions(command: Command): Command {
  return command
    .option("--folds <n>", "hold out n random groups (default: each station in turn)", count)
    .option("--blocks <n>", "hold out n spatial blocks", count)
    .option("--seed <n>", "for the folds and blocks (default: 1)", count);
}

export async function openForAssessment(
  name: string,
  options: AssessmentArguments,
): Promise<AnyJob> {
  configureEngine(options);
  const opened = await openJob(name, options);
  printRemarks(opened);
  return opened;
}

export function printReport(
  { json }: AssessmentArguments,
  data: unknown,
  text: () => string,
): void {
  console.log(json ? JSON.stringify(data, null, 2) : text());
}
