/** Whole stations that their neighbours contradict: a wrong position, elevation or unit. */
import { pick, rangeOf, spreadOver } from "../../base/arrays.ts";
import { median, quantile } from "../../base/summaries.ts";
import { joinedRecords } from "../../data/identity.ts";
import { FOOT, HIGHEST_LAND } from "../../model/feet.ts";
import { type Elsewhere, NEIGHBOURS } from "../../model/local_kriging.ts";
import { backTransformValue, transformValue } from "../../spline/mod.ts";
import type { Explanation } from "../explanations.ts";
import type { Expectation, NeighbourCheck, ValueAt } from "../neighbours/check.ts";
import { clippedScale } from "../neighbours/robust.ts";
import { type Slip, SLIPS } from "../slips.ts";
import { NetworkBox } from "../strays.ts";

/** A station's record, or as much of it as lies between large moves. */
export interface BadStation {
  /** The main one first. */
  sites: number[];
  /** Its median value minus expected, in original units, and the same in standard errors. */
  offset: number;
  score: number;
  explanation?: Explanation;
}

/** How a record misses. */
interface Standing {
  sites: number[];
  readings: ValueAt[];
  /** The median of its scores, and of their sizes. */
  lean: number;
  size: number;
  /** The median size of its misses, on the transformed scale. */
  miss: number;
  /** The share of its values that are within two standard errors. */
  soundShare: number;
}

/** What most stations are like, and the site that is higher than all the others. */
interface Usual {
  lean: number;
  miss: number;
  highest: number;
}

/** A record is judged on at most this many of its values. */
const MOST_READINGS = 60;
/**
 * With no explanation, its typical value must be out by this many standard errors, and it must
 * lean by this many times as much as other stations do. A frost hollow does far less.
 */
const UNEXPLAINED = { size: 7, lean: 9, readings: 3 };
/**
 * Or a known slip must account for it. Undone, that brings its typical value within `FITS` standard
 * errors, and shrinks its misses by `shrinking`. The less sure its place makes the miss, the larger
 * both must be: `size` is in its own standard errors, and `miss` in typical stations' misses.
 */
const FITS = 1.3;
const EXPLAINED = [
  { size: 5, miss: 0, shrinking: 3.5 },
  { size: 3, miss: 8, shrinking: 8 },
];
/** The highest station bends the lapse rate to itself, and nothing near it says how well it fits. */
const HIGHEST = { size: 0, miss: 6, shrinking: 5 };
/** Fewer values than this fit a slip too easily by chance, unless they are gross. */
const FEW = { readings: 6, size: 7 };

/** With this share of sound values, a record's bad ones are judged one by one. */
const PARTLY_SOUND = 0.2;
/**
 * Showers' errors are too wide to show a wrong unit day by day, but a gauge's total over so many wet
 * days shows it. It must be out by `factor`, and within `repaired` of the neighbours' once mended.
 */
const CATCH = { days: 8, factor: 7, repaired: 1.7 };
/** A network that is all in feet runs on past the highest mountain, so a height must leap to be impossible. */
const ABOVE_THE_REST = 1.5;

/** A way in which a record might be wrong. */
interface Repair {
  explanation: Explanation;
  place?: Elsewhere;
  undo?: (value: number) => number;
}

/** Judges the stations of one check. */
export class StationReview {
  readonly #box: NetworkBox;
  /** Those that have not been found bad. */
  readonly #records: Set<number[]>;
  /** For showers, what is expected on a day that is surely wet; the other days say nothing. */
  readonly #wet: number;
  /** In kilometres. */
  readonly #highestPossible: number;

  constructor(readonly check: NeighbourCheck, readonly slips: Slip[], wet: number) {
    const { job, kriging } = check;
    const joined = joinedRecords(job.stations);
    const inJoined = new Set(joined.flat());
    const singles = kriging.sites.filter((site) =>
      !inJoined.has(site) && !check.isSiteRemoved(site)
    ).map((site) => [site]);
    this.#records = new Set([...joined, ...singles]);
    this.#box = new NetworkBox(job);
    this.#wet = check.isShowery ? wet : -Infinity;
    const land = HIGHEST_LAND / 1000;
    const [, highest] = rangeOf(check.ground.heights?.filter((height) => height <= land) ?? []);
    this.#highestPossible = Math.max(land, ABOVE_THE_REST * highest);
  }

  #valueOf({ site, surface }: ValueAt, undo = (value: number): number => value): number {
    const { spec, stations } = this.check.job;
    return transformValue(spec.transformation, undo(stations.surfaces[surface].values[site]));
  }

  #expectedOf(reading: ValueAt): number {
    return this.#valueOf(reading) - this.check.misses[reading.surface][reading.site];
  }

  #standingOf(sites: number[]): Standing {
    const { check } = this;
    const all: ValueAt[] = [];
    for (let surface = 0; surface < check.misses.length; surface++) {
      for (const site of sites) {
        if (Number.isNaN(check.misses[surface][site]) || check.isValueRemoved(site, surface)) {
          continue;
        }
        const reading = { site, surface };
        if (this.#wet === -Infinity || this.#expectedOf(reading) > this.#wet) all.push(reading);
      }
    }
    const readings = spreadOver(all, MOST_READINGS);
    const scores = readings.map(({ site, surface }) => check.scoreOf(site, surface));
    const misses = readings.map(({ site, surface }) => Math.abs(check.misses[surface][site]));
    const size = median(scores.map(Math.abs));
    const soundShare = scores.filter((score) => Math.abs(score) < 2).length / scores.length;
    return { sites, readings, lean: median(scores), size, miss: median(misses), soundShare };
  }

  #repairsOf(site: number): Repair[] {
    const { ground, job } = this.check;
    const height = ground.heights?.[site] ?? 0;
    const axes = ground.axes.map((values) => values[site]);
    const isFirstEast = this.#box.axes[0] === job.spec.position.variables[0];
    const repairs = this.#box.moves(site).map((move): Repair => {
      const [x, y] = isFirstEast ? move.position : move.position.toReversed();
      return { explanation: move, place: { axes: ground.axesAt(x, y), height } };
    });
    if (job.spec.elevation?.unit === "m") {
      const recorded = 1000 * height;
      const explanation = { kind: "feet", recorded, elevation: FOOT * recorded } as const;
      repairs.push({ explanation, place: { axes, height: FOOT * height } });
    }
    return [
      ...repairs,
      ...this.slips.map((kind) => ({ explanation: { kind }, undo: SLIPS[kind] })),
    ];
  }

  /** The median size of a record's misses once each repair is made: as it is, and in standard errors. */
  #tryRepairs({ readings }: Standing, repairs: Repair[]): { miss: number; size: number }[] {
    const { check } = this;
    const moving = repairs.filter(({ place }) => place);
    const elsewhere = readings.map(({ site, surface }) =>
      check.expectAt(site, surface, moving.map(({ place }) => place!))
    );
    return repairs.map((repair) => {
      const expected = readings.map((reading, r): Expectation =>
        elsewhere[r][moving.indexOf(repair)] ??
          { value: this.#expectedOf(reading), error: check.errorOf(reading.site, reading.surface) }
      );
      const misses = readings.map((reading, r) => {
        const miss = Math.abs(this.#valueOf(reading, repair.undo) - expected[r].value);
        return Number.isNaN(miss) ? Number.MAX_VALUE : miss;
      });
      return {
        miss: median(misses),
        size: median(misses.map((miss, r) => miss / expected[r].error)),
      };
    });
  }

  /** The slip that fits a record best, and the factor by which undoing it shrinks the misses. */
  #bestRepair(standing: Standing): { explanation: Explanation; shrinking: number } | undefined {
    const repairs = this.#repairsOf(standing.sites[0]);
    const results = this.#tryRepairs(standing, repairs);
    const [best] = [...repairs.keys()].filter((r) => results[r].size <= FITS)
      .sort((a, b) => results[a].miss - results[b].miss);
    if (best === undefined) return undefined;
    return {
      explanation: repairs[best].explanation,
      shrinking: standing.miss / results[best].miss,
    };
  }

  /** The elevation that would fit, for a station that is known to be wrong. */
  #likelyElevation(standing: Standing): Explanation | undefined {
    const { check } = this;
    const { sites: [site], readings } = standing;
    const { heights, axes } = check.ground;
    if (!heights) return undefined;
    const rises = readings.map(({ site, surface }) =>
      check.misses[surface][site] / check.lapseOf(surface)
    );
    const height = heights[site] + median(rises);
    const [low, high] = rangeOf(pick(heights, check.kriging.listedFor(site)));
    if (!(height > low - (high - low) / 2 && height < high + (high - low) / 2)) return undefined;
    const margin = 1000 * (quantile(rises, 0.9) - quantile(rises, 0.1)) / 2;
    const recorded = 1000 * heights[site];
    const explanation = { kind: "elevation", recorded, elevation: 1000 * height, margin } as const;
    const place = { axes: axes.map((values) => values[site]), height };
    const [{ size }] = this.#tryRepairs(standing, [{ explanation, place }]);
    return size <= FITS && readings.length >= FEW.readings ? explanation : undefined;
  }

  /** The least by which a repair must shrink a record's misses; Infinity if they are too small to ask. */
  #shrinkingNeeded({ sites, readings, size, miss }: Standing, usual: Usual): number {
    if (readings.length < FEW.readings && size < FEW.size) return Infinity;
    const rules = sites.includes(usual.highest) ? [...EXPLAINED, HIGHEST] : EXPLAINED;
    const met = rules.filter((rule) => size >= rule.size && miss >= rule.miss * usual.miss);
    return Math.min(...met.map(({ shrinking }) => shrinking));
  }

  #offsetOf({ readings }: Standing): number {
    const { spec, stations } = this.check.job;
    return median(
      readings.map((reading) =>
        stations.surfaces[reading.surface].values[reading.site] -
        backTransformValue(spec.transformation, this.#expectedOf(reading), 0)
      ),
    );
  }

  /** A rain gauge whose total shows that it is in another unit. */
  #verdictOnCatch(standing: Standing): BadStation | undefined {
    const { sites, readings, size } = standing;
    if (!this.check.isShowery || readings.length < CATCH.days) return undefined;
    const { spec: { transformation }, stations } = this.check.job;
    const ratio = median(
      readings.map((reading) =>
        stations.surfaces[reading.surface].values[reading.site] /
        backTransformValue(transformation, this.#expectedOf(reading), 0)
      ),
    );
    const factorOf = (each: number): number => Math.max(each, 1 / each);
    if (!(factorOf(ratio) >= CATCH.factor)) return undefined;
    const [kind] = this.slips.filter((slip) => SLIPS[slip](0) === 0 && SLIPS[slip](1) > 0)
      .filter((slip) => factorOf(SLIPS[slip](ratio)) <= CATCH.repaired)
      .sort((a, b) => factorOf(SLIPS[a](ratio)) - factorOf(SLIPS[b](ratio)));
    return kind && { sites, offset: this.#offsetOf(standing), score: size, explanation: { kind } };
  }

  #verdictOn(standing: Standing, usual: Usual): BadStation | undefined {
    const { sites, readings, size } = standing;
    const [site] = sites;
    const leansFar = Math.abs(standing.lean) >= UNEXPLAINED.lean * usual.lean;
    const isGross = readings.length >= UNEXPLAINED.readings &&
      size >= (leansFar ? 1 : 2) * UNEXPLAINED.size;
    const isLost = this.#box.isAtOrigin(site) || this.#box.isOffEarth(site);
    const isImpossible = (this.check.ground.heights?.[site] ?? 0) > this.#highestPossible;
    const isCondemned = isGross || isLost || isImpossible;
    const needed = this.#shrinkingNeeded(standing, usual);
    const isFar = this.#box.isFar(site);
    if (!isCondemned && needed === Infinity && !isFar) return undefined;
    const repair = this.#bestRepair(standing);
    // Nothing is near enough to contradict a station that a slip has thrown far away.
    const hasStrayed = isFar && repair && "position" in repair.explanation && repair.shrinking > 1;
    const isExplained = hasStrayed || (repair !== undefined && repair.shrinking >= needed);
    if (!isCondemned && !isExplained) return undefined;
    let explanation = isExplained ? repair!.explanation : this.#likelyElevation(standing);
    if (isLost && !hasStrayed) {
      explanation = { kind: "position", recorded: this.#box.placeOf(site) };
    }
    // A unit that changed part of the way through leaves the other part sound.
    const isOfPlace = isLost || isImpossible || (explanation && !(explanation.kind in SLIPS));
    if (!isOfPlace && standing.soundShare >= PARTLY_SOUND) return undefined;
    return { sites, offset: this.#offsetOf(standing), score: size, explanation };
  }

  /**
   * The bad stations that no worse one can be to blame for. They are removed from the check. The
   * `silent` sites, highest first, have had no say in what is expected of the others.
   */
  removeWorst(silent: number[]): BadStation[] {
    const { check } = this;
    const standings = [...this.#records].map((sites) => this.#standingOf(sites))
      .filter(({ size }) => !Number.isNaN(size));
    const usual = {
      lean: clippedScale(standings.map(({ lean }) => lean)),
      miss: median(standings.map(({ miss }) => miss)),
      highest: silent[0],
    };
    const found: BadStation[] = [];
    const toBlame = new Set<number>();
    for (const standing of standings.sort((a, b) => b.size - a.size)) {
      const nearest = check.kriging.listedFor(standing.sites[0]).subarray(0, NEIGHBOURS);
      if (toBlame.size > 0 && nearest.some((other) => toBlame.has(other))) continue;
      const verdict = this.#verdictOn(standing, usual) ?? this.#verdictOnCatch(standing);
      if (!verdict) continue;
      found.push(verdict);
      this.#records.delete(standing.sites);
      for (const site of verdict.sites) if (!silent.includes(site)) toBlame.add(site);
    }
    for (const site of found.flatMap(({ sites }) => sites)) check.remove(site);
    return found;
  }
}
