/** Fitted models. All are immutable plain data, which survive `structuredClone`. */
import type { Dimension, Problem, Transformation } from "./problem.ts";
import type { Patch } from "./spline.ts";

/** What is kept of a surface beside its coefficients. */
export interface SurfaceSummary {
  rho: number;
  /** The variance of a new observation about the surface, on the transformed scale. */
  noiseVariance: number;
  /** The lowest and highest data value, in original units, where known. */
  range?: [number, number];
  /** As in the surface's result, for a model that is kept without its results. */
  boundary?: "smooth" | "rough";
  /** How many patches' own searches for rho ended at each end. */
  patchesAtBoundary?: { rough: number; smooth: number };
}

/** All that prediction needs. */
export interface SplineModel {
  variables: Dimension[];
  transformation: Transformation;
  order: number;
  surfaces: SurfaceSummary[];
  /** The engine's own business. An ordinary fit is one patch that covers everything. */
  patches: Patch[];
}

/** One surface's row of each table in the log, on the transformed scale. */
export interface Statistics {
  points: number;
  rho: number;
  signal: number;
  /** Degrees of freedom left for the error: points − signal. */
  error: number;
  mean: number;
  standardDeviation: number;
  meanRelativeVariance: number;
  gcv: number;
  msr: number;
  variance: number;
  mse: number;
  gml: number;
  /** The VAR of the GML row. */
  gmlVariance: number;
  /** In the order of the covariates among the variables, per unit after their transforms. */
  covariates: { coefficient: number; standardError: number }[];
}

/** The criteria over the whole spectrum, at even steps of 0.1 or less in log10 rho. */
export interface Curve {
  logRho: Float64Array;
  gcv: Float64Array;
  gml: Float64Array;
  signal: Float64Array;
}

/** All that fitting found for one surface. */
export interface SurfaceResult {
  statistics: Statistics;
  /** Set when the search ended at an end of the spectrum: the guide's asterisk. */
  boundary?: "smooth" | "rough";
  /** log10 rho of the criterion's other local minima. */
  otherMinima: number[];
  /** All surfaces of a fit share one `logRho`. */
  curve: Curve;
  /** The transformed value at each point; NaN where it was not used, for whatever reason. */
  data: Float64Array;
  /** The surface at each point, transformed; NaN only beyond the limits. Residual = fitted − data. */
  fitted: Float64Array;
}

/** A model with the job that made it and all that inspection needs. */
export interface SplineFit extends SplineModel {
  job: Problem;
  /** One for each surface. */
  results: SurfaceResult[];
}
