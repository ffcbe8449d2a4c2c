/** A series as one NetCDF-4 file, with each variable on a time axis. */
import { rangeOf } from "../base/arrays.ts";
import { median } from "../base/summaries.ts";
import { calendarOf, nextDate } from "../data/time_axis.ts";
import type { SeriesVariable } from "../formats/netcdf/write/series.ts";
import { retireSidecars } from "../formats/raster/write/system.ts";
import type { Outputs } from "../io/output.ts";
import { type Slice, sliceIn, slicesOf, unitOfSlice, withSuffix } from "../model/slices.ts";
import { type Band, rowsPerBand } from "./bands.ts";
import { type GridPlan, planOfSome } from "./plan.ts";
import type { Piece } from "./targets.ts";

/** How a series is written. */
export interface SeriesOptions {
  noData: number;
  /** The command that made it. */
  history: string;
}

/** The far-field tolerance is 0.001 RTVAR, and rounding may add this share of RTVAR. */
const PRECISION = 2e-4;
/** Surfaces are calculated this many at a time, so that bands stay tall enough to interpolate over. */
const SURFACES_AT_ONCE = 128;

/** The dates of the steps: those chosen, and any among them that could not be fitted. */
function stepsOf({ plan, year }: Piece): number[] {
  const time = plan.model.time!;
  const chosen = new Set(plan.options.surfaces.map((s) => time.surfaces[s].date));
  const fitted = new Set(time.surfaces.map(({ date }) => date));
  const inPiece = [...time.dates.keys()].filter((d) =>
    year === undefined || calendarOf(time.dates[d]).year === year
  );
  const isWhole = inPiece.every((d) => chosen.has(d) || !fitted.has(d));
  const [first, last] = isWhole ? [-Infinity, Infinity] : rangeOf([...chosen]);
  return inPiece.filter((d) => chosen.has(d) || (!fitted.has(d) && d > first && d < last));
}

/** Digits that the interpolation cannot vouch for need not be kept. 0 keeps them all. */
function precisionOf({ model, options }: GridPlan, surfaces: number[]): number {
  const hasOddBound = options.clamp?.some((bound) =>
    Number.isFinite(bound) && !Number.isInteger(bound)
  );
  if (options.exact || hasOddBound || model.spec.transformation === "log") return 0;
  const noise = median(surfaces.map((s) => model.surfaces[s].noiseVariance || NaN));
  return Number.isFinite(noise) ? Math.min(PRECISION * Math.sqrt(noise), 0.5) : 0;
}

function variableOf(plan: GridPlan, slices: Slice[]): SeriesVariable {
  const { model } = plan;
  const [{ layer, surface }] = slices;
  const { name } = model.time!.variables[model.time!.surfaces[surface].variable];
  const surfaces = slices.map(({ surface }) => surface);
  return {
    name: withSuffix(name, layer),
    longName: layer.longName.replace("{}", () => name),
    units: unitOfSlice(model, slices[0]),
    precision: layer.scale === "share" ? PRECISION : precisionOf(plan, surfaces),
  };
}

/** `bandsOf` calculates a plan. Returns the writer's warnings. */
export async function writeSeries(
  outputs: Outputs,
  piece: Piece,
  { noData, history }: SeriesOptions,
  bandsOf: (plan: GridPlan) => AsyncIterable<Band>,
): Promise<string[]> {
  const { plan } = piece;
  const { model, geometry, options } = plan;
  const time = model.time!;
  const keyOf = ({ surface, layer }: Slice): string =>
    `${time.surfaces[surface].variable} ${layer.key}`;
  const variables = Map.groupBy(slicesOf(model, options), keyOf);
  const keys = [...variables.keys()];
  const dates = stepsOf(piece);
  const stepOf = new Map(dates.map((date, step) => [date, step]));
  const blocks = Math.ceil(options.surfaces.length / SURFACES_AT_ONCE);
  const size = Math.ceil(options.surfaces.length / blocks);
  const parts = [...Map.groupBy(options.surfaces.keys(), (k) => Math.floor(k / size)).values()]
    .map((places) => planOfSome(plan, places));
  const rows = rowsPerBand(parts[0]);

  retireSidecars(outputs, piece.path);
  const { createSeries } = await import("../formats/netcdf/write/series.ts");
  const writer = await createSeries(outputs, piece.path, {
    geometry,
    title: model.spec.title,
    history,
    noData,
    rowsPerBand: rows,
    steps: dates.map((d) => ({ start: time.dates[d], end: nextDate(time.dates[d], time.step) })),
    variables: [...variables.values()].map((slices) => variableOf(plan, slices)),
  });
  for (const part of parts) {
    const slices = slicesOf(model, part.options);
    for await (const band of bandsOf({ ...part, bandRows: rows })) {
      for (const slice of slices) {
        const step = stepOf.get(time.surfaces[slice.surface].date)!;
        writer.write(keys.indexOf(keyOf(slice)), step, band.first, sliceIn(band.prediction, slice));
      }
    }
  }
  return await writer.finish();
}
