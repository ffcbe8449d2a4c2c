/** Pages and figures, as files. */
import type { ChartKind } from "../report/charts/mod.ts";
import { detectLook } from "../report/charts/style.ts";
import type { HeldOutKind } from "../report/figures/kinds.ts";
import { openFit, type OpenJob } from "../tasks/open.ts";
import { type PlotOptions, plotTask } from "../tasks/plot.ts";
import type { ReportOptions } from "../tasks/report.ts";
import { outputPath, performOn } from "../tasks/task.ts";
import { checkOptions, checkValue, host, typesOf } from "./arguments.ts";
import { type Model, unwrapFit, unwrapModel } from "./model.ts";

function subjectOf(call: string, model: Model): OpenJob {
  return openFit(unwrapFit(call, model), unwrapModel(call, model).files);
}

/**
 * Writes one page on a model, with its maps, errors, suspects and methods, and gives its name.
 * The options are the flags of `climspline report`.
 *
 * @example
 * await report(model, { dem: "dem.asc", output: "tmax.html" });
 */
export async function report(model: Model, options: ReportOptions): Promise<string> {
  const { reportTask } = await import("../tasks/report.ts");
  checkOptions("write the report", options, typesOf(reportTask.options));
  checkValue("write the report", 'the option "output"', options.output, "string");
  await performOn(reportTask, subjectOf("write the report", model), options, host);
  return outputPath(options.output)!;
}

/**
 * Writes a chart as an SVG or a PNG, as `climspline plot -o` does, and gives its name. `width` is
 * in millimetres.
 *
 * @example
 * await saveFigure(model, "map", { surface: "jul", dem: "dem.asc", output: "jul.svg" });
 */
export async function saveFigure(
  model: Model,
  chart: ChartKind | HeldOutKind,
  options: Omit<PlotOptions, "ascii"> & { output: string },
): Promise<string> {
  const types = {
    ...typesOf(plotTask.options, { ascii: true }),
    output: "string",
    with: plotTask.options.with.accepts!,
  };
  checkOptions("save the figure", options, types);
  checkValue("save the figure", 'the option "output"', options.output, "string");
  const screen = { ...detectLook(), width: host.width, height: 0, isStyled: false };
  await performOn(
    plotTask,
    { ...subjectOf("save the figure", model), chart, screen },
    options,
    host,
  );
  return outputPath(options.output)!;
}
