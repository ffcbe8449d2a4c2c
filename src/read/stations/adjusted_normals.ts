/** Normals that allow for the years that a station lacks, by what its neighbours had in them. */
import { sumOf } from "../../base/arrays.ts";
import { mean } from "../../base/summaries.ts";
import type { Neighbour } from "../../spline/knots/neighbours.ts";
import { PointTree } from "../../spline/mod.ts";

/** Each year is judged by the nearest few that have it, among so many. */
const NEIGHBOURS = { used: 6, listed: 30 };
/** The neighbours' normals are adjusted too, so the work is repeated. */
const ROUNDS = 3;
/** One dry month must not multiply a station's rain without limit: it leans on this share of a usual year. */
const STEADYING = 0.5;

/** One month's values in each year, at each site. */
type Years = Float64Array[];

/** Adjusts the normals of one network. */
export class YearAdjuster {
  readonly #nearest: Neighbour[][] = [];

  /** `points` are the sites that have a position and any value. */
  constructor(coordinates: Float64Array[], readonly points: number[]) {
    const tree = new PointTree({ coordinates, points });
    const count = Math.min(NEIGHBOURS.listed, points.length - 1);
    for (const site of points) this.#nearest[site] = count > 0 ? tree.nearest(site, count) : [];
  }

  /** A year's departure from normal around a site, as a difference or a ratio. */
  #departureAt(
    site: number,
    values: Float64Array,
    normals: Float64Array,
    asRatio: boolean,
  ): number {
    const nearest = this.#nearest[site];
    // Keeps a station next door from having the only say.
    const reach = nearest[Math.min(NEIGHBOURS.used, nearest.length) - 1]?.distance / 2 || 1;
    let observed = 0;
    let usual = 0;
    let weights = 0;
    let count = 0;
    for (const { point, distance } of nearest) {
      if (Number.isNaN(values[point])) continue;
      const weight = 1 / (reach + distance) ** 2;
      observed += weight * values[point];
      usual += weight * normals[point];
      weights += weight;
      if (++count === NEIGHBOURS.used) break;
    }
    if (asRatio) return usual > 0 ? observed / usual : 1;
    return count > 0 ? (observed - usual) / weights : 0;
  }

  /** `plain` has each site's mean over its own years. A site that has every year keeps it. */
  adjust(years: Years, plain: Float64Array, asRatio: boolean): Float64Array {
    const lacking = this.points.filter((site) =>
      !Number.isNaN(plain[site]) && years.some((values) => Number.isNaN(values[site]))
    );
    let normals = plain;
    for (let round = 0; round < ROUNDS; round++) {
      const next = plain.slice();
      for (const site of lacking) {
        const all = years.map((values) => this.#departureAt(site, values, normals, asRatio));
        const own = all.filter((_, year) => !Number.isNaN(years[year][site]));
        const usual = mean(all);
        const steadied = (sumOf(own) + STEADYING * usual) / (own.length + STEADYING);
        next[site] = asRatio
          ? plain[site] * (usual / steadied || 1)
          : plain[site] + usual - mean(own);
      }
      normals = next;
    }
    return normals;
  }
}
