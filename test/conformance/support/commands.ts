/** The command line in this process, which spares the start of another. */
import { execFileSync } from "node:child_process";
import { flagsLine } from "../../../src/base/command_line.ts";
import { loadCommand } from "../../../src/cli/commands.ts";

/** A line's words, as a shell splits them. */
export function wordsOf(line) {
  const words = execFileSync("sh", ["-c", `printf '%s\\0' ${line}`], { encoding: "utf8" });
  return words.split("\0").filter(Boolean);
}

/** The library's options as a task's flags. */
export function flagsFor(task, options) {
  return wordsOf(flagsLine(task.options, options));
}

/** Runs `climspline NAME WORDS`, and gives what it printed. */
export async function climspline(name, ...words) {
  const { writeSync } = Deno.stdout;
  const { error } = console;
  const printed = [];
  Deno.stdout.writeSync = (bytes) => printed.push(new TextDecoder().decode(bytes)) && bytes.length;
  console.error = () => {};
  try {
    const command = await loadCommand(name);
    await command.exitOverride().parseAsync(words, { from: "user" });
  } finally {
    Deno.stdout.writeSync = writeSync;
    console.error = error;
  }
  return printed.join("");
}
