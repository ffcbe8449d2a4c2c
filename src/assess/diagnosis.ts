/** What would explain a bad station: each common slip is undone, and kept if the values then fit. */
import { rangeOf } from "../base/arrays.ts";
import { InputError } from "../base/errors.ts";
import { type Monitor, report } from "../base/progress.ts";
import { finite, median, quantile, rootMeanSquare } from "../base/summaries.ts";
import { metresIn } from "../data/units.ts";
import type { Neighbourhoods } from "../geo/cells_at.ts";
import type { Fit } from "../model/model.ts";
import { heightVariables } from "../model/place.ts";
import type { Elevation, Job } from "../model/spec.ts";
import { type ErrorOptions, INTERVAL_FACTOR, pickColumns, transformValue } from "../spline/mod.ts";
import { columnFor } from "../spline/variables.ts";
import type { Explanation } from "./explanations.ts";
import { isBelievable, oddsOfSlip, possibleSlips, type Slip, slipIn, SLIPS } from "./slips.ts";
import type { StationJudge } from "./station_judge.ts";
import { NetworkBox } from "./strays.ts";
import { predictStations, type Residuals, soundError } from "./studentised.ts";

/** A DEM at each station, in metres. */
export type Terrain = Neighbourhoods;

/** A repair must bring the root mean square score under this, and under this share of what it was. */
const FITS = 2.5;
const IMPROVES = 0.7;
/** Metres beyond the range of the surrounding cells at which a station and a DEM disagree. */
const TERRAIN_TOLERANCE = 150;
const ELEVATION_STEPS = 40;
const CHI_SQUARED_99 = 6.6;

function metresOf(job: Job, { variable, toMetres }: Elevation): Float64Array {
  return columnFor(job.stations.columns[variable], 0).map((value) => value * toMetres);
}

function disagrees({ low, high }: Terrain, point: number, metres: number): boolean {
  return metres < low[point] - TERRAIN_TOLERANCE || metres > high[point] + TERRAIN_TOLERANCE;
}

/** Worst first. Refuses a DEM that disagrees with most stations. */
export function terrainConflicts(
  job: Job,
  terrain: Terrain,
): { point: number; recorded: number; terrain: number }[] {
  const { elevation } = job.spec;
  if (!elevation) {
    throw new InputError(
      "Cannot use a DEM: no variable is known to be elevation; add it to the model, or name it with --elevation",
    );
  }
  const metres = metresOf(job, elevation);
  const covered = [...metres.keys()].filter((point) =>
    !Number.isNaN(terrain.at[point] + metres[point])
  );
  const conflicts = covered.filter((point) => disagrees(terrain, point, metres[point]));
  if (conflicts.length > Math.max(2, covered.length / 2)) {
    const [stations, grid] = [metres, terrain.at].map((values) =>
      Math.round(median(covered.map((point) => values[point])))
    );
    throw new InputError(
      `Cannot use the DEM: it disagrees with ${conflicts.length} of ${covered.length} stations, whose median ` +
        `elevation is ${stations} m where it has ${grid}; give a DEM in metres, and declare stations in feet as such`,
    );
  }
  return conflicts.map((point) => ({ point, recorded: metres[point], terrain: terrain.at[point] }))
    .sort((a, b) => Math.abs(b.recorded - b.terrain) - Math.abs(a.recorded - a.terrain));
}

/** How well a station's values agree with the surfaces at some place. */
interface Agreement {
  size: number;
  misfit: number;
}

/** A station as it might have been: new values for some variables, by index. */
type Change = Record<number, number>;

function changeOfHeight({ spec }: Job, metres: number): Change {
  const pairs = heightVariables(spec).map((
    { variable, toMetres },
  ) => [variable, metres / toMetres]);
  return Object.fromEntries(pairs);
}

/** The odds of a slip allow for long tails themselves, so its errors are not widened for them. */
function plainError(residuals: Residuals, error: number): number {
  return soundError(residuals, error) / residuals.widening;
}

/** Tries the common slips on suspect stations. */
export class Diagnosis {
  readonly #network: NetworkBox;
  readonly #slips: Slip[];
  /** The elevations to try, in metres. */
  readonly #heights: number[] = [];

  /** `fit` must be without the stations and values that are to be explained. */
  constructor(
    readonly job: Job,
    readonly fit: Fit,
    readonly judge: StationJudge,
    readonly terrain?: Terrain,
    readonly options: ErrorOptions = {},
  ) {
    const { elevation } = job.spec;
    this.#network = new NetworkBox(job);
    this.#slips = possibleSlips(job, rangeOf(fit.surfaces.flatMap(({ range }) => range!)));
    if (!elevation) return;
    const sound = metresOf(job, elevation).filter((_, point) =>
      fit.results.some(({ data }) => !Number.isNaN(data[point]))
    );
    const low = quantile(sound, 0);
    const span = quantile(sound, 1) - low;
    this.#heights = Array.from(
      { length: ELEVATION_STEPS + 1 },
      (_, i) => low + span * (1.5 * i / ELEVATION_STEPS - 0.25),
    );
  }

  #transformed(point: number, s: number, slip?: Slip): number {
    const { values, flags } = this.job.stations.surfaces[s];
    const value = flags?.[point] ? NaN : values[point];
    return transformValue(this.job.spec.transformation, slip ? SLIPS[slip](value) : value);
  }

  /** The slip, if any, that is a believable cause of one value's miss. */
  slipOf(point: number, surface: number): Slip | undefined {
    const residuals = this.judge.residuals[surface];
    const value = this.#transformed(point, surface) + residuals.misses[point];
    const { spec, stations } = this.job;
    const expected = { value, error: plainError(residuals, residuals.errors[point]) };
    return slipIn(
      stations.surfaces[surface].values[point],
      expected,
      spec.transformation,
      this.#slips,
    );
  }

  #valuesAt(point: number): number {
    return finite(this.judge.scores(point)).length;
  }

  /** For each change to a station, its agreement once any slip in its values is undone. */
  #tryChanges(point: number, changes: Change[]): ((slip?: Slip) => Agreement)[] {
    const copies = changes.map(() => point);
    const columns = pickColumns(this.job.stations.columns, copies);
    changes.forEach((change, i) => {
      for (const [v, value] of Object.entries(change)) columnFor(columns[Number(v)], 0)[i] = value;
    });
    const predicted = predictStations(this.fit, copies, columns, this.options);
    return changes.map((_, i) => (slip) => {
      const errors = predicted.map(({ errors }, s) =>
        plainError(this.judge.residuals[s], errors[i])
      );
      const scores = predicted.map(({ values }, s) =>
        (values[i] - this.#transformed(this.judge.siteOn(point, s), s, slip)) / errors[s]
      );
      return { size: rootMeanSquare(scores), misfit: this.judge.misfit(scores, errors) };
    });
  }

  /** For each station, the explanations that fit, likeliest first. */
  explain(points: number[], monitor?: Monitor): Explanation[][] {
    return points.map((point, i) => {
      report(monitor, "Explaining the suspects", i / points.length);
      const moves = this.#network.moves(point);
      const [x, y] = this.#network.axes;
      const [asRecorded, ...moved] = this.#tryChanges(point, [
        {},
        ...moves.map(({ position }) => ({ [x]: position[0], [y]: position[1] })),
      ]);
      const tried: [Explanation, Agreement][] = moves.map((move, m) => [move, moved[m]()]);
      const isFar = this.#network.isFar(point) && moves.length > 0;
      const isLost = this.#network.isIsolated(point);
      if (!isFar && !isLost) {
        for (const kind of this.#slips) {
          const repaired = asRecorded(kind);
          // A station's misses go together, so however many they are, they count as two.
          const times = Math.min(2, this.#valuesAt(point));
          const odds = oddsOfSlip(asRecorded().size, repaired.size, { times });
          if (isBelievable(odds)) tried.push([{ kind }, repaired]);
        }
        tried.push(...this.#tryElevations(point));
      }
      const limit = isFar ? Infinity : IMPROVES * asRecorded().size || Infinity;
      const found = tried.filter(([, { size }]) => size < Math.min(FITS, limit))
        .sort(([, a], [, b]) => a.misfit - b.misfit).map(([explanation]) => explanation);
      if (found.length > 0 || !isLost) return found;
      const recorded = [x, y].map((v) => columnFor(this.job.stations.columns[v], 0)[point]);
      return [{ kind: "position", recorded }];
    });
  }

  #tryElevations(point: number): [Explanation, Agreement][] {
    const { terrain } = this;
    const { elevation } = this.job.spec;
    const heights = this.#heights;
    if (!elevation) return [];
    const { variable, toMetres, unit } = elevation;
    const recorded = columnFor(this.job.stations.columns[variable], 0)[point] * toMetres;
    const exact: Extract<Explanation, { kind: "feet" | "dem" }>[] = [];
    const conflicts = terrain && disagrees(terrain, point, recorded);
    if (conflicts) exact.push({ kind: "dem", recorded, elevation: terrain.at[point] });
    if (unit === "m") exact.push({ kind: "feet", recorded, elevation: recorded * metresIn("ft")! });
    const all = this.#tryChanges(
      point,
      [...heights, ...exact.map((each) => each.elevation)].map((metres) =>
        changeOfHeight(this.job, metres)
      ),
    )
      .map((agreement) => agreement());
    const misfits = all.slice(0, heights.length).map(({ misfit }) => misfit);
    const best = misfits.indexOf(quantile(misfits, 0));
    const [below, least, above] = [-1, 0, 1].map((k) => misfits[best + k]);
    // An exact value must be as good as the free estimate, within the latter's 99% interval.
    const tried = exact.map((each, i): [Explanation, Agreement] => [each, all[heights.length + i]])
      .filter(([{ kind }, { misfit }]) => kind === "dem" || misfit < least + CHI_SQUARED_99);
    const curvature = below - 2 * least + above;
    const step = heights[1] - heights[0];
    if (!(curvature > 0)) return tried;
    const estimate: Explanation = {
      kind: "elevation",
      recorded,
      elevation: heights[best] + step * (below - above) / (2 * curvature),
      margin: INTERVAL_FACTOR * step * Math.sqrt(2 / curvature),
      ...terrain && !Number.isNaN(terrain.at[point]) && { terrain: terrain.at[point] },
    };
    // A free parameter can fit anything a little, so it pays a price.
    const price = 2 * Math.log(Math.max(1, (heights.at(-1)! - heights[0]) / (2 * estimate.margin)));
    return [...tried, [estimate, { size: all[best].size, misfit: least + price }]];
  }
}
