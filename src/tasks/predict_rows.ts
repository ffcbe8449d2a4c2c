/** The rows that `predict` gives: one for each site, or on a time axis for each site and date. */
import { dateName } from "../data/time_axis.ts";
import type { Model } from "../model/model.ts";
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
 * A column for each variable and kind of layer. `ownDates` has each site's own date, as an index on
 * the axis, where its row is for that date alone.
 */
export function alongTime(
  { time }: Required<Pick<Model, "time">>,
  surfaces: number[],
  slices: SiteSlice[],
  ownDates?: Int32Array,
): AddedColumns {
  const wanted = [...new Set(surfaces.map((s) => time.surfaces[s].date))].sort((a, b) => a - b);
  const places = new Map(wanted.map((date, place) => [date, place]));
  const each = ownDates ? 1 : wanted.length;
  const columns = new Map<string, Float64Array>();
  for (const { surface, layer, values } of slices) {
    const { variable, date } = time.surfaces[surface];
    const name = withSuffix(time.variables[variable].name, layer);
    if (!columns.has(name)) columns.set(name, new Float64Array(values.length * each).fill(NaN));
    const column = columns.get(name)!;
    const place = ownDates ? 0 : places.get(date)!;
    for (let site = 0; site < values.length; site++) {
      if (!ownDates || ownDates[site] === date) column[site * each + place] = values[site];
    }
  }
  const dates = ownDates ? undefined : wanted.map((date) => dateName(time.dates[date], time.step));
  return { names: [...columns.keys()], columns: [...columns.values()], dates };
}
