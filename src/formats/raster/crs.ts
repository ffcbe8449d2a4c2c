/** Coordinate systems, as far as passing them from an input to an output needs. */
import { InputError } from "../../base/errors.ts";
import { quote } from "../../base/text.ts";
import type { Crs } from "../../geo/raster.ts";
import { readText } from "../../io/decode.ts";
import { findInput } from "../../io/paths.ts";

const WGS84_WKT = 'GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],' +
  'PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433],AUTHORITY["EPSG","4326"]]';

/** Geographic systems beyond EPSG's own block for them, 4000 to 4999, that are in common use. */
const OTHER_GEOGRAPHIC = [6318, 6668, 6706, 7844];

export function crsOfEpsg(
  epsg: number,
  geographic = (epsg >= 4000 && epsg < 5000) || OTHER_GEOGRAPHIC.includes(epsg),
): Crs {
  return { epsg, geographic, ...epsg === 4326 && { wkt: WGS84_WKT } };
}

function crsOfWkt(text: string): Crs | undefined {
  const wkt = text.trim();
  const kind = /^(GEOG|PROJ)(CS|CRS)\s*\[/i.exec(wkt)?.[1].toUpperCase();
  if (!kind) return undefined;
  const code = /(?:AUTHORITY|ID)\["EPSG",\s*"?(\d+)"?\]\s*\]$/.exec(wkt)?.[1];
  const epsg = code
    ? Number(code)
    : /^GEOGCS\["(GCS_WGS_1984|WGS 84)"/.test(wkt)
    ? 4326
    : undefined;
  return { wkt, epsg, geographic: kind === "GEOG" };
}

export function withEnding(path: string, ending: string): string {
  return `${path.replace(/\.[a-z][^./\\]*$/i, "")}.${ending}`;
}

/** The .prj beside a raster. */
export function readProjection(path: string): { crs?: Crs; files: string[] } {
  const file = findInput(withEnding(path, "prj"));
  return file ? { crs: crsOfWkt(readText(file)), files: [file] } : { files: [] };
}

/** "EPSG:4326", or the name of a .prj file. */
export function parseCrs(text: string): Crs {
  const code = /^(?:epsg:)?(\d{4,5})$/i.exec(text.trim())?.[1];
  const file = findInput(text);
  const crs = code ? crsOfEpsg(Number(code)) : file && crsOfWkt(readText(file));
  if (crs) return crs;
  throw new InputError(
    `Cannot use ${
      quote(text)
    } as a coordinate system: give a code such as EPSG:4326, or a .prj file`,
  );
}
