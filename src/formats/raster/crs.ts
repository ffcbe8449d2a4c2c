/** Coordinate systems as users name them, and as .prj files hold them. */
import { InputError } from "../../base/errors.ts";
import { quote } from "../../base/text.ts";
import {
  type Crs,
  crsOfDefinition,
  crsOfEpsg,
  crsOfWkt,
  definitionOf,
  unknownCrs,
} from "../../geo/crs/crs.ts";
import { projectionOf } from "../../geo/crs/methods.ts";
import { readText } from "../../io/decode.ts";
import { findInput } from "../../io/paths.ts";

export { crsOfEpsg };

/** Arc/Info's names for datums, and the codes of their longitudes and latitudes. */
const ARC_DATUMS = new Map([["WGS84", 4326], ["NAD83", 4269], ["NAD27", 4267], ["GDA94", 4283]]);
const UTM = { zones: 60, scale: 0.9996, easting: 5e5, southernNorthing: 1e7 };

/** The .prj of Arc/Info before WKT, with a keyword a line. Only its simplest systems are read. */
function crsOfKeywords(text: string): Crs | undefined {
  const word = (key: string): string | undefined =>
    new RegExp(`^[ \\t]*${key}[ \\t]+(\\S+)`, "im").exec(text)?.[1].toUpperCase();
  const projection = word("projection");
  if (!projection) return undefined;
  const code = ARC_DATUMS.get(word("datum") ?? "");
  const geographic = code ? crsOfEpsg(code) : { geographic: true };
  if (projection === "GEOGRAPHIC" && (word("units") ?? "DD") === "DD") return geographic;
  const zone = Number(word("zone"));
  const number = Math.abs(zone);
  const isUtm = projection === "UTM" && number >= 1 && number <= UTM.zones;
  if (!isUtm || !code || word("units") !== "METERS") return unknownCrs(`Arc/Info ${projection}`);
  const base = definitionOf(geographic)!;
  const y_0 = (zone < 0 ? UTM.southernNorthing : 0) + Number(word("yshift") ?? 0);
  return crsOfDefinition({
    ...base,
    name: `${base.name} / UTM zone ${number}${y_0 ? "S" : "N"}`,
    unit: { name: "metre", size: 1 },
    projection: projectionOf("tmerc", {
      lon_0: 6 * number - 183,
      k_0: UTM.scale,
      x_0: UTM.easting + Number(word("xshift") ?? 0),
      y_0,
    }),
  });
}

function crsInFile(file: string): Crs | undefined {
  const text = readText(file);
  return crsOfWkt(text) ?? crsOfKeywords(text);
}

/** The name of a file that goes with a raster. */
export function withEnding(path: string, ending: string): string {
  return `${path.replace(/\.[a-z][^./\\]*$/i, "")}.${ending}`;
}

/** The .prj beside a raster. */
export function readProjection(path: string): { crs?: Crs; files: string[] } {
  const file = findInput(withEnding(path, "prj"));
  return file ? { crs: crsInFile(file), files: [file] } : { files: [] };
}

/** "EPSG:4326", WKT, or the name of a .prj file, which is then an input that nothing may overwrite. */
export function readCrs(text?: string): { crs?: Crs; files: string[] } {
  if (text === undefined) return { files: [] };
  const code = /^(?:epsg:\s*)?(\d{4,6})$/i.exec(text.trim())?.[1];
  const spelt = code ? crsOfEpsg(Number(code)) : crsOfWkt(text);
  if (spelt) return { crs: spelt, files: [] };
  const file = findInput(text);
  const crs = file && crsInFile(file);
  if (crs) return { crs, files: [file] };
  throw new InputError(
    `Cannot use ${quote(text)} as a coordinate system: ` +
      "give a code such as EPSG:4326, or a .prj file",
  );
}
