/** Picks the command, and turns whatever goes wrong into a message and an exit code. */
import type { Command } from "commander";
import { Cancelled, InputError } from "../errors.ts";
import { honourNohup } from "../formats/interrupts.ts";
import { nearestName } from "../formats/names.ts";
import { printable } from "../formats/text.ts";
import { host } from "../linalg/threads.ts";
import { PROGRAMS } from "../programs/registry.ts";
import { VERSION } from "../version.ts";

interface Entry {
  /** Empty for one that is not listed. */
  summary: string;
  load(): Promise<{ command(): Command }>;
}

export const COMMANDS: Record<string, Entry> = {
  fit: {
    summary: "Fit surfaces to the stations in a table",
    load: () => import("./commands/fit.ts"),
  },
  grid: {
    summary: "Write a model's values and errors as rasters",
    load: () => import("./commands/grid.ts"),
  },
  predict: {
    summary: "Add a model's values and errors to a table of sites",
    load: () => import("./commands/predict.ts"),
  },
  validate: {
    summary: "Report the errors at stations that are held out",
    load: () => import("./commands/validate.ts"),
  },
  compare: {
    summary: "Rank candidate models on the same held-out data",
    load: () => import("./commands/compare.ts"),
  },
  screen: {
    summary: "Find bad values and stations, and explain them",
    load: () => import("./commands/screen.ts"),
  },
  plot: { summary: "Print one of the charts of a fit", load: () => import("./commands/plot.ts") },
  repl: {
    summary: "Evaluate TypeScript, with the library in scope",
    load: () => import("./commands/repl.ts"),
  },
  run: {
    summary: "Run a script, with the library in scope",
    load: () => import("./commands/run.ts"),
  },
  example: {
    summary: "Copy an example into a folder",
    load: () => import("./commands/example.ts"),
  },
  batch: {
    summary: "Run many command files or scripts, here or on Slurm",
    load: () => import("./commands/batch.ts"),
  },
  completions: {
    summary: "Print completions for bash, zsh or fish",
    load: () => import("./commands/completions.ts"),
  },
  task: { summary: "", load: () => import("./commands/task.ts") },
};

function overview(): string {
  const list = (entries: Record<string, { summary: string }>): string =>
    Object.entries(entries).filter(([, { summary }]) => summary).map(([name, { summary }]) =>
      `  ${name.padEnd(13)}${summary}`
    ).join(
      "\n",
    );
  return `Usage: climspline [COMMAND] [ARGUMENTS]

Thin plate smoothing splines for climate data. With no command it opens the
full-screen interface.

Commands:
${list({ inspect: { summary: "Open a model, command file or log at its residuals" }, ...COMMANDS })}

ANUSPLIN's programs, which read its command files:
${list(PROGRAMS)}

Examples:
  climspline fit tmax.csv --spline lon,lat --values jan:dec -o tmax.model
  climspline splina < job.cmd > job.log
  climspline grid --help`;
}

async function dispatch(args: string[]): Promise<number> {
  const [name, ...rest] = args[0] === "help" && args[1] ? [args[1], "--help"] : args;
  if (["--help", "-h", "help"].includes(name)) {
    console.log(overview());
  } else if (args.includes("--version") || name === "-V") {
    console.log(`climspline ${VERSION}`);
  } else if (name === undefined || name === "inspect" || name === "--ascii") {
    return (await import("../../tui/main.tsx")).startUi(args);
  } else if (Object.hasOwn(PROGRAMS, name)) {
    return (await import("./classic.ts")).runClassic(name, rest);
  } else if (Object.hasOwn(COMMANDS, name)) {
    const command = (await COMMANDS[name].load()).command();
    await command.name(`climspline ${name}`).showHelpAfterError("Add --help to see the options.")
      .parseAsync(rest, { from: "user" });
  } else {
    const near = nearestName(name, ["inspect", ...Object.keys(COMMANDS), ...Object.keys(PROGRAMS)]);
    throw new InputError(
      `Cannot run "${name}": ${near ? `did you mean ${near}?` : "--help lists the commands."}`,
    );
  }
  return Deno.exitCode;
}

async function exitCodeOf(args: string[]): Promise<number> {
  try {
    return await dispatch(args);
  } catch (error) {
    if (error instanceof Cancelled) return 130;
    if (error instanceof Deno.errors.BrokenPipe) return 141;
    if (Deno.env.get("CLIMSPLINE_TRACE")) throw error;
    const advice = error instanceof InputError
      ? error.message
      : /Failed caching npm package/.test(String(error)) &&
        "Cannot fetch the packages that this command needs. Run it once where there is a network.";
    const message = advice ||
      `A fault in climspline itself: ${error}\nSet CLIMSPLINE_TRACE=1 for the details, and please report it.`;
    console.error(`climspline: ${message.split("\n").map(printable).join("\n")}`);
    return advice ? 1 : 70;
  }
}

export async function main(args: string[]): Promise<void> {
  honourNohup();
  // A script may leave timers or promises running.
  host.endsByExit = args[0] !== "run";
  const code = await exitCodeOf(args);
  if (code !== 0 || host.endsByExit) Deno.exit(code);
}
