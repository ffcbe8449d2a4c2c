/** Fitted models of any kind. All are immutable plain data, which survive `structuredClone`. */
import { dateName, type TimeAxis } from "../data/time_axis.ts";
import type { SurfaceResult, SurfaceSummary } from "../spline/mod.ts";
import type { Patch } from "../spline/spline.ts";
import type { Job, Spec } from "./spec.ts";

/** One fitted function, such as January's. */
export interface Surface extends SurfaceSummary {
  name: string;
}

/** One thin plate spline for each surface, whole or in patches. */
export interface SplineState {
  kind: "spline";
  patches: Patch[];
}

/** One spline fit of a model that has several. Its surfaces are fitted as they are, untransformed. */
export interface Stage {
  surfaces: SurfaceSummary[];
  patches: Patch[];
}

/** Normals for each season, and each date's anomalies from them. */
export interface AnomalyState {
  kind: "anomalies";
  normals: Stage;
  anomalies: Stage;
  /** For each of the model's surfaces, the one of the normals that it departs from. */
  seasonOf: number[];
  /** For each season, the stations' own normals on the transformed scale; NaN where they have none. */
  ownNormals: Float64Array[];
}

/** Amounts, and whether it is wet at all. */
export interface RainState {
  kind: "rain";
  amounts: SplineState | AnomalyState;
  wet: Stage;
  /** What wet amounts are multiplied by, to give back what the dry places lose. */
  factor: number;
}

/** What only a model's own kind can read. */
export type State = SplineState | AnomalyState | RainState;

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
