/** Picks the command, and turns whatever goes wrong into a message and an exit code. */
import { PROGRAMS } from "../anusplin/registry.ts";
import { Cancelled, InputError } from "../base/errors.ts";
import { nearestName } from "../base/names.ts";
import { printable } from "../base/text.ts";
import { VERSION } from "../base/version.ts";
import { honourNohup } from "../io/interrupts.ts";
import { host } from "../linalg/threads.ts";
import { COMMANDS, importUnseen, loadCommand } from "./commands.ts";
import { printLine } from "./print.ts";

/** A fault in the input, one in climspline, and those that a shell gives for SIGINT and SIGPIPE. */
const EXIT = { input: 1, internal: 70, cancelled: 130, brokenPipe: 141 };

/** These start a worker before they load, unless a flag says that there may be no work to share. */
const HEAVY = ["splina", "splinb", "spline", "lapgrd", "fit", "grid", "validate"];
const LIGHT_FLAGS = /^(-h$|--help|--version|--check|--threads|--slurm)/;

function overview(): string {
  const list = (summaries: string[][]): string =>
    summaries.filter(([, summary]) => summary).map(([name, summary]) =>
      `  ${name.padEnd(13)}${summary}`
    ).join("\n");
  const commands = [
    ["inspect", "Open a model, command file or log at its residuals"],
    ...Object.entries(COMMANDS),
  ];
  const programs = Object.entries(PROGRAMS).map(([name, { summary }]) => [name, summary]);
  return `Usage: climspline [COMMAND] [ARGUMENTS]

Thin plate smoothing splines for climate data. With no command it opens the
full-screen interface.

Commands:
${list(commands)}

ANUSPLIN's programs, which read its command files:
${list(programs)}

Examples:
  climspline fit tmax.csv --spline lon,lat --values jan:dec -o tmax.model
  climspline splina < job.cmd > job.log
  climspline grid --help`;
}

/** What follows a script's name is the script's own. */
function asksVersion([name, ...rest]: string[]): boolean {
  const ours = name === "run" ? rest.slice(0, 1) : rest;
  return name === "-V" || [name, ...ours].includes("--version");
}

async function dispatch(args: string[]): Promise<number> {
  const [name, ...rest] = args[0] === "help" && args[1] ? [args[1], "--help"] : args;
  if (HEAVY.includes(name) && !rest.some((word) => LIGHT_FLAGS.test(word))) {
    (await import("../linalg/pool.ts")).startEarly();
  }
  if (["--help", "-h", "help"].includes(name)) {
    printLine(overview());
  } else if (asksVersion(args)) {
    printLine(`climspline ${VERSION}`);
  } else if (name === undefined || name === "inspect" || name === "--ascii") {
    const ui = await importUnseen<typeof import("../../tui/main.tsx")>("../../tui/main.tsx");
    return ui.startUi(args);
  } else if (Object.hasOwn(PROGRAMS, name)) {
    const { runClassic } = await import("./classic.ts");
    return runClassic(name, rest);
  } else if (Object.hasOwn(COMMANDS, name)) {
    const command = await loadCommand(name);
    await command.showHelpAfterError("Add --help to see the options.")
      .parseAsync(rest, { from: "user" });
  } else {
    const near = nearestName(name, ["inspect", ...Object.keys(COMMANDS), ...Object.keys(PROGRAMS)]);
    const remedy = near ? `did you mean ${near}?` : "--help lists the commands.";
    throw new InputError(`Cannot run "${name}": ${remedy}`);
  }
  return Deno.exitCode;
}

/** What to say of a fault that the user can mend; undefined for any other. */
function adviceOn(error: unknown): string | undefined {
  if (error instanceof InputError) return error.message;
  if (!/Failed caching npm package/.test(String(error))) return undefined;
  return "Cannot fetch the packages that this command needs. Run it once where there is a network.";
}

async function exitCodeOf(args: string[]): Promise<number> {
  try {
    return await dispatch(args);
  } catch (error) {
    if (error instanceof Cancelled) return EXIT.cancelled;
    if (error instanceof Deno.errors.BrokenPipe) return EXIT.brokenPipe;
    if (Deno.env.get("CLIMSPLINE_TRACE")) throw error;
    const advice = adviceOn(error);
    const message = advice ||
      `A fault in climspline itself: ${error}\nSet CLIMSPLINE_TRACE=1 for the details, and please report it.`;
    console.error(`climspline: ${message.split("\n").map(printable).join("\n")}`);
    return advice ? EXIT.input : EXIT.internal;
  }
}

/** Runs a command line and ends the process, unless a script that succeeded still has work. */
export async function main(args: string[]): Promise<void> {
  honourNohup();
  // A script may leave timers or promises running.
  host.endsByExit = args[0] !== "run";
  const code = await exitCodeOf(args);
  if (code !== 0 || host.endsByExit) Deno.exit(code);
}
