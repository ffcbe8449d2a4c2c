/** Finds bad values and bad stations, one at a time. */
import { sumOf } from "../base/arrays.ts";
import { InputError } from "../base/errors.ts";
import { type Monitor, partMonitor } from "../base/progress.ts";
import { median } from "../base/summaries.ts";
import { byStation, joinedRecords } from "../data/identity.ts";
import { withFlags } from "../data/stations.ts";
import { fitJob, withOneStage } from "../model/kinds.ts";
import type { Fit } from "../model/model.ts";
import { withElevation } from "../model/place.ts";
import type { Elevation, Job, Spec } from "../model/spec.ts";
import { backTransformValue, type ErrorOptions, transformValue } from "../spline/mod.ts";
import { findGrossErrors } from "./cleaning/gross_errors.ts";
import { Diagnosis, type Terrain, terrainConflicts } from "./diagnosis.ts";
import type { Explanation } from "./explanations.ts";
import { FlagSearch, stationScore } from "./flag_search.ts";
import { findInRecords, type RecordFinding } from "./records/findings.ts";
import type { Slip } from "./slips.ts";
import { StationJudge } from "./station_judge.ts";
import { findStrays } from "./strays.ts";
import { type Residuals, residualsOf, studentised } from "./studentised.ts";

/** In standard errors. */
export const DEFAULT_THRESHOLD = 4;

/** How strictly values are judged, and what else is known to explain them. */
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

/** What a screening found. It edits no data. */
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
  /** With a time axis, what only a record shows. It flags nothing. */
  records: RecordFinding[];
  /** Stations well above or below the terrain around them, whether or not their values fit; metres. */
  terrainConflicts: { point: number; recorded: number; terrain: number }[];
}

/** Gross errors bend rho, so the search is repeated on a fit without them until nothing changes. */
const MOST_ROUNDS = 8;
const SUSPECT_SHARE = 0.75;

function allFlags(job: Job, removed: Uint8Array[]): Uint8Array[] {
  return job.stations.surfaces.map(({ flags }, s) =>
    removed[s].map((flag, point) => flag | (flags?.[point] ?? 0))
  );
}

function judgeWithout(
  job: Job,
  removed: Uint8Array[],
  options: ErrorOptions,
  monitor: Monitor,
): [Fit, StationJudge] {
  const flags = allFlags(job, removed);
  const fit = fitJob({ ...job, stations: withFlags(job.stations, flags) }, monitor);
  const residuals = residualsOf(fit, removed, { ...options, monitor });
  return [fit, new StationJudge(residuals, joinedRecords(job.stations))];
}

function checkScreening({ transformation }: Spec, threshold: number): void {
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

/** What the first round of {@link screenValues} flags, at the cost of one fit and with no explanations. */
export function screenOnce(
  job: Job,
  monitor: Monitor,
): { screened: number; values: number; stations: number[] } {
  checkScreening(job.spec, DEFAULT_THRESHOLD);
  const search = new FlagSearch(job, DEFAULT_THRESHOLD, findStrays(job));
  const [fit, judge] = judgeWithout(job, search.removed(), {}, monitor);
  search.extend(fit, judge, monitor);
  const flagged = search.values.flatMap((points) => [...points.difference(search.stations)]);
  return {
    screened: sumOf(fit.results.map(({ statistics }) => statistics.points)),
    values: flagged.length,
    stations: byStation(job.stations, search.stations).map(([first]) => first),
  };
}

/**
 * Flags values by their studentised leave-one-out residuals, worst first, so that a gross error
 * neither hides another nor condemns its neighbours, and explains the stations that are wrong in
 * most surfaces. It takes a few fits, and leaves the job as it was.
 */
export function screenValues(
  asked: Job,
  options: ScreenOptions = {},
  monitor?: Monitor,
): Screening {
  const { threshold = DEFAULT_THRESHOLD, terrain } = options;
  const job = withElevation(withOneStage(asked), options.elevation);
  const { elevation } = job.spec;
  checkScreening(job.spec, threshold);
  const conflicts = terrain ? terrainConflicts(job, terrain) : [];
  const search = new FlagSearch(job, threshold, findStrays(job));
  let round = 1;
  const watch = partMonitor(monitor, () => `round ${round}`);
  let [fit, judge] = judgeWithout(job, search.removed(), options, watch);
  while (round < MOST_ROUNDS) {
    const lifted = search.lift(judge);
    const extended = search.extend(fit, judge, watch);
    if (!extended && !lifted) break;
    round++;
    [fit, judge] = judgeWithout(job, search.removed(), options, watch);
  }

  const removed = search.removed();
  const flagged = sumOf(removed.map(sumOf));
  const screened = flagged + sumOf(fit.results.map(({ statistics }) => statistics.points));
  const scores = job.stations.ids.map((_, point) =>
    search.strays.includes(point) ? Infinity : stationScore(judge, point)
  );
  const isSuspect = (point: number): boolean =>
    search.stations.has(point) || scores[point] > SUSPECT_SHARE * threshold;
  // Strays tie at infinity, which cannot be subtracted.
  const worstFirst = (a: number, b: number): number =>
    scores[a] === scores[b] ? 0 : scores[b] - scores[a];
  const suspectSites = [...scores.keys()].filter(isSuspect).sort(worstFirst);
  // A station is listed once, for its worst record.
  const suspects = byStation(job.stations, suspectSites).map(([worst]) => judge.recordOf(worst)[0]);
  const values = describeValues(search, fit, judge.residuals);
  // A suspect must not vouch for itself.
  if (suspectSites.some((point) => !search.stations.has(point))) {
    round++;
    [fit, judge] = judgeWithout(job, search.removed(suspectSites), options, watch);
  }
  const diagnosis = new Diagnosis(job, fit, judge, terrain, options);
  return {
    threshold,
    elevation,
    screened,
    flagged,
    flags: allFlags(job, removed),
    values: values.map((value) => ({
      ...value,
      slip: diagnosis.slipOf(value.point, value.surface),
    })),
    suspects: diagnosis.explain(suspects, monitor).map((explanations, i) => {
      const point = suspects[i];
      const offset = median(
        job.stations.surfaces.map(({ values }, s) => {
          const site = judge.siteOn(point, s);
          return values[site] - expectedAt(fit, judge.residuals, s, site);
        }),
      );
      return {
        point,
        score: scores[point],
        flagged: search.stations.has(point),
        offset,
        explanations,
      };
    }),
    records: job.spec.time ? findInRecords(findGrossErrors(job, monitor), monitor) : [],
    terrainConflicts: conflicts,
  };
}

function expectedAt(
  { spec: { transformation }, stations, surfaces }: Fit,
  residuals: Residuals[],
  s: number,
  point: number,
): number {
  const value = transformValue(transformation, stations.surfaces[s].values[point]) +
    residuals[s].misses[point];
  return backTransformValue(transformation, value, surfaces[s].noiseVariance);
}

function describeValues(search: FlagSearch, fit: Fit, residuals: Residuals[]): FlaggedValue[] {
  // On a transformed scale, a small amount can be many standard errors out and do no harm.
  const byHarm = fit.spec.transformation !== "none" || residuals[0].floor > 0;
  const sizeOf = ({ value, expected, score }: FlaggedValue): number =>
    Math.abs(byHarm ? value - expected : score);
  return search.values.flatMap((points, surface) =>
    [...points].filter((point) => !search.stations.has(point)).map((point) => ({
      point,
      surface,
      value: fit.stations.surfaces[surface].values[point],
      expected: expectedAt(fit, residuals, surface, point),
      score: studentised(residuals[surface], point),
    }))
  ).sort((a, b) => sizeOf(b) - sizeOf(a));
}
