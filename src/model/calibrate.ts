/** Learns a fit's local errors from its stations, each left out in turn. */
import { spreadOver, sumOf } from "../base/arrays.ts";
import { type Monitor, partMonitor } from "../base/progress.ts";
import { byStation } from "../data/identity.ts";
import type { Stations } from "../data/stations.ts";
import type { Calibration, Hardness } from "./calibration.ts";
import type { Estimator, HeldValues } from "./estimator.ts";
import { factorAt, neighbourhoodOf } from "./local_errors.ts";
import { type Fit, usedSites } from "./model.ts";
import { Neighbourhood, placesOf } from "./neighbourhood.ts";
import { Shape, type Tail } from "./shape.ts";

/** One value's left-out error, in standard errors. Of a dry one, it is known only to be below that. */
interface Score {
  site: number;
  error: number;
  isLimit: boolean;
}

/** So many values are left out, on no fewer surfaces than the least; and so many settle the tails. */
const SAMPLE = { values: 120_000, leastSurfaces: 24, scores: 20_000 };
/** Beyond so many stations, this share of them is left out. The engine has a quicker way up to a quarter. */
const LARGE = { stations: 1600, share: 0.24 };
/** One gross error must not make its district hard. */
const MOST_SQUARE = 25;
/** A site with this many values counts half as much as one with very many. */
const HALF_WEIGHT = 4;
/** How much the whole network's hardness may count beside the neighbours'. The last leaves them no say. */
const PRIORS = [0.5, 2, 8, 32, 1e6];
/** With fewer errors than this the tails are left normal; and with fewer still, the errors as they are. */
const FEWEST = { forTails: 300, forHardness: 20 };
const FREEDOMS = [4, 6, 10, 20, 0];
/**
 * A station's errors persist, so it is the stations that are the sample, and the model has been
 * tuned on them. With n of them, the standard errors are widened by this over n.
 */
const CAUTION = 4;
const SCALE_STEP = 1.03;
const NORMAL: Tail = { freedom: 0, scale: 1 };
/** The priors are judged by tails that no one error can sway. */
const FORGIVING: Tail = { freedom: 6, scale: 0.85 };
/** A standard error under this share of the values is rounding. */
const ROUNDING = 1e-9;

function scoresOf(fit: Fit, held: HeldValues[], surfaces: number[]): Score[] {
  return surfaces.flatMap((s) => {
    const { data, statistics } = fit.results[s];
    const { errors, values, censored } = held[s];
    const scores: Score[] = [];
    data.forEach((datum, site) => {
      const isLimit = censored !== undefined && datum < censored.limit;
      const mean = censored ? censored.means[site] : values[site];
      const error = ((isLimit ? censored.limit : datum) - mean) / errors[site];
      const hasError = errors[site] > ROUNDING * Math.abs(statistics.mean);
      if (hasError && Number.isFinite(error)) scores.push({ site, error, isLimit });
    });
    return scores;
  });
}

/** A dry value counts as far as it was not sure to be dry. */
function hardnessOf(scores: Score[], sites: number): Omit<Hardness, "prior" | "tails"> {
  const sums = new Float64Array(sites);
  const counts = new Float64Array(sites);
  for (const { site, error, isLimit } of scores) {
    const { chance, second } = Shape.normal.above(-error);
    const weight = isLimit ? 1 - chance : 1;
    const square = isLimit && chance > 1e-5 ? second / chance : error * error;
    sums[site] += weight * Math.min(MOST_SQUARE, square);
    counts[site] += weight;
  }
  return {
    squares: sums.map((sum, site) => sum / counts[site] || 0),
    weights: counts.map((count) => count / (count + HALF_WEIGHT)),
    mean: scores.length >= FEWEST.forHardness ? sumOf(sums) / sumOf(counts) : 1,
  };
}

/** The log likelihood of some scores, each divided by its factor. */
function likelihoodOf(shape: Shape, scores: Score[], factorOf: (site: number) => number): number {
  let sum = 0;
  for (const { site, error, isLimit } of scores) {
    const factor = factorOf(site);
    sum += Math.log(isLimit ? shape.below(error / factor) : shape.density(error / factor) / factor);
  }
  return sum;
}

function best<T>(candidates: T[], merit: (candidate: T) => number): T {
  const merits = candidates.map(merit);
  return candidates[merits.indexOf(Math.max(...merits))];
}

/** By likelihood, for the scores on one side of 0. */
function tailOf(scores: Score[], factorOf: (site: number) => number): Tail {
  if (scores.length < FEWEST.forTails / 2) return NORMAL;
  const meritOf = (tail: Tail): number =>
    likelihoodOf(new Shape({ low: tail, high: tail }), scores, factorOf);
  const climb = (freedom: number): { tail: Tail; merit: number } => {
    let tail = { freedom, scale: freedom > 0 ? 1 - 1 / freedom : 1 };
    let merit = meritOf(tail);
    for (const step of [SCALE_STEP, 1 / SCALE_STEP]) {
      for (let next = { freedom, scale: tail.scale * step }; next.scale > 0.3 && next.scale < 2;) {
        const found = meritOf(next);
        if (!(found > merit)) break;
        [tail, merit] = [next, found];
        next = { freedom, scale: next.scale * step };
      }
    }
    return { tail, merit };
  };
  return best(FREEDOMS.map(climb), ({ merit }) => merit).tail;
}

/** The prior and the tails are those that best predict each station's errors from the others'. */
function settle(
  own: Omit<Hardness, "prior" | "tails">,
  all: Score[],
  around: Neighbourhood,
  { stationOf }: Stations,
): Hardness {
  const scores = spreadOver(all, SAMPLE.scores);
  const factors = new Map<number, number[]>();
  const candidates = PRIORS.map((prior) => ({ ...own, prior }));
  for (const site of new Set(scores.map(({ site }) => site))) {
    around.weigh(around.places.map((values) => values[site]));
    const isOwn = (other: number): boolean => stationOf[other] === stationOf[site];
    factors.set(site, candidates.map((each) => factorAt(around, each, isOwn)));
  }
  const forgiving = new Shape({ low: FORGIVING, high: FORGIVING });
  const factorsBy = (p: number) => (site: number): number => factors.get(site)![p];
  const p = scores.length < FEWEST.forHardness
    ? PRIORS.length - 1
    : best([...PRIORS.keys()], (each) => likelihoodOf(forgiving, scores, factorsBy(each)));
  const low = tailOf(scores.filter(({ error }) => error < 0), factorsBy(p));
  const high = tailOf(scores.filter(({ error }) => error >= 0), factorsBy(p));
  const caution = (1 + CAUTION / factors.size) ** 2;
  const squares = own.squares.map((square) => caution * square);
  return { ...candidates[p], squares, mean: caution * own.mean, tails: { low, high } };
}

/** Leaving out every station of a large exact fit costs four times the fit, so it is done for some. */
function someStations(
  fit: Fit,
  { size }: Estimator,
  places: Float64Array[],
): number[][] | undefined {
  const isLargeAndExact = size.patches === 1 && !fit.stations.knots && size.basis > LARGE.stations;
  // Any other kind would be fitted again for each, and a series has a quicker way.
  if (
    !isLargeAndExact || fit.state.kind !== "spline" || fit.surfaces.length > SAMPLE.leastSurfaces
  ) return undefined;
  const byPlace = (a: number, b: number): number =>
    places.map((values) => values[a] - values[b]).find(Boolean) ?? 0;
  return spreadOver(
    byStation(fit.stations, usedSites(fit).sort(byPlace)),
    Math.floor(LARGE.share * size.basis),
  );
}

/** Undefined where no value can be left out. `own` is the estimator of the fit's kind. */
export function calibrationOf(
  fit: Fit,
  own: Estimator,
  monitor?: Monitor,
): Calibration | undefined {
  const { length } = fit.stations.ids;
  const places = placesOf(fit.spec, fit.stations.columns);
  const byMeasure = [...Map.groupBy(fit.surfaces.keys(), (s) => fit.surfaces[s].measure).values()];
  // An odd stride does not keep to one month of twelve.
  const sampled = byMeasure.map((all) => {
    const wanted = Math.max(SAMPLE.leastSurfaces, SAMPLE.values / length / byMeasure.length);
    const stride = Math.ceil(all.length / wanted) | 1;
    return all.filter((_, k) => k % stride === 0);
  });
  const held = own.holdOut(someStations(fit, own, places), {
    surfaces: sampled.flat(),
    monitor: partMonitor(monitor, () => "local errors"),
  });
  const scores = sampled.map((surfaces) => scoresOf(fit, held, surfaces));
  if (places.length === 0 || scores.every((each) => each.length === 0)) return undefined;
  const found = scores.map((each) => hardnessOf(each, length));
  const around = neighbourhoodOf(places, found);
  return {
    places,
    measures: found.map((each, m) => settle(each, scores[m], around, fit.stations)),
  };
}
