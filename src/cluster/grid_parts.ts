/**
 * A grid calculated in parts, each a run of bands, and merged. Parts hold doubles, so the merge
 * writes the very bytes of a local run. A part is named for its inputs, and appears only when whole.
 */
import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../base/errors.ts";
import { openFile, readFully } from "../formats/raster/storage/cells.ts";
import { bytesOf } from "../formats/stored/container.ts";
import type { Band } from "../grid/bands.ts";
import {
  countBands,
  Gridder,
  type GridReport,
  type OpenPlan,
  rowsPerBand,
  writePieces,
} from "../grid/mod.ts";
import { filesOfPiece, mainFilesOf, NO_DATA, type Piece, piecesFor } from "../grid/targets.ts";
import { readText } from "../io/decode.ts";
import { Outputs } from "../io/output.ts";
import { resolveOutput } from "../io/paths.ts";
import { statIfAny } from "../io/pending_file.ts";
import type { Prediction } from "../model/layers.ts";
import { type Slice, sliceIn, slicesOf } from "../model/slices.ts";
import { fingerprint } from "./fingerprint.ts";
import {
  folderFor,
  type GridRequest,
  megabytesFor,
  openRequest,
  writeRequest,
} from "./grid_request.ts";
import { refuseIfQueued, type SlurmOptions, submit } from "./slurm.ts";

const CELLS_A_PART = 2e7;

class PartedGrid implements Disposable {
  readonly count: number;
  readonly stamp: string;
  /** What a part holds of each band, in order. */
  readonly slices: Slice[];
  readonly pieces: Piece[];

  constructor(
    readonly folder: string,
    readonly request: GridRequest,
    readonly plan: OpenPlan,
    readonly files: string[],
  ) {
    const { columns, rows } = plan.geometry;
    this.count = Math.min(
      countBands(plan),
      request.tasks ?? Math.ceil(columns * rows / CELLS_A_PART),
    );
    this.slices = slicesOf(plan.model, plan.options);
    this.pieces = piecesFor(request.options.output, plan, request.options.fill);
    this.stamp = fingerprint([...files, ...plan.files], [
      request,
      plan.geometry,
    ]);
  }

  static async open(folder: string): Promise<PartedGrid> {
    const { request, plan, files } = await openRequest(folder);
    return new PartedGrid(folder, request, plan, files);
  }

  pathOf(part: number): string {
    return join(this.folder, `${this.stamp}-${part}.part`);
  }

  bandsOf(part: number): [from: number, to: number] {
    const edge = (k: number): number => Math.floor(k * countBands(this.plan) / this.count);
    return [edge(part), edge(part + 1)];
  }

  /** The cells from the start of one band to the start of another. */
  cellsIn(from: number, to: number): number {
    const { rows, columns } = this.plan.geometry;
    const height = rowsPerBand(this.plan);
    return (Math.min(rows, to * height) - from * height) * columns;
  }

  missing(): number[] {
    const bytesACell = Float64Array.BYTES_PER_ELEMENT * this.slices.length;
    const isWhole = (part: number): boolean =>
      statIfAny(this.pathOf(part))?.size === bytesACell * this.cellsIn(...this.bandsOf(part));
    return [...Array(this.count).keys()].filter((part) => !isWhole(part));
  }

  [Symbol.dispose](): void {
    this.plan[Symbol.dispose]();
  }
}

/** Writes one part of the grid that a folder's request describes. */
export async function calculatePart(folder: string, part: number): Promise<void> {
  using grid = await PartedGrid.open(folder);
  using gridder = new Gridder(grid.plan);
  using outputs = new Outputs();
  const file = outputs.create(grid.pathOf(part));
  for await (const { prediction } of gridder.bands(...grid.bandsOf(part))) {
    for (const slice of grid.slices) file.write(bytesOf(sliceIn(prediction, slice)));
  }
  outputs.commit();
}

function readBand(file: Deno.FsFile, path: string, slices: Slice[], cells: number): Prediction {
  const prediction: Prediction = { values: [] };
  for (const { layer, index } of slices) {
    const numbers = new Float64Array(cells);
    if (readFully(file, bytesOf(numbers)).length < numbers.byteLength) {
      throw new InputError("Cannot merge: it is cut short", { file: path });
    }
    prediction[layer.key] ??= [];
    prediction[layer.key]![index] = numbers;
  }
  return prediction;
}

async function* readParts(grid: PartedGrid): AsyncGenerator<Band> {
  for (let part = 0; part < grid.count; part++) {
    const path = grid.pathOf(part);
    using file = openFile(path);
    for (let [band, end] = grid.bandsOf(part); band < end; band++) {
      const cells = grid.cellsIn(band, band + 1);
      const first = band * rowsPerBand(grid.plan);
      const rows = cells / grid.plan.geometry.columns;
      yield { first, rows, prediction: readBand(file, path, grid.slices, cells) };
      await new Promise((resolve) => setTimeout(resolve));
    }
  }
}

function removeParts(folder: string, keeping?: string): void {
  for (const name of readdirSync(folder)) {
    if (
      name.includes(".part") && !(keeping && name.startsWith(keeping) && name.endsWith(".part"))
    ) rmSync(join(folder, name), { force: true });
  }
}

/** What says that the outputs were merged from these inputs, and have not changed since. */
function doneMark({ pieces, stamp }: PartedGrid): string {
  return fingerprint(pieces.flatMap(mainFilesOf), stamp);
}

function isDone(grid: PartedGrid): boolean {
  const path = join(grid.folder, "done");
  return statIfAny(path) !== undefined && readText(path) === doneMark(grid);
}

function describeMissing(grid: PartedGrid): string {
  const missing = grid.missing();
  const found = missing.length
    ? `${missing.length} of ${grid.count} parts are missing or stale`
    : "the merge failed";
  return `${found}. See the .out files in ${grid.folder}; the same command redoes only what is lacking`;
}

/** Writes the grid from its parts, and then deletes them. */
export async function mergeParts(folder: string): Promise<GridReport> {
  using grid = await PartedGrid.open(folder);
  if (grid.missing().length > 0) {
    throw new InputError(`Cannot merge the grid: ${describeMissing(grid)}`);
  }
  const { plan, pieces, request: { options, history } } = grid;
  using outputs = new Outputs([...grid.files, ...plan.files]);
  for (const path of pieces.flatMap(filesOfPiece)) outputs.check(path);
  const how = { noData: options.fill ?? NO_DATA, history };
  const report = await writePieces(outputs, plan, pieces, how, () => readParts(grid));
  outputs.commit();
  Deno.writeTextFileSync(join(folder, "done"), doneMark(grid));
  removeParts(folder);
  return { ...report, notices: [...grid.plan.notices, ...report.notices] };
}

/** Submits the parts that are lacking, and their merge. Returns what to tell the user. */
export async function submitGrid(
  request: GridRequest,
  plan: OpenPlan,
  files: string[],
  options: SlurmOptions,
): Promise<string> {
  const output = resolveOutput(request.options.output);
  const folder = folderFor(request);
  const grid = new PartedGrid(folder, request, plan, files);
  if (isDone(grid)) return `${output} is up to date.`;
  refuseIfQueued(folder);
  writeRequest(folder, request);
  removeParts(folder, grid.stamp);
  const missing = grid.missing();
  const megabytes = megabytesFor(plan, files);
  const jobs = [
    {
      name: "parts",
      megabytes,
      tasks: missing.map((part) => ["task", "part", folder, String(part)]),
    },
    { name: "merge", megabytes, tasks: [["task", "merge", folder]] },
  ];
  const said = await submit(folder, jobs.filter(({ tasks }) => tasks.length > 0), options);
  if (options.wait && !options.dryRun && !isDone(grid)) {
    throw new InputError(`Cannot finish the grid: ${describeMissing(grid)}`);
  }
  return `${missing.length} of ${grid.count} parts to calculate. ${said}${
    isDone(grid) ? ` Wrote ${output}.` : ""
  }`;
}
