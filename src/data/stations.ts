/**
 * The data of a fit, as typed arrays with an element for each site, in the order of the data file.
 * A station that has moved has several sites. The engine knows only sites, and calls them points.
 */
import type { FilePlace } from "../base/errors.ts";
import type { Column } from "../spline/mod.ts";
import { type FilePart, placeAmong } from "./lines.ts";
import type { SurfaceFacts } from "./surface_facts.ts";

/** One surface's data: an element for each site. */
export interface SurfaceData extends SurfaceFacts {
  /** In original units. NaN is missing. */
  values: Float64Array;
  /** Relative error variances, positive wherever there is a value. Omitted, all are 1. */
  variances?: Float64Array;
  /** 1 where the user has flagged the value, which is then left out. */
  flags?: Uint8Array;
}

/** Where the data were read. */
export interface Origin {
  file: string;
  /** The line on which each site first appears. */
  lines: number[];
  /** Where a site has many lines: for each surface, the line of each value. */
  valueLines?: Int32Array[];
  /** Set where the lines run on through several files. */
  files?: FilePart[];
}

/** Where the stations are, as their file gave it, before any expression. */
export interface Coordinates {
  x: Float64Array;
  y?: Float64Array;
}

/** What is known of the stations. The spec that goes with them says what it means. */
export interface Stations {
  /** Each site's label. */
  ids: string[];
  /** Each site's station, known by the index of one of its sites. See identity.ts. */
  stationOf: Int32Array;
  /** One for each of the spec's variables, before its transform. */
  columns: Column[];
  surfaces: SurfaceData[];
  /** Omitted where the variables are all that is left of it, and cannot be undone. */
  position?: Coordinates;
  /** The sites that are knots. Omitted, each surface's knots are its own sites. */
  knots?: number[];
  origin?: Origin;
}

/** The file and line of a station, or of one of its values. */
export function placeOf({ origin }: Stations, station?: number, surface?: number): FilePlace {
  if (!origin || station === undefined) return { file: origin?.file };
  const own = surface === undefined ? undefined : origin.valueLines?.[surface][station];
  const line = own || origin.lines[station];
  return origin.files ? placeAmong(origin.files, line) : { file: origin.file, line };
}

/** The stations with other flags: an array for each surface. */
export function withFlags(stations: Stations, flags: Uint8Array[]): Stations {
  const surfaces = stations.surfaces.map((surface, s) => ({ ...surface, flags: flags[s] }));
  return { ...stations, surfaces };
}

/** The stations with only some of their surfaces. */
export function withSurfaces(stations: Stations, kept: number[]): Stations {
  const only = <T>(all: T[]): T[] => kept.map((s) => all[s]);
  const { columns, surfaces, origin } = stations;
  return {
    ...stations,
    columns: columns.map((column) => Array.isArray(column) ? only(column) : column),
    surfaces: only(surfaces),
    origin: origin && { ...origin, valueLines: origin.valueLines && only(origin.valueLines) },
  };
}

/** What a station with no id is called, given its index: `#21`. */
export function rowLabel(station: number): string {
  return `#${station + 1}`;
}
