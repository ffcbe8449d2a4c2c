/** Finds which of a variable's dimensions are x and y, and where its cells lie. */
import { InputError } from "../../../base/errors.ts";
import { formatNumber } from "../../../base/numbers.ts";
import { listOf, pathWord, quote } from "../../../base/text.ts";
import { crsOfCfMapping } from "../../../geo/crs/cf_mapping.ts";
import { type Crs, linearUnitOf, unknownCrs } from "../../../geo/crs/crs.ts";
import { type Placement, placementOf } from "../../raster/read/stack.ts";
import { allValues } from "./values.ts";
import { type NetCdfArray, numbersOf, relative, textOf, type Variables } from "./variable.ts";

/** The places of x and y among a variable's dimensions. */
export interface GridDimensions {
  x: number;
  y: number;
}

const SIGNS = {
  x: {
    degrees: /^degrees?_?e(ast)?$/i,
    geographic: /^(lon|long|longitudes?)$/i,
    other: /^(x|rlon|eastings?|projection_x_coordinate|grid_longitude)$/i,
  },
  y: {
    degrees: /^degrees?_?n(orth)?$/i,
    geographic: /^(lat|latitudes?)$/i,
    other: /^(y|rlat|northings?|projection_y_coordinate|grid_latitude)$/i,
  },
};

const LENGTHS: [RegExp, number][] = [
  [/^(m|met(er|re)s?)$/i, 1],
  [/^(km|kilomet(er|re)s?)$/i, 1000],
  [/^(ft|foot|feet|international_f(oo|ee)t)$/i, 0.3048],
  [/^us[ _]survey[ _]f(oo|ee)t$/i, 1200 / 3937],
];

/** A centre may lie this share of a cell from its place, as when it was rounded for printing. */
const SPACING_SLACK = 0.02;
const FLOAT32_STEP = 2 ** -23;

/** The variable that holds the coordinates along one of a variable's dimensions. */
export function coordinatesOf(
  variables: Variables,
  variable: NetCdfArray,
  d: number,
): NetCdfArray | undefined {
  const dimension = variable.dimensions[d];
  const named = textOf(variable, "coordinates").split(/\s+/);
  return [variables.get(dimension), ...named.map((name) => relative(variables, variable, name))]
    .find((each) =>
      each?.shape.length === 1 && each.dimensions[0] === dimension &&
      each.shape[0] >= variable.shape[d]
    );
}

function namesOf(coordinates: NetCdfArray): string[] {
  return [coordinates.name.replace(/.*\//, ""), textOf(coordinates, "standard_name")];
}

function isGeographic(coordinates: NetCdfArray, axis: keyof GridDimensions): boolean {
  const { degrees, geographic } = SIGNS[axis];
  const units = textOf(coordinates, "units");
  if (degrees.test(units)) return true;
  return /^(deg|$)/i.test(units) && namesOf(coordinates).some((name) => geographic.test(name));
}

function isAxis(coordinates: NetCdfArray | undefined, axis: keyof GridDimensions): boolean {
  if (!coordinates?.type) return false;
  const { geographic, other } = SIGNS[axis];
  return textOf(coordinates, "axis").toLowerCase() === axis || isGeographic(coordinates, axis) ||
    namesOf(coordinates).some((name) => geographic.test(name) || other.test(name));
}

/** Undefined if the variable is no map. */
export function axesOf(variables: Variables, variable: NetCdfArray): GridDimensions | undefined {
  if (!variable.type || variable.shape.length < 2) return undefined;
  const all = variable.shape.map((_, d) => coordinatesOf(variables, variable, d));
  const x = all.findLastIndex((coordinates) => isAxis(coordinates, "x"));
  const y = all.findLastIndex((coordinates) => isAxis(coordinates, "y"));
  return x >= 0 && y >= 0 && x !== y ? { x, y } : undefined;
}

/** What to do about cells that are not evenly spaced. */
export function remapping(file: string): string {
  return `Remap it to even cells, as with cdo remapbil,global_0.25 ${pathWord(file)} even.nc`;
}

/** Refuses a variable for which `axesOf` finds none. */
export function refuseAxes(variable: NetCdfArray, file: string): never {
  const names = listOf(variable.dimensions.map((name) => name || "unnamed"));
  const remedy = textOf(variable, "coordinates")
    ? remapping(file)
    : `Give it axes named lon and lat, or x and y; or convert it with gdal_translate -a_ullr`;
  throw new InputError(
    `Cannot place ${quote(variable.name)}: its dimensions (${names}) do not include an x and a y ` +
      `that each have a list of coordinates. ${remedy}`,
    { file },
  );
}

/** An axis's outer edge and step. `lone` is the step to take if it has one cell and no bounds. */
function spacingOf(
  variables: Variables,
  coordinates: NetCdfArray,
  count: number,
  file: string,
  lone?: number,
): [edge: number, step: number] {
  const centres = allValues(coordinates, file).subarray(0, count);
  const refuse = (why: string): never => {
    throw new InputError(`Cannot use the axis ${quote(coordinates.name)}: ${why}`, { file });
  };
  if (!centres.every(Number.isFinite)) refuse("some of its coordinates are missing; correct them");
  if (count === 1) {
    const bounds = relative(variables, coordinates, textOf(coordinates, "bounds"));
    const [from, to] = bounds?.type ? allValues(bounds, file) : [];
    const step = to - from || lone || refuse("it has one cell, of no stated size; give it bounds");
    return [centres[0] - step / 2, step];
  }
  // Longitudes may jump by 360° at a seam.
  for (let i = 1; isGeographic(coordinates, "x") && i < count; i++) {
    centres[i] -= 360 * Math.round((centres[i] - centres[i - 1]) / 360.001);
  }
  const first = centres[0];
  const last = centres[count - 1];
  const step = (last - first) / (count - 1);
  const rounding = coordinates.type === "float32"
    ? FLOAT32_STEP * Math.max(Math.abs(first), Math.abs(last))
    : 0;
  const slack = SPACING_SLACK * Math.abs(step) + rounding;
  if (step === 0 || centres.some((centre, i) => Math.abs(centre - first - i * step) > slack)) {
    const steps = centres.subarray(1).map((centre, i) => centre - centres[i]).sort();
    const range = `${formatNumber(steps[0], 4)} to ${formatNumber(steps.at(-1)!, 4)}`;
    refuse(`it is irregular, with steps from ${range}. ${remapping(file)}`);
  }
  return [first - step / 2, step];
}

/** The variable that describes a variable's coordinate system. */
export function mappingOf(variables: Variables, variable: NetCdfArray): NetCdfArray | undefined {
  // The long form is "mapping: x y", perhaps followed by others. Without one, rioxarray lists it.
  const stated = textOf(variable, "grid_mapping").split(":")[0].trim();
  const listed = textOf(variable, "coordinates").split(/\s+/).filter((name) =>
    /^(spatial_ref|crs)$/.test(name)
  );
  return relative(variables, variable, stated || (listed[0] ?? ""));
}

function crsOf(
  mapping: NetCdfArray | undefined,
  x: NetCdfArray,
  y: NetCdfArray,
  metres?: number,
): Crs | undefined {
  const attributes = [...mapping?.attributes ?? []].map(([name, value]) => [
    name,
    typeof value === "string" ? value : value.values.length === 1 ? value.values[0] : value.values,
  ]);
  const stated = crsOfCfMapping(Object.fromEntries(attributes), metres);
  if (namesOf(x).some((name) => /^(rlon|grid_longitude)$/.test(name))) {
    return stated && !stated.geographic ? stated : unknownCrs("rotated_latitude_longitude");
  }
  return stated ??
    (isGeographic(x, "x") && isGeographic(y, "y") ? { geographic: true } : undefined);
}

/** Where a variable's cells lie, and in what system. */
export function placeVariable(
  variables: Variables,
  variable: NetCdfArray,
  axes: GridDimensions,
  file: string,
): Placement {
  const x = coordinatesOf(variables, variable, axes.x)!;
  const y = coordinatesOf(variables, variable, axes.y)!;
  const columns = variable.shape[axes.x];
  const rows = variable.shape[axes.y];
  const mapping = mappingOf(variables, variable);
  const metres = LENGTHS.find(([pattern]) => pattern.test(textOf(x, "units")))?.[1];
  const crs = crsOf(mapping, x, y, metres);
  // Axes in km are often given with WKT in metres. Writers call either kind of foot "ft".
  const ratio = (metres ?? NaN) / ((crs && linearUnitOf(crs)?.metres) ?? NaN);
  const toUnits = metres === 1000 && ratio > 1 ? ratio : 1;
  const byGdal = mapping ? numbersOf(mapping, "GeoTransform") : [];
  const [left, dx] = spacingOf(variables, x, columns, file, byGdal[1]).map((each) =>
    each * toUnits
  );
  const [top, dy] = spacingOf(variables, y, rows, file, byGdal[5]).map((each) => each * toUnits);
  const placement = placementOf([left, dx, 0, top, 0, dy], columns, rows, file);
  return { ...placement, geometry: { ...placement.geometry, crs } };
}
