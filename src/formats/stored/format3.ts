/**
 * Format 3: format 2 with measures, steps of time, stations' sites and a history. Its types are
 * written out, so that a change to those in memory stops this codec compiling, and cannot reach
 * users' files unnoticed.
 */
import type { Measure } from "../../data/measure.ts";
import type { Stations, SurfaceData } from "../../data/stations.ts";
import { factsOf, measuresOf, type SurfaceFacts } from "../../data/surface_facts.ts";
import type { Calibration } from "../../model/calibration.ts";
import { type AnyState, checkOneStage } from "../../model/kinds.ts";
import type { Fit, Model, Surface } from "../../model/model.ts";
import type { Spec } from "../../model/spec.ts";
import { splineOf, splineState } from "../../model/spline.ts";
import type { Anomalies2, Spec2, Spline2, Stage2, Surface2 } from "./format2.ts";
import type { StoredResult, StoredValues } from "./frozen_spline.ts";

type Quantity3 = "temperature" | "rain" | "other";
type TimeUnit3 = "hour" | "day" | "dekad" | "month" | "season" | "year";
type Author3 = "option" | "file" | "clean" | "hand" | "script" | "screen" | "compare" | "unknown";

interface SetAside3 {
  label: string;
  cause?: string;
  text: string;
}

type Entry3 =
  | {
    did: "read";
    version?: string;
    options?: Record<string, unknown>;
    tables?: string[];
    commandFile?: { program: string; path: string };
    command?: string;
    inputs: { file: string; sha256?: string; sample?: string }[];
  }
  | {
    did: "cleaned";
    judged: number;
    stations: (SetAside3 & { values: number; offset?: number })[];
    values: (SetAside3 & { surface: string; value: number; expected?: number })[];
    records: {
      label: string;
      kind: "repeats" | "false-zeros" | "day-late" | "day-early" | "step";
      from: string;
      to: string;
      text: string;
    }[];
    hadTooFew?: boolean;
    beforeAggregating?: boolean;
    skipped?: string[];
  }
  | {
    did: "chose";
    choice: Omit<NonNullable<Spec2["choice"]>, "options">;
    options: Record<string, unknown> | string;
  }
  | {
    did: "flagged" | "restored";
    by: Author3;
    file?: string;
    marks: { site: number; label: string; surfaces?: string[] }[];
  }
  | { did: "edited"; by: Author3; aspects: string[] }
  | { did: "refined" };

interface Spec3
  extends Omit<Spec2, "unit" | "dryDays" | "anomalies" | "choice" | "origin" | "variables"> {
  variables: (Spec2["variables"][number] & { isBackground?: boolean })[];
  time?: {
    unit: TimeUnit3;
    minutes?: number;
    utcOffset?: number;
    dayLead?: number;
    naming: TimeUnit3;
    start: number;
    end: number;
  };
  stages?: Pick<Spec2, "dryDays" | "anomalies"> & { censored?: boolean };
  localErrors?: boolean;
  history?: { entries: Entry3[]; seen?: Record<string, number> };
}

interface Measure3 {
  name?: string;
  unit?: string;
  quantity?: Quantity3;
  evidence?: "given" | "name" | "unit" | "title" | "zeros" | "range" | "spread" | "negatives";
  statistic?: "mean" | "total" | "maximum" | "minimum";
}

interface Surface3 extends Surface2 {
  /** An index into the measures. */
  measure: number;
  step?: { start: number; end: number; date: number; normal?: { years?: [number, number] } };
}

interface Anomalies3 extends Anomalies2 {
  records?: number[][];
}

interface Rain3 {
  kind: "rain";
  amounts: Spline2 | Anomalies3;
  wet: Stage2;
  factor: number;
}

interface Remainder3 {
  latent: Stage2;
  background?: { weight: number; gain: number; betterLag?: number };
}

interface Background3 extends Remainder3 {
  kind: "background";
}

interface Censored3 extends Remainder3 {
  kind: "censored";
  widenings: number[];
  topUp: number;
}

interface Calibration3 {
  places: Float64Array[];
  measures: {
    squares: Float64Array;
    weights: Float64Array;
    mean: number;
    prior: number;
    tails: Record<"low" | "high", { freedom: number; scale: number }>;
  }[];
}

/** A .sur. */
export interface Model3 {
  spec: Spec3;
  measures: Measure3[];
  surfaces: Surface3[];
  state: Spline2 | Anomalies3 | Rain3 | Censored3 | Background3;
  calibration?: Calibration3;
}

/** A model file. */
export interface Fit3 extends Model3 {
  stations: {
    ids: string[];
    stationOf: Int32Array;
    columns: (Float64Array | Float64Array[])[];
    surfaces: Omit<StoredValues, "name">[];
    position?: { x: Float64Array; y?: Float64Array };
    knots?: number[];
  };
  results: StoredResult[];
}

/** A type with every property required, at every depth, so that an optional one counts too. */
type Whole<T> = T extends ArrayBufferView ? T
  : T extends object ? { [K in keyof T]-?: Whole<T[K]> }
  : T;

/** Never, unless the two types have the same properties. */
type Same<A, B> = [Whole<A>, Whole<B>] extends [Whole<B>, Whole<A>] ? B : never;

/** All that is in memory, laid out as it is stored. */
interface KeptFit {
  spec: Omit<Spec, "automatic" | "cleans">;
  measures: Measure[];
  surfaces: (Omit<Surface, "measure"> & { measure: number })[];
  state: AnyState;
  calibration?: Calibration;
  stations: Omit<Stations, "origin" | "surfaces"> & {
    surfaces: Omit<SurfaceData, keyof SurfaceFacts>[];
  };
  results: Fit["results"];
}

function encodeModel({ spec, surfaces, state, calibration }: Model): Model3 {
  const measures = measuresOf(surfaces);
  return {
    spec,
    measures,
    surfaces: surfaces.map((each) => ({ ...each, measure: measures.indexOf(each.measure) })),
    state: state as AnyState,
    ...calibration && { calibration },
  };
}

/** Where the data were read is left out: the file may have changed since. */
export function encodeFit3(fit: Fit): Same<KeptFit, Fit3> {
  const { origin: _, ...stations } = fit.stations;
  const surfaces = stations.surfaces.map(({ name: _, measure: __, step: ___, ...data }) => data);
  return { ...encodeModel(fit), stations: { ...stations, surfaces }, results: fit.results };
}

/** Without the covariances, which go in the .cov. */
export function encodeModel3(model: Model): Model3 {
  checkOneStage(model, "write a .sur");
  const patches = splineOf(model).patches.map(({ ramps, splines }) => ({
    ramps,
    splines: splines.map((spline) => ({ ...spline, covariance: undefined })),
  }));
  return encodeModel({ ...model, state: splineState(patches) });
}

/** A model from a .sur. */
export function decodeModel3({ spec, measures, surfaces, state, calibration }: Model3): Model {
  return {
    spec,
    surfaces: surfaces.map((each) => ({ ...each, measure: measures[each.measure] })),
    state,
    ...calibration && { calibration },
  };
}

/** A fit from a model file. It leaves the surfaces' arrays alone, as they may be read on demand. */
export function decodeFit3(stored: Fit3): Fit {
  const model = decodeModel3(stored);
  const surfaces = stored.stations.surfaces.map((own, s) =>
    Object.assign(own, factsOf(model.surfaces[s]))
  );
  return { ...model, stations: { ...stored.stations, surfaces }, results: stored.results };
}
