/** `grid`: a model's values and errors as rasters. */
import { commandLine } from "../base/command_line.ts";
import { NUMBERS } from "../base/options.ts";
import { openModel } from "../formats/stored/open.ts";
import {
  type GridFileOptions,
  type GridReport,
  type OpenPlan,
  planGrid,
  writeGrid,
} from "../grid/mod.ts";
import {
  filesOfPiece,
  isSeries,
  NO_DATA,
  type Piece,
  piecesFor,
  YEAR_MARK,
} from "../grid/targets.ts";
import type { Model } from "../model/model.ts";
import { reportGrid } from "../report/grid.ts";
import { paragraph } from "../report/report.ts";
import { bindingOption, CALCULATION, THREADS } from "./options.ts";
import { checkSlurmChoice, SLURM, type SlurmChoice } from "./slurm_options.ts";
import type { Context, Subject, Task } from "./task.ts";

/** What `grid` is asked. */
export interface GridTaskOptions extends GridFileOptions, SlurmChoice {
  cov?: string;
  tasks?: number;
}

/** A model over some rasters, which are open. */
export interface GridSubject extends Subject, Disposable {
  plan: OpenPlan;
  pieces: Piece[];
  /** The model's name as it was given, and the files that it came from. */
  source: { name: string; files: string[] };
  [Symbol.dispose](): void;
}

/** Opens a model's rasters, and settles the files that will be written. */
export async function openGrid(
  model: Model,
  source: GridSubject["source"],
  options: GridFileOptions,
): Promise<GridSubject> {
  using closing = new DisposableStack();
  const plan = closing.use(await planGrid(model, options));
  const pieces = piecesFor(options.output, plan, options.fill);
  const inputs = [...source.files, ...plan.files];
  const kept = closing.move();
  return {
    plan,
    pieces,
    source,
    inputs,
    notices: plan.notices,
    [Symbol.dispose]: () => kept.dispose(),
  };
}

function read([name]: string[], options: GridTaskOptions): Promise<GridSubject> {
  checkSlurmChoice(options);
  const { model, files } = openModel(name, options);
  return openGrid(model, { name, files }, options);
}

/** What was written here, or what to say of the jobs that were submitted. */
async function run(
  { plan, pieces, source }: GridSubject,
  options: GridTaskOptions,
  context: Context,
): Promise<GridReport | string> {
  const { slurm, sbatch, dryRun, wait, threads, throttle, tasks, ...own } = options;
  const history = commandLine("grid", [source.name], gridTask.options, own);
  if (slurm) {
    const request = { model: source.name, options: own, tasks, history };
    const slurmOptions = { sbatch, dryRun, wait, threads, throttle };
    if (plan.model.spec.time && (isSeries(plan, own.output) || own.output.includes(YEAR_MARK))) {
      const { submitYears } = await import("../cluster/grid_years.ts");
      return submitYears(request, plan, source.files, slurmOptions);
    }
    const { submitGrid } = await import("../cluster/grid_parts.ts");
    return submitGrid(request, plan, source.files, slurmOptions);
  }
  const written = await writeGrid(context.outputs, plan, pieces, {
    noData: own.fill ?? NO_DATA,
    history,
  }, context.monitor);
  written.notices.forEach(context.notify);
  return written;
}

/** Its entry among the tasks. */
export const gridTask: Task<GridSubject, GridTaskOptions, Promise<GridReport | string>> = {
  operands: [{ name: "<model>", help: "a model file, or a .sur" }],
  options: {
    output: {
      kind: "text",
      value: "<file>",
      short: "o",
      required: true,
      help:
        "ending in .tif, .nc, .png, .asc, .flt, .rst or .xyz; {} is a layer's name, and {year} makes a file a year",
    },
    with: bindingOption("a raster or a number for an input; {} is a surface's name"),
    dem: {
      kind: "text",
      value: "<raster>",
      help: "elevation, and what is derived from it (default: the fit's)",
    },
    mask: {
      kind: "text",
      value: "<file>",
      help: "keep only the cells within its polygons, or where a raster has data",
    },
    like: {
      kind: "text",
      value: "<raster>",
      help: "take this raster's cells and system (default: the first input's)",
    },
    toCrs: {
      kind: "text",
      value: "<system>",
      help: "project the grid to EPSG:CODE or a .prj file",
    },
    extent: {
      kind: "text",
      value: "<w,s,e,n>",
      accepts: "string|array",
      help: "the outer edges; alone, it keeps the raster's cells within",
    },
    cell: {
      kind: "text",
      value: "<size>",
      accepts: NUMBERS,
      help: "the cell size, or width,height",
    },
    axes: {
      kind: "text",
      value: "<x,y>",
      accepts: "string|array",
      help: "the inputs that are x and y (default: the first two spline variables)",
    },
    crs: {
      kind: "text",
      value: "<system>",
      help: "declare the rasters' system: EPSG:CODE or a .prj file",
    },
    fill: {
      kind: "number",
      value: "<number>",
      help: "the value of a cell that has none (default: -9999)",
    },
    climatology: {
      kind: "text",
      value: "[years]",
      accepts: "boolean|string",
      help: "write monthly normals as one NetCDF variable of 12 steps (default: the model's years)",
    },
    ...CALCULATION,
    ...THREADS,
    ...SLURM,
    tasks: {
      ...SLURM.slurm,
      kind: "count",
      value: "<n>",
      help: "how many parts (default: one for each 20 million cells)",
    },
  },
  examples: `Examples:
  climspline grid tmax.model --with elevation=dem.tif --errors prediction -o tmax.tif
  climspline grid tmax.model --with elevation=dem.tif --surfaces jul -o jul.png
  climspline grid tmax.model --with elevation=0 --extent -110,36,-101,42 --cell 0.1 -o sea.nc
  climspline grid old.sur --with 3=dem.asc -o old_{}.asc
  climspline grid world.model --with elevation=dem.tif -o world.tif --slurm --wait`,
  read,
  writes: ({ pieces }) => pieces.flatMap(filesOfPiece).map((path) => ({ path })),
  run,
  report: (result) =>
    typeof result === "string" ? { blocks: [paragraph(result)], notices: [] } : reportGrid(result),
};
