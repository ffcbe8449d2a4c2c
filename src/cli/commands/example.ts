import { Command } from "commander";
import { wrap } from "../../base/layout.ts";
import { printable } from "../../base/text.ts";
import { copyExample, EXAMPLES } from "../../tasks/examples.ts";
import { printLine } from "../print.ts";

const LIST = Object.entries(EXAMPLES).map(([name, { about }]) => `  ${name.padEnd(13)}${about}`)
  .join("\n");

/** `example`, which lists the examples or copies one. */
export function command(): Command {
  return new Command()
    .argument("[name]", "which example; without it, they are listed")
    .argument("[folder]", "a new or empty folder (default: the name)")
    .addHelpText(
      "after",
      `\nThe examples:\n${LIST}\n\nExamples:\n  climspline example colorado\n  climspline example rain my-rain`,
    )
    .action(run);
}

function run(name?: string, folder = name): void {
  if (name === undefined) return printLine(LIST);
  const files = copyExample(name, folder!);
  const copied = wrap(files.join(", "), `Copied to ${printable(folder!)}: `);
  printLine(`${copied}\nREADME.md there says what to run.`);
}
