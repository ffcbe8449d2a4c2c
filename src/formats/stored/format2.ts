/**
 * Format 2: a spec, and a model of any kind. Its types are written out, so that a change to those
 * in memory stops this codec compiling, and cannot reach users' files unnoticed.
 */
import type { Stations } from "../../data/stations.ts";
import { type AnyState, checkOneStage } from "../../model/kinds.ts";
import type { Fit, Model } from "../../model/model.ts";
import { type Spec, type Stages, withStages } from "../../model/spec.ts";
import { splineOf } from "../../model/spline.ts";
import type {
  StoredDimension,
  StoredResult,
  StoredSmoothing,
  StoredSpline,
  StoredTransformation,
  StoredValues,
} from "./frozen_spline.ts";

interface Spec2 {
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

interface Surface2 {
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

interface Spline2 {
  kind: "spline";
  patches: { ramps: Ramp2[]; splines: StoredSpline[] }[];
}

interface Stage2 {
  surfaces: Omit<Surface2, "name">[];
  patches: Spline2["patches"];
}

interface Anomalies2 {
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

/** A type with every property required, at every depth, so that an optional one counts too. */
type Whole<T> = T extends ArrayBufferView ? T
  : T extends object ? { [K in keyof T]-?: Whole<T[K]> }
  : T;

/** Never, unless the two types have the same properties. */
type Same<A, B> = [Whole<A>, Whole<B>] extends [Whole<B>, Whole<A>] ? B : never;

function encodeSpec({ stages, ...spec }: Spec): Spec2 {
  return { ...spec, ...stages };
}

function decodeSpec({ dryDays, anomalies, ...spec }: Spec2): Spec {
  return withStages(spec, { dryDays, anomalies });
}

type KeptFit = Omit<Fit, "stations" | "spec" | "state"> & {
  state: AnyState;
  spec: Omit<Spec, "automatic" | "stages"> & Stages;
  stations: Omit<Stations, "origin">;
};

/** Where the data were read is left out: the file may have changed since. */
export function encodeFit2(
  { spec, surfaces, time, state, stations, results }: Fit,
): Same<KeptFit, Fit2> {
  const { origin: _, ...kept } = stations;
  return {
    spec: encodeSpec(spec),
    surfaces,
    time,
    state: state as AnyState,
    stations: kept,
    results,
  };
}

/** Without the covariances, which go in the .cov. */
export function encodeModel2(model: Model): Model2 {
  const { spec, surfaces, time } = model;
  checkOneStage(model, "write a .sur");
  const patches = splineOf(model).patches.map(({ ramps, splines }) => ({
    ramps,
    splines: splines.map((spline) => ({ ...spline, covariance: undefined })),
  }));
  return { spec: encodeSpec(spec), surfaces, time, state: { kind: "spline", patches } };
}

/** A model from a .sur. */
export function decodeModel2(stored: Model2): Model {
  return { ...stored, spec: decodeSpec(stored.spec) };
}

/** A fit from a model file. */
export function decodeFit2(stored: Fit2): Fit {
  return { ...stored, spec: decodeSpec(stored.spec) };
}
