/** Fitted models of any kind. All are immutable plain data, which survive `structuredClone`. */
import { dateName, type TimeAxis } from "../data/time_axis.ts";
import type { SurfaceResult, SurfaceSummary } from "../spline/mod.ts";
import type { Job, Spec } from "./spec.ts";

/** One fitted function, such as January's. */
export interface Surface extends SurfaceSummary {
  name: string;
}

/** What only a model's own kind can read. Each kind adds its fields. */
export interface State {
  kind: string;
}

/** All that prediction needs. */
export interface Model {
  spec: Spec;
  surfaces: Surface[];
  /** Set where the surfaces are dates. */
  time?: TimeAxis;
  state: State;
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
  const { origin, ...rest } = spec;
  return { spec: origin ? rest : spec, stations };
}

/** The stations that have a value on some surface. */
export function usedStations({ stations, results }: Fit): number[] {
  return [...stations.ids.keys()].filter((i) => results.some(({ data }) => !Number.isNaN(data[i])));
}

/** What stands for a surface in a file's or a column's name. */
export function surfaceKey(
  { spec, surfaces, time }: Pick<Model, "spec" | "surfaces" | "time">,
  s: number,
): string {
  return spec.numberedSurfaces ? String(s + 1) : dateKey(time, s) ?? surfaces[s].name;
}

/** A surface's date, without the name of its variable. */
export function dateKey(time: TimeAxis | undefined, s: number): string | undefined {
  return time && dateName(time.dates[time.surfaces[s].date], time.step);
}
