/** The usual names of the columns that say where a station is. */
import type { Unit } from "./units.ts";

const LONGITUDE = /^(lon|long|longitude|lng)$/i;
const EASTWARD = /^(x|east|easting)$/i;
const NORTHWARD = /^(lat|latitude|y|north|northing)$/i;
const ELEVATION =
  /^((station|stn|site)[ _.]?)?(elev|elevation|alt|altitude|altitud|height|hgt|dem|z|h(oe|ö)he)([ _.(]*(m|metres|meters|masl|km|ft|feet)\)?)?$/i;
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
