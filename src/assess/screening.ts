/** Finds bad values and bad stations, one at a time. */
import { InputError } from "../base/errors.ts";
import { type Monitor, report } from "../base/progress.ts";
import { finite, median } from "../base/summaries.ts";
import {
  backTransformValue,
  type ErrorOptions,
  type Fit,
  type FitJob,
  fitSplines,
  transformValue,
} from "../spline/mod.ts";
import {
  Diagnosis,
  type Explanation,
  findStrays,
  type Slip,
  type Terrain,
  terrainConflicts,
} from "./diagnosis.ts";
import { type Elevation, findElevation } from "./roles.ts";
import { isOneSided, StationJudge } from "./station_judge.ts";
import { Deletions, type Residuals, residualsOf, studentised } from "./studentised.ts";

export const DEFAULT_THRESHOLD = 4;

export interface ScreenOptions extends ErrorOptions {
  /** In standard errors. Stations are reported as suspects from three quarters of it. */
  threshold?: number;
  /** The name or number of the variable that is elevation, if it is not plain. */
  elevation?: string;
  terrain?: Terrain;
}

/** A bad value at a station that is otherwise sound. */
export interface FlaggedValue {
  point: number;
  surface: number;
  value: number;
  /** From the sound values, in original units. */
  expected: number;
  /** Expected minus value, in standard errors. */
  score: number;
  slip?: Slip;
}

/** A station that is wrong in most surfaces. */
export interface Suspect {
  point: number;
  /** In standard errors; Infinity for a station far outside the network. */
  score: number;
  /** Whether all its values are flagged. */
  flagged: boolean;
  /** Its median value minus expected, in original units. */
  offset: number;
  /** Likeliest first. */
  explanations: Explanation[];
}

export interface Screening {
  threshold: number;
  elevation?: Elevation;
  /** For each surface, 1 at each bad value. The job's own flags are kept. */
  flags: Uint8Array[];
  /** How many values were judged, and how many of them flagged. */
  screened: number;
  flagged: number;
  /** Worst first, as are the suspects. */
  values: FlaggedValue[];
  suspects: Suspect[];
  /** Stations well above or below the terrain around them, whether or not their values fit; metres. */
  terrainConflicts: { point: number; recorded: number; terrain: number }[];
}

/** Gross errors bend rho, so the search is repeated on a fit without them until nothing changes. */
const MOST_ROUNDS = 8;
const SUSPECT_SHARE = 0.75;
/** A flag is lifted below this share of the threshold. The margin stops flags from flickering. */
const LIFT_SHARE = 0.9;
/** A round follows the values beyond this share of the threshold, up to so many a surface. */
const WATCH_SHARE = 0.5;
const MOST_WATCHED = 1000;

/** How wrong a station is as a whole: 0 unless most of its values are off. */
function stationScore(judge: StationJudge, point: number): number {
  const scores = judge.scores(point);
  // A lone value among many surfaces is judged as a value.
  if (finite(scores).length < Math.min(2, scores.length)) return 0;
  return Math.max(
    isOneSided(scores) ? Math.abs(judge.offset(point)) : 0,
    median(scores.map(Math.abs)),
  );
}

class Search {
  readonly stations: Set<number>;
  readonly values: Set<number>[];

  constructor(readonly job: FitJob, readonly threshold: number, readonly strays: number[]) {
    this.stations = new Set(strays);
    this.values = job.surfaces.map(() => new Set());
  }

  /** The usable values that are flagged, or at the `extra` stations. */
  removed(extra: number[] = []): Uint8Array[] {
    return this.job.surfaces.map(({ values, flags }, s) => {
      const removed = new Uint8Array(values.length);
      for (const point of [...this.stations, ...this.values[s], ...extra]) {
        removed[point] = +!(flags?.[point] ||
          Number.isNaN(transformValue(this.job.transformation, values[point])));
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
        if (size(point) < limit) count += +this.values[s].delete(point);
      }
      for (const point of stations) if (size(point) > this.threshold) this.values[s].add(point);
    });
    return count > 0;
  }

  /** Flags the worst value or station, updates the others' residuals, and so on. */
  extend(fit: Fit, judge: StationJudge, monitor?: Monitor): boolean {
    const { threshold, job } = this;
    const { residuals } = judge;
    const points = [...job.labels.keys()];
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
    for (let left = Math.max(1, points.length / 10) * residuals.length; left > 0; found = true) {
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

function withFlags(job: FitJob, removed: Uint8Array[]): Uint8Array[] {
  return job.surfaces.map(({ flags }, s) =>
    removed[s].map((flag, point) => flag | (flags?.[point] ?? 0))
  );
}

function judgeWithout(
  job: FitJob,
  removed: Uint8Array[],
  options: ErrorOptions,
  monitor: Monitor,
): [Fit, StationJudge] {
  const flags = withFlags(job, removed);
  const fit = fitSplines({
    ...job,
    surfaces: job.surfaces.map((surface, s) => ({ ...surface, flags: flags[s] })),
  }, monitor);
  return [fit, new StationJudge(residualsOf(fit, removed, { ...options, monitor }))];
}

function checkScreening({ transformation }: FitJob, threshold: number): void {
  if (transformation === "occurrence") {
    throw new InputError(
      "Cannot screen occurrence, which is only ever 0 or 1; screen the amounts, with the square root",
    );
  }
  if (!(threshold >= 2 && threshold < Infinity)) {
    throw new InputError(
      `Cannot screen at a threshold of ${threshold}: give 2 or more standard errors; ${DEFAULT_THRESHOLD} is usual`,
    );
  }
}

/**
 * Flags values by their studentised leave-one-out residuals, worst first, so that a gross error
 * neither hides another nor condemns its neighbours, and explains the stations that are wrong in
 * most surfaces. It takes a few fits, and leaves the job as it was.
 */
export function screenValues(
  job: FitJob,
  options: ScreenOptions = {},
  monitor?: Monitor,
): Screening {
  const { threshold = DEFAULT_THRESHOLD, terrain } = options;
  const elevation = findElevation(job, options.elevation);
  checkScreening(job, threshold);
  const conflicts = terrain ? terrainConflicts(job, elevation, terrain) : [];
  const search = new Search(job, threshold, findStrays(job, elevation));
  let round = 1;
  const watch: Monitor = {
    signal: monitor?.signal,
    onProgress: ({ stage, fraction }) => report(monitor, `${stage} (round ${round})`, fraction),
  };
  let [fit, judge] = judgeWithout(job, search.removed(), options, watch);
  while (round < MOST_ROUNDS) {
    const lifted = search.lift(judge);
    if (!search.extend(fit, judge, watch) && !lifted) break;
    round++;
    [fit, judge] = judgeWithout(job, search.removed(), options, watch);
  }

  const removed = search.removed();
  const count = (marks: ArrayLike<number>[]): number =>
    marks.reduce((sum, each) => sum + finite(each).filter(Boolean).length, 0);
  const screened = count(removed) +
    fit.results.reduce((sum, { statistics }) => sum + statistics.points, 0);
  const scores = job.labels.map((_, point) =>
    search.strays.includes(point) ? Infinity : stationScore(judge, point)
  );
  const suspects = [...scores.keys()].filter((point) =>
    search.stations.has(point) || scores[point] > SUSPECT_SHARE * threshold
  )
    .sort((a, b) => scores[b] - scores[a] || 0);
  const values = describeValues(search, fit, judge.residuals);
  // A suspect must not vouch for itself.
  if (suspects.some((point) => !search.stations.has(point))) {
    round++;
    [fit, judge] = judgeWithout(job, search.removed(suspects), options, watch);
  }
  const diagnosis = new Diagnosis(job, fit, judge, elevation, terrain, options);
  return {
    ...{ threshold, elevation, screened, flagged: count(removed), flags: withFlags(job, removed) },
    values: values.map((value) => ({
      ...value,
      slip: diagnosis.slipOf(value.point, value.surface),
    })),
    suspects: diagnosis.explain(suspects, monitor).map((explanations, i) => {
      const point = suspects[i];
      const offset = median(
        job.surfaces.map(({ values }, s) =>
          values[point] - expectedAt(fit, judge.residuals, s, point)
        ),
      );
      return {
        point,
        score: scores[point],
        flagged: search.stations.has(point),
        offset,
        explanations,
      };
    }),
    terrainConflicts: conflicts,
  };
}

function expectedAt(
  { job, transformation, surfaces }: Fit,
  residuals: Residuals[],
  s: number,
  point: number,
): number {
  const value = transformValue(transformation, job.surfaces[s].values[point]) +
    residuals[s].misses[point];
  return backTransformValue(transformation, value, surfaces[s].noiseVariance);
}

function describeValues(search: Search, fit: Fit, residuals: Residuals[]): FlaggedValue[] {
  return search.values.flatMap((points, surface) =>
    [...points].filter((point) => !search.stations.has(point)).map((point) => ({
      point,
      surface,
      value: fit.job.surfaces[surface].values[point],
      expected: expectedAt(fit, residuals, surface, point),
      score: studentised(residuals[surface], point),
    }))
  ).sort((a, b) => Math.abs(b.score) - Math.abs(a.score));
}
