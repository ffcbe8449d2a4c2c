/** Format 2, which is only read. Its types are frozen, and its files open whole for ever. */
import { compact } from "../../base/objects.ts";
import { linkSites } from "../../data/identity.ts";
import { settleMeasure } from "../../data/measure.ts";
import {
  factsOf,
  factsOfNames,
  type SurfaceFacts,
  withMeasures,
} from "../../data/surface_facts.ts";
import { axisOver, stepAt, type TimeAxis, unitOfDates } from "../../data/time_axis.ts";
import type { Entry } from "../../model/history/entries.ts";
import type { Fit, Model } from "../../model/model.ts";
import { withStages } from "../../model/spec.ts";
import type {
  StoredDimension,
  StoredResult,
  StoredSmoothing,
  StoredSpline,
  StoredTransformation,
  StoredValues,
} from "./frozen_spline.ts";

/** What was fitted. */
export interface Spec2 {
  title: string;
  unit?: string;
  variables: (StoredDimension & {
    label: string;
    expression: string;
    source: "column" | "raster" | "field";
    valley?: {
      kilometres: number;
      input: string;
      toMetres: number;
      range: [number, number];
      median: number;
    };
    unit?: string;
  })[];
  position: { variables: number[]; inputs: string[]; degrees: "yes" | "maybe" | "no" };
  elevation?: { variable: number; unit: "m" | "ft" | "km"; toMetres: number };
  crs?: {
    epsg?: number;
    wkt?: string;
    geographic?: boolean;
    geoKeys?: { directory: number[]; doubles: number[]; ascii: string };
  };
  ranges?: [number, number][];
  rasters?: Record<string, string>;
  dem?: string;
  transformation: StoredTransformation;
  kernel?: "thin-plate" | "linear";
  poolRho?: boolean;
  unbiased?: boolean;
  dryDays?: boolean;
  anomalies?: { from: number; to: number; scale?: number };
  choice?: {
    quantity: "temperature" | "rain" | "other";
    trials: { step: string; name: string; rmse: number; chosen: boolean }[];
    reasons: string[];
    options: string;
    screening?: string;
  };
  origin?: { command: string; version: string; inputs: { file: string; sha256: string }[] };
  order: number;
  smoothing: StoredSmoothing[];
  commonRho?: boolean;
  patches?: number;
  by?: string[];
  numberedSurfaces?: boolean;
}

interface Time2 {
  step: "day" | "month" | "year";
  variables: { name: string; unit?: string }[];
  dates: number[];
  surfaces: { variable: number; date: number }[];
}

interface Stations2 {
  time?: Time2;
  ids: string[];
  columns: (Float64Array | Float64Array[])[];
  surfaces: StoredValues[];
  position?: { x: Float64Array; y?: Float64Array };
  knots?: number[];
}

/** What is kept of a surface beside its spline. */
export interface Surface2 {
  name: string;
  rho: number;
  noiseVariance: number;
  range?: [number, number];
  boundary?: "smooth" | "rough";
  patchesAtBoundary?: { rough: number; smooth: number };
}

interface Ramp2 {
  variable: number;
  from: number;
  to: number;
  widening?: { along: number; places: number[]; amounts: number[] };
}

/** The state of a plain spline. */
export interface Spline2 {
  kind: "spline";
  patches: { ramps: Ramp2[]; splines: StoredSpline[] }[];
}

/** One spline fit of a model that has several. */
export interface Stage2 {
  surfaces: Omit<Surface2, "name">[];
  patches: Spline2["patches"];
}

/** The state of normals and anomalies. */
export interface Anomalies2 {
  kind: "anomalies";
  normals: Stage2;
  anomalies: Stage2;
  seasonOf: number[];
  ownNormals: Float64Array[];
}

interface Rain2 {
  kind: "rain";
  amounts: Spline2 | Anomalies2;
  wet: Stage2;
  factor: number;
}

type State2 = Spline2 | Anomalies2 | Rain2;

/** A .sur. */
export interface Model2 {
  spec: Spec2;
  surfaces: Surface2[];
  time?: Time2;
  state: State2;
}

/** A model file. */
export interface Fit2 extends Model2 {
  stations: Stations2;
  results: StoredResult[];
}

/** Format 2 took all days for days, though they might be a month or a year apart. */
function axisOf({ step, dates }: Time2): TimeAxis {
  return axisOver(dates, unitOfDates(dates, step), step);
}

function factsOf2({ spec, surfaces, time }: Model2): SurfaceFacts[] {
  const names = surfaces.map(({ name }) => name);
  const quantity = spec.choice?.quantity ?? (spec.dryDays ? "rain" : undefined);
  const said = quantity && { quantity, evidence: "given" as const };
  if (!time) {
    const facts = factsOfNames(names, spec.title, spec.unit);
    return withMeasures(facts, (measure) => ({ ...measure, ...said }));
  }
  const { unit } = axisOf(time);
  // Whether months were means or totals is not known, so only days have a statistic.
  const clues = { title: spec.title, step: unit === "day" ? unit : undefined };
  const measures = time.variables.map(({ name, unit = spec.unit }) =>
    settleMeasure({ name, unit, ...said }, clues)
  );
  return time.surfaces.map(({ variable, date }, s) => {
    return { name: names[s], measure: measures[variable], step: stepAt(time.dates[date], unit) };
  });
}

/** An edited model kept its choice, but lost its origin. These two edits can still be seen. */
function editsSince({ options }: NonNullable<Spec2["choice"]>, spec: Spec2): string[] {
  const transformation = /--transform (\w+)/.exec(options)?.[1] ?? "none";
  const hasNewRho = spec.smoothing.some(({ method }) => method === "rho") &&
    !options.includes("rho=");
  return [
    ...transformation === spec.transformation ? [] : ["transformation"],
    ...hasNewRho ? ["smoothing"] : [],
  ];
}

function entriesOf2(spec: Spec2): Entry[] {
  const entries: Entry[] = [{ did: "read", inputs: [], ...spec.origin }];
  if (!spec.choice) return entries;
  const { options, ...choice } = spec.choice;
  entries.push({ did: "chose", choice, options });
  const aspects = spec.origin ? [] : editsSince(spec.choice, spec);
  if (aspects.length > 0) entries.push({ did: "edited", by: "unknown", aspects });
  return entries;
}

/** A model from a .sur. */
export function decodeModel2(stored: Model2): Model {
  const { unit: _, choice: __, origin: ___, dryDays, anomalies, ...rest } = stored.spec;
  const time = stored.time && axisOf(stored.time);
  const history = { entries: entriesOf2(stored.spec) };
  const facts = factsOf2(stored);
  return {
    spec: compact(withStages({ ...rest, time, history }, { dryDays, anomalies })),
    surfaces: stored.surfaces.map((surface, s) => ({ ...surface, ...facts[s] })),
    state: stored.state,
  };
}

/** A fit from a model file. It touches no array that it need not, as they may be read on demand. */
export function decodeFit2(stored: Fit2): Fit {
  const model = decodeModel2(stored);
  const surfaces = stored.stations.surfaces.map((own, s) =>
    Object.assign(own, factsOf(model.surfaces[s]))
  );
  const { time: _, ...sites } = { ...stored.stations, surfaces };
  const stations = { ...sites, stationOf: linkSites(sites) };
  return { ...model, stations, results: stored.results };
}
