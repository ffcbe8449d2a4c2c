/** `plot`: one of a fit's charts, as text or as a figure. */
import { InputError } from "../base/errors.ts";
import { refuse } from "../base/lists.ts";
import { surfaceIndex } from "../model/calculation.ts";
import { CHART_KINDS, type ChartKind, chartOf } from "../report/charts/mod.ts";
import { detectLook, type Look, unstyled } from "../report/charts/style.ts";
import type { Size } from "../report/charts/text.ts";
import { HELD_OUT_KINDS, type HeldOutKind } from "../report/figures/kinds.ts";
import type { MapInputs } from "../report/figures/map_plan.ts";
import { withOutcome } from "../report/report.ts";
import { fitOf, type OpenJob, openJob } from "./open.ts";
import { bindingOption, outputOption } from "./options.ts";
import { type Context, outputPath, type Task } from "./task.ts";

/** What `plot` is asked. */
export interface PlotOptions extends MapInputs {
  output?: string;
  surface?: string | number;
  width?: number;
  height?: number;
  ascii?: boolean;
}

/** A job, the chart that is wanted of it, and the screen that it is for. */
export interface PlotSubject extends OpenJob {
  chart: ChartKind | HeldOutKind;
  screen: Size & Look & { isStyled: boolean };
}

const SMALLEST: Size = { width: 30, height: 8 };
const WIDEST = 100;
const USUAL: Size = { width: 80, height: 22 };

async function read([name, chart = "gcv"]: string[]): Promise<PlotSubject> {
  const isStyled = Deno.stdout.isTerminal();
  const width = isStyled ? Deno.consoleSize().columns : USUAL.width;
  const screen = { ...USUAL, ...detectLook(), width, isStyled };
  return { ...await openJob(name), chart: chart as ChartKind, screen };
}

function figurePath({ output }: PlotOptions): string | undefined {
  const path = outputPath(output);
  if (path === undefined || /\.(svg|png)$/i.test(path)) return path;
  return refuse("output", path, "end the name in .svg or .png");
}

function checkSuitsText(chart: string, options: PlotOptions): asserts chart is ChartKind {
  const onlyInFigures = HELD_OUT_KINDS.find((kind) => kind === chart) ?? (options.with && "--with");
  if (!onlyInFigures) return;
  throw new InputError(
    `Cannot use ${onlyInFigures} in a chart of text: add -o NAME.svg or -o NAME.png`,
  );
}

/** The chart's lines; none, if it went to a file. */
async function run(
  subject: PlotSubject,
  options: PlotOptions,
  context: Context,
): Promise<string[]> {
  const { screen, chart } = subject;
  const fit = fitOf(subject, context);
  const surface = options.surface === undefined ? undefined : surfaceIndex(fit, options.surface);
  const path = figurePath(options);
  if (path) {
    const { writeFigure } = await import("./plot_figure.ts");
    await writeFigure(path, fit, chart, { ...options, surface }, context);
    return [];
  }
  checkSuitsText(chart, options);
  const lines = await chartOf(fit, chart, {
    width: Math.max(SMALLEST.width, options.width ?? Math.min(WIDEST, screen.width)),
    height: Math.max(SMALLEST.height, options.height ?? screen.height),
    colour: screen.colour,
    ascii: options.ascii ?? screen.ascii,
    surface,
    dem: options.dem,
  });
  return screen.isStyled ? lines : lines.map((line) => unstyled(line).trimEnd());
}

/** Its entry among the tasks. */
export const plotTask: Task<PlotSubject, PlotOptions, Promise<string[]>> = {
  operands: [
    { name: "<fit>", help: "a model, or a fitting program's command file" },
    {
      name: "[chart]",
      help: `which chart (default: gcv); the last ${HELD_OUT_KINDS.length} need -o`,
      choices: [...CHART_KINDS, ...HELD_OUT_KINDS],
    },
  ],
  options: {
    output: outputOption("write a figure, ending in .svg or .png", "o"),
    surface: {
      kind: "text",
      value: "<name>",
      accepts: "string|number",
      help: "a name or number (default: the first, or for residuals all)",
    },
    dem: {
      kind: "text",
      value: "<raster>",
      help: "for a map, the variable after the position (default: its median)",
    },
    with: {
      ...bindingOption("for a map with -o, a raster or a number for an input"),
      commandOnly: true,
    },
    width: {
      kind: "count",
      value: "<n>",
      help:
        `in characters (default: the terminal's, up to ${WIDEST}); with -o, in millimetres (default: 170)`,
    },
    height: {
      kind: "count",
      value: "<n>",
      help: `in lines (default: ${USUAL.height}); with -o, a panel's in millimetres`,
    },
    ascii: { kind: "switch", help: "no braille or box drawing" },
  },
  examples: `Examples:
  climspline plot tmax.model --surface jul
  climspline plot tmax.model map --surface jan --dem dem.tif
  climspline plot tmax.model heldout --width 85 -o heldout.svg
  climspline plot fit.cmd histogram`,
  read,
  writes: (_, options) => [{ path: figurePath(options) }],
  run,
  report(lines, _, options) {
    const path = figurePath(options);
    return withOutcome(
      { blocks: [{ kind: "chart", lines }], notices: [] },
      path ? `Wrote ${path}.` : "",
    );
  },
};
