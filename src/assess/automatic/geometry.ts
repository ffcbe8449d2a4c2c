/** How the automatic model measures distance, between places and up a hill. */
import { rangeOf } from "../../base/arrays.ts";
import { median, quantile } from "../../base/summaries.ts";
import { quoteName } from "../../data/expression.ts";
import { metresIn } from "../../data/units.ts";
import { linearUnitOf } from "../../geo/crs/crs.ts";
import { elevationInput, horizontalOf } from "../../model/place.ts";
import type { Job, Variable } from "../../model/spec.ts";
import { onSphere, suitsSphere } from "../../model/sphere.ts";
import { type Column, columnFor } from "../../spline/mod.ts";
import { RADIANS } from "../../spline/sphere.ts";
import { findStrays } from "../strays.ts";

const METRES_A_DEGREE = 111_200;
/** A plane will not do across more longitude than this, or where a degree of it changes this much. */
const FLAT = { longitudes: 45, stretch: 1.2 };
/** With x and y in no known unit, the network is taken to be this wide. */
const ASSUMED_METRES = 500_000;
/** A stray station should not decide the geometry, so this share is left off each end. */
const OUTLYING = 0.01;
const DIGITS = 3;

function bulkOf(column: Column): number[] {
  return [OUTLYING, 1 - OUTLYING].map((share) => quantile(columnFor(column, 0), share));
}

function rounded(value: number): number {
  return Number(value.toPrecision(DIGITS));
}

/** Gives longitude and latitude their true lengths. Any other position is left as it is. */
export function withTrueDistances(job: Job): { job: Job; reason?: string } {
  const { spec, stations } = job;
  if (spec.position.degrees !== "yes" || !suitsSphere(spec)) return { job };
  const [x, y] = spec.position.variables;
  const strays = new Set(findStrays(job));
  const [[west, east], [south, north]] = [x, y].map((v) =>
    bulkOf(columnFor(stations.columns[v], 0).filter((_, site) => !strays.has(site)))
  );
  const latitudes = south < 0 && north > 0 ? [south, 0, north] : [south, north];
  const [narrowest, widest] = rangeOf(latitudes.map((latitude) => Math.cos(latitude * RADIANS)));
  if (!(narrowest > 0)) return { job };
  // An anisotropy belongs to the first two variables, in their order.
  const isWide = east - west > FLAT.longitudes || widest > FLAT.stretch * narrowest;
  if (isWide || x !== 0 || y !== 1) {
    const reason = "Distance is measured on the sphere.";
    return { job: { spec: onSphere(spec, stations.columns), stations }, reason };
  }
  const cosine = Math.cos(median(columnFor(stations.columns[y], 0)) * RADIANS);
  const variables = spec.variables
    .with(x, { ...spec.variables[x], transform: { kind: "angle", a: 0 } })
    .with(y, { ...spec.variables[y], transform: { kind: "factor", a: rounded(1 / cosine) } });
  const reason = `A degree of longitude counts as ${cosine.toFixed(2)} of one of latitude.`;
  return { job: { spec: { ...spec, variables }, stations }, reason };
}

/** The length of a unit of x and y, if anything says it. */
export function metresAUnit({ spec }: Job): number | undefined {
  if (spec.position.degrees === "yes") return METRES_A_DEGREE;
  const declared = metresIn(spec.variables[spec.position.variables[0]].unit);
  return declared ?? (spec.crs && linearUnitOf(spec.crs)?.metres);
}

/** The same where nothing says it, from the width of the network. */
export function assumedMetresAUnit({ spec, stations }: Job): number {
  const spans = horizontalOf(spec).map((v) => {
    const [low, high] = bulkOf(stations.columns[v]);
    return high - low;
  });
  return ASSUMED_METRES / Math.max(...spans);
}

/**
 * Adds elevation, which is a covariate, to the spline variables, so that a rise counts as `scale`
 * times as far along the ground. A thin plate has its own linear term, and so loses the covariate.
 */
export function withElevationScale(job: Job, scale: number): Job {
  const { spec, stations } = job;
  const { variable: from, unit, toMetres } = spec.elevation!;
  const { input, metres } = elevationInput(spec)!;
  const divisor = rounded((metresAUnit(job) ?? assumedMetresAUnit(job)) / scale / metres);
  const expression = `${quoteName(input)}/${divisor}`;
  const { source } = spec.variables[from];
  const variable: Variable = { label: expression, expression, role: "spline", source };
  const factor = toMetres / metres / divisor;
  const column = columnFor(stations.columns[from], 0).map((value) => value * factor);

  const at = spec.position.variables.length;
  const insert = <T>(all: T[], item: T): T[] => {
    const kept = spec.kernel === "linear" ? all : all.toSpliced(from, 1);
    return kept.toSpliced(at, 0, item);
  };
  return {
    spec: {
      ...spec,
      variables: insert(spec.variables, variable),
      ranges: spec.ranges && insert(spec.ranges, rangeOf(column)),
      elevation: { variable: at, unit, toMetres: metres * divisor },
    },
    stations: { ...stations, columns: insert(stations.columns, column) },
  };
}
