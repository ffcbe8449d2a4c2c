/** A task as a command: its flags and help come from its table of options. */
import { Argument, Command, InvalidArgumentError, Option as Flag } from "commander";
import type { Notice } from "../base/notice.ts";
import { parseNumber } from "../base/numbers.ts";
import { flagOf, negatedFlagOf, type Option } from "../base/options.ts";
import { configureEngine } from "../linalg/mod.ts";
import { reportJson, reportText } from "../report/text.ts";
import type { ThreadOptions } from "../tasks/options.ts";
import { perform, type Subject, type Task } from "../tasks/task.ts";
import { printLine, printNotice } from "./print.ts";
import { withProgress } from "./progress.ts";

/** Any task, as the command line sees it. */
export type AnyTask = Task<Subject, Record<string, unknown>, unknown>;

function parseCount(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("Give a whole number, 1 or more.");
  return Number(text);
}

function parseReal(text: string): number {
  const value = parseNumber(text);
  if (value === undefined) throw new InvalidArgumentError("Give a number.");
  return value;
}

/** A list option given twice adds up, instead of forgetting the first. */
function gather(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

/** One option, as commander has it. */
export function flagFor(name: string, option: Option): Flag {
  const long = option.isOn ? negatedFlagOf(name) : flagOf(name);
  const flag = new Flag(
    [option.short && `-${option.short},`, long, option.value].filter(Boolean).join(" "),
    option.help,
  );
  if (option.choices) flag.choices(option.choices);
  if (option.kind === "list") flag.argParser(gather);
  if (option.kind === "count") flag.argParser(parseCount);
  if (option.kind === "number") flag.argParser(parseReal);
  if (option.group) flag.helpGroup(option.group);
  return flag.makeOptionMandatory(option.required ?? false);
}

async function runTask(
  task: AnyTask,
  operands: string[],
  { json, ...options }: Record<string, unknown>,
): Promise<void> {
  if (task.options.threads?.commandOnly) configureEngine(options as ThreadOptions);
  const report = await withProgress((bar) => {
    const notify = (notice: Notice): void => {
      bar.clear();
      printNotice(notice);
    };
    return perform(task, operands, options, { monitor: bar, notify });
  });
  printLine(json && report.data ? reportJson(report) : reportText(report));
  if (report.failed) Deno.exitCode = 1;
}

/** The command that runs a task. */
export function commandOf(task: AnyTask): Command {
  const command = new Command();
  for (const { name, help, choices } of task.operands) {
    const argument = new Argument(name, help);
    command.addArgument(choices ? argument.choices(choices) : argument);
  }
  for (const [name, option] of Object.entries(task.options)) {
    command.addOption(flagFor(name, option));
    if (!option.helpIfOff) continue;
    command.addOption(flagFor(name, { ...option, isOn: true, help: option.helpIfOff }));
  }
  if (task.hasJson) command.option("--json", "print the report as JSON");
  return command.addHelpText("after", `\n${task.examples}`).action(() =>
    runTask(task, command.args, command.opts())
  );
}
