/**
 * The parts of a large job on which the automatic model is tuned. They are whole districts, since
 * thinning the stations would change the very spacing that the choice depends on.
 */
import { pick, rangeOf, spreadOver } from "../../base/arrays.ts";
import { finite } from "../../base/summaries.ts";
import type { Stations } from "../../data/stations.ts";
import { horizontalOf } from "../../model/place.ts";
import { type Job, onlySurfaces } from "../../model/spec.ts";
import { columnFor, pickColumns } from "../../spline/mod.ts";

const DISTRICT_STATIONS = 450;
const MOST_DISTRICTS = 6;
/** Of a long series this share is taken, but no fewer surfaces than `least`, nor more values than `values`. */
const SURFACES = { share: 1 / 8, least: 24, values: 60_000 };
/** A surface with fewer values in a district is not tuned on there. */
const LEAST_VALUES = 12;

/** Halves across the widest axis until no district is too large. */
function districtsOf(axes: Float64Array[], points: number[]): number[][] {
  if (points.length <= DISTRICT_STATIONS) return [points.toSorted((i, j) => i - j)];
  const widths = axes.map((values) => {
    const [low, high] = rangeOf(pick(values, points));
    return high - low;
  });
  const widest = axes[widths.indexOf(Math.max(...widths))];
  const sorted = points.toSorted((i, j) => widest[i] - widest[j]);
  const count = Math.ceil(points.length / DISTRICT_STATIONS);
  const edge = Math.round(points.length * (count >> 1) / count);
  return [sorted.slice(0, edge), sorted.slice(edge)].flatMap((half) => districtsOf(axes, half));
}

function atPoints(stations: Stations, points: number[]): Stations {
  const { ids, columns, surfaces, position } = stations;
  const owners = points.map((point) => stations.stationOf[point]);
  return {
    ids: points.map((point) => ids[point]),
    stationOf: Int32Array.from(owners, (owner) => owners.indexOf(owner)),
    columns: pickColumns(columns, points),
    position: position &&
      { x: pick(position.x, points), y: position.y && pick(position.y, points) },
    surfaces: surfaces.map(({ values, variances, flags, ...facts }) => ({
      ...facts,
      values: pick(values, points),
      variances: variances && pick(variances, points),
      flags: flags && Uint8Array.from(pick(flags, points)),
    })),
  };
}

function sampleOf(job: Job, points: number[], wanted: number[]): Job {
  const hasEnough = (s: number): boolean =>
    finite(pick(job.stations.surfaces[s].values, points)).length >= LEAST_VALUES;
  const { spec, stations } = onlySurfaces(job, wanted.filter(hasEnough));
  return { spec: { ...spec, patches: undefined }, stations: atPoints(stations, points) };
}

/** A small job is its own sample. One with too few stations to judge by has none. */
export function samplesOf(job: Job): Job[] {
  const { ids, columns, surfaces } = job.stations;
  const axes = horizontalOf(job.spec).map((v) => columnFor(columns[v], 0));
  const placed = [...ids.keys()].filter((point) =>
    axes.every((values) => Number.isFinite(values[point])) &&
    surfaces.some(({ values }) => !Number.isNaN(values[point]))
  );
  const districts = spreadOver(districtsOf(axes, placed), MOST_DISTRICTS);
  const affordable = Math.min(
    SURFACES.share * surfaces.length,
    SURFACES.values / districts.flat().length,
  );
  const wanted = spreadOver([...surfaces.keys()], Math.max(SURFACES.least, Math.round(affordable)));
  const samples = districts.map((points) => sampleOf(job, points, wanted));
  return samples.filter((sample) => sample.stations.surfaces.length > 0);
}
