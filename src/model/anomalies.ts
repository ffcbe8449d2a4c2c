/**
 * Normals, and then each date's anomalies from them, so that a sparse network borrows detail from a
 * dense one. On the transformed scale a value is their sum; or after the square root, their product.
 */
import { type Monitor, partMonitor } from "../base/progress.ts";
import { mean, rootMeanSquare } from "../base/summaries.ts";
import { factsOf } from "../data/surface_facts.ts";
import { summarise } from "../spline/fit/solver.ts";
import {
  finish,
  type HeldOut,
  type HoldOutRequest,
  needsOf,
  type PredictOptions,
  Predictor,
  type Statistics,
  type SurfaceResult,
} from "../spline/mod.ts";
import { combined, combinedError, combineLatent, type Estimate } from "./anomaly_combination.ts";
import type {
  Calculator,
  CalculatorOptions,
  Estimator,
  Kind,
  KindDescription,
} from "./estimator.ts";
import { heldNormals } from "./held_normals.ts";
import { byLayer, type Prediction, splineLayers } from "./layers.ts";
import type { Fit, Model, State } from "./model.ts";
import { withNames } from "./naming.ts";
import { isRatio, type Normals, normalsOf, transformedValues } from "./normals.ts";
import { settlePlace } from "./place.ts";
import { type Job, type Spec, type Variable, withStages } from "./spec.ts";
import { sizeOf, splineKind, withOriginals } from "./spline.ts";
import {
  holdOutByFits,
  leaveOutOfStage,
  splineOfStage,
  type Stage,
  stageJob,
  stageOf,
  usedRange,
} from "./stage.ts";

/** Normals for each season, and each date's anomalies from them. */
export interface AnomalyState extends State {
  kind: "anomalies";
  normals: Stage;
  anomalies: Stage;
  /** For each of the model's surfaces, the one of the normals that it departs from. */
  seasonOf: number[];
  /** For each season, the stations' own normals on the transformed scale; NaN where they have none. */
  ownNormals: Float64Array[];
  /** The sites that share the normal of the first among them. */
  records?: number[][];
}

/** A normal under this share of the season's mean would make its ratios wild. */
const LEAST_NORMAL = 0.1;

/** The indices of the variables that the normals have: all that are the same on every date. */
function ofNormals({ variables }: Spec): number[] {
  return [...variables.keys()].filter((v) => !variables[v].perSurface);
}

/** And those of the anomalies. The lie of the land belongs to the normals. */
function ofAnomalies({ variables }: Spec): number[] {
  return [...variables.keys()].filter((v) => !variables[v].valley);
}

function anomalyVariables(spec: Spec): Variable[] {
  const { scale = 1 } = spec.stages!.anomalies!;
  return ofAnomalies(spec).map((v) => {
    const variable = spec.variables[v];
    const isScaled = v === spec.elevation?.variable && variable.role === "spline" &&
      !variable.transform;
    return isScaled && scale !== 1
      ? { ...variable, transform: { kind: "multiply", a: scale } }
      : variable;
  });
}

/** The spec with elevation weighed otherwise in its anomalies, if it has those. */
export function withAnomalyScale(spec: Spec, scale: number | undefined): Spec {
  const anomalies = spec.stages?.anomalies;
  return anomalies ? withStages(spec, { anomalies: { ...anomalies, scale } }) : spec;
}

function withColumns({ spec, stations }: Job, kept: number[]): Job {
  const columns = kept.map((v) => stations.columns[v]);
  return { spec: settlePlace(spec, columns), stations: { ...stations, columns } };
}

/** The job of the first stage. */
export function normalsJob(job: Job, { names, values }: Pick<Normals, "names" | "values">): Job {
  const kept = ofNormals(job.spec);
  const surfaces = values.map((own, season) => ({ measure: {}, name: names[season], values: own }));
  return withColumns(stageJob(job, surfaces, kept.map((v) => job.spec.variables[v])), kept);
}

/** The job of the second. A station with no normal of its own takes the fitted one. */
export function anomalyJob(
  job: Job,
  { seasonOf, values, records = [] }: Omit<Normals, "names">,
  fitted: Float64Array[],
): Job {
  const asRatio = isRatio(job.spec);
  const bases = values.map((own, season) => {
    const least = asRatio ? LEAST_NORMAL * mean(own) : -Infinity;
    const shared = own.slice();
    for (const [first, ...others] of records) for (const site of others) shared[site] = own[first];
    return shared.map((normal, i) =>
      Math.max(least, Number.isNaN(normal) ? fitted[season][i] : normal)
    );
  });
  const surfaces = job.stations.surfaces.map(({ name, measure, variances }, s) => {
    const base = bases[seasonOf[s]];
    // A season that is always dry has no ratios, and its product is 0 whatever they are.
    const departure = (value: number, i: number): number =>
      asRatio ? value / (base[i] || 1) : value - base[i];
    return { name, measure, variances, values: transformedValues(job, s).map(departure) };
  });
  return withColumns(stageJob(job, surfaces, anomalyVariables(job.spec)), ofAnomalies(job.spec));
}

/** The anomalies' result, with the data, the fitted values and the variances of the whole model. */
function combinedResult(
  job: Job,
  s: number,
  normal: SurfaceResult,
  anomaly: SurfaceResult,
): SurfaceResult {
  const asRatio = isRatio(job.spec);
  const data = transformedValues(job, s).map((value, i) =>
    Number.isNaN(anomaly.data[i]) ? NaN : value
  );
  const fitted = anomaly.fitted.map((value, i) => combined(asRatio, normal.fitted[i], value));
  const whole = (key: "gcv" | "variance" | "gml" | "gmlVariance" | "mse"): number => {
    const [first, second] = [normal, anomaly].map((
      { statistics },
    ): Estimate => [statistics.mean, Math.sqrt(Math.max(0, statistics[key]))]);
    return combinedError(asRatio, first, second) ** 2;
  };
  const slopes = job.spec.variables.flatMap(({ role }, v) => {
    if (role !== "covariate") return [];
    const among = (kept: number[]): number =>
      kept.filter((k) => job.spec.variables[k].role === role).indexOf(v);
    const first = normal.statistics.covariates[among(ofNormals(job.spec))];
    const second = anomaly.statistics.covariates[among(ofAnomalies(job.spec))];
    const [ofFirst, ofSecond] = asRatio
      ? [anomaly.statistics.mean, normal.statistics.mean]
      : [1, 1];
    return [{
      coefficient: ofFirst * (first?.coefficient ?? 0) + ofSecond * (second?.coefficient ?? 0),
      standardError: Math.hypot(
        ofFirst * (first?.standardError ?? 0),
        ofSecond * (second?.standardError ?? 0),
      ),
    }];
  });
  const statistics: Statistics = {
    ...anomaly.statistics,
    ...summarise(data, job.stations.surfaces[s].variances),
    msr: rootMeanSquare(fitted.map((value, i) => value - data[i])) ** 2,
    gcv: whole("gcv"),
    variance: whole("variance"),
    gml: whole("gml"),
    gmlVariance: whole("gmlVariance"),
    mse: whole("mse"),
    covariates: slopes,
  };
  return { ...anomaly, statistics, data, fitted };
}

function fit(job: Job, monitor?: Monitor): Fit & { state: AnomalyState } {
  const own = normalsOf(job);
  const normals = splineKind.fit(normalsJob(job, own), partMonitor(monitor, () => "normals"));
  const second = anomalyJob(job, own, normals.results.map(({ fitted }) => fitted));
  const anomalies = splineKind.fit(second, partMonitor(monitor, () => "anomalies"));
  const results = anomalies.results.map((result, s) =>
    combinedResult(job, s, normals.results[own.seasonOf[s]], result)
  );
  const surfaces = anomalies.surfaces.map((surface, s) => {
    const { statistics, data } = results[s];
    return {
      ...surface,
      ...factsOf(job.stations.surfaces[s]),
      range: usedRange(job.stations.surfaces[s], data),
      noiseVariance: statistics.variance * statistics.meanRelativeVariance,
    };
  });
  const state: AnomalyState = {
    kind: "anomalies",
    normals: stageOf(normals),
    anomalies: stageOf(anomalies),
    seasonOf: own.seasonOf,
    ownNormals: own.values,
    records: own.records,
  };
  return { ...job, surfaces, state, results };
}

function normalsPredictor(
  { spec }: Model,
  state: AnomalyState,
  options: PredictOptions,
): Predictor {
  return new Predictor(
    splineOfStage(state.normals, spec, ofNormals(spec).map((v) => spec.variables[v])),
    options,
  );
}

function calculator(model: Model, state: AnomalyState, asked: CalculatorOptions = {}): Calculator {
  const { spec } = model;
  const { surfaces = [...model.surfaces.keys()] } = asked;
  const options = { ...asked, fullCorrection: spec.unbiased };
  const needs = needsOf(options, spec.transformation);
  const seasons = [...new Set(surfaces.map((s) => state.seasonOf[s]))];
  const places = surfaces.map((s) => seasons.indexOf(state.seasonOf[s]));
  const first = normalsPredictor(model, state, { ...options, surfaces: seasons });
  const second = new Predictor(splineOfStage(state.anomalies, spec, anomalyVariables(spec)), {
    ...options,
    surfaces,
  });
  const noise = surfaces.map((s) => model.surfaces[s].noiseVariance);
  return {
    predict(columns, variances, local): Prediction {
      const normals = first.latent(ofNormals(spec).map((v) => columns[v]), needs);
      const anomalies = second.latent(ofAnomalies(spec).map((v) => columns[v]), needs, variances);
      const whole = combineLatent(isRatio(spec), normals, anomalies, places);
      return byLayer(finish(whole, spec.transformation, noise, options, local), options);
    },
    get beyondLimits(): number {
      return second.beyondLimits;
    },
    [Symbol.dispose](): void {
      first[Symbol.dispose]();
      second[Symbol.dispose]();
    },
  };
}

/** Each station is left out of both stages. The other stations keep the normals that they have. */
function leaveOneOut(whole: Fit, state: AnomalyState, options: HoldOutRequest = {}): HeldOut[] {
  const own = {
    names: state.ownNormals.map(() => "normals"),
    seasonOf: state.seasonOf,
    values: state.ownNormals,
    records: state.records,
  };
  const first = normalsJob(whole, own);
  using predictor = normalsPredictor(whole, state, {
    exact: true,
    anusplinErrors: options.anusplinErrors,
  });
  const unseen = predictor.latent(first.stations.columns, { model: false, prediction: true });
  // The normals' surfaces are seasons, not dates.
  const ofSeasons = { ...options, surfaces: options.surfaces?.map((s) => state.seasonOf[s]) };
  const without = heldNormals(first, state.normals, { unseen, records: own.records }, ofSeasons);
  const normals = {
    values: without.map(({ values }) => values),
    prediction: without.map(({ errors }) => errors),
  };
  const second = leaveOutOfStage(state.anomalies, anomalyJob(whole, own, unseen.values), options);
  const anomalies = {
    values: second.map(({ values }) => values),
    prediction: second.map(({ errors }) => errors),
  };
  combineLatent(isRatio(whole.spec), normals, anomalies, state.seasonOf);
  return second;
}

function estimator(model: Model): Estimator {
  const state = model.state as AnomalyState;
  return {
    inputs: model.spec.variables,
    size: sizeOf(state.normals, state.anomalies),
    layers: (options) => splineLayers(model.spec.transformation, options),
    calculator: (options) => withNames(model, () => calculator(model, state, options)),
    holdOut: (groups, options) =>
      groups
        ? holdOutByFits(model as Fit, groups, anomalyKind, options)
        : withOriginals(model, leaveOneOut(model as Fit, state, options)),
  };
}

function describe(spec: Spec): KindDescription {
  const { from, to, scale = 1 } = spec.stages!.anomalies!;
  const departures = isRatio(spec) ? "ratios to" : "differences from";
  const methods = [
    `Normals for ${from}–${to} were interpolated first, and then each date's ${departures} them ` +
    "(Willmott and Robeson, 1995).",
  ];
  if (scale !== 1) {
    methods.push(`For those, elevation's spline variable was multiplied by ${scale}.`);
  }
  return {
    clauses: [`as anomalies from the normals of ${from} to ${to}`],
    methods,
    stages: { names: "normals and anomalies", shown: "anomalies" },
  };
}

/** Its entry in the list of kinds. */
export const anomalyKind: Kind<AnomalyState> = {
  name: "anomalies",
  isAskedBy: ({ stages }) => stages?.anomalies !== undefined,
  describe,
  check: (job) => splineKind.check(normalsJob(job, normalsOf(job))),
  fit,
  estimator,
};
