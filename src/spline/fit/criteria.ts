/** The sums that a value of rho implies, and the statistics made from them. */
import type { Decomposition } from "../basis/decomposition.ts";
import type { Curve } from "../model.ts";
import type { Smoothing } from "../problem.ts";

/** With A the influence matrix and z the scaled data. */
export interface Sums {
  /** |(I − A) z|² */
  squares: number;
  /** tr(I − A) */
  freedom: number;
  /** zᵀ(I − A) z */
  quadratic: number;
  /** ln det⁺(I − A) */
  logDeterminant: number;
}

/** One surface as a function of rho. */
export interface Profile {
  points: number;
  terms: number;
  meanRelativeVariance: number;
  /** The range of log10 rho over which the fit changes. */
  span: [number, number];
  sumsAt(rho: number): Sums;
}

/** The statistics at one rho. `signal` and `error` are degrees of freedom; the rest are squares. */
export interface Criteria {
  signal: number;
  error: number;
  gcv: number;
  msr: number;
  variance: number;
  mse: number;
  gml: number;
  gmlVariance: number;
}

/** At the ends of the span the signal is within about 0.001 of its limit. */
const DECADES_BEYOND = 3.5;
/** A rho nearer than this factor to the rounding errors would fit them. */
const ABOVE_ROUNDING = 30;
/** A running product is turned into a logarithm here, well before it could underflow. */
const LEAST_PRODUCT = 1e-150;
/** How finely log10 rho is scanned. */
export const STEPS_A_DECADE = 10;

/** The range of log10 rho over which a fit on this decomposition changes. */
export function spanOf({ eigenvalues, factors }: Decomposition): [number, number] {
  const positive = eigenvalues.filter((value) => value > 0).sort();
  const low = Math.log10(positive[0] ?? 1) - DECADES_BEYOND;
  const high = Math.log10(positive.at(-1) ?? 1) + DECADES_BEYOND;
  const floor = Math.log10(ABOVE_ROUNDING * factors.rounding);
  return [Math.max(low, floor), high];
}

/** Whole tenths of a decade that cover a span. */
export function scanGrid([low, high]: [number, number]): Float64Array {
  const first = Math.floor(low * STEPS_A_DECADE);
  const last = Math.ceil(high * STEPS_A_DECADE);
  return Float64Array.from({ length: last - first + 1 }, (_, i) => (first + i) / STEPS_A_DECADE);
}

/** The data in the eigenbasis, and what lies outside it, which no rho can fit. */
export interface Spectrum {
  eigenvalues: Float64Array;
  coordinates: Float64Array;
  restSquares: number;
  restFreedom: number;
}

/** O(knots). */
export function spectralSums(spectrum: Spectrum, rho: number): Sums {
  const { eigenvalues, coordinates, restSquares, restFreedom } = spectrum;
  let squares = restSquares;
  let quadratic = restSquares;
  let freedom = restFreedom;
  let logDeterminant = 0;
  let product = 1;
  for (let j = 0; j < eigenvalues.length; j++) {
    const share = rho / (eigenvalues[j] + rho);
    const residual = share * coordinates[j];
    squares += residual * residual;
    quadratic += residual * coordinates[j];
    freedom += share;
    product *= share;
    if (product < LEAST_PRODUCT) {
      logDeterminant += Math.log(product);
      product = 1;
    }
  }
  return { squares, freedom, quadratic, logDeterminant: logDeterminant + Math.log(product) };
}

/** `smoothing` matters only when it gives sigma, which then stands for the noise in `mse`. */
export function criteriaOf(
  profile: Pick<Profile, "points" | "terms" | "meanRelativeVariance">,
  sums: Sums,
  smoothing?: Smoothing,
): Criteria {
  const { points, terms, meanRelativeVariance } = profile;
  const { squares, freedom } = sums;
  const msr = squares / points;
  const variance = squares / freedom;
  const noise = smoothing?.method === "mse" ? smoothing.sigma ** 2 : variance;
  const gmlVariance = sums.quadratic / (points - terms);
  return {
    signal: points - freedom,
    error: freedom,
    gcv: meanRelativeVariance * points * variance / freedom,
    msr,
    variance,
    mse: msr - 2 * noise * freedom / points + noise,
    gml: gmlVariance * Math.exp(-sums.logDeterminant / (points - terms)),
    gmlVariance,
  };
}

/** GCV, GML and the signal at each log10 rho. */
export function curveOf(profile: Profile, logRho: Float64Array): Curve {
  const rows = Array.from(logRho, (x) => criteriaOf(profile, profile.sumsAt(10 ** x)));
  const of = (key: keyof Criteria): Float64Array => Float64Array.from(rows, (row) => row[key]);
  return { logRho, gcv: of("gcv"), gml: of("gml"), signal: of("signal") };
}
