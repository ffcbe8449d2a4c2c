/** What the jobs of a grid on Slurm share: the request, its folder, and the memory to ask for. */
import { mkdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { openModel } from "../formats/stored/open.ts";
import {
  type GridFileOptions,
  type GridPlan,
  type OpenPlan,
  planGrid,
  rowsPerBand,
} from "../grid/mod.ts";
import { readText } from "../io/decode.ts";
import { resolveOutput } from "../io/paths.ts";
import { statIfAny } from "../io/pending_file.ts";
import { estimatorOf } from "../model/kinds.ts";
import { slicesOf } from "../model/slices.ts";
import { MOST_KEPT } from "../spline/predict/predictor.ts";

/** A grid as it was asked for. */
export interface GridRequest {
  model: string;
  options: GridFileOptions & { cov?: string };
  /** How many parts. Default: one for about 20 million cells. */
  tasks?: number;
  /** The command, for the files that record it. */
  history: string;
}

const REQUEST = "request.json";

/** Start-up and the writers take about this much. */
const BASE_MEGABYTES = 400;
/** Copies that are held of the stored model, of its largest square matrix, and of a band's layers. */
const COPIES = { stored: 3, square: 5, band: 8 };

/** Where an output's scripts, logs and parts go. */
export function folderFor({ options }: GridRequest): string {
  const output = resolveOutput(options.output);
  return join(dirname(output), `${basename(output).replace(/\{(year)?\}/g, "$1")}.parts`);
}

/** Keeps the request for the jobs to read. */
export function writeRequest(folder: string, request: GridRequest): void {
  mkdirSync(folder, { recursive: true });
  Deno.writeTextFileSync(join(folder, REQUEST), JSON.stringify(request, null, 2));
}

/** The request in a folder, with its plan and the model's files. */
export async function openRequest(
  folder: string,
): Promise<{ request: GridRequest; plan: OpenPlan; files: string[] }> {
  const request: GridRequest = JSON.parse(readText(join(folder, REQUEST)));
  const { model, files } = openModel(request.model, request.options);
  return { request, plan: await planGrid(model, request.options), files };
}

/** On the generous side, as a job that is killed costs more than one that waits. */
export function megabytesFor(plan: GridPlan, files: string[]): number {
  const { model, options, geometry } = plan;
  const { patches, basis } = estimatorOf(model).size;
  const stored = files.reduce((sum, file) => sum + statIfAny(file)!.size, 0);
  const hasErrors = options.errors || options.maxErrors || options.quantiles?.length ||
    model.spec.transformation !== "none";
  const cached = hasErrors
    ? Math.min(MOST_KEPT, patches * 2 * basis ** 2) + COPIES.square * basis ** 2
    : 0;
  const arrays = slicesOf(model, options).length + plan.recipes.flat().length;
  const band = COPIES.band * arrays * geometry.columns * Math.min(geometry.rows, rowsPerBand(plan));
  return BASE_MEGABYTES +
    (COPIES.stored * stored + Float64Array.BYTES_PER_ELEMENT * (cached + band)) / 2 ** 20;
}
