/** WKT 1 as GDAL writes it, which is what a .prj file must hold. */
import { type CrsUnit, type Definition, DEGREE, knownDatum } from "./definition.ts";
import { isLength, METHODS, type Parameter, type Projection } from "./methods.ts";

const NAMES: Record<Parameter, string> = {
  lat_0: "latitude_of_origin",
  lon_0: "central_meridian",
  lat_1: "standard_parallel_1",
  lat_2: "standard_parallel_2",
  k_0: "scale_factor",
  x_0: "false_easting",
  y_0: "false_northing",
  h_0: "height",
  alpha: "azimuth",
  gamma: "rectified_grid_angle",
};
const CENTRED = { lat_0: "latitude_of_center", lon_0: "longitude_of_center" };
const NAMED_BY_CENTRE = /^(aea|eqdc|laea|aeqd|omerc.*|krovak|labrd|col_urban|sinu)$/;
const GDAL_DEGREE = 'UNIT["degree",0.0174532925199433]';

/** A node with a name, and then numbers or nodes that are already written. */
export function wktNode(keyword: string, name: string, ...rest: (number | string)[]): string {
  const items = rest.filter((item) => item !== "").map((item) =>
    typeof item === "number" ? Number(item.toPrecision(15)) : item
  );
  return `${keyword}[${[`"${name.replace(/["\p{Cc}]/gu, " ")}"`, ...items].join(",")}]`;
}

function unitNode(unit: CrsUnit): string {
  return unit === DEGREE ? GDAL_DEGREE : wktNode("UNIT", unit.name, unit.size);
}

/** WKT 1 gives the forms of some methods their own names and parameters. */
function formOf({ method, parameters }: Projection): [string, Projection["parameters"]] {
  const { lat_0, lat_1, lat_2, k_0, ...origin } = parameters;
  const [name] = METHODS[method].names;
  if (method === "lcc") {
    if (lat_0 === lat_1 && lat_1 === lat_2) {
      return ["Lambert_Conformal_Conic_1SP", { lat_0, k_0, ...origin }];
    }
    // Only Esri's form has both two parallels and a scale.
    if (k_0 !== 1) return ["Lambert_Conformal_Conic", parameters];
    return [name, { lat_0, lat_1, lat_2, ...origin }];
  }
  if (method === "merc") {
    return lat_1 ? ["Mercator_2SP", { lat_1, ...origin }] : [name, { k_0, ...origin }];
  }
  if (method === "polar") return [name, { lat_0: lat_1, k_0, ...origin }];
  return [name, parameters];
}

function projectionNodes(projection: Projection, unit: CrsUnit): string[] {
  const [name, parameters] = formOf(projection);
  const names = {
    ...NAMES,
    ...NAMED_BY_CENTRE.test(projection.method) && CENTRED,
    ...projection.method === "krovak" && { lat_1: "pseudo_standard_parallel_1" },
  };
  const entries = Object.entries(parameters) as [Parameter, number][];
  return [
    wktNode("PROJECTION", name),
    ...entries.map(([key, value]) =>
      wktNode("PARAMETER", names[key], isLength(key) ? value / unit.size : value)
    ),
    projection.method === "webmerc" ? wktNode("PARAMETER", "Auxiliary_Sphere_Type", 0) : "",
    unitNode(unit),
    projection.method === "krovak" ? 'AXIS["Easting",EAST],AXIS["Northing",NORTH]' : "",
  ];
}

/** The text of a system whose projection, if it has one, is free of faults. */
export function writeWkt({ name, datum, meridian, unit, projection }: Definition): string {
  const { ellipsoid, toWgs84 } = datum;
  const code = datum.code ?? (meridian === 0 ? knownDatum(datum)?.codes[0] : undefined);
  const geographic = wktNode(
    "GEOGCS",
    projection ? datum.name : name,
    wktNode(
      "DATUM",
      datum.name,
      wktNode("SPHEROID", ellipsoid.name, ellipsoid.axis, ellipsoid.inverseFlattening),
      toWgs84 ? `TOWGS84[${toWgs84.join(",")}]` : "",
      code ? wktNode("AUTHORITY", "EPSG", `"${code}"`) : "",
    ),
    wktNode("PRIMEM", meridian === 0 ? "Greenwich" : "unnamed", meridian),
    unitNode(projection ? DEGREE : unit),
  );
  return projection
    ? wktNode("PROJCS", name, geographic, ...projectionNodes(projection, unit))
    : geographic;
}
