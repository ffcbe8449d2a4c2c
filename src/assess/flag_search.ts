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
      for (const point of stations) if (size(point) > this.threshold) this.values[s].add(point);
    });
    return count > 0;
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
    const watched = fit.results.map(({ data }, s) =>
      points.filter((point) =>
        !Number.isNaN(data[point]) &&
        size(s, point) > (stations.has(point) ? 0 : WATCH_SHARE * threshold)
      )
        .sort((a, b) => size(s, b) - size(s, a)).slice(0, MOST_WATCHED)
    );
    const deletions = Deletions.of(fit, residuals, watched, monitor);
    // A tenth of the data at most in a round, so that a bent fit cannot strip the network.
    let found = false;
    let left = Math.max(1, points.length / 10) * residuals.length;
    while (left > 0) {
      let worst: { score: number; point: number; surface?: number } = {
        score: threshold,
        point: -1,
      };
      for (const point of stations) {
        const score = stationScore(judge, point);
        if (score > worst.score) worst = { score, point };
      }
      deletions.forEach(({ remaining }, surface) => {
        for (const point of remaining) {
          if (size(surface, point) > worst.score) {
            worst = { score: size(surface, point), point, surface };
          }
        }
      });
      const { point, surface } = worst;
      if (point < 0) break;
      found = true;
      if (
        surface === undefined || (stations.has(point) && stationScore(judge, point) > threshold)
      ) {
        stations.delete(point);
        this.stations.add(point);
        for (const each of deletions) each.remove(point);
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
