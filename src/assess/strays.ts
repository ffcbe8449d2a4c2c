/** Stations that a slip in their position has thrown far from the rest. */
import { pick, rangeOf } from "../base/arrays.ts";
import { quantile } from "../base/summaries.ts";
import { FULL_TURN } from "../geo/longitude.ts";
import { horizontalOf, scaledInput } from "../model/place.ts";
import type { Job } from "../model/spec.ts";
import { columnFor, withinLimits } from "../spline/mod.ts";

const MOVES = {
  "swapped": (x: number, y: number): number[] => [y, x],
  "x-negated": (x: number, y: number): number[] => [-x, y],
  "y-negated": (x: number, y: number): number[] => [x, -y],
  "both-negated": (x: number, y: number): number[] => [-x, -y],
};

/** A mistake in a position. */
export type Move = keyof typeof MOVES;

/** In widths of the box: beyond the first a station is far, and within the second among the rest. */
const FAR = 1.5;
const AMONG = 0.5;
/** There is no land within this many degrees of 0,0. */
const OPEN_SEA = 4;
const POLE = 90;
const SAME_PLACE = 1e-6;
/** With fewer stations there is no bulk to be far from. */
const FEWEST_STATIONS = 8;

/** The box that holds the bulk of the stations. */
export class NetworkBox {
  readonly axes: number[];
  readonly #columns: Float64Array[];
  readonly #ranges: number[][];

  readonly #isDegrees: boolean;
  /** The variable that is latitude as it stands, or -1. */
  readonly #latitude: number;

  constructor(job: Job) {
    this.#isDegrees = job.spec.position.degrees === "yes";
    const [, north = -1] = job.spec.position.variables;
    this.#latitude = north >= 0 && scaledInput(job.spec.variables[north])?.factor === 1
      ? north
      : -1;
    this.axes = horizontalOf(job.spec).sort((a, b) => a - b);
    this.#columns = this.axes.map((v) => columnFor(job.stations.columns[v], 0));
    this.#ranges = this.#columns.map((values) => [quantile(values, 0.1), quantile(values, 0.9)]);
  }

  /** How many of the box's widths a place lies outside it. */
  #beyond(place: number[]): number {
    return Math.max(
      ...this.#ranges.map(([low, high], k) =>
        Math.max(low - place[k], place[k] - high) / (high - low)
      ),
    );
  }

  /** A station's position, as it was recorded. */
  placeOf(point: number): number[] {
    return this.#columns.map((values) => values[point]);
  }

  isFar(point: number): boolean {
    return this.#beyond(this.placeOf(point)) > FAR;
  }

  /** Whether a station is at 0,0 by default, or far from every other one. */
  isIsolated(point: number): boolean {
    if (this.axes.length < 2) return false;
    const [x, y] = this.#columns;
    const isZero = x[point] === 0 && y[point] === 0;
    const isFar = this.isFar(point);
    if (!isFar && !(isZero && this.#isDegrees)) return false;
    const width = Math.max(...this.#ranges.map(([low, high]) => high - low));
    const reach = isZero && this.#isDegrees ? OPEN_SEA : FAR * width;
    return x.every((_, other) => {
      const east = Math.abs(x[other] - x[point]);
      const across = this.#isDegrees ? Math.min(east, Math.abs(FULL_TURN - east)) : east;
      const distance = Math.hypot(across, y[other] - y[point]);
      // A station that has moved, or others with the same slip, are no company.
      return !(distance > SAME_PLACE * reach && distance <= reach);
    });
  }

  /** Whether a station is alone at 0,0, which stands for a position that was not known. */
  isAtOrigin(point: number): boolean {
    return this.#columns.every((values) => values[point] === 0) && this.isIsolated(point);
  }

  /** Whether a station's latitude is beyond the pole, where most are not. */
  isOffEarth(point: number): boolean {
    const k = this.axes.indexOf(this.#latitude);
    if (!this.#isDegrees || k < 0) return false;
    return Math.abs(this.#columns[k][point]) > POLE &&
      this.#ranges[k].every((end) => Math.abs(end) <= POLE);
  }

  /** The slips of position whose undoing leaves a station among the others. */
  moves(point: number): { kind: Move; position: number[] }[] {
    if (this.axes.length < 2) return [];
    const [x, y] = this.placeOf(point);
    return (Object.keys(MOVES) as Move[]).map((kind) => ({ kind, position: MOVES[kind](x, y) }))
      .filter(({ position }) => this.#beyond(position) < AMONG);
  }
}

function hasValue({ stations }: Job, point: number): boolean {
  return stations.surfaces.some(({ values, flags }) =>
    !Number.isNaN(values[point]) && !flags?.[point]
  );
}

/** The stations in a fit that are at 0,0, or far from all others. */
export function findIsolated(job: Job): number[] {
  const { spec, stations } = job;
  if (stations.ids.length < FEWEST_STATIONS) return [];
  const network = new NetworkBox(job);
  const inside = withinLimits(spec.variables, stations.columns);
  return [...stations.ids.keys()].filter((point) =>
    inside[point] && network.isIsolated(point) && hasValue(job, point)
  );
}

/** Stations thrown far away by a slip. No residual shows them, as nothing is near enough to disagree. */
export function findStrays(job: Job): number[] {
  const network = new NetworkBox(job);
  const isolated = new Set(findIsolated(job));
  return [...job.stations.ids.keys()].filter((point) =>
    isolated.has(point) || (network.isOffEarth(point) && hasValue(job, point)) ||
    (network.isFar(point) && network.moves(point).length > 0 && hasValue(job, point))
  );
}

/** A site stands alone if it is above the next highest by this share of the others' whole range. */
const ALOOF = { share: 0.6, metres: 300, sites: 15 };

/** The one of some sites that is far above all the others, and by how many metres. */
export function loneSummit(
  { spec: { elevation }, stations }: Job,
  sites: ArrayLike<number>,
): { site: number; metres: number; above: number } | undefined {
  if (!elevation || sites.length < ALOOF.sites) return undefined;
  const heights = pick(columnFor(stations.columns[elevation.variable], 0), sites)
    .map((height) => height * elevation.toMetres);
  const [, metres] = rangeOf(heights);
  const [low, next] = rangeOf(heights.filter((height) => height < metres));
  const above = metres - next;
  const isAlone = above > Math.max(ALOOF.metres, ALOOF.share * (next - low));
  return isAlone ? { site: sites[heights.indexOf(metres)], metres, above } : undefined;
}
