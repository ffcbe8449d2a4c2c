/** Which of a NetCDF file's variables say where, when and at which station. */
import { labelColumns, meaningOf } from "../../../data/column_names.ts";
import { metresIn, unitNamed } from "../../../data/units.ts";
import { type NetCdfArray, relative, textOf, type Variables } from "../../netcdf/read/variable.ts";

/** A sign by which a variable is known. */
type Sign = (variable: NetCdfArray) => boolean;

/** Its name without its groups. */
export function shortName({ name }: { name: string }): string {
  return name.replace(/.*\//, "");
}

function has(attribute: string, pattern: RegExp): Sign {
  return (variable) => pattern.test(textOf(variable, attribute));
}

function named(pattern: RegExp): Sign {
  return (variable) => pattern.test(shortName(variable));
}

/** For x and y, the surest sign first. */
const DEGREES: Sign[][] = [
  [
    has("standard_name", /^longitude$/i),
    has("units", /^degrees?[_ ]?e(ast)?$/i),
    named(/^((station|stn|site)_?)?(lons?|long|longitudes?)$/i),
  ],
  [
    has("standard_name", /^latitude$/i),
    has("units", /^degrees?[_ ]?n(orth)?$/i),
    named(/^((station|stn|site)_?)?(lats?|latitudes?)$/i),
  ],
];
const PLANE: Sign[][] = [
  [has("standard_name", /^projection_x_coordinate$/), has("axis", /^x$/i), named(/^(x|easting)$/i)],
  [
    has("standard_name", /^projection_y_coordinate$/),
    has("axis", /^y$/i),
    named(/^(y|northing)$/i),
  ],
];
const ELEVATION: Sign[] = [
  has("standard_name", /^surface_altitude$/),
  has("standard_name", /^(altitude|height_above_(mean_sea_level|geopotential_datum))$/),
  named(/^((station|stn|site)_?)?(elev(ation)?|alt(itude)?)$/i),
  (variable) => meaningOf(shortName(variable))?.axis === "elevation",
  has("standard_name", /^height$/),
  has("axis", /^z$/i),
];
const TIME: Sign[] = [
  named(/^(time|date)$/i),
  has("standard_name", /^time$/),
  has("axis", /^t$/i),
  () => true,
];
const TIME_UNITS = /^\s*(\w+\s+since\s|day as )/i;

/** The variables that some attributes of any other name. */
export function namedIn(variables: Variables, attributes: string[]): Set<NetCdfArray> {
  const found = [...variables.values()].flatMap((variable) =>
    attributes.flatMap((key) => textOf(variable, key).split(/\s+/))
      .flatMap((name) => relative(variables, variable, name) ?? [])
  );
  return new Set(found);
}

/** Those that show the first sign that any does. */
function likeliest(candidates: NetCdfArray[], signs: Sign[]): NetCdfArray[] {
  return signs.map((sign) => candidates.filter(sign)).find(({ length }) => length > 0) ?? [];
}

/** A station that drifts has a nominal position beside its precise ones. */
function steadiest(candidates: NetCdfArray[]): NetCdfArray | undefined {
  return candidates.toSorted((a, b) => a.shape.length - b.shape.length)[0];
}

/** Longitude and latitude if there are any, and otherwise x and y. */
export function findPosition(
  all: NetCdfArray[],
): { x: NetCdfArray; y: NetCdfArray; isDegrees: boolean } | undefined {
  const numeric = all.filter(({ type }) => type);
  for (const pair of [DEGREES, PLANE]) {
    const [x, y] = pair.map((signs) => steadiest(likeliest(numeric, signs)));
    if (x && y && x !== y) return { x, y, isDegrees: pair === DEGREES };
  }
}

/** Those that have as good a claim as any to date the values. */
export function findTimes(all: NetCdfArray[]): NetCdfArray[] {
  const dated = all.filter((each) => each.type && TIME_UNITS.test(textOf(each, "units")));
  return likeliest(dated, TIME);
}

/** The metres in a variable's unit; undefined if that is no length. None is taken for metres. */
export function metresOf(variable: NetCdfArray): number | undefined {
  const [word] = textOf(variable, "units").split(/[\s_(]/);
  if (/^(|masl|gpm)$/i.test(word)) {
    return meaningOf(shortName(variable))?.unit === "ft" ? 0.3048 : 1;
  }
  return /^\d/.test(word) ? undefined : metresIn(unitNamed(word.replace(/^foot$/i, "ft")));
}

/** The variables that may be the stations' elevation, the likeliest first. */
export function findElevations(all: NetCdfArray[]): NetCdfArray[] {
  const lengths = all.filter((each) =>
    each.type && metresOf(each) && textOf(each, "positive").toLowerCase() !== "down"
  );
  return [...new Set(ELEVATION.flatMap((sign) => lengths.filter(sign)))];
}

/** Whether nothing says that a height is above the sea, and not above the ground. */
export function mayBeAboveGround(variable: NetCdfArray): boolean {
  return !ELEVATION.slice(0, 3).some((sign) => sign(variable));
}

/** The variable that CF marks as the stations' ids. */
export function findMarkedIds(all: NetCdfArray[]): NetCdfArray | undefined {
  return all.find(has("cf_role", /^(timeseries|station)_id$/i));
}

/** Of the variables with a value for each station, the likeliest to hold ids. */
export function findIds(candidates: NetCdfArray[]): NetCdfArray | undefined {
  const labels = labelColumns(candidates.map(shortName)).map((j) => candidates[j]);
  return likeliest(candidates, [
    has("standard_name", /^(platform_id|station_(wmo_)?id)$/),
    (each) => labels.includes(each) && !/name$/i.test(each.name),
    ({ name, dimensions }) => name === dimensions[0],
    (each) => labels.includes(each),
    has("standard_name", /^platform_name$/),
  ])[0];
}
