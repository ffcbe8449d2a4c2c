/** What the user should know of sites that share a label. */
import { note, type Notice, warning } from "../../base/notice.ts";
import { listOf } from "../../base/text.ts";
import { byStation, movedStations, sharedLabels, SMALL_MOVE } from "../../data/identity.ts";
import { placeOf, type Stations } from "../../data/stations.ts";
import type { Job } from "../../model/spec.ts";
import type { ReadRequest } from "../request.ts";

const MOST_NAMED = 3;

function describeSite(stations: Stations, site: number): string {
  const { x, y } = stations.position ?? {};
  const at = x ? ` at ${[x[site], ...y ? [y[site]] : []].join()}` : "";
  return `line ${placeOf(stations, site).line}${at}`;
}

function isElsewhere({ columns }: Stations, a: number, b: number): boolean {
  return columns.some((column) => !Array.isArray(column) && !Object.is(column[a], column[b]));
}

function warnOfNamesakes(stations: Stations): Notice[] {
  const clashes = sharedLabels(stations.ids)
    .map((sites) => byStation(stations, sites).map(([first]) => first))
    .filter((firsts) => firsts.some((site) => isElsewhere(stations, site, firsts[0])));
  if (clashes.length === 0) return [];
  const named = clashes.map((sites) => {
    const places = sites.slice(0, MOST_NAMED).map((site) => describeSite(stations, site));
    return `${stations.ids[sites[0]]} (${places.join("; ")}${
      sites.length > MOST_NAMED ? "; ..." : ""
    })`;
  });
  const text = `One label has values at different places at the same time: ${listOf(named)}. ` +
    "Each place was taken for a station of its own. If one is a mistake, correct it; if not, " +
    "give --label a column that tells them apart.";
  return [warning("shared-label", text, { stations: clashes.flat() })];
}

function noteMoves(stations: Stations, hasNormals: boolean): Notice[] {
  const moved = movedStations(stations);
  if (moved.length === 0) return [];
  const names = listOf(moved.slice(0, MOST_NAMED).map(([site]) => stations.ids[site]));
  const count = moved.length === 1 ? "1 station has" : `${moved.length} stations have`;
  const joined = hasNormals
    ? ` Means and normals run on across a move, unless it changes a variable by over ${
      100 * SMALL_MOVE
    }% of its range.`
    : "";
  const text =
    `${count} moved: ${names}${moved.length > MOST_NAMED ? ", ..." : "."} Each value is ` +
    `fitted where it was observed, and a station is held out or flagged as one.${joined}`;
  return [note("moved-stations", text, { stations: moved.flat() })];
}

/** A warning of namesakes, and a note of moves. */
export function describeMoves({ spec, stations }: Job, { aggregate }: ReadRequest): Notice[] {
  const hasNormals = aggregate !== undefined || spec.stages?.anomalies !== undefined;
  return [...warnOfNamesakes(stations), ...noteMoves(stations, hasNormals)];
}
