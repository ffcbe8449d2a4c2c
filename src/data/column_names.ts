/** The usual names of the columns that say which a station is, and where. */
import { plainName } from "../base/names.ts";
import type { Unit } from "./units.ts";

/** In English, French, Spanish, Portuguese, German and Chinese, as `plainName` leaves them. */
const LONGITUDE = /^(lon|long|longitude?|lng|geolaenge|(geo(gr?)?[._ ]*)?la?e?nge(ngrad)?|经度)$/;
const EASTWARD = /^(x|east|easting|rechtswert)$/;
const NORTHWARD =
  /^(lat|latitude?|y|north|northing|hochwert|(geo(gr?)?[._ ]*)?breite(ngrad)?|纬度)$/;
const ELEVATION =
  /^((station|stn|site)[ _.]?)?(elev|elevation|elevacion|elevacao|alti?|altitude?|altura|cota|height|hgh?t|dem|z|(s|see)?hoe?he|(观测场)?[海拔]{2}(高度)?|高程)([ _.]*(m|metres|meters|masl|msnm|km|ft|feet))?$/;
const IN_FEET = /(ft|feet|pieds|pies|fu(ss|ß)|英尺)[)\]]?$/i;
/** A height in tenths of a metre, or in centimetres, cannot be taken as it stands. */
const IN_OTHER_UNIT = /[([（].*(0[.,]1|1\/10|\b[cdm]m\b|分米)/i;

/** What a column's name says that it is. */
export interface Meaning {
  axis: "x" | "y" | "elevation";
  unit?: Unit;
}

/** Undefined for a name that says nothing of place. */
export function meaningOf(name: string): Meaning | undefined {
  const plain = plainName(name);
  if (LONGITUDE.test(plain)) return { axis: "x", unit: "degrees" };
  if (EASTWARD.test(plain)) return { axis: "x" };
  if (NORTHWARD.test(plain)) return { axis: "y" };
  if (ELEVATION.test(plain) && !IN_OTHER_UNIT.test(name)) {
    return { axis: "elevation", unit: IN_FEET.test(name) ? "ft" : undefined };
  }
}

/** Whether a name says that a column is a longitude or a latitude, and not x or y in any unit. */
export function isInDegrees(name: string): boolean {
  const plain = plainName(name);
  return LONGITUDE.test(plain) || (NORTHWARD.test(plain) && /lat|breite|纬/.test(plain));
}

/** The names by which release 1 knew a column of labels. They come first, so that it keeps them. */
const FIRST_LABELS = /^((station|stn|site|gauge)[ _.]?(id|no|number|code|name)?|id|label|name)$/i;
const OTHER_LABELS =
  /^((stations?|sta|stn|site|gauge|wmo|climate)[ _.]?(id|n[or]\.?|num(ber|mer)?|code)|.* station (number|id)|区?站号|台站号)$/i;
/** As `plainName` leaves them. */
const FOREIGN_LABELS =
  /^((num|numero|code|codigo|cod|id)[ _.]?(de )?)?(poste|estacion|estacao)$|^(indicativo|codigo|stationsnummer)$/;

/** Whether release 1 took a column of this name for labels. */
export function wasLabelName(name: string): boolean {
  return FIRST_LABELS.test(name);
}

/** The columns whose names say that they hold ids or labels, the likeliest first. */
export function labelColumns(header: string[]): number[] {
  const named = (names: RegExp): number[] =>
    [...header.keys()].filter((j) => names.test(header[j]));
  const foreign = [...header.keys()].filter((j) => FOREIGN_LABELS.test(plainName(header[j])));
  return [...new Set([...named(FIRST_LABELS), ...named(OTHER_LABELS), ...foreign])];
}

/** The first column that is named for an axis, or -1. */
export function axisColumn(header: string[], axis: Meaning["axis"]): number {
  return header.findIndex((name) => meaningOf(name)?.axis === axis);
}
