/** Choosing rho. */
import { rangeOf } from "../../base/arrays.ts";
import type { SurfaceResult } from "../model.ts";
import type { Smoothing } from "../problem.ts";
import { criteriaOf, type Profile, scanGrid } from "./criteria.ts";

export interface RhoChoice extends Pick<SurfaceResult, "boundary" | "otherMinima"> {
  rho: number;
}

/** One surface whose rho is to be chosen. */
export interface Smoothable {
  profile: Profile;
  smoothing: Smoothing;
}

/** A dip shallower than this share of the criterion is rounding, not a minimum. */
const LEAST_DIP = 1e-6;
const LEAST_CRITERION = 1e-200;
/** A log likelihood that is less by no more than this is as good. */
const AS_GOOD = 0.1;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

function goldenSection(f: (x: number) => number, low: number, high: number): number {
  let a = high - GOLDEN * (high - low);
  let b = low + GOLDEN * (high - low);
  let fa = f(a);
  let fb = f(b);
  while (high - low > 1e-6) {
    if (fa < fb) {
      high = b;
      b = a;
      fb = fa;
      fa = f(a = high - GOLDEN * (high - low));
    } else {
      low = a;
      a = b;
      fa = fb;
      fb = f(b = low + GOLDEN * (high - low));
    }
  }
  return (low + high) / 2;
}

/** Indices of the interior minima: each has a real rise on both sides. */
function interiorMinima(values: Float64Array): number[] {
  const minima: number[] = [];
  let falling = false;
  let extreme = 0;
  values.forEach((value, i) => {
    const change = value - values[extreme];
    const real = Math.abs(change) > LEAST_DIP * Math.abs(value);
    if (falling ? change < 0 : change > 0) {
      extreme = i;
    } else if (real) {
      if (falling) minima.push(extreme);
      falling = !falling;
      extreme = i;
    }
  });
  return minima;
}

/** The smoothest interior minimum, unless the smooth end is lower still. */
function smoothestMinimum(f: (logRho: number) => number, grid: Float64Array): RhoChoice {
  const values = grid.map(f);
  const minima = interiorMinima(values);
  const last = grid.length - 1;
  const best = values[last] <= values[minima.at(-1) ?? 0] ? last : minima.at(-1) ?? 0;
  const otherMinima = minima.filter((i) => i !== best).map((i) => grid[i]);
  if (best === 0 || best === last) {
    return { rho: 10 ** grid[best], boundary: best ? "smooth" : "rough", otherMinima };
  }
  return { rho: 10 ** goldenSection(f, grid[best - 1], grid[best + 1]), otherMinima };
}

function reachSignal(excess: (logRho: number) => number, grid: Float64Array): RhoChoice {
  let low = grid[0];
  let high = grid.at(-1)!;
  if (excess(low) <= 0) return { rho: 10 ** low, boundary: "rough", otherMinima: [] };
  if (excess(high) >= 0) return { rho: 10 ** high, boundary: "smooth", otherMinima: [] };
  while (high - low > 1e-10) {
    const middle = (low + high) / 2;
    if (excess(middle) > 0) low = middle;
    else high = middle;
  }
  return { rho: 10 ** low, otherMinima: [] };
}

export function joinSpans(profiles: Profile[]): [number, number] {
  return profiles.reduce<[number, number]>(
    ([low, high], { span }) => [Math.min(low, span[0]), Math.max(high, span[1])],
    [Infinity, -Infinity],
  );
}

/** One rho for these surfaces, by the mean of their criteria. */
export function chooseRho(candidates: Smoothable[]): RhoChoice {
  const [{ smoothing: first }] = candidates;
  if (first.method === "rho") return { rho: first.rho, otherMinima: [] };
  const total = (logRho: number): number =>
    candidates.reduce((sum, { profile, smoothing }) => {
      const criteria = criteriaOf(profile, profile.sumsAt(10 ** logRho), smoothing);
      return sum + criteria[first.method] - (smoothing.method === "signal" ? smoothing.signal : 0);
    }, 0);
  const grid = scanGrid(joinSpans(candidates.map(({ profile }) => profile)));
  return first.method === "signal" ? reachSignal(total, grid) : smoothestMinimum(total, grid);
}

/** The standard deviation, in decades, of the prior that draws a surface's rho to the common one. */
export const PRIOR_SPREAD = 0.5;

/**
 * Each surface's rho, drawn towards the common one. Half the degrees of freedom times the logarithm
 * of GML is minus the log likelihood, and GCV stands in for it likewise.
 */
export function poolRho(candidates: Smoothable[]): RhoChoice[] {
  const { method } = candidates[0].smoothing;
  if (method !== "gcv" && method !== "gml") return candidates.map((each) => chooseRho([each]));
  const grid = scanGrid(joinSpans(candidates.map(({ profile }) => profile)));
  const costs = candidates.map(({ profile }) => {
    const criterion = (logRho: number): number =>
      criteriaOf(profile, profile.sumsAt(10 ** logRho))[method];
    const cost = (logRho: number): number =>
      (profile.points - profile.terms) / 2 * Math.log(criterion(logRho));
    // A constant surface has no likelihood.
    return criterion(grid.at(-1)!) > LEAST_CRITERION ? cost : (): number => 0;
  });
  const tables = costs.map((cost) => grid.map(cost));
  const totals = grid.map((_, i) => tables.reduce((sum, table) => sum + table[i], 0));
  // Where the total is flat towards the rough end, the common rho is the smoothest that is as good.
  const least = rangeOf(totals)[0];
  const centre = grid[totals.findLastIndex((total) => total <= least + AS_GOOD)];
  const prior = (logRho: number): number => ((logRho - centre) / PRIOR_SPREAD) ** 2 / 2;
  return tables.map((table, s): RhoChoice => {
    const posterior = table.map((cost, i) => cost + prior(grid[i]));
    const best = posterior.indexOf(rangeOf(posterior)[0]);
    if (best === 0 || best === grid.length - 1) {
      return { rho: 10 ** grid[best], boundary: best === 0 ? "rough" : "smooth", otherMinima: [] };
    }
    const logRho = goldenSection((x) => costs[s](x) + prior(x), grid[best - 1], grid[best + 1]);
    return { rho: 10 ** logRho, otherMinima: [] };
  });
}
