/**
 * A station that bends a fit to itself has a small residual, and leaves RTGCV looking normal. It
 * shows only when it is left out, or is set beside its neighbours.
 */
import { rangeOf, spreadOver, sumOf } from "../base/arrays.ts";
import { InputError } from "../base/errors.ts";
import { type Notice, warning } from "../base/notice.ts";
import { shortNumber } from "../base/numbers.ts";
import { type Monitor, report } from "../base/progress.ts";
import { median, robustScale, rootMeanSquare } from "../base/summaries.ts";
import { printable } from "../base/text.ts";
import type { Stations } from "../data/stations.ts";
import { estimatorOf } from "../model/kinds.ts";
import { type Fit, jobOf } from "../model/model.ts";
import { type Job, onlySurfaces } from "../model/spec.ts";
import { describeBadStation } from "./cleaning/clean.ts";
import { type BadValue, findGrossErrors } from "./cleaning/gross_errors.ts";
import type { BadStation } from "./cleaning/stations.ts";
import { describeValue } from "./explanations.ts";

/** What a look at a finished fit showed. */
export interface Influence {
  /** For each surface, its root mean square error with each station left out; NaN if not taken. */
  leftOut?: number[];
  notices: Notice[];
}

/** One surface's stations, each left out. NaN where there is no value. */
interface Misses {
  surface: number;
  misses: Float64Array;
  /** The same, in robust standard errors. */
  scores: Float64Array;
}

/** Beyond these, the look would be felt in the time of a fit. */
const MOST = { sitesLeftOut: 1000, valuesChecked: 40_000, surfaces: 24, surfacesChecked: 12 };
/** A hijacker's typical score, and its share of all the stations' squared misses. */
const HIJACKER = { score: 6, share: 0.25 };
/** One value must be this many standard errors out to bend its surface. */
const LONE_VALUE_SCORE = 20;
/** With fewer, any station has much of the say. */
const LEAST_STATIONS = 15;
/** The left-out error and RTGCV disagree if they differ by this factor. */
const DISAGREEING = 1.5;
const MOST_NAMED = 3;
const REMEDY = "Correct it, or give --clean or --leave-out.";

function missesOf(fit: Fit, monitor?: Monitor): Misses[] {
  const surfaces = spreadOver([...fit.surfaces.keys()], MOST.surfaces);
  const held = estimatorOf(fit).holdOut(undefined, { surfaces, monitor });
  return surfaces.map((surface) => {
    const { values, errors } = held[surface];
    const misses = values.map((value, site) => fit.results[surface].data[site] - value);
    const ratios = misses.map((miss, site) => miss / errors[site]);
    const scale = robustScale(ratios);
    return { surface, misses, scores: ratios.map((ratio) => Math.abs(ratio) / scale) };
  });
}

/** The site with the largest part in some surfaces' squared misses, if that makes it a hijacker. */
function dominant(some: Misses[]): number | undefined {
  const squares = some[0].misses.map((_, site) =>
    sumOf(some.map(({ misses }) => misses[site] ** 2 || 0))
  );
  const [, most] = rangeOf(squares);
  const site = squares.indexOf(most);
  const isGross = median(some.map(({ scores }) => scores[site])) >= HIJACKER.score;
  return isGross && most >= HIJACKER.share * sumOf(squares) ? site : undefined;
}

function hijackNotice({ ids }: Stations, site: number, text: string): Notice {
  const said = `Station ${ids[site]} ${text}`;
  return warning("hijacked", printable(said), { stations: [site] });
}

function warnOfStation(fit: Fit, all: Misses[], site: number, finding?: string): Notice {
  const own = rootMeanSquare(all.map(({ misses }) => misses[site]));
  const others = rootMeanSquare(all.flatMap(({ misses }) => [...misses.with(site, NaN)]));
  const scale = fit.spec.transformation === "none" ? "" : " on the transformed scale";
  const text = `has hijacked the fit. Left out, it is missed by ${shortNumber(own)}${scale}, and ` +
    `the others by ${shortNumber(others)}. ${
      finding ? `Against its neighbours: ${finding} ` : ""
    }${REMEDY}`;
  return hijackNotice(fit.stations, site, text);
}

/** `bad` are of the surfaces of `job`. */
function warnOfValues({ stations }: Job, bad: BadValue[]): Notice[] {
  const worst = bad.filter(({ isWild, score }) => isWild || Math.abs(score) >= LONE_VALUE_SCORE);
  return worst.map(({ site, surface, expected, slip }) => {
    const { name, values } = stations.surfaces[surface];
    const finding = describeValue({ surface: name, value: values[site], expected, slip });
    return hijackNotice(stations, site, `has hijacked a surface: ${finding} ${REMEDY}`);
  });
}

/** Two stations with the same fault vouch for each other when left out, but not to their neighbours. */
function checkNeighbours(
  fit: Fit,
  monitor?: Monitor,
): { stations: BadStation[]; ofValues: Notice[] } {
  const room = Math.floor(MOST.valuesChecked / fit.stations.ids.length);
  const wasCleaned = fit.spec.history?.entries.some(({ did }) => did === "cleaned");
  if (room === 0 || wasCleaned) return { stations: [], ofValues: [] };
  const some = spreadOver([...fit.surfaces.keys()], Math.min(room, MOST.surfacesChecked));
  const sample = onlySurfaces(jobOf(fit), some);
  const { stations, values } = findGrossErrors(sample, { signal: monitor?.signal });
  return { stations, ofValues: warnOfValues(sample, values) };
}

function missesIfCheap(fit: Fit, monitor?: Monitor): Misses[] {
  if (fit.stations.ids.length > MOST.sitesLeftOut) return [];
  try {
    return missesOf(fit, { signal: monitor?.signal });
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

/** Names any station that has hijacked a fit, where that is cheap to find out. */
export function influenceOn(fit: Fit, monitor?: Monitor): Influence {
  const isJudged = fit.spec.transformation !== "occurrence" &&
    fit.stations.ids.length >= LEAST_STATIONS;
  if (!isJudged) return { notices: [] };
  report(monitor, "Checking the stations", 0);
  const all = missesIfCheap(fit, monitor);
  const { stations: bad, ofValues } = checkNeighbours(fit, monitor);
  const hijacker = all.length > 0 ? dominant(all) : undefined;
  const own = bad.find(({ sites }) => sites.includes(hijacker!));
  const notices = bad.filter((each) => each !== own).map((each) => {
    const text = `may have hijacked the fit: ${describeBadStation(each)} ${REMEDY}`;
    return hijackNotice(fit.stations, each.sites[0], text);
  });
  if (hijacker !== undefined) {
    notices.unshift(warnOfStation(fit, all, hijacker, own && describeBadStation(own)));
  }
  notices.push(...ofValues);
  return { leftOut: leftOutErrors(fit, all), notices: firstOf(notices) };
}

function leftOutErrors({ surfaces }: Fit, all: Misses[]): number[] | undefined {
  if (all.length === 0) return undefined;
  const errors = surfaces.map(() => NaN);
  for (const { surface, misses } of all) errors[surface] = rootMeanSquare(misses);
  return errors;
}

function firstOf(notices: Notice[]): Notice[] {
  if (notices.length <= MOST_NAMED + 1) return notices;
  const rest = notices.slice(MOST_NAMED);
  const text = `${rest.length} more look as wrong: --clean or \`climspline screen\` lists them.`;
  const stations = rest.flatMap((notice) => notice.stations!);
  return [...notices.slice(0, MOST_NAMED), warning("hijacked", text, { stations })];
}

/** Whether RTGCV is far too hopeful on any surface. It takes every station to have the same leverage. */
export function disagreesWithGcv({ results, stations }: Fit, leftOut: number[]): boolean {
  // RTGCV is weighted where the variances differ, and the left-out error is not.
  return results.some(({ statistics: { gcv } }, s) =>
    !stations.surfaces[s].variances && leftOut[s] > DISAGREEING * Math.sqrt(gcv)
  );
}
