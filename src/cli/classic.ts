/** The command line of the ANUSPLIN programs. It does without commander, to start sooner. */
import { parseArgs } from "node:util";
import { describeDirectives } from "../anusplin/directives/describe.ts";
import { type Program, tableOf } from "../anusplin/program.ts";
import { loadProgram, PROGRAMS } from "../anusplin/registry.ts";
import { runProgram } from "../anusplin/run_program.ts";
import { InputError } from "../base/errors.ts";
import { wrap } from "../base/layout.ts";
import { warning } from "../base/notice.ts";
import { printable } from "../base/text.ts";
import { decodeText, readText } from "../io/decode.ts";
import { resolveInput } from "../io/paths.ts";
import { configureEngine } from "../spline/mod.ts";
import { print, printLine, printNotice } from "./print.ts";
import { withProgress } from "./progress.ts";

/** The flags that all nine programs take, for parsing, help and completion. */
export const CLASSIC_OPTIONS = {
  check: { type: "boolean", help: "read everything, report every problem, write nothing" },
  dialect: { type: "string", help: "the command file's dialect, if it cannot be told" },
  threads: { type: "string", help: "how many threads to use (default: the processors allowed)" },
  exact: { type: "boolean", help: "evaluate every point directly, with no interpolation" },
  "full-errors": { type: "boolean", help: "count the variance between stations in errors" },
  "no-bias-correction": { type: "boolean", help: "back-transform values without correcting them" },
  help: { type: "boolean", short: "h", help: "show this" },
} as const;

function helpOn(name: string, program: Program): string {
  const options = Object.entries(CLASSIC_OPTIONS).map(([option, { help }]) =>
    `  --${option.padEnd(20)}${help}`
  );
  const directives = describeDirectives(tableOf(program)).map(({ name, help, applies }, i) => {
    const number = String(i + 1).padStart(3);
    const when = applies ? ` (${applies})` : "";
    return `${number}. ${name}${when}\n${wrap(help, " ".repeat(7))}`;
  });
  const [own, ...others] = Object.keys(program.dialects?.tails ?? {});
  const inDialect = own ? `, in the dialect ${own}` : "";
  return [
    `Usage: climspline ${name} [OPTIONS] [COMMAND_FILE]`,
    wrap(
      `${PROGRAMS[name].summary}. Directives come from the file or standard input; ` +
        "on a terminal, it asks for each. The log goes to standard output.",
    ),
    `Options:\n${options.join("\n")}`,
    `Directives, one a line${inDialect}:\n${directives.join("\n")}`,
    others.length > 0 && `It also reads: ${others.join(", ")}.`,
    `Examples:\n  climspline ${name} < job.cmd > job.log\n  climspline ${name} --check job.cmd`,
  ].filter(Boolean).join("\n\n");
}

function readStandardInput(): string {
  const chunks: Uint8Array[] = [];
  const buffer = new Uint8Array(65536);
  while (true) {
    const count = Deno.stdin.readSync(buffer);
    if (!count) break;
    chunks.push(buffer.slice(0, count));
  }
  return decodeText(Buffer.concat(chunks), "the command file");
}

function parse(
  args: string[],
): ReturnType<typeof parseArgs<{ options: typeof CLASSIC_OPTIONS; allowPositionals: true }>> {
  try {
    return parseArgs({ args, options: CLASSIC_OPTIONS, allowPositionals: true });
  } catch (error) {
    const [reason] = (error as Error).message.split(". ");
    throw new InputError(`${reason}. Add --help to see the options.`);
  }
}

/** Prints what `--check` found, and returns the exit code. */
function reportProblems(problems: InputError[]): number {
  if (problems.length === 0) {
    printLine("No problems found. Nothing was written.");
    return 0;
  }
  for (const { message } of problems) console.error(message.split("\n").map(printable).join("\n"));
  const noun = problems.length > 1 ? "problems" : "problem";
  console.error(`${problems.length} ${noun} found. Nothing was written.`);
  return 1;
}

/** Runs a program on a file, on standard input, or by asking. Returns the exit code. */
export async function runClassic(name: string, args: string[]): Promise<number> {
  const { values, positionals } = parse(args);
  const program = await loadProgram(name);
  if (values.help) {
    printLine(helpOn(name, program));
    return 0;
  }
  if (positionals.length > 1) {
    throw new InputError("Cannot run several command files here: use `climspline batch`.");
  }
  if (values.threads !== undefined) configureEngine({ threads: Number(values.threads) });
  const file = positionals[0] && positionals[0] !== "-" ? resolveInput(positionals[0]) : undefined;
  const asks = !file && Deno.stdin.isTerminal();
  const dialect = values.dialect ??
    (asks ? Object.keys(program.dialects?.tails ?? {})[0] : undefined);
  let text: string;
  if (asks) {
    const { askFor } = await import("./prompts.ts");
    text = askFor(program, dialect);
  } else {
    text = file ? readText(file) : readStandardInput();
  }
  const { check, exact } = values;
  const biasCorrection = !values["no-bias-correction"];
  const fullErrors = values["full-errors"];
  const result = await withProgress((monitor) =>
    runProgram(name, text, { file, check, dialect, exact, biasCorrection, fullErrors, monitor })
  );
  // On a terminal the log shows them.
  const warnings = values.check || !Deno.stdout.isTerminal() ? result.warnings : [];
  for (const text of warnings) printNotice(warning("program", text));
  if (values.check) return reportProblems(result.problems);
  print(result.log, "the log");
  return 0;
}
