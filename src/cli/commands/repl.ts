import process from "node:process";
import { createInterface } from "node:readline";
import { Command } from "commander";
import type { Monitor } from "../../base/progress.ts";
import { VERSION } from "../../base/version.ts";
import { addToHistory, readHistory, ReplSession } from "../../repl/session.ts";
import { isUnfinished } from "../../repl/source.ts";
import { detectLook } from "../../report/charts/style.ts";
import { withProgress } from "../progress.ts";

const CLEAR_LINE = "\r\x1b[K";

const EXAMPLES = `
Examples:
  climspline repl
  echo 'residuals(load("tmax.model"))' | climspline repl`;

/** `repl`. Off a terminal it reads entries from standard input, and stops at the first error. */
export function command(): Command {
  return new Command().addHelpText("after", EXAMPLES).action(run);
}

async function run(): Promise<void> {
  const terminal = Deno.stdin.isTerminal() && Deno.stdout.isTerminal();
  let bar: Monitor | undefined;
  let pending = "";
  const session = new ReplSession((notice) => {
    if (notice.kind === "progress") bar?.onProgress?.(notice.progress);
    if (notice.kind === "text") {
      const text = terminal ? CLEAR_LINE + notice.text : notice.text;
      if (notice.isWarning) console.error(text);
      else console.log(text);
    }
  });
  const lines = createInterface({
    input: process.stdin,
    output: terminal ? process.stdout : undefined,
    terminal,
    history: terminal ? readHistory().reverse() : [],
    historySize: 1000,
    completer: (line: string, done: (error: null, result: [string[], string]) => void) => {
      session.complete(line).then((result) => done(null, result));
    },
  });
  let isOpen = terminal;
  const prompt = (): void => {
    lines.setPrompt(pending ? "... " : "> ");
    if (isOpen) lines.prompt();
  };
  lines.on("close", () => {
    isOpen = false;
  });
  lines.on("SIGINT", () => {
    if (session.isBusy) return session.interrupt();
    console.log(lines.line || pending ? "" : "\n(Ctrl-D or .exit leaves)");
    pending = "";
    lines.write(null, { ctrl: true, name: "e" });
    lines.write(null, { ctrl: true, name: "u" });
    prompt();
  });
  const enter = async (source: string): Promise<boolean> => {
    const setting = {
      width: terminal ? process.stdout.columns : 80,
      look: detectLook(undefined, terminal),
    };
    const error = await withProgress((monitor) => {
      bar = monitor;
      return session.enter(source, setting);
    });
    if (error !== undefined) console.error(error);
    if (error !== undefined && !terminal) Deno.exitCode = 1;
    return terminal || error === undefined;
  };

  if (terminal) {
    console.log(`climspline ${VERSION}. Type help() for the functions, and Ctrl-D to leave.`);
  }
  prompt();
  for await (const line of lines) {
    if (line.trim() === ".exit") break;
    if (terminal) addToHistory(line);
    const source = pending + line;
    const isCommand = /^\s*\.[a-z]/.test(source);
    pending = !isCommand && isUnfinished(source) ? `${source}\n` : "";
    if (!pending) {
      const goesOn = await enter(source);
      if (!goesOn) break;
    }
    prompt();
  }
  if (pending && !terminal) await enter(pending);
  lines.close();
  session.close();
}
