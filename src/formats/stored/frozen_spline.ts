/**
 * The engine's numbers as formats 1 and 2 hold them. These types never change: if the engine's do,
 * the codecs stop compiling until they convert.
 */

/** A change of scale of a variable. */
export type StoredTransform =
  | { kind: "divide" | "multiply" | "angle" | "factor" | "longitude" | "latitude"; a: number }
  | { kind: "log" | "power" | "exp" | "tanh"; a: number; b: number };

/** What the engine knows of a variable. */
export interface StoredDimension {
  role: "spline" | "covariate";
  perSurface?: boolean;
  limits?: { low: number; high: number; lowMargin: number; highMargin: number };
  transform?: StoredTransform;
}

/** Of the values. */
export type StoredTransformation = "none" | "log" | "sqrt" | "occurrence";

/** How rho was chosen. */
export type StoredSmoothing =
  | { method: "gcv" | "gml" }
  | { method: "rho"; rho: number }
  | { method: "signal"; signal: number }
  | { method: "mse"; sigma: number };

/** One surface's data. */
export interface StoredValues {
  name: string;
  values: Float64Array;
  variances?: Float64Array;
  flags?: Uint8Array;
}

interface StoredFrame {
  dimensions: number;
  order: number;
  /** These two, and the transforms for the sphere, came with format 2. */
  onSphere?: boolean;
  isLinear?: boolean;
  centre: number[];
  scale: number[];
}

interface StoredReflectors {
  size: number;
  count: number;
  vectors: Float64Array;
}

/** What errors need; a .cov has one for each spline. */
export interface StoredCovariance {
  design: {
    frame: StoredFrame;
    rows: Int32Array;
    points: Float64Array;
    scales: Float64Array;
    knots?: Float64Array;
  };
  factors?: {
    constraint: StoredReflectors;
    penalty?: Float64Array;
    reduced: { width: number; band: Float64Array; reflectors: StoredReflectors };
    terms: Float64Array;
    overlap: Float64Array;
    rounding: number;
  };
  gaps: Int32Array[];
}

/** Surfaces that share one basis. */
export interface StoredSpline {
  surfaces: number[];
  frame: StoredFrame;
  knots: Float64Array;
  coefficients: Float64Array[];
  rho: number[];
  variance: number[];
  noise: number[];
  covariance?: StoredCovariance;
}

/** The criteria against rho; an .opt has one for each surface. */
export type StoredCurve = Record<"logRho" | "gcv" | "gml" | "signal", Float64Array>;

type Figure =
  | "points"
  | "rho"
  | "signal"
  | "error"
  | "mean"
  | "standardDeviation"
  | "meanRelativeVariance"
  | "gcv"
  | "msr"
  | "variance"
  | "mse"
  | "gml"
  | "gmlVariance";

/** One surface's statistics and fitted values. */
export interface StoredResult {
  statistics: Record<Figure, number> & {
    covariates: { coefficient: number; standardError: number }[];
  };
  boundary?: "smooth" | "rough";
  otherMinima: number[];
  curve: StoredCurve;
  data: Float64Array;
  fitted: Float64Array;
}
