/** Where a grid lies, in the terms of the CF conventions. */
import { centreX, centreY } from "../../geo/geometry.ts";
import type { Geometry } from "../../geo/raster.ts";
import type { Attributes, Variable } from "./write_description.ts";

/** The part of a file's description that its geometry settles. */
export interface Place {
  /** Rows, then columns. */
  dimensions: Record<string, number>;
  /** In the same order. */
  axes: [Variable, Variable];
  /** The variable that holds the coordinate system, if that is known. */
  mapping: Variable[];
  /** Of a projected grid: each cell's longitude and latitude. */
  positions: Variable[];
  /** The values of `positions` in some rows. */
  positionsIn(firstRow: number, count: number): Float64Array[];
  /** What each variable on the grid says of the above. */
  attributes: Attributes;
  warnings: string[];
}

function axis(
  name: string,
  standard: string,
  units: string | undefined,
  letter: string,
  values: Float64Array,
): Variable {
  const attributes = {
    standard_name: standard,
    long_name: standard.replaceAll("_", " "),
    units,
    axis: letter,
  };
  return { name, type: "double", dimensions: [name], attributes, values };
}

/** Describes a geometry. */
export function describePlace(geometry: Geometry): Promise<Place> {
  const { columns, rows, crs } = geometry;
  const ys = Float64Array.from({ length: rows }, (_, row) => centreY(geometry, row));
  const xs = Float64Array.from({ length: columns }, (_, column) => centreX(geometry, column));
  const metres = crs?.wkt && /UNIT\["met(re|er)"/i.test(crs.wkt) ? "m" : undefined;
  const axes: Place["axes"] = crs?.geographic
    ? [
      axis("lat", "latitude", "degrees_north", "Y", ys),
      axis("lon", "longitude", "degrees_east", "X", xs),
    ]
    : [
      axis("y", "projection_y_coordinate", metres, "Y", ys),
      axis("x", "projection_x_coordinate", metres, "X", xs),
    ];
  const mapped = crs?.wkt || crs?.epsg;
  const attributes = {
    grid_mapping_name: crs?.geographic ? "latitude_longitude" : undefined,
    crs_wkt: crs?.wkt,
    srid: crs?.epsg && !crs.wkt ? `urn:ogc:def:crs:EPSG::${crs.epsg}` : undefined,
    epsg_code: crs?.epsg ? `EPSG:${crs.epsg}` : undefined,
  };
  return Promise.resolve({
    dimensions: { [axes[0].name]: rows, [axes[1].name]: columns },
    axes,
    mapping: mapped
      ? [{ name: "crs", type: "int", dimensions: [], attributes, values: Int32Array.of(0) }]
      : [],
    positions: [],
    positionsIn: () => [],
    attributes: { grid_mapping: mapped ? "crs" : undefined },
    warnings: crs?.geoKeys && !mapped
      ? [
        "The input's coordinate system has no EPSG code, so it was left out. Give it with --crs and a .prj file.",
      ]
      : [],
  });
}
