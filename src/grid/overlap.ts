/** Puts a grid's cells in the stations' system, and refuses a grid that is not where they are. */
import { rangeOf } from "../base/arrays.ts";
import { InputError } from "../base/errors.ts";
import { sameName } from "../base/names.ts";
import { type Notice, warning } from "../base/notice.ts";
import { describeCrs, isBareGeographic, sameCrs } from "../geo/crs/crs.ts";
import { describeGeometry, eastOf, northOf } from "../geo/geometry.ts";
import { FULL_TURN, wrapLongitude } from "../geo/longitude.ts";
import { cellProjector } from "../geo/projection/cells.ts";
import { crsOfStations, rangeOfInput } from "../model/place.ts";
import { type GridPlan, type Placing, positionsOf } from "./plan.ts";

/** The cells are judged by about this many of their rows. */
const ROWS_SAMPLED = 64;
/** A grid may miss the stations by this share of their spread. */
const NEAR_MISS = 0.1;
/** No longitude or latitude is larger, in either convention or across a seam. */
const MOST_DEGREES = 2 * FULL_TURN;

function spanOf(range: number[]): string {
  return range.map((end) => Number(end.toPrecision(7))).join(" to ");
}

/** The range of x and of y over the cells. */
function rangesOfCells(plan: GridPlan): [number, number][] {
  const { rows } = plan.geometry;
  const count = Math.min(rows, plan.placing?.project ? ROWS_SAMPLED : 2);
  const sampled = Array.from(
    { length: count },
    (_, k) => positionsOf(plan, Math.round(k * (rows - 1) / Math.max(1, count - 1)), 1),
  );
  return (["x", "y"] as const).map((axis) =>
    rangeOf(sampled.flatMap((row) => rangeOf(row[axis])).filter(Number.isFinite))
  );
}

function misses([low, high]: number[], [least, most]: number[]): boolean {
  const slack = NEAR_MISS * (most - least);
  return !(low <= most + slack && high >= least - slack);
}

/** Why the cells cannot be where the stations are, if they cannot. */
function faultOf(
  plan: GridPlan,
  stations: (number[] | undefined)[],
  isProjected: boolean,
): string | undefined {
  const { geometry, model } = plan;
  const cells = rangesOfCells(plan);
  const isHuge = (range?: number[]): boolean =>
    range?.some((end) => Math.abs(end) > MOST_DEGREES) ?? false;
  if (!isProjected && geometry.crs?.geographic && stations.some(isHuge)) {
    return "it is in degrees, and the stations are not. Declare their system with fit --crs";
  }
  const inDegrees = crsOfStations(model.spec)?.geographic;
  if (
    !isProjected && inDegrees &&
    isHuge([geometry.west, eastOf(geometry), geometry.south, northOf(geometry)])
  ) {
    return "the stations are in degrees, and it is not. Declare its system with --crs";
  }
  const sizes = [geometry.cellWidth, geometry.cellHeight];
  const dwarfs = stations.some((range, k) =>
    range && !isProjected && sizes[k] > range[1] - range[0] &&
    cells[k][1] - cells[k][0] > MOST_DEGREES
  );
  if (dwarfs) {
    return "one of its cells is wider than the whole network. Declare the stations' system with fit --crs";
  }
  if (!stations.some((range, k) => range && misses(cells[k], range))) return undefined;
  return "it does not overlap the stations. If they are in different systems, declare those with " +
    "fit --crs and grid --crs. If x and y are swapped, give --axes";
}

/** `axes` are the inputs that are x and y. */
export async function placeCells(
  plan: GridPlan,
  axes: string[],
): Promise<{ placing: Placing; notices: Notice[] }> {
  const { model, geometry } = plan;
  const { position } = model.spec;
  const isPosition = position.inputs.some((input) => sameName(input, axes[0]));
  const own = isPosition ? crsOfStations(model.spec) : undefined;
  const sharesDatum = own && geometry.crs?.geographic && isBareGeographic(own);
  const isProjected = own !== undefined && geometry.crs !== undefined && !sharesDatum &&
    !sameCrs(own, geometry.crs);
  const stations = axes.map((input) => rangeOfInput(model, input));
  const isLongitude = own ? own.geographic : geometry.crs?.geographic && position.degrees !== "no";
  const placing: Placing = {
    project: isProjected ? await cellProjector(geometry, own) : undefined,
    near: isLongitude && stations[0] ? (stations[0][0] + stations[0][1]) / 2 : undefined,
  };
  const fault = faultOf({ ...plan, placing }, stations, isProjected);
  if (fault) {
    const where = axes.flatMap((name, k) => stations[k] ? [`${name} ${spanOf(stations[k])}`] : [])
      .join(", ");
    const system = geometry.crs && !isBareGeographic(geometry.crs)
      ? `, in ${describeCrs(geometry.crs)}`
      : "";
    throw new InputError(
      `Cannot make the grid: ${fault}.\n  Stations: ${where}\n  Grid: ${
        describeGeometry(geometry)
      }${system}`,
    );
  }
  const middle = (geometry.west + eastOf(geometry)) / 2;
  const isTurned = !isProjected && wrapLongitude(middle, placing.near) !== middle;
  const text =
    "The grid's longitudes and the stations' differ by 360 degrees, which was allowed for.";
  return { placing, notices: isTurned ? [warning("turned-longitudes", text)] : [] };
}
