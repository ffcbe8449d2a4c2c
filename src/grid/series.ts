/** A series as one NetCDF-4 file, with each variable on a time axis. */
import { median } from "../base/summaries.ts";
import { zoneName } from "../data/hours.ts";
import type { Measure } from "../data/measure.ts";
import { measuresOf } from "../data/surface_facts.ts";
import { addMinutes } from "../data/time_axis.ts";
import type { SeriesVariable } from "../formats/netcdf/write/series.ts";
import { retireSidecars } from "../formats/raster/write/system.ts";
import type { Outputs } from "../io/output.ts";
import { type Slice, sliceIn, slicesOf, unitOfSlice, withSuffix } from "../model/slices.ts";
import { type Band, rowsPerBand } from "./bands.ts";
import { meaningOfSlice } from "./meanings.ts";
import { type GridPlan, planOfSome } from "./plan.ts";
import { fileAxisOf } from "./steps.ts";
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

/** Digits that the interpolation cannot vouch for need not be kept. 0 keeps them all. */
function precisionOf({ model, options }: GridPlan, surfaces: number[]): number {
  const hasOddBound = options.clamp?.some((bound) =>
    Number.isFinite(bound) && !Number.isInteger(bound)
  );
  if (options.exact || hasOddBound || model.spec.transformation === "log") return 0;
  const noise = median(surfaces.map((s) => model.surfaces[s].noiseVariance || NaN));
  return Number.isFinite(noise) ? Math.min(PRECISION * Math.sqrt(noise), 0.5) : 0;
}

/** What a measure with no name of its own is called in a file. */
function nameOf({ name, quantity }: Measure): string {
  return name ?? (quantity === "temperature" || quantity === "rain" ? quantity : "value");
}

/** Each group of slices is a variable. */
function variablesOf(plan: GridPlan, groups: Slice[][]): SeriesVariable[] {
  const { model } = plan;
  const firsts = groups.map(([first]) => first);
  const measureOf = ({ surface }: Slice): Measure => model.surfaces[surface].measure;
  return firsts.map((first, v) => {
    const { layer } = first;
    const name = nameOf(measureOf(first));
    const surfaces = groups[v].map(({ surface }) => surface);
    return {
      name: withSuffix(name, layer),
      longName: layer.longName.replace("{}", () => name),
      units: unitOfSlice(model, first),
      meaning: meaningOfSlice(
        model,
        first,
        firsts,
        (other) => measureOf(other) === measureOf(first),
      ),
      precision: layer.scale === "share" ? PRECISION : precisionOf(plan, surfaces),
    };
  });
}

/** Normals are few, and go in one batch, as Slurm's parts hold them. */
function batchesOf(plan: GridPlan): GridPlan[] {
  const { surfaces } = plan.options;
  if (plan.climatology) return [plan];
  const size = Math.ceil(surfaces.length / Math.ceil(surfaces.length / SURFACES_AT_ONCE));
  const batches = Map.groupBy(surfaces.keys(), (k) => Math.floor(k / size));
  return [...batches.values()].map((places) => planOfSome(plan, places));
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
  const measures = measuresOf(model.surfaces);
  const keyOf = ({ surface, layer }: Slice): string =>
    `${measures.indexOf(model.surfaces[surface].measure)} ${layer.key}`;
  const variables = Map.groupBy(slicesOf(model, options), keyOf);
  const keys = [...variables.keys()];
  const { steps, placeOf } = fileAxisOf(plan, piece.year);
  const parts = batchesOf(plan);
  const rows = rowsPerBand(parts[0]);

  retireSidecars(outputs, piece.path);
  const { createSeries } = await import("../formats/netcdf/write/series.ts");
  const { utcOffset, dayLead = 0 } = model.spec.time ?? {};
  const writer = await createSeries(outputs, piece.path, {
    geometry,
    title: model.spec.title,
    history,
    noData,
    rowsPerBand: rows,
    steps: steps.map(({ start, end, date }) => ({
      start: addMinutes(start, -dayLead),
      end: addMinutes(end, -dayLead),
      date: dayLead ? Math.min(date, addMinutes(end, -dayLead)) : date,
    })),
    zone: utcOffset === undefined ? undefined : zoneName(utcOffset),
    isClimatology: plan.climatology !== undefined,
    variables: variablesOf(plan, [...variables.values()]),
  });
  for (const part of parts) {
    const slices = slicesOf(model, part.options);
    for await (const band of bandsOf({ ...part, bandRows: rows })) {
      for (const slice of slices) {
        const step = placeOf(slice.surface);
        writer.write(keys.indexOf(keyOf(slice)), step, band.first, sliceIn(band.prediction, slice));
      }
    }
  }
  return await writer.finish();
}
