/** The usual names of the columns that say which a station is, and where. */
import type { Unit } from "./units.ts";

const LONGITUDE = /^(lon|long|longitude|lng|geoLaenge|经度)$/i;
const EASTWARD = /^(x|east|easting)$/i;
const NORTHWARD = /^(lat|latitude|y|north|northing|geoBreite|纬度)$/i;
const ELEVATION =
  /^((station|stn|site)[ _.]?)?(elev|elevation|alt|altitude|altitud|height|hgh?t|dem|z|s?h(oe|ö)he|海拔)([ _.(]*(m|metres|meters|masl|km|ft|feet)\)?)?$/i;
const IN_FEET = /(ft|feet)\)?$/i;

/** What a column's name says that it is. */
export interface Meaning {
  axis: "x" | "y" | "elevation";
  unit?: Unit;
}

/** Undefined for a name that says nothing of place. */
export function meaningOf(name: string): Meaning | undefined {
  if (LONGITUDE.test(name)) return { axis: "x", unit: "degrees" };
  if (EASTWARD.test(name)) return { axis: "x" };
  if (NORTHWARD.test(name)) return { axis: "y" };
  if (ELEVATION.test(name)) {
    return { axis: "elevation", unit: IN_FEET.test(name) ? "ft" : undefined };
  }
}

/** The names by which release 1 knew a column of labels. They come first, so that it keeps them. */
const FIRST_LABELS = /^((station|stn|site|gauge)[ _.]?(id|no|number|code|name)?|id|label|name)$/i;
const OTHER_LABELS =
  /^((stations?|sta|stn|site|gauge|wmo|climate)[ _.]?(id|n[or]\.?|num(ber|mer)?|code)|.* station (number|id)|区?站号|台站号)$/i;

/** Whether release 1 took a column of this name for labels. */
export function wasLabelName(name: string): boolean {
  return FIRST_LABELS.test(name);
}

/** The columns whose names say that they hold ids or labels, the likeliest first. */
export function labelColumns(header: string[]): number[] {
  const named = (names: RegExp): number[] =>
    [...header.keys()].filter((j) => names.test(header[j]));
  return [...new Set([...named(FIRST_LABELS), ...named(OTHER_LABELS)])];
}

/** The first column that is named for an axis, or -1. */
export function axisColumn(header: string[], axis: Meaning["axis"]): number {
  return header.findIndex((name) => meaningOf(name)?.axis === axis);
}
