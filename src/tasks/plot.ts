/** `plot`: one of a fit's charts, as text. */
import { surfaceIndex } from "../model/calculation.ts";
import { CHART_KINDS, type ChartKind, chartOf } from "../report/charts/mod.ts";
import { detectLook, type Look, unstyled } from "../report/charts/style.ts";
import type { Size } from "../report/charts/text.ts";
import { fitOf, type OpenJob, openJob } from "./open.ts";
import type { Context, Task } from "./task.ts";

/** What `plot` is asked. */
export interface PlotOptions {
  surface?: string | number;
  dem?: string;
  width?: number;
  height?: number;
  ascii?: boolean;
}

/** A job, the chart that is wanted of it, and the screen that it is for. */
export interface PlotSubject extends OpenJob {
  chart: ChartKind;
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

async function run(
  subject: PlotSubject,
  options: PlotOptions,
  { monitor }: Context,
): Promise<string[]> {
  const { screen } = subject;
  const fit = fitOf(subject, monitor);
  const lines = await chartOf(fit, subject.chart, {
    width: Math.max(SMALLEST.width, options.width ?? Math.min(WIDEST, screen.width)),
    height: Math.max(SMALLEST.height, options.height ?? screen.height),
    colour: screen.colour,
    ascii: options.ascii ?? screen.ascii,
    surface: options.surface === undefined ? undefined : surfaceIndex(fit, options.surface),
    dem: options.dem,
  });
  return screen.isStyled ? lines : lines.map((line) => unstyled(line).trimEnd());
}

/** Its entry among the tasks. */
export const plotTask: Task<PlotSubject, PlotOptions, Promise<string[]>> = {
  operands: [
    { name: "<fit>", help: "a model, or a fitting program's command file" },
    { name: "[chart]", help: "which chart (default: gcv)", choices: CHART_KINDS },
  ],
  options: {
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
    width: {
      kind: "count",
      value: "<n>",
      help: `in characters (default: the terminal's, up to ${WIDEST})`,
    },
    height: { kind: "count", value: "<n>", help: `in lines (default: ${USUAL.height})` },
    ascii: { kind: "switch", help: "no braille or box drawing" },
  },
  examples: `Examples:
  climspline plot tmax.model --surface jul
  climspline plot tmax.model map --surface jan --dem dem.tif
  climspline plot fit.cmd histogram`,
  read,
  run,
  report: (lines) => ({ blocks: [{ kind: "chart", lines }], notices: [] }),
};
