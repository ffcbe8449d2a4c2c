import { Command } from "commander";
import { columns, wrap } from "../../base/layout.ts";
import { formatNumber } from "../../base/numbers.ts";
import { printable } from "../../base/text.ts";
import { type GridFileOptions, type GridReport, writeGrid } from "../../grid/mod.ts";
import { configureEngine } from "../../spline/mod.ts";
import { openModel } from "../../tasks/model_inputs.ts";
import { addCalculationOptions } from "../calculation_options.ts";
import { count, gather, number } from "../fit_options.ts";
import { withProgress } from "../progress.ts";
import { printRemarks } from "../remarks.ts";
import { addSlurmOptions, type SlurmArguments, usesSlurm } from "../slurm_options.ts";

interface Arguments extends GridFileOptions, SlurmArguments {
  cov?: string;
  tasks?: number;
}

const EXAMPLES = `
Examples:
  climspline grid tmax.model --with elevation=dem.tif --errors prediction -o tmax.tif
  climspline grid tmax.model --with elevation=dem.tif --surfaces jul -o jul.png
  climspline grid tmax.model --with elevation=0 --extent -110,36,-101,42 --cell 0.1 -o sea.nc
  climspline grid old.sur --with 3=dem.asc -o old_{}.asc
  climspline grid world.model --with elevation=dem.tif -o world.tif --slurm --wait`;

export function command(): Command {
  const grid = new Command()
    .argument("<model>", "a model file, or a .sur")
    .requiredOption(
      "-o, --output <file>",
      "ending in .tif, .nc, .png, .asc, .flt, .rst or .xyz; {} is a layer's name",
    )
    .option(
      "-w, --with <name=value>",
      "a raster or a number for an input; {} is a surface's name",
      gather,
    )
    .option("--mask <raster>", "leave out its no-data cells")
    .option("--extent <w,s,e,n>", "the outer edges, when there is no raster")
    .option("--cell <size>", "the cell size, or width,height, with --extent")
    .option("--axes <x,y>", "the inputs that are x and y (default: the first two spline variables)")
    .option("--crs <system>", "EPSG:CODE or a .prj file (default: the raster's)")
    .option("--fill <number>", "the value of a cell that has none (default: -9999)", number);
  return addSlurmOptions(addCalculationOptions(grid))
    .option("--tasks <n>", "how many parts (default: one for each 20 million cells)", count)
    .addHelpText("after", EXAMPLES).action(run);
}

export function printGridReport({ files, where, summary, warnings }: GridReport): void {
  const withErrors = summary.errors.some(({ count }) => count > 0);
  const rows = summary.values.map(({ count, low, mean, high }, s) => [
    summary.model.surfaces[summary.surfaces[s]].name,
    count,
    ...[low, mean, high, ...withErrors ? [summary.errors[s].mean] : []].map((value) =>
      formatNumber(value, 4)
    ),
  ]);
  printRemarks({ warnings });
  console.log(
    `${wrap(where, "Grid: ")}\n\n${
      columns([
        "Surface",
        "Cells",
        "Lowest",
        "Mean",
        "Highest",
        ...withErrors ? ["Mean error"] : [],
      ], rows)
    }\n`,
  );
  console.log(
    printable(
      `Wrote ${
        files.length > 4
          ? `${files.length} files, ${files[0]} to ${files.at(-1)}`
          : files.join(", ")
      }.`,
    ),
  );
}

async function run(name: string, options: Arguments): Promise<void> {
  if (usesSlurm(options)) {
    const { slurm: _, sbatch, dryRun, wait, threads, tasks, ...own } = options;
    const { submitGrid } = await import("../../cluster/grid_parts.ts");
    return console.log(
      wrap(
        await submitGrid({ model: name, options: own, tasks }, { sbatch, dryRun, wait, threads }),
      ),
    );
  }
  configureEngine(options);
  const { model, files } = openModel(name, options);
  printGridReport(
    await withProgress((monitor) => writeGrid(model, options, { inputs: files, monitor })),
  );
}
