/** Where a grid lies, in the terms of the CF conventions. */
import { InputError } from "../../../base/errors.ts";
import { cfGridMapping } from "../../../geo/crs/cf_mapping.ts";
import { type Crs, describeCrs, geographicOf, linearUnitOf } from "../../../geo/crs/crs.ts";
import { centreX, centreY } from "../../../geo/geometry.ts";
import { type CellProjector, cellProjector } from "../../../geo/projection/cells.ts";
import type { Geometry } from "../../../geo/raster.ts";
import type { Attributes, NetCdfVariable } from "./description.ts";

/** The part of a file's description that its geometry settles. */
export interface GridDescription {
  /** Rows, then columns. */
  dimensions: Record<string, number>;
  /** In the same order. */
  axes: [NetCdfVariable, NetCdfVariable];
  /** The variable that holds the coordinate system, if that is known. */
  mapping: NetCdfVariable[];
  /** Of a projected grid: each cell's longitude and latitude, without which CDO cannot remap it. */
  positions: NetCdfVariable[];
  /** The values of `positions` in some rows. */
  positionsIn(firstRow: number, count: number): Float64Array[];
  /** What each variable on the grid says of the above. */
  attributes: Attributes;
  warnings: string[];
}

const MAPPING = "crs";
const LONGITUDE = coordinate("longitude", "degrees_east");
const LATITUDE = coordinate("latitude", "degrees_north");
/** Lengths in metres, by their names in UDUNITS. */
const LENGTHS = { m: 1, km: 1000, ft: 0.3048, US_survey_foot: 1200 / 3937 };
/** The two feet differ by two parts in a million. */
const SAME_LENGTH = 1e-8;

function coordinate(standardName: string, units: string | undefined): Attributes {
  return { standard_name: standardName, long_name: standardName.replaceAll("_", " "), units };
}

function unitsOf(crs: Crs | undefined): string | undefined {
  const metres = crs && linearUnitOf(crs)?.metres;
  if (!metres) return undefined;
  const named = Object.entries(LENGTHS).find(([, size]) =>
    Math.abs(metres / size - 1) < SAME_LENGTH
  );
  return named?.[0] ?? `${metres} m`;
}

function axesOf(geometry: Geometry, inDegrees: boolean): GridDescription["axes"] {
  const units = unitsOf(geometry.crs);
  const axis = (letter: "x" | "y", name: string, degrees: Attributes): NetCdfVariable => {
    const length = letter === "x" ? geometry.columns : geometry.rows;
    const centre = letter === "x" ? centreX : centreY;
    const meaning = inDegrees ? degrees : coordinate(`projection_${letter}_coordinate`, units);
    return {
      name: inDegrees ? name : letter,
      type: "double",
      dimensions: [inDegrees ? name : letter],
      attributes: { ...meaning, axis: letter.toUpperCase() },
      values: Float64Array.from({ length }, (_, cell) => centre(geometry, cell)),
    };
  };
  return [axis("y", "lat", LATITUDE), axis("x", "lon", LONGITUDE)];
}

function mappingOf(crs: Crs): Attributes {
  const attributes: Attributes = {};
  for (const [name, value] of Object.entries(cfGridMapping(crs))) {
    attributes[name] = typeof value === "string" ? value : Float64Array.from([value].flat());
  }
  if (!crs.epsg) return attributes;
  // GDAL can look up a code of which we know nothing more.
  if (!attributes.crs_wkt) attributes.srid = `urn:ogc:def:crs:EPSG::${crs.epsg}`;
  return { ...attributes, epsg_code: `EPSG:${crs.epsg}` };
}

/** Nothing, for a system that we can name but not project. */
async function locator(geometry: Geometry, crs: Crs): Promise<CellProjector | undefined> {
  try {
    return await cellProjector(geometry, geographicOf(crs));
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** A grid with no known system gets bare `y` and `x`. */
export async function describePlace(geometry: Geometry): Promise<GridDescription> {
  const { crs } = geometry;
  const system = crs ? mappingOf(crs) : {};
  const isMapped = Object.keys(system).length > 0;
  const inDegrees = system.grid_mapping_name === "latitude_longitude";
  const axes = axesOf(geometry, inDegrees);
  const [y, x] = axes.map(({ name }) => name);
  const locate = isMapped && !inDegrees ? await locator(geometry, crs!) : undefined;
  const warnings: string[] = [];
  if (crs?.geoKeys && !system.crs_wkt && !crs.epsg) {
    warnings.push(
      "The input's coordinate system could not be read, so it was left out. Give it with --crs and a .prj file.",
    );
  } else if (isMapped && !inDegrees && !locate) {
    warnings.push(
      `The cells' longitudes and latitudes cannot be calculated for ${describeCrs(crs!)}, ` +
        "so they were left out, and CDO may not remap the file. Use gdalwarp.",
    );
  }
  const positions = Object.entries(locate ? { lon: LONGITUDE, lat: LATITUDE } : {}).map((
    [name, attributes],
  ): NetCdfVariable => ({ name, type: "double", dimensions: [y, x], attributes }));
  const values = Int32Array.of(0);
  return {
    dimensions: { [y]: geometry.rows, [x]: geometry.columns },
    axes,
    mapping: isMapped
      ? [{ name: MAPPING, type: "int", dimensions: [], attributes: system, values }]
      : [],
    positions,
    positionsIn(firstRow: number, count: number): Float64Array[] {
      const centres = locate?.(firstRow, count);
      return centres ? [centres.x, centres.y] : [];
    },
    attributes: {
      grid_mapping: isMapped ? MAPPING : undefined,
      coordinates: locate ? "lat lon" : undefined,
    },
    warnings,
  };
}
