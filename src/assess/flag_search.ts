/** The search for what to flag: the worst value or station, then the next without it. */
import type { Monitor } from "../base/progress.ts";
import { finite, median } from "../base/summaries.ts";
import type { Fit } from "../model/model.ts";
import type { Job } from "../model/spec.ts";
import { transformValue } from "../spline/mod.ts";
import { Deletions } from "./deletions.ts";
import { isOneSided, type StationJudge } from "./station_judge.ts";
import { studentised } from "./studentised.ts";

/** A flag is lifted below this share of the threshold. The margin stops flags from flickering. */
const LIFT_SHARE = 0.9;

/** A round follows the values beyond this share of the threshold, up to so many a surface. */
const WATCH_SHARE = 0.5;

const MOST_WATCHED = 1000;

/** A round flags at most one value in this many, so that a bent fit cannot strip the network. */
const ONE_IN = 10;

/** A value, or with no surface a whole station. */
interface Culprit {
  point: number;
  surface?: number;
}

/** How wrong a station is as a whole: 0 unless most of its values are off. */
export function stationScore(judge: StationJudge, point: number): number {
  const scores = judge.scores(point);
  // A lone value among many surfaces is judged as a value.
  if (finite(scores).length < Math.min(2, scores.length)) return 0;
  return Math.max(
    isOneSided(scores) ? Math.abs(judge.offset(point)) : 0,
    median(scores.map(Math.abs)),
  );
}

/** The stations and values that are flagged so far. */
export class FlagSearch {
  readonly stations: Set<number>;
  readonly values: Set<number>[];

  constructor(readonly job: Job, readonly threshold: number, readonly strays: number[]) {
    this.stations = new Set(strays);
    this.values = job.stations.surfaces.map(() => new Set());
  }

  /** The usable values that are flagged, or at the `extra` stations. */
  removed(extra: number[] = []): Uint8Array[] {
    return this.job.stations.surfaces.map(({ values, flags }, s) => {
      const removed = new Uint8Array(values.length);
      for (const point of [...this.stations, ...this.values[s], ...extra]) {
        const value = transformValue(this.job.spec.transformation, values[point]);
        if (!flags?.[point] && !Number.isNaN(value)) removed[point] = 1;
      }
      return removed;
    });
  }

  /** Lifts the flags that a cleaner fit does not bear out, and says whether there were any. */
  lift(judge: StationJudge): boolean {
    const limit = LIFT_SHARE * this.threshold;
    const stations = [...this.stations].filter((point) =>
      !this.strays.includes(point) && stationScore(judge, point) < limit
    );
    let count = stations.length;
    for (const point of stations) this.stations.delete(point);
    judge.residuals.forEach((residuals, s) => {
      const size = (point: number): number => Math.abs(studentised(residuals, point));
      for (const point of this.values[s]) {
        if (!(size(point) < limit)) continue;
        this.values[s].delete(point);
        count++;
      }
      for (const point of stations) {
        if (size(point) > this.threshold) this.values[s].add(point);
      }
    });
    return count > 0;
  }

  /** The worst of the watched stations and values, if any is beyond the threshold. */
  #worst(judge: StationJudge, stations: Set<number>, deletions: Deletions[]): Culprit | undefined {
    let worst: Culprit | undefined;
    let highest = this.threshold;
    const consider = (score: number, point: number, surface?: number): void => {
      if (score > highest) {
        highest = score;
        worst = { point, surface };
      }
    };
    for (const point of stations) consider(stationScore(judge, point), point);
    deletions.forEach(({ remaining, residuals }, surface) => {
      for (const point of remaining) {
        consider(Math.abs(studentised(residuals, point)), point, surface);
      }
    });
    return worst;
  }

  /** Flags the worst value or station, updates the others' residuals, and so on. */
  extend(fit: Fit, judge: StationJudge, monitor?: Monitor): boolean {
    const { threshold, job } = this;
    const { residuals } = judge;
    const points = [...job.stations.ids.keys()];
    const stations = new Set(
      points.filter((point) =>
        !this.stations.has(point) && stationScore(judge, point) > WATCH_SHARE * threshold
      ),
    );
    const size = (s: number, point: number): number => Math.abs(studentised(residuals[s], point));
    const leastWatched = (point: number): number =>
      stations.has(point) ? 0 : WATCH_SHARE * threshold;
    const watched = fit.results.map(({ data }, s) => {
      const used = points.filter((point) => !Number.isNaN(data[point]));
      const large = used.filter((point) => size(s, point) > leastWatched(point));
      return large.sort((a, b) => size(s, b) - size(s, a)).slice(0, MOST_WATCHED);
    });
    const deletions = Deletions.of(fit, residuals, watched, monitor);
    let found = false;
    let left = Math.max(1, points.length / ONE_IN) * residuals.length;
    while (left > 0) {
      const worst = this.#worst(judge, stations, deletions);
      if (!worst) break;
      found = true;
      const { point, surface } = worst;
      const isBadStation = stations.has(point) && stationScore(judge, point) > threshold;
      if (surface === undefined || isBadStation) {
        for (const site of judge.recordOf(point)) {
          stations.delete(site);
          this.stations.add(site);
          for (const each of deletions) each.remove(site);
        }
        left -= residuals.length;
      } else {
        this.values[surface].add(point);
        deletions[surface].remove(point);
        left--;
      }
    }
    return found;
  }
}
