/** The rows that `predict` gives: one for each site, or on a time axis for each site and date. */
import { keyOfStep } from "../data/time_axis.ts";
import { dateKey, type Model } from "../model/model.ts";
import { type Slice, withSuffix } from "../model/slices.ts";

/** What is added to a table of sites. */
export interface AddedColumns {
  /** The values' columns, then the errors', then the quantiles'. */
  names: string[];
  /** Site by site, and within a site by date. */
  columns: Float64Array[];
  /** Set where each site has a row for each of these. */
  dates?: string[];
}

/** A slice, with its value at each site. */
export interface SiteSlice extends Slice {
  values: Float64Array;
}

/**
 * A column for each measure and layer. `ownDates` has the start of each site's own step, where its
 * row is for that step alone.
 */
export function alongTime(
  { spec, surfaces }: Model,
  slices: SiteSlice[],
  ownDates?: Float64Array,
): AddedColumns {
  const keyOf = (surface: number): number => keyOfStep(spec.time!, surfaces[surface].step!);
  const steps = new Map(slices.map(({ surface }) => [keyOf(surface), surface]));
  const keys = [...steps.keys()].sort((a, b) => a - b);
  const places = new Map(keys.map((key, place) => [key, place]));
  const each = ownDates ? 1 : keys.length;
  const columns = new Map<string, Float64Array>();
  for (const { surface, layer, values } of slices) {
    const { measure } = surfaces[surface];
    const key = keyOf(surface);
    const name = withSuffix(measure.name!, layer);
    if (!columns.has(name)) columns.set(name, new Float64Array(values.length * each).fill(NaN));
    const column = columns.get(name)!;
    const place = ownDates ? 0 : places.get(key)!;
    for (let site = 0; site < values.length; site++) {
      if (!ownDates || ownDates[site] === key) column[site * each + place] = values[site];
    }
  }
  const dates = ownDates ? undefined : keys.map((key) => dateKey(spec, surfaces[steps.get(key)!])!);
  return { names: [...columns.keys()], columns: [...columns.values()], dates };
}
