/** The full-screen UI. tab.ts says how a tab plugs in. */
import process from "node:process";
import { InputError } from "../src/base/errors.ts";
import { resolveInput } from "../src/io/paths.ts";
import { detectLook } from "../src/report/charts/style.ts";
import { App } from "./app.ts";
import { inspect } from "./model/opening.ts";
import { TABS } from "./tabs.ts";

const HELP = `Usage: climspline inspect [--ascii] FILE

Opens a model, or a fitting program's command file, at its residuals; or shows
the ranked residuals of a log or a .res. It changes nothing unless you save.

Examples:
  climspline inspect tmax.model
  climspline inspect fit.cmd`;

/** `args` is the whole command line: `[--ascii]`, or `inspect FILE [--ascii]`. */
export async function startUi(args: string[]): Promise<number> {
  const look = detectLook();
  const [command, ...names] = args.filter((arg) => arg !== "--ascii");
  if (args.includes("--help") || args.includes("-h")) {
    console.log(HELP);
    return 0;
  }
  if (command !== undefined && (command !== "inspect" || names.length !== 1)) {
    throw new InputError(
      "Cannot tell what to open: give one file, as in climspline inspect tmax.model",
    );
  }
  const path = command && resolveInput(names[0]);
  if (!Deno.stdin.isTerminal() || !Deno.stdout.isTerminal()) {
    throw new InputError(
      "Cannot open the UI without a terminal; for fit, splina and the other batch commands, see climspline --help.",
    );
  }
  if (process.env.TERM === "dumb") {
    throw new InputError(
      "Cannot open the UI with TERM=dumb, which cannot move its cursor; use climspline repl, or the batch commands in climspline --help.",
    );
  }
  // React picks its build as it loads.
  process.env.NODE_ENV = "production";
  const app = new App({ ...look, ascii: look.ascii || args.includes("--ascii") }, TABS);
  const { runScreen } = await import("./shell/screen.tsx");
  return await runScreen(app, path ? () => inspect(app, path) : undefined);
}
