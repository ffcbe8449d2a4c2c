/** The commands by name. Each loads only when it is wanted. */
import type { Command } from "commander";
import { print } from "./print.ts";
import type { AnyTask } from "./task_command.ts";

/** Each has its module in tasks/, which exports it as NAMETask. */
const TASKS: Record<string, string> = {
  fit: "Fit surfaces to the stations in a table",
  table: "Write what fit would read as one tidy CSV",
  grid: "Write a model's values and errors as rasters",
  predict: "Add a model's values and errors to a table of sites",
  validate: "Report the errors at stations that are held out",
  compare: "Rank candidate models on the same held-out data",
  screen: "Find bad values and stations, and explain them",
  plot: "Print one of the charts of a fit, or write it as a figure",
  report: "Write a page on a fit, with its maps, errors and methods",
  batch: "Run many command files or scripts, here or on Slurm",
};

/** The tasks, then those with a module in commands/. One with no summary is not listed. */
export const COMMANDS: Record<string, string> = {
  ...TASKS,
  repl: "Evaluate TypeScript, with the library in scope",
  run: "Run a script, with the library in scope",
  example: "Copy an example into a folder",
  completions: "Print completions for bash, zsh or fish",
  task: "",
};

/** Deno analyses every module that an import names before it starts, which this hides from it. */
export function importUnseen<Module>(path: string): Promise<Module> {
  return import(import.meta.resolve(path));
}

async function loadTask(name: string): Promise<Command> {
  const [{ commandOf }, module] = await Promise.all([
    importUnseen<typeof import("./task_command.ts")>("./task_command.ts"),
    importUnseen<Record<string, AnyTask>>(`../tasks/${name}.ts`),
  ]);
  return commandOf(module[`${name}Task`]);
}

/** One of {@link COMMANDS}, ready to parse its arguments. */
export async function loadCommand(name: string): Promise<Command> {
  const command = Object.hasOwn(TASKS, name)
    ? await loadTask(name)
    : (await importUnseen<{ command(): Command }>(`./commands/${name}.ts`)).command();
  return command.name(`climspline ${name}`).description(COMMANDS[name]).configureOutput({
    writeOut: print,
  });
}
