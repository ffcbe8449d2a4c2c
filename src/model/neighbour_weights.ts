/** Each of a surface's values as its neighbours predict it, in the spline's own measure of distance. */
import { sumOf } from "../base/arrays.ts";
import { withinLimits } from "../spline/mod.ts";
import { LEAST_NEIGHBOURS, LocalKriging, NEIGHBOURS } from "./local_kriging.ts";
import { placesOf } from "./neighbourhood.ts";
import type { Job } from "./spec.ts";

/** As a share of the distance between stations. */
const NUGGET = 0.3;

/** One surface's values, each with what predicts it from its neighbours. */
export interface NeighbourWeights {
  sites: number[];
  /** NEIGHBOURS for each of the sites. */
  neighbours: Int32Array;
  weights: Float64Array;
  /** Of each prediction, but for a factor. */
  variances: number[];
}

/** For the sites that have a value, and enough neighbours with one. */
export function weightsOf(kriging: LocalKriging, values: Float64Array): NeighbourWeights {
  const present = kriging.sites.filter((site) => !Number.isNaN(values[site]));
  const neighbours = new Int32Array(NEIGHBOURS * present.length).fill(present[0]);
  const weights = new Float64Array(neighbours.length);
  const sites: number[] = [];
  const variances: number[] = [];
  for (const site of present) {
    if (!kriging.weigh(site, values)) continue;
    kriging.copyTo(neighbours, weights, NEIGHBOURS * sites.length);
    sites.push(site);
    variances.push(kriging.variance);
  }
  return { sites, neighbours, weights, variances };
}

/** What the neighbours of the k-th site give. */
export function expectedAt(
  { neighbours, weights }: NeighbourWeights,
  k: number,
  values: Float64Array,
): number {
  let sum = 0;
  for (let j = k * NEIGHBOURS; j < (k + 1) * NEIGHBOURS; j++) {
    sum += weights[j] * values[neighbours[j]];
  }
  return sum;
}

/** For the sites that have any of these values. Undefined if they are too few. */
export function krigingOf(
  { spec, stations }: Job,
  surfaces: Float64Array[],
): LocalKriging | undefined {
  const places = placesOf(spec, stations.columns);
  const shared = [...spec.variables.keys()].filter((v) => !spec.variables[v].perSurface);
  if (places.length === 0) return undefined;
  const inside = withinLimits(
    shared.map((v) => spec.variables[v]),
    shared.map((v) => stations.columns[v]),
  );
  const counts = new Int32Array(stations.ids.length);
  for (const values of surfaces) {
    for (let site = 0; site < values.length; site++) counts[site] += +!Number.isNaN(values[site]);
  }
  // In an order that the table's own cannot change.
  const sites = [...counts.keys()].filter((site) => counts[site] > 0 && inside[site])
    .sort((a, b) => places.map((values) => values[a] - values[b]).find(Boolean) ?? 0);
  if (sites.length <= LEAST_NEIGHBOURS) return undefined;
  const layout = { axes: places.slice(0, 3), heights: places[3], searchScale: 1 };
  const kriging = new LocalKriging(layout, sites, sumOf(counts) / sites.length / surfaces.length);
  kriging.variogram = { nugget: NUGGET * kriging.spacing, heightScale: 1 };
  return kriging;
}
