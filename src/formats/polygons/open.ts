/** Reads the polygons in a file of any format that holds them. */
import { InputError } from "../../base/errors.ts";
import { listOf, pathWord, quote } from "../../base/text.ts";
import { type Crs, crsOfWkt } from "../../geo/crs/crs.ts";
import type { Shapes } from "../../geo/polygons/polygons.ts";
import { decodeText, readBytes, readText } from "../../io/decode.ts";
import { findInput } from "../../io/paths.ts";
import { withEnding } from "../raster/crs.ts";
import { firstBytes } from "../raster/storage/cells.ts";
import { readGeoJson } from "./geojson.ts";
import { readShapefile, SHAPEFILE_START } from "./shapefile.ts";
import { readZip } from "./zip.ts";

/** Shapes, and the files that they came from. */
export interface ShapeFile extends Shapes {
  format: "geojson" | "shapefile";
  files: string[];
}

const OTHER_FORMATS: [RegExp, string][] = [
  [/\.gpkg$/i, "a GeoPackage"],
  [/\.km[lz]$/i, "KML"],
  [/\.gml$/i, "GML"],
  [/\.(tab|mif)$/i, "MapInfo's formats"],
  [/\.fgb$/i, "FlatGeobuf"],
  [/\.gdb[\\/]?$/i, "a file geodatabase"],
];
const ZIP_START = "PK\x03\x04";
/** Enough to pass a byte-order mark and some blank lines. */
const START_BYTES = 64;

function crsOfPrj(text: string, file: string): Crs {
  const crs = crsOfWkt(text);
  if (crs) return crs;
  throw new InputError(
    `Cannot read ${quote(text.trim())} as a coordinate system: a shapefile's .prj holds WKT. ` +
      "Correct it, or remove it if the shapes are in the grid's system",
    { file },
  );
}

function openShapefile(path: string): ShapeFile {
  const [shx, dbf, prj] = ["shx", "dbf", "prj"].map((ending) =>
    findInput(withEnding(path, ending))
  );
  const bytes = {
    shp: readBytes(path),
    shx: shx ? readBytes(shx) : undefined,
    dbf: dbf ? readBytes(dbf) : undefined,
  };
  return {
    format: "shapefile",
    polygons: readShapefile(bytes, path),
    crs: prj ? crsOfPrj(readText(prj), prj) : undefined,
    files: [path, shx, dbf, prj].filter((file) => file !== undefined),
  };
}

function openZipped(path: string): ShapeFile | undefined {
  const entries = readZip(readBytes(path), path);
  // macOS adds a hidden file for each.
  const names = [...entries.keys()].filter((name) => !/(^|\/)\._/.test(name));
  const layers = names.filter((name) => /\.shp$/i.test(name));
  if (layers.length === 0) return undefined;
  if (layers.length > 1) {
    const reason = `Cannot tell which shapefile is meant: it holds ${
      listOf(layers)
    }; unpack it, and name one`;
    throw new InputError(reason, { file: path });
  }
  const [shp, shx, dbf, prj] = ["shp", "shx", "dbf", "prj"].map((ending) => {
    const wanted = withEnding(layers[0], ending).toLowerCase();
    return entries.get(names.find((name) => name.toLowerCase() === wanted) ?? "")?.();
  });
  return {
    format: "shapefile",
    polygons: readShapefile({ shp: shp!, shx, dbf }, path),
    crs: prj && crsOfPrj(decodeText(prj, path), path),
    files: [path],
  };
}

function readAny(path: string): ShapeFile | undefined {
  const other = OTHER_FORMATS.find(([pattern]) => pattern.test(path))?.[1];
  if (other) {
    const command = `ogr2ogr -t_srs EPSG:4326 mask.geojson ${pathWord(path)}`;
    const remedy = `Convert its polygons: ${command}${
      /gpkg$/i.test(path) ? "; or its raster, with gdal_translate" : ""
    }`;
    throw new InputError(`Cannot read ${other}. ${remedy}`, { file: path });
  }
  if (!Deno.statSync(path).isFile || /\.(flt|bil|bip|bsq|img|rst|hgt)$/i.test(path)) {
    return undefined;
  }
  const start = String.fromCharCode(...firstBytes(path, START_BYTES));
  if (/\.(shx|dbf|prj)$/i.test(path)) {
    const shp = findInput(withEnding(path, "shp"));
    return shp ? openShapefile(shp) : undefined;
  }
  if (start.startsWith(SHAPEFILE_START) || /\.shp$/i.test(path)) return openShapefile(path);
  if (start.startsWith(ZIP_START)) return openZipped(path);
  const isJson = /\.(geo)?json[ls]?$/i.test(path) || /^\{\s*"/.test(start.replace(/[^!-~]/g, ""));
  return isJson
    ? { ...readGeoJson(readText(path), path), format: "geojson", files: [path] }
    : undefined;
}

/** The polygons in GeoJSON or a shapefile, which may be zipped. Undefined for any other file. */
export function openPolygons(path: string): ShapeFile | undefined {
  const shapes = readAny(path);
  if (!shapes || shapes.polygons.some((polygon) => polygon[0]?.length > 0)) return shapes;
  throw new InputError(
    "Cannot use it as a mask: it holds no polygons. Points and lines enclose no cells",
    { file: path },
  );
}
