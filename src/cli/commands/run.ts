import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { Command } from "commander";
import { host } from "../../api/arguments.ts";
import { InputError } from "../../base/errors.ts";
import { readText } from "../../io/decode.ts";
import { resolveInput } from "../../io/paths.ts";
import { describe, describeError, installScope, provideMath } from "../../repl/scope.ts";

const EXAMPLES = `
Examples:
  climspline run monthly.ts stations.csv 2024-07`;

/** `run`. All that follows the script's name is the script's own. */
export function command(): Command {
  return new Command()
    .argument("<script>", "TypeScript or JavaScript")
    .argument("[args...]", "given to the script as args")
    .passThroughOptions().addHelpText("after", EXAMPLES).action(run);
}

async function run(name: string, args: string[]): Promise<void> {
  const file = resolveInput(name);
  const url = pathToFileURL(resolve(file)).href;
  installScope((value) => console.log(describe(value)));
  await provideMath(readText(file));
  Object.assign(globalThis, { args });
  Object.defineProperty(Deno, "args", { value: args });
  if (Deno.stdout.isTerminal()) host.width = Deno.consoleSize().columns;
  try {
    await import(url);
  } catch (error) {
    const [, afterName = ""] = String((error as Error)?.stack).split(url);
    const line = /^:(\d+)/.exec(afterName)?.[1];
    throw new InputError(describeError(error), { file, line: line ? Number(line) : undefined });
  }
}
