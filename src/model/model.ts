/** Fitted models of any kind. All are immutable plain data, which survive `structuredClone`. */
import { byStation } from "../data/identity.ts";
import type { SurfaceFacts } from "../data/surface_facts.ts";
import { stepName } from "../data/time_axis.ts";
import type { SurfaceResult, SurfaceSummary } from "../spline/mod.ts";
import type { Calibration } from "./calibration.ts";
import type { Job, Spec } from "./spec.ts";

/** One fitted function, such as January's. */
export interface Surface extends SurfaceSummary, SurfaceFacts {}

/** What only a model's own kind can read. Each kind adds its fields. */
export interface State {
  kind: string;
}

/** All that prediction needs. */
export interface Model {
  spec: Spec;
  surfaces: Surface[];
  state: State;
  /** Set for a model with local errors. */
  calibration?: Calibration;
}

/** A model with its data, and all that inspection needs. */
export interface Fit extends Model, Job {
  /** One for each surface. */
  results: SurfaceResult[];
}

/** Whether a model still has its data. One from a .sur has not. */
export function isFit(model: Model): model is Fit {
  return "stations" in model;
}

/** The job that made a fit. */
export function jobOf({ spec, stations }: Job): Job {
  return { spec, stations };
}

/** The sites that have a value on some surface. */
export function usedSites({ stations, results }: Fit): number[] {
  return [...stations.ids.keys()].filter((i) => results.some(({ data }) => !Number.isNaN(data[i])));
}

/** Those sites, by station. */
export function usedStations(fit: Fit): number[][] {
  return byStation(fit.stations, usedSites(fit));
}

/** In a series, a surface's date, without the name of its measure. */
export function dateKey({ time }: Pick<Spec, "time">, { step }: SurfaceFacts): string | undefined {
  return time && stepName(step!, time);
}

/** Marks the key of a step that is stamped at its end, so that a raster's band is sought by its end too. */
const ENDING = "to=";

/** What a surface's rasters are sought by. */
export function rasterKey(spec: Pick<Spec, "time">, facts: SurfaceFacts): string {
  const date = dateKey(spec, facts);
  if (date === undefined) return facts.name;
  return facts.step!.date === facts.step!.end ? ENDING + date : date;
}

/** A key as it stands in a file's or a column's name. */
export function nameOfKey(key: string): string {
  return /^to=\d{4}-/.test(key) ? key.slice(ENDING.length) : key;
}

/** The same as `rasterKey`, for any model's surface. */
export function surfaceKey(
  { spec, surfaces }: Pick<Model, "spec" | "surfaces">,
  s: number,
): string {
  return spec.numberedSurfaces ? String(s + 1) : rasterKey(spec, surfaces[s]);
}
