/** Tells stations' elevations in feet from those in metres. */
import { pick } from "../base/arrays.ts";
import { type Notice, warning } from "../base/notice.ts";
import { median } from "../base/summaries.ts";

/** In metres. */
export const FOOT = 0.3048;
/** No land is higher, in metres. */
export const HIGHEST_LAND = 8850;

/** How some stations' elevations compare with a DEM's. */
export interface HeightComparison {
  /** Which of the two is in feet throughout; or "some", for a good many of the stations. */
  inFeet?: "stations" | "raster" | "some";
  /** The stations that agree with the DEM only if they are in feet. */
  sites: number[];
  /** The medians of the stations' own and of the DEM's there. */
  recorded: number;
  terrain: number;
}

/** Below this, the two units are within a DEM's error of each other. */
const TELLING_HEIGHT = 100;
/** A height matches a DEM's within this share of it, and some metres. */
const MATCH = { share: 0.35, metres: 20 };
const LEAST_STATIONS = 3;
/** All are in feet if so many match that way, and so few as they stand. */
const ALL = { matching: 0.6, asTheyStand: 0.1 };
const SOME = 0.1;
/** No network in metres has half of its stations above this. */
const HIGHEST_MEDIAN = 4000;

function matches(height: number, terrain: number): boolean {
  return Math.abs(height - terrain) < MATCH.share * Math.abs(terrain) + MATCH.metres;
}

/** Both are as if in metres, and NaN where they are not known. */
export function compareHeights(recorded: Float64Array, terrain: Float64Array): HeightComparison {
  const telling = [...recorded.keys()].filter((i) =>
    Math.max(recorded[i], terrain[i]) >= TELLING_HEIGHT
  );
  const differing = telling.filter((i) => !matches(recorded[i], terrain[i]));
  const sites = differing.filter((i) => matches(FOOT * recorded[i], terrain[i]));
  const reversed = differing.filter((i) => matches(recorded[i], FOOT * terrain[i]));
  const reaches = ({ length }: number[], share: number): boolean =>
    length >= Math.max(LEAST_STATIONS, share * telling.length);
  const isAll = (some: number[]): boolean =>
    reaches(some, ALL.matching) && reaches(differing, 1 - ALL.asTheyStand);
  let inFeet: HeightComparison["inFeet"];
  if (isAll(sites)) inFeet = "stations";
  else if (isAll(reversed)) inFeet = "raster";
  else if (reaches(sites, SOME)) inFeet = "some";
  const [own, ground] = [recorded, terrain].map((heights) => median(pick(heights, telling)));
  return { inFeet, sites, recorded: own, terrain: ground };
}

/** Whether elevations are too high for metres, as a whole, though not for feet. */
export function areTooHighForMetres(recorded: Float64Array): boolean {
  const middle = median(recorded);
  return middle > HIGHEST_MEDIAN && FOOT * middle < HIGHEST_LAND &&
    recorded.some((height) => height > HIGHEST_LAND);
}

/** The two medians, as a clause. */
export function describeHeights({ recorded, terrain }: HeightComparison): string {
  return `their median is ${Math.round(recorded)} where the DEM's is ${Math.round(terrain)}`;
}

/** A warning, if the units differ. `remedy` is for stations that are all in feet. */
export function warnOfHeights(comparison: HeightComparison, remedy: string): Notice[] {
  const { inFeet, sites } = comparison;
  if (!inFeet) return [];
  const medians = describeHeights(comparison);
  const texts = {
    stations:
      `The stations' elevations seem to be in feet, and the DEM is in metres: ${medians}. ` +
      `Values made with that DEM are wrong. ${remedy}`,
    raster: `The DEM seems to be in feet, and the stations' elevations in metres: ${medians}. ` +
      "Values made with that DEM are wrong. Give one in metres.",
    some: `${sites.length} stations' elevations match the DEM only if they are in feet. ` +
      "Check them: `climspline screen --dem` names them.",
  };
  return [warning("feet", texts[inFeet], { option: "dem" })];
}
