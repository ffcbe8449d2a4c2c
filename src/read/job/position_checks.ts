/** Warnings about positions that are not what they seem. */
import { findIsolated } from "../../assess/strays.ts";
import { type Notice, warning } from "../../base/notice.ts";
import { finite } from "../../base/summaries.ts";
import { listOf, printable } from "../../base/text.ts";
import { unpackAngle } from "../../data/angles.ts";
import { placeOf } from "../../data/stations.ts";
import type { Job } from "../../model/spec.ts";
import type { ReadRequest } from "../request.ts";

/** So many different fractions of decimal degrees are all under .60 once in two thousand times. */
const FEWEST_FRACTIONS = 15;
const SIXTY = 0.6;
const POLE = 90;
const LATITUDE = /^(lat|latitude)/i;
/** Keeps 36.6 - 36 from falling just short of .6. */
const ROUNDING = 1e-9;

function packedPositions({ spec, stations }: Job): Notice[] {
  const { x, y } = stations.position ?? {};
  if (!x || !y) return [];
  const say = (text: string): Notice[] => [warning("minutes", text, { option: "coordinates" })];
  const latitudes = finite(y);
  const beyond = latitudes.filter((value) => Math.abs(value) > POLE);
  if (LATITUDE.test(spec.position.inputs[1]) && 2 * beyond.length > latitudes.length) {
    const packing = (["ddmm", "ddmmss"] as const).find((packing) =>
      latitudes.every((value) => Math.abs(unpackAngle(value, packing) ?? Infinity) <= POLE)
    );
    const remedy = packing && beyond.some((value) => Math.abs(value) > 2 * POLE)
      ? `If they are degrees and minutes run together, give --coordinates ${packing}.`
      : "Check the columns, and their unit.";
    return say(`The latitudes run to ${beyond[0]}, which is past the pole. ${remedy}`);
  }
  if (spec.position.degrees === "no") return [];
  const sizes = [...finite(x), ...latitudes].map(Math.abs);
  const fractions = new Set(sizes.map((size) => (size % 1).toFixed(4)));
  // A network that lies within one degree may have no such fraction by right.
  const isWide = [x, y].some((axis) => new Set(finite(axis).map(Math.trunc)).size > 1);
  const isPacked = isWide && fractions.size >= FEWEST_FRACTIONS &&
    sizes.every((size) => size % 1 < SIXTY - ROUNDING);
  if (!isPacked) return [];
  return say(
    "No coordinate has a fraction of .60 or more, so they may be degrees and minutes, and were " +
      "taken as decimal degrees. If 36.54 means 36°54′, give --coordinates dd.mm.",
  );
}

function isolatedStations(job: Job): Notice[] {
  const { stations } = job;
  const points = findIsolated(job);
  if (points.length === 0) return [];
  const { x, y } = stations.position ?? {};
  const named = points.map((point) => {
    const at = x && y
      ? ` at ${[x, y].map((axis) => Number(axis[point].toFixed(4))).join(",")}`
      : "";
    return `${stations.ids[point]}${at} (line ${placeOf(stations, point).line})`;
  });
  const text =
    `${points.length === 1 ? "1 station is" : `${points.length} stations are`} far from ` +
    `all the others: ${
      listOf(named, "; ")
    }. Check the position, or leave it out with --limits or --where.`;
  return [warning("isolated", printable(text), { stations: points })];
}

/** Of minutes taken for decimals, and of stations at 0,0 or far from the rest. */
export function checkPositions(job: Job, { coordinates }: ReadRequest): Notice[] {
  return [...coordinates ? [] : packedPositions(job), ...isolatedStations(job)];
}
