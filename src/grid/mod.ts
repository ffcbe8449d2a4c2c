/** Grids from a model and named inputs: what the command, the library and the UI all call. */
import { sumOf } from "../base/arrays.ts";
import { type Notice, warning } from "../base/notice.ts";
import { type Monitor, type Progress, report } from "../base/progress.ts";
import { describeGeometry } from "../geo/geometry.ts";
import type { Outputs } from "../io/output.ts";
import { Summary } from "../model/summary.ts";
import { type Band, Gridder } from "./bands.ts";
import type { GridPlan } from "./plan.ts";
import type { GridOptions } from "./request.ts";
import { type SeriesOptions, writeSeries } from "./series.ts";
import { mainFilesOf, type Piece } from "./targets.ts";
import { checkHasValues, writeLayers } from "./write.ts";

export { countBands, Gridder, rowsPerBand } from "./bands.ts";
export { type GridPlan, rastersOf } from "./plan.ts";
export { type GridOptions, type OpenPlan, planGrid } from "./request.ts";

/** What `grid` is asked. */
export interface GridFileOptions extends GridOptions {
  /** Its ending gives the format. `{}` in it is a layer's name, and `{year}` makes a file a year. */
  output: string;
  /** Marks a cell with no value. Default: -9999. */
  fill?: number;
}

/** What was written. */
export interface GridReport {
  files: string[];
  /** The grid's extent and cells, in words. */
  where: string;
  summary: Summary;
  notices: Notice[];
}

/** What a gridder saw of its inputs. */
export function warnOfInputs({ plan, watch, calculator }: Gridder): Notice[] {
  const isConstant = (v: number): boolean =>
    [plan.recipes[v]].flat().every(({ sources }) => sources.some((source) => "constant" in source));
  const notices = watch.warnings([...plan.recipes.keys()].filter(isConstant));
  if (calculator.beyondLimits === 0) return notices;
  const text =
    `${calculator.beyondLimits} cells are beyond the model's limits, and have no value: ${watch.describeExcess()}.`;
  return [...notices, warning("beyond-limits", text)];
}

/** Writes a plan's pieces from bands that `bandsOf` calculates, or reads. */
export async function writePieces(
  outputs: Outputs,
  plan: GridPlan,
  pieces: Piece[],
  options: SeriesOptions,
  bandsOf: (part: GridPlan) => AsyncIterable<Band>,
): Promise<GridReport> {
  const surfaces = pieces.flatMap((piece) => piece.plan.options.surfaces);
  const summary = new Summary(plan.model, surfaces);
  const warnings: string[] = [];
  let done = 0;
  async function* summed(part: GridPlan): AsyncGenerator<Band> {
    for await (const band of bandsOf(part)) {
      summary.add(band.prediction, part.options.surfaces);
      yield band;
    }
    done += part.options.surfaces.length;
    if (done === surfaces.length) checkHasValues(plan, summary);
  }
  for (const piece of pieces) {
    const said = piece.targets
      ? writeLayers(outputs, piece.targets, summed(piece.plan))
      : writeSeries(outputs, piece, options, summed);
    warnings.push(...await said);
  }
  const advice = plan.options.backTransform === false
    ? []
    : [...summary.advice(), ...summary.negatives()];
  const notices = [...[...new Set(warnings)].map((text) => warning("raster", text)), ...advice];
  const files = pieces.flatMap(mainFilesOf);
  return { files, where: describeGeometry(plan.geometry), summary, notices };
}

/** Calculates a plan's pieces here, and writes them. */
export async function writeGrid(
  outputs: Outputs,
  plan: GridPlan,
  pieces: Piece[],
  options: SeriesOptions,
  monitor?: Monitor,
): Promise<GridReport> {
  const total = sumOf(pieces.map((piece) => piece.plan.options.surfaces.length));
  let ofInputs: Notice[] | undefined;
  let done = 0;
  async function* bandsOf(part: GridPlan): AsyncGenerator<Band> {
    const { length } = part.options.surfaces;
    const onProgress = ({ stage, fraction }: Progress): void =>
      report(monitor, stage, (done + fraction * length) / total);
    using gridder = new Gridder(part, { signal: monitor?.signal, onProgress });
    yield* gridder.bands();
    ofInputs ??= warnOfInputs(gridder);
    done += length;
  }
  const written = await writePieces(outputs, plan, pieces, options, bandsOf);
  return { ...written, notices: [...ofInputs ?? [], ...written.notices] };
}
