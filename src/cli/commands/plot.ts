import { Argument, Command } from "commander";
import { CHART_KINDS, type ChartKind, chartOf } from "../../report/charts/mod.ts";
import { detectLook, unstyled } from "../../report/charts/style.ts";
import { fitSplines } from "../../spline/mod.ts";
import { openJob } from "../../tasks/any_fit.ts";
import { surfaceIndex } from "../../tasks/model_inputs.ts";
import { count } from "../fit_options.ts";
import { withProgress } from "../progress.ts";

interface Arguments {
  surface?: string;
  dem?: string;
  width?: number;
  height?: number;
  ascii?: boolean;
}

const EXAMPLES = `
Examples:
  climspline plot tmax.model --surface jul
  climspline plot tmax.model map --surface jan --dem dem.tif
  climspline plot fit.cmd histogram`;

export function command(): Command {
  return new Command()
    .argument("<fit>", "a model, or a fitting program's command file")
    .addArgument(new Argument("[chart]", "which chart").choices(CHART_KINDS).default("gcv"))
    .option("--surface <name>", "a name or number (default: the first, or for residuals all)")
    .option("--dem <raster>", "for a map, the variable after the position (default: its median)")
    .option("--width <n>", "in characters (default: the terminal's, up to 100)", count)
    .option("--height <n>", "in lines (default: 22)", count)
    .option("--ascii", "no braille or box drawing")
    .addHelpText("after", EXAMPLES)
    .action(run);
}

async function run(name: string, kind: ChartKind, options: Arguments): Promise<void> {
  const opened = await openJob(name);
  const isTerminal = Deno.stdout.isTerminal();
  const look = detectLook();
  const fit = opened.fit ?? await withProgress((monitor) => fitSplines(opened.job, monitor));
  const lines = await chartOf(fit, kind, {
    width: Math.max(
      30,
      options.width ?? Math.min(100, isTerminal ? Deno.consoleSize().columns : 80),
    ),
    height: Math.max(8, options.height ?? 22),
    colour: look.colour,
    ascii: options.ascii || look.ascii,
    surface: options.surface === undefined ? undefined : surfaceIndex(fit, options.surface),
    dem: options.dem,
  });
  console.log(lines.map((line) => isTerminal ? line : unstyled(line).trimEnd()).join("\n"));
}
