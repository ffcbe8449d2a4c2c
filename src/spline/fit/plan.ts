/** Checks a job, and sorts its surfaces into groups that can share a decomposition. */
import { indicesOf, pick, rangeOf } from "../../base/arrays.ts";
import { countTerms, type Frame, framePoints } from "../basis/basis.ts";
import { MOST_NOT_A_SERIES } from "../basis/network.ts";
import { SplineError } from "../faults.ts";
import type { Problem } from "../problem.ts";
import { spherePair } from "../sphere.ts";
import type { Design } from "../spline.ts";
import { transformValue } from "../transformation.ts";
import { countCoordinates, engineOrder, transformColumns, withinLimits } from "../variables.ts";
import { checkDesign, checkSettings, checkSize, refuseEmptyLimits } from "./checks.ts";
import { cheapestCorrection, cutIntoStretches, flopsOfGaps } from "./stretches.ts";

/** The job's points as one surface sees them. */
export interface Sites {
  /** Transformed, in the engine's order. */
  columns: Float64Array[];
  /** The points within the limits. */
  inside: Int32Array;
}

export interface SurfaceGroup {
  surfaces: number[];
  sites: Sites;
  design: Design;
  /** For each surface, the design's rows at which it has no value. */
  gaps: Int32Array[];
}

export interface Plan {
  /** Each surface's transformed values; NaN where not used. */
  data: Float64Array[];
  groups: SurfaceGroup[];
}

/** The gaps' data vectors are held whole: this many doubles at most. */
const MOST_GAP_VECTORS = 1.5e8;
const LARGEST_VALUE = 1e100;
/** With a larger share of the points as knots, what lies outside the basis is lost in rounding. */
const MOST_KNOT_SHARE = 0.9;

export function sitesOf(job: Problem, surface: number): Sites {
  const inside = indicesOf(withinLimits(job.variables, job.columns, surface));
  if (inside.length === 0) refuseEmptyLimits(job, surface);
  const transformed = transformColumns(job.variables, job.columns, surface);
  transformed.forEach((values, v) => {
    const bad = inside.find((point) => !Number.isFinite(values[point]));
    if (bad === undefined) return;
    // Only a latitude can fail on the sphere, and it spoils all three coordinates.
    const pair = spherePair(job.variables);
    throw new SplineError({
      code: "transform",
      variable: pair?.includes(v) ? pair[1] : v,
      point: bad,
    });
  });
  return { columns: engineOrder(job.variables).map((v) => transformed[v]), inside };
}

export function usedValues(job: Problem, surface: number, { inside }: Sites): Float64Array {
  const { values, variances, flags } = job.surfaces[surface];
  const data = new Float64Array(values.length).fill(NaN);
  for (const point of inside) {
    const value = flags?.[point] ? NaN : transformValue(job.transformation, values[point]);
    if (Number.isNaN(value)) continue;
    const variance = variances?.[point] ?? 1;
    if (!(Math.abs(value) < LARGEST_VALUE)) {
      throw new SplineError({ code: "huge-value", surface, point });
    }
    if (!(variance > 0 && variance < Infinity)) {
      throw new SplineError({ code: "variance", surface, point, variance });
    }
    data[point] = value;
  }
  return data;
}

function frameOf(job: Problem, columns: Float64Array[], rows: Int32Array): Frame {
  const dimensions = countCoordinates(job.variables);
  const isLinear = job.kernel === "linear";
  const ranges = columns.map((values) => rangeOf(pick(values, rows)));
  const widths = ranges.map(([low, high]) => high - low);
  const widest = Math.max(...widths.slice(0, dimensions));
  return {
    dimensions,
    order: isLinear ? 1 : job.order,
    ...isLinear && { isLinear },
    ...spherePair(job.variables) && { onSphere: true },
    centre: ranges.map(([low, high]) => (low + high) / 2),
    // Powers of two scale without rounding.
    scale: widths.map((width, v) =>
      2 ** Math.round(Math.log2((v < dimensions ? widest : width) || 1))
    ),
  };
}

function knotsAmong(job: Problem, { inside }: Sites): Int32Array | undefined {
  const chosen = job.knots && new Set(job.knots);
  return chosen && inside.filter((point) => chosen.has(point));
}

function sameNumbers(a?: ArrayLike<number>, b?: ArrayLike<number>): boolean {
  if (a === b) return true;
  if (!a || !b || a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (!Object.is(a[i], b[i])) return false;
  return true;
}

/** The positions among `rows` at which there is no value. */
function gapsIn(values: Float64Array, rows: Int32Array): Int32Array {
  const gaps = [];
  for (let i = 0; i < rows.length; i++) if (Number.isNaN(values[rows[i]])) gaps.push(i);
  return Int32Array.from(gaps);
}

function rowsWithData(sites: Sites, data: Float64Array[]): Int32Array {
  return sites.inside.filter((point) => data.some((values) => !Number.isNaN(values[point])));
}

/** One design over every point at which any of these surfaces has a value. */
export function groupOf(
  job: Problem,
  data: Float64Array[],
  sites: Sites,
  surfaces: number[],
): SurfaceGroup {
  const rows = rowsWithData(sites, surfaces.map((s) => data[s]));
  const frame = frameOf(job, sites.columns, rows);
  const knots = knotsAmong(job, sites);
  const { variances } = job.surfaces[surfaces[0]];
  const design: Design = {
    frame,
    rows,
    points: framePoints(frame, sites.columns, rows),
    scales: variances
      ? pick(variances, rows).map((variance) => 1 / Math.sqrt(variance))
      : new Float64Array(rows.length).fill(1),
  };
  if (knots && !sameNumbers(knots, rows)) design.knots = framePoints(frame, sites.columns, knots);
  const gaps = surfaces.map((s) => gapsIn(data[s], rows));
  return { surfaces, sites, design, gaps };
}

/** Some of a family's surfaces: one group of those that can share a design, and the others' own. */
function planStretch(
  job: Problem,
  data: Float64Array[],
  sites: Sites,
  stretch: number[],
): SurfaceGroup[] {
  const terms = countTerms(frameOf(job, sites.columns, sites.inside));
  const all = rowsWithData(sites, stretch.map((s) => data[s]));
  const knots = knotsAmong(job, sites)?.length;
  const size = { rows: all.length, knots };
  const gaps = new Map(stretch.map((s) => [s, gapsIn(data[s], all)]));
  const patterns = Map.groupBy(stretch, (s) => gaps.get(s)!.join());
  const counts = [...gaps.values()].map(({ length }) => length).filter((count) => count > 0);
  const { inSeries, mostEach } = cheapestCorrection(size, counts);
  const own: SurfaceGroup[] = [];
  const sharing: SurfaceGroup[] = [];
  let gapCount = 0;
  for (const surfaces of patterns.values()) {
    const missing = gaps.get(surfaces[0])!.length;
    const points = all.length - missing;
    checkSize(surfaces[0], { points, knots, terms });
    const group = groupOf(job, data, sites, surfaces);
    checkDesign(job, group.design, surfaces[0]);
    const correction = surfaces.length * flopsOfGaps(size, missing, inSeries);
    const sound = !knots || knots < MOST_KNOT_SHARE * points;
    const fits = !knots || Math.min(all.length, gapCount + missing) * knots < MOST_GAP_VECTORS;
    const shares = sound && fits && correction < mostEach;
    if (shares) gapCount += missing;
    (shares ? sharing : own).push(group);
  }
  if (sharing.length < 2) return [...sharing, ...own];
  const shared = groupOf(job, data, sites, surfacesOf(sharing));
  checkSize(shared.surfaces[0], { points: shared.design.rows.length, knots, terms });
  // Those left over, such as a variable that fewer stations measure, may suit one another.
  const isSeries = own.length > MOST_NOT_A_SERIES;
  return [shared, ...isSeries ? planFamily(job, data, sites, surfacesOf(own)) : own];
}

function surfacesOf(groups: SurfaceGroup[]): number[] {
  return groups.flatMap((group) => group.surfaces).sort((a, b) => a - b);
}

/** Surfaces with the same variables and weights, which differ at most in the values they lack. */
function planFamily(
  job: Problem,
  data: Float64Array[],
  sites: Sites,
  family: number[],
): SurfaceGroup[] {
  return cutIntoStretches(family, data, knotsAmong(job, sites)?.length)
    .flatMap((stretch) => planStretch(job, data, sites, stretch));
}

/** Throws whatever a fit would refuse, before any costly work. */
export function planFit(job: Problem): Plan {
  checkSettings(job);
  const ownVariables = job.variables.some((variable) => variable.perSurface);
  const families: number[][] = [];
  job.surfaces.forEach(({ variances }, s) => {
    const family = ownVariables
      ? undefined
      : families.find(([first]) => sameNumbers(job.surfaces[first].variances, variances));
    if (family) family.push(s);
    else families.push([s]);
  });
  const common = ownVariables ? undefined : sitesOf(job, 0);
  const data: Float64Array[] = [];
  const groups = families.flatMap((family) => {
    const sites = common ?? sitesOf(job, family[0]);
    for (const s of family) data[s] = usedValues(job, s, sites);
    return planFamily(job, data, sites, family);
  });
  return { data, groups };
}
