/** What the engine fits: arrays and settings, with no names. */

/** A change of scale applied to a variable before the spline sees it. */
export type VariableTransform =
  /** x/a, and a·x. */
  | { kind: "divide" | "multiply"; a: number }
  /** a·ln(x + b), (x/b)^a, a·exp(x/b), and a·tanh(x/b). */
  | { kind: "log" | "power" | "exp" | "tanh"; a: number; b: number }
  /**
   * Anisotropy: an "angle" (degrees anticlockwise) on one spline variable, and a "factor" on the
   * next, by which distance along that direction is divided.
   */
  | { kind: "angle" | "factor"; a: number }
  /**
   * The sphere: two spline variables in degrees, with the network's centre as `a`. They become
   * three coordinates whose distances are chords, in degrees of arc.
   */
  | { kind: "longitude" | "latitude"; a: number };

/** "linear" is −r with only a constant unpenalised, whatever the order and the dimensions. */
export type Kernel = "thin-plate" | "linear";

/** An independent variable. */
export interface Dimension {
  role: "spline" | "covariate";
  /** Whether it takes different values for each surface. */
  perSurface?: boolean;
  /** Inclusive, before the transform. Points beyond the limits and margins are ignored. */
  limits?: { low: number; high: number; lowMargin: number; highMargin: number };
  transform?: VariableTransform;
}

/** A variable's value at each point, before its transform; one array a surface if `perSurface`. */
export type Column = Float64Array | Float64Array[];

/** What is done to the data values before fitting. */
export type Transformation = "none" | "log" | "sqrt" | "occurrence";

/** How rho is chosen. */
export type Smoothing =
  | { method: "gcv" | "gml" }
  | { method: "rho"; rho: number }
  | { method: "signal"; signal: number }
  /** Least mean square error, given the standard deviation of the data errors. */
  | { method: "mse"; sigma: number };

/** One surface's data, and how it is smoothed. */
export interface SurfaceProblem {
  /** One a point, in original units. NaN is missing; so is a value that cannot be transformed. */
  values: Float64Array;
  /** Relative error variances, positive wherever there is a value. Omitted, all are 1. */
  variances?: Float64Array;
  /** 1 where the user has flagged the value, which is then left out. */
  flags?: Uint8Array;
  smoothing: Smoothing;
}

/** Every array has an element for each point. */
export interface Problem {
  /** In any order of roles. */
  variables: Dimension[];
  /** One for each variable. A point with a NaN here is ignored. */
  columns: Column[];
  surfaces: SurfaceProblem[];
  transformation: Transformation;
  /** The order of the derivative that is penalised. */
  order: number;
  /** Default: the thin plate. */
  kernel?: Kernel;
  /** One rho for all surfaces, by the mean of their criteria. They must share a method. */
  commonRho?: boolean;
  /** Draws each surface's rho towards the common one. They must share GCV or GML. */
  poolRho?: boolean;
  /** Indices of the points that are knots. Omitted, each surface's knots are its own data points. */
  knots?: number[];
  /** Fits overlapping patches, each with this many stations in its core, and blends them. */
  patches?: number;
}
