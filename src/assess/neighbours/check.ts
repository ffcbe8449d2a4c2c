/**
 * Every value beside what its neighbours lead one to expect. It costs far less than a fit, and no
 * gross error can bend it beyond its own neighbourhood, so it can come before any model is tuned.
 */
import { pick, rangeOf, spreadOver, sumOf } from "../../base/arrays.ts";
import { mean, quantile } from "../../base/summaries.ts";
import {
  type Elsewhere,
  LEAST_NEIGHBOURS,
  LocalKriging,
  type Variogram,
} from "../../model/local_kriging.ts";
import { horizontalOf } from "../../model/place.ts";
import type { Job } from "../../model/spec.ts";
import { columnFor, transformValue, withinLimits } from "../../spline/mod.ts";
import { groundOf, type SiteLayout } from "./ground.ts";
import { clippedScale, robustSlopes } from "./robust.ts";

/** What is expected at a site, on the transformed scale, with the standard error of a sound value. */
export interface Expectation {
  value: number;
  error: number;
}

/** One of a job's values. */
export interface ValueAt {
  site: number;
  surface: number;
}

/** One surface's figures at some sites, in the order of `sites`. */
interface Judged {
  sites: number[];
  /** Data minus expected, over the variogram's standard error. */
  ratios: Float64Array;
  deviations: Float64Array;
  slopes: number[];
}

/** As multiples of the spacing; and in kilometres for each of height. The middle ones come first. */
const NUGGETS = [0.5, 0.1, 2];
const HEIGHT_SCALES = [100, 25, 400];
/** Neighbours are sought with this scale for height, whatever the variogram's. */
const SEARCH_SCALE = 50;
/** The variogram is chosen on about this many values, from at most so many surfaces. */
const SAMPLE = { values: 3000, surfaces: 24 };
/** A surface's scale leans on that of the whole record as much as on this many of its own values. */
const POOLING = 5;
/** A site is high if it is above a quantile of the heights by this share of their middle range. */
const HIGH = { share: 0.85, beyond: 0.75 };
/** A lapse rate holds to about this share above the heights that it was found at. */
const CURVATURE = 0.05;
/** With this share of zeros, data are like daily rain. */
const DRY_SHARE = 0.1;

/** It changes nothing in the job. Values are taken out of it through `remove`. */
export class NeighbourCheck {
  readonly ground: SiteLayout;
  readonly kriging: LocalKriging;
  /** For each surface, data minus expected on the transformed scale; NaN where it cannot be judged. */
  readonly misses: Float32Array[];
  /** How many values there are to judge. */
  readonly count: number;
  /** Whether so many values are 0 that most misses are too. */
  readonly isShowery: boolean;
  /** The variogram's standard error of each miss, which the surface's scale multiplies. */
  readonly #deviations: Float32Array[];
  readonly #slopes: number[][] = [];
  readonly #ownScales: { scale: number; count: number }[] = [];
  #scales: number[] = [];
  readonly #removed: Set<number>[];
  readonly #removedSites = new Set<number>();
  readonly #inside: Uint8Array[];
  /** How far each site is above all that it has listed, in kilometres. */
  readonly #rises: Float64Array;

  /** Undefined if the stations are too few to judge one another. */
  static of(job: Job): NeighbourCheck | undefined {
    if (job.spec.transformation === "occurrence" || horizontalOf(job.spec).length === 0) {
      return undefined;
    }
    const check = new NeighbourCheck(job);
    return check.kriging.sites.length > LEAST_NEIGHBOURS ? check : undefined;
  }

  private constructor(readonly job: Job) {
    const { spec: { variables }, stations: { surfaces, columns, ids } } = job;
    const hasOwn = variables.some(({ perSurface }) => perSurface);
    this.#inside = (hasOwn ? surfaces : [0]).map((_, s) => withinLimits(variables, columns, s));
    this.#removed = surfaces.map(() => new Set());
    this.misses = surfaces.map(() => new Float32Array(ids.length));
    this.#deviations = surfaces.map(() => new Float32Array(ids.length));
    this.ground = groundOf(job);
    const counts = new Int32Array(ids.length);
    let zeros = 0;
    for (const s of surfaces.keys()) {
      const data = this.dataOf(s);
      for (let site = 0; site < data.length; site++) {
        if (!Number.isNaN(data[site])) counts[site]++;
        if (data[site] === 0) zeros++;
      }
    }
    const total = sumOf(counts);
    const [x, y = x] = this.ground.axes;
    // In an order that the table's own cannot change.
    const sites = [...ids.keys()].filter((site) => counts[site] > 0)
      .sort((a, b) => x[a] - x[b] || y[a] - y[b]);
    this.count = total;
    this.isShowery = zeros >= DRY_SHARE * total;
    this.kriging = new LocalKriging(
      { ...this.ground, searchScale: SEARCH_SCALE },
      sites,
      total / sites.length / surfaces.length || 1,
    );
    const { heights = new Float64Array(ids.length) } = this.ground;
    this.#rises = new Float64Array(ids.length);
    for (const site of this.ground.heights ? sites : []) {
      this.#rises[site] = heights[site] - rangeOf(pick(heights, this.kriging.listedFor(site)))[1];
    }
  }

  /** The values that a fit would use, transformed, with those that have been removed among them. */
  dataOf(s: number): Float64Array {
    const { values, flags } = this.job.stations.surfaces[s];
    const { transformation } = this.job.spec;
    const inside = this.#inside[s] ?? this.#inside[0];
    const data = new Float64Array(values.length);
    for (let site = 0; site < data.length; site++) {
      data[site] = inside[site] && !flags?.[site]
        ? transformValue(transformation, values[site])
        : NaN;
    }
    return data;
  }

  /** The same, without them. */
  soundOf(s: number): Float64Array {
    const data = this.dataOf(s);
    for (const site of this.#removed[s]) data[site] = NaN;
    for (const site of this.#removedSites) data[site] = NaN;
    return data;
  }

  /** Stops a value, or with no surface all of a site's, from speaking for its neighbours. */
  remove(site: number, surface?: number): void {
    (surface === undefined ? this.#removedSites : this.#removed[surface]).add(site);
  }

  /** Undoes that. */
  restore(site: number, surface?: number): void {
    (surface === undefined ? this.#removedSites : this.#removed[surface]).delete(site);
  }

  isSiteRemoved(site: number): boolean {
    return this.#removedSites.has(site);
  }

  isValueRemoved(site: number, surface: number): boolean {
    return this.#removed[surface].has(site);
  }

  isRemoved(site: number, surface: number): boolean {
    return this.#removedSites.has(site) || this.#removed[surface].has(site);
  }

  #covariatesOf(s: number): Float64Array[] {
    return this.ground.covariates.map((column) => columnFor(column, s));
  }

  /** Each covariate is kriged as the data are, and the data's misses are regressed on the covariates'. */
  #judge(s: number, among: number[], known?: number[]): Judged {
    const { kriging } = this;
    const data = this.dataOf(s);
    const sound = this.soundOf(s);
    const covariates = this.#covariatesOf(s);
    const present = among.filter((site) => !Number.isNaN(data[site]));
    const [ratios, deviations, ...others] = [0, 1, ...covariates].map(() =>
      new Float64Array(present.length)
    );
    const sites: number[] = [];
    for (const site of present) {
      if (!kriging.weigh(site, sound)) continue;
      const k = sites.push(site) - 1;
      deviations[k] = Math.sqrt(kriging.variance);
      ratios[k] = (data[site] - kriging.estimate(sound)) / deviations[k];
      for (let c = 0; c < covariates.length; c++) {
        others[c][k] = (covariates[c][site] - kriging.estimate(covariates[c])) / deviations[k];
      }
    }
    const kept = [...sites.keys()].filter((k) => !Number.isNaN(sound[sites[k]]));
    const slopes = known ?? robustSlopes(others.map((own) => pick(own, kept)), pick(ratios, kept));
    others.forEach((own, c) => {
      for (let k = 0; k < sites.length; k++) ratios[k] -= slopes[c] * own[k];
    });
    const used = (all: Float64Array): Float64Array => all.subarray(0, sites.length);
    return { sites, ratios: used(ratios), deviations: used(deviations), slopes };
  }

  /** A dry value among dry neighbours says nothing of how far a wet one may miss. */
  #telling({ sites, ratios }: Judged, s: number): Float64Array {
    const { values } = this.job.stations.surfaces[s];
    return ratios.filter((_, k) =>
      !this.isRemoved(sites[k], s) && !(this.isShowery && values[sites[k]] === 0)
    );
  }

  /** Minus the log likelihood of a sample's misses, for each value. */
  #misfitOf(variogram: Variogram): number {
    const { sites } = this.kriging;
    const surfaces = spreadOver([...this.misses.keys()], SAMPLE.surfaces);
    const among = spreadOver(sites, Math.ceil(SAMPLE.values / surfaces.length));
    this.kriging.variogram = variogram;
    const judged = surfaces.map((s) => this.#judge(s, among));
    const ratios = judged.flatMap((each, k) => [...this.#telling(each, surfaces[k])]);
    const logs = judged.flatMap(({ deviations }) => Array.from(deviations, Math.log));
    return Math.log(clippedScale(ratios)) + mean(logs);
  }

  /** Chooses the variogram. Values that are wild in themselves should have been removed. */
  tune(): void {
    const { spacing } = this.kriging;
    const { heights } = this.ground;
    let best = { nugget: NUGGETS[0] * spacing, heightScale: HEIGHT_SCALES[0] };
    let least = this.#misfitOf(best);
    const changes = [
      ...HEIGHT_SCALES.slice(heights ? 1 : Infinity).map((heightScale) => ({ heightScale })),
      ...NUGGETS.slice(1).map((share) => ({ nugget: share * spacing })),
    ];
    for (const change of changes) {
      const misfit = this.#misfitOf({ ...best, ...change });
      if (!(misfit < least)) continue;
      best = { ...best, ...change };
      least = misfit;
    }
    this.kriging.variogram = best;
  }

  #store(s: number, { sites, ratios, deviations }: Judged): void {
    sites.forEach((site, k) => {
      this.misses[s][site] = ratios[k] * deviations[k];
      this.#deviations[s][site] = deviations[k];
    });
  }

  #rescale(s: number): void {
    const sites = this.kriging.sites.filter((site) => !Number.isNaN(this.misses[s][site]));
    const ratios = Float64Array.from(
      sites,
      (site) => this.misses[s][site] / this.#deviations[s][site],
    );
    const telling = this.#telling({ sites, ratios } as Judged, s);
    this.#ownScales[s] = { scale: clippedScale(telling) || 0, count: telling.length };
  }

  /** Gives each surface its scale, from its own and from those of its measure's other surfaces. */
  poolScales(): void {
    const { surfaces } = this.job.stations;
    for (const members of Map.groupBy(surfaces.keys(), (s) => surfaces[s].measure).values()) {
      const own = members.map((s) => this.#ownScales[s]);
      const total = sumOf(own.map(({ count }) => count));
      const common = sumOf(own.map(({ scale, count }) => count * scale ** 2)) / total;
      members.forEach((s, k) => {
        const { scale, count } = own[k];
        const pooled = (count * scale ** 2 + POOLING * common) / (count + POOLING);
        // A lone shower on a dry day is no error, however well the rest of that day is predicted.
        this.#scales[s] = Math.sqrt(this.isShowery ? pooled + common : pooled);
      });
    }
  }

  /** The sites that may have one of these for a neighbour. */
  sitesAround(changed: Set<number>): number[] {
    const { kriging } = this;
    return kriging.sites.filter((site) =>
      kriging.listedFor(site).some((other) => changed.has(other))
    );
  }

  /** Judges a surface afresh; or only some of its sites again, by the same slopes. `poolScales` must follow. */
  judge(s: number, only?: number[]): void {
    const { sites } = this.kriging;
    const isPart = only !== undefined && 2 * only.length < sites.length;
    const judged = isPart ? this.#judge(s, only, this.#slopes[s]) : this.#judge(s, sites);
    if (!isPart) this.misses[s].fill(NaN);
    this.#slopes[s] = judged.slopes;
    this.#store(s, judged);
    this.#rescale(s);
  }

  /** The standard error of a miss. */
  errorOf(site: number, s: number): number {
    const error = this.#deviations[s][site] * this.#scales[s];
    const rise = this.#rises[site];
    return rise > 0 ? Math.hypot(error, CURVATURE * rise * this.lapseOf(s)) : error;
  }

  /** A miss in standard errors; NaN where there is none, or the data have no scatter to judge by. */
  scoreOf(site: number, s: number): number {
    return this.#scales[s] > 0 ? this.misses[s][site] / this.errorOf(site, s) : NaN;
  }

  /**
   * The highest site that has not been removed, and any others that are far above most; highest
   * first. None if the model has no elevation.
   */
  highSites(): number[] {
    const { heights } = this.ground;
    if (!heights) return [];
    const left = this.kriging.sites.filter((site) => !this.#removedSites.has(site));
    const own = pick(heights, left);
    const [low, high] = [1 - HIGH.share, HIGH.share].map((share) => quantile(own, share));
    const least = Math.min(rangeOf(own)[1], high + HIGH.beyond * (high - low));
    return left.filter((site) => heights[site] >= least).sort((a, b) => heights[b] - heights[a]);
  }

  /** How much the values change with a kilometre of height. */
  lapseOf(s: number): number {
    return this.ground.heights ? this.#slopes[s][0] : 0;
  }

  /** What would be expected of a site, if it stood at each of some other places. */
  expectAt(site: number, s: number, places: Elsewhere[]): Expectation[] {
    const { kriging, ground } = this;
    const sound = this.soundOf(s);
    const covariates = this.#covariatesOf(s);
    return places.map((place) => {
      if (!kriging.weigh(site, sound, place)) return { value: NaN, error: NaN };
      let value = kriging.estimate(sound);
      covariates.forEach((column, c) => {
        const own = column === ground.heights ? place.height : column[site];
        value += this.#slopes[s][c] * (own - kriging.estimate(column));
      });
      return { value, error: Math.sqrt(kriging.variance) * this.#scales[s] };
    });
  }
}
