/** `grid`: a model's values and errors as rasters. */
import { filesOf } from "../formats/raster/mod.ts";
import { openModel } from "../formats/stored/open.ts";
import {
  type GridFileOptions,
  type GridReport,
  type OpenPlan,
  planGrid,
  rastersOf,
  writeGrid,
} from "../grid/mod.ts";
import { targetsFor } from "../grid/targets.ts";
import type { GridTarget } from "../grid/write.ts";
import type { Model } from "../model/model.ts";
import { reportGrid } from "../report/grid.ts";
import { paragraph } from "../report/report.ts";
import { bindingOption, CALCULATION, NUMBERS, THREADS } from "./options.ts";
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
  targets: GridTarget[];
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
  const targets = targetsFor(options.output, plan, options.fill);
  const inputs = [...source.files, ...rastersOf(plan).flatMap(({ files }) => files)];
  const kept = closing.move();
  return {
    plan,
    targets,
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
  { plan, targets, source }: GridSubject,
  options: GridTaskOptions,
  context: Context,
): Promise<GridReport | string> {
  const { slurm, sbatch, dryRun, wait, threads, throttle, tasks, ...own } = options;
  if (slurm) {
    const { submitGrid } = await import("../cluster/grid_parts.ts");
    const request = { model: source.name, options: own, tasks };
    return submitGrid(request, plan, source.files, { sbatch, dryRun, wait, threads, throttle });
  }
  const written = await writeGrid(context.outputs, plan, targets, context.monitor);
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
      help: "ending in .tif, .nc, .png, .asc, .flt, .rst or .xyz; {} is a layer's name",
    },
    with: bindingOption("a raster or a number for an input; {} is a surface's name"),
    mask: { kind: "text", value: "<raster>", help: "leave out its no-data cells" },
    extent: {
      kind: "text",
      value: "<w,s,e,n>",
      accepts: "string|array",
      help: "the outer edges, when there is no raster",
    },
    cell: {
      kind: "text",
      value: "<size>",
      accepts: NUMBERS,
      help: "the cell size, or width,height, with --extent",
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
      help: "EPSG:CODE or a .prj file (default: the raster's)",
    },
    fill: {
      kind: "number",
      value: "<number>",
      help: "the value of a cell that has none (default: -9999)",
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
  writes: ({ targets }) =>
    targets.flatMap(({ path, spec }) => filesOf(path, spec)).map((path) => ({ path })),
  run,
  report: (result) =>
    typeof result === "string" ? { blocks: [paragraph(result)], notices: [] } : reportGrid(result),
};
