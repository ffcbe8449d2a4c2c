/** Judges a station on all surfaces at once, allowing for how their residuals go together. */
import { finite, mean, median, robustScale } from "../base/summaries.ts";
import { type Residuals, soundError, studentised } from "./studentised.ts";

/** More surfaces than this are averaged in runs, so that their covariance can be estimated. */
const MOST_RUNS = 12;
/** The share by which covariances are shrunk, beside that due to having few stations. */
const SHRINKAGE = 0.05;
/** In standard errors: how far a score may always lie from its station's median. */
const LEAST_REACH = 3;
/** A station whose median score is beyond this says nothing about the covariances. */
const UNSOUND = 4;

function dot(a: number[], b: number[]): number {
  return a.reduce((sum, value, i) => sum + value * b[i], 0);
}

/** Solves L x = b, for as many of L's rows as b has. */
function forward(lower: number[][], b: number[]): number[] {
  const x: number[] = [];
  b.forEach((value, i) => x.push((value - dot(x, lower[i])) / lower[i][i]));
  return x;
}

/** Holds one gross value back from speaking for a whole station. */
function tame(scores: number[]): number[] {
  const centre = median(scores);
  const reach = Math.max(LEAST_REACH, Math.abs(centre));
  return scores.map((score) => Math.min(Math.max(score, centre - reach), centre + reach));
}

/** Whether more than half of a station's values miss, by a standard error or more, on one side. */
export function isOneSided(scores: number[]): boolean {
  const known = finite(scores);
  return [1, -1].some((side) =>
    known.filter((score) => side * score > 1).length > known.length / 2
  );
}

/** Learns from the sound stations how the surfaces' residuals go together. */
export class StationJudge {
  readonly #covariance: number[][];
  /** Cholesky factors, by the runs that are present. */
  readonly #factors = new Map<string, number[][]>();
  readonly #scale: number = 1;

  readonly #records = new Map<number, number[]>();

  /** `records` has the sites that are judged together, as `joinedRecords` gives them. */
  constructor(readonly residuals: Residuals[], records: number[][] = []) {
    for (const sites of records) for (const site of sites) this.#records.set(site, sites);
    const points = [...residuals[0].misses.keys()].filter((point) =>
      this.recordOf(point)[0] === point
    );
    const sound = points.map((point) => this.#inRuns(tame(this.scores(point))))
      .filter((runs) => Math.abs(median(runs)) < UNSOUND);
    const runs = [...this.#inRuns(residuals.map(() => 0)).keys()];
    const series = runs.map((r) => {
      const count = finite(sound.map((station) => station[r])).length;
      return sound.map((station) => Number.isNaN(station[r]) ? 0 : station[r] / Math.sqrt(count));
    });
    const kept = (1 - SHRINKAGE) * sound.length / (sound.length + runs.length);
    const covariance = (a: number, b: number): number => {
      const product = dot(series[a], series[b]);
      if (a !== b) return kept * product;
      return product > 0 ? product : 1;
    };
    this.#covariance = runs.map((a) => runs.map((b) => covariance(a, b)));
    const spread = robustScale(points.map((point) => this.offset(point)));
    this.#scale = residuals[0].widening * (spread > 1 ? spread : 1);
  }

  /** The sites that are judged with this one, itself among them. The first is their main one. */
  recordOf(point: number): number[] {
    return this.#records.get(point) ?? [point];
  }

  /** Where a record's value on a surface was observed. */
  siteOn(point: number, surface: number): number {
    const { misses } = this.residuals[surface];
    return this.#records.get(point)?.find((site) => !Number.isNaN(misses[site])) ?? point;
  }

  /** A record's studentised residual on each surface. */
  scores(point: number): number[] {
    return this.residuals.map((surface, s) => studentised(surface, this.siteOn(point, s)));
  }

  #inRuns(values: number[]): number[] {
    if (values.length <= MOST_RUNS) return values;
    const edge = (run: number): number => Math.round(run * values.length / MOST_RUNS);
    return Array.from(
      { length: MOST_RUNS },
      (_, run) => mean(values.slice(edge(run), edge(run + 1))),
    );
  }

  /** Scores made independent, with unit variance. Missing ones are dropped. */
  #whiten(scores: number[]): number[] {
    const runs = this.#inRuns(scores);
    const present = [...runs.keys()].filter((r) => Number.isFinite(runs[r]));
    const key = present.join();
    if (!this.#factors.has(key)) {
      const lower: number[][] = [];
      for (const [i, r] of present.entries()) {
        const row = forward(lower, present.slice(0, i).map((other) => this.#covariance[r][other]));
        lower.push([...row, Math.sqrt(this.#covariance[r][r] - dot(row, row))]);
      }
      this.#factors.set(key, lower);
    }
    return forward(this.#factors.get(key)!, present.map((r) => runs[r]));
  }

  /** The generalised least squares estimate of a shift in all a station's values, in standard errors. */
  offset(point: number): number {
    const scores = tame(this.scores(point));
    const shift = this.#whiten(
      this.residuals.map((own, s) =>
        Number.isFinite(scores[s]) ? 1 / soundError(own, own.errors[this.siteOn(point, s)]) : NaN
      ),
    );
    return dot(shift, this.#whiten(scores)) / Math.sqrt(dot(shift, shift)) / this.#scale;
  }

  /** Minus twice the log likelihood of misses with these standard errors, but for a constant. */
  misfit(scores: number[], errors: number[]): number {
    const white = this.#whiten(scores);
    const logErrors = errors.filter((_, s) => Number.isFinite(scores[s])).map(Math.log);
    return dot(white, white) + 2 * white.length * mean(logErrors);
  }
}
