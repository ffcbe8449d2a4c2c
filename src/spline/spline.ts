/** The inside of a model: plain data, stored as it stands. */
import type { Banded, Reflectors } from "../linalg/mod.ts";
import type { Frame } from "./basis/basis.ts";

/** Where the data are and how they are weighted: all that a decomposition depends on. */
export interface Design {
  frame: Frame;
  /** Each row's index in the job. */
  rows: Int32Array;
  /** Column-major, in the frame: spline variables, then covariates. */
  points: Float64Array;
  /** 1/√(relative variance), for each row. */
  scales: Float64Array;
  /** Laid out as `points`. Omitted when every row is a knot: an exact fit. */
  knots?: Float64Array;
}

/** The costly part of a decomposition. See decomposition.ts for the symbols. */
export interface Factors {
  /** Z is the last columns of this Q. */
  constraint: Reflectors;
  /** L, packed; only with knots. */
  penalty?: Float64Array;
  reduced: Banded;
  /** Rᵀ, where the scaled terms at the data are Q₁R. */
  terms: Float64Array;
  /** H, with a row for each term. */
  overlap: Float64Array;
  /** A bound on the rounding error in an eigenvalue. */
  rounding: number;
}

/** What standard errors need. */
export interface Covariance {
  design: Design;
  /** Left out when they would take too much room; they are then worked out again when needed. */
  factors?: Factors;
  /** For each of the spline's surfaces, the design's rows at which it has no value. */
  gaps: Int32Array[];
}

/** Surfaces that share one basis. */
export interface Spline {
  /** Indices into the model's surfaces. The arrays below follow this order. */
  surfaces: number[];
  frame: Frame;
  /** Column-major, in the frame: spline variables only. */
  knots: Float64Array;
  /** For each surface, a coefficient for each function of the basis. */
  coefficients: Float64Array[];
  rho: number[];
  /** σ²: a data error's variance is this times its relative variance. */
  variance: number[];
  /** σ² times the mean relative variance: the variance of a new observation. */
  noise: number[];
  covariance?: Covariance;
}

/** A patch's weight rises from 0 to 1 as a variable crosses from `from` to `to`. */
export interface Ramp {
  /** An index into the model's variables, which is taken after its transform. */
  variable: number;
  from: number;
  to: number;
  /** Where stations are sparse, both ends move outwards. Omitted, the ramp is the same all along. */
  widening?: Widening;
}

/** How far each end of a ramp moves, at some places along its cut. Beyond those it stays. */
export interface Widening {
  /** The variable that runs along the cut. */
  along: number;
  /** In increasing order. */
  places: number[];
  amounts: number[];
}

/** A region's own fit. Its weight is the product of its ramps; with none, it covers everything. */
export interface Patch {
  ramps: Ramp[];
  splines: Spline[];
}
