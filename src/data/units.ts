/** Units: the one table of their names, the guide's codes, CF's spellings and their lengths. */

import { isCfUnit } from "./cf_units.ts";

/** A name from the table below, or any other unit as CF spells it. */
export type Unit = string;

interface KnownUnit {
  name: Unit;
  /** As a log spells it. */
  inFull: string;
  spellings: RegExp;
  /** CF's name, if it has one. "Degrees" may be an angle or a temperature, so it has none. */
  cf?: string;
  metres?: number;
}

/** In the order of the guide's codes. */
const KNOWN: KnownUnit[] = [
  { name: "none", inFull: "undefined", spellings: /^(none|undefined)$/i },
  { name: "m", inFull: "metres", spellings: /^(m|metres?|meters?)$/i, cf: "m", metres: 1 },
  { name: "ft", inFull: "feet", spellings: /^(ft|feet)$/i, cf: "ft", metres: 0.3048 },
  {
    name: "km",
    inFull: "kilometres",
    spellings: /^(km|kilomet(re|er)s?)$/i,
    cf: "km",
    metres: 1000,
  },
  { name: "miles", inFull: "miles", spellings: /^(mi|miles?)$/i, cf: "mile", metres: 1609.344 },
  { name: "degrees", inFull: "degrees", spellings: /^(deg|degrees?)$/i },
  { name: "radians", inFull: "radians", spellings: /^(rad|radians?)$/i, cf: "radian" },
  { name: "mm", inFull: "millimetres", spellings: /^(mm|millimet(re|er)s?)$/i, cf: "mm" },
  { name: "MJ", inFull: "megajoules", spellings: /^(mj|megajoules?)$/i, cf: "MJ" },
];

/** Everyday spellings that CF lacks, or takes for something else: its C is the coulomb. */
const RESPELT: [RegExp, Unit][] = [
  [/^(°? ?C|℃|celsius|deg(rees?)?[ _]?C(elsius)?)$/i, "degC"],
  [/^(°? ?F|℉|fahrenheit|deg(rees?)?[ _]?F(ahrenheit)?)$/i, "degF"],
  [/^mb$/, "mbar"],
];

/** The guide's units as a log spells them, by code. */
export const UNITS_IN_FULL: string[] = KNOWN.map(({ inFull }) => inFull);

function known(unit?: Unit): KnownUnit | undefined {
  return KNOWN.find(({ name }) => name === unit);
}

/** The unit that has one of the guide's codes. */
export function unitOfCode(code?: number): Unit | undefined {
  return code === undefined ? undefined : KNOWN[code]?.name;
}

/** The guide's code, which is 0 for a unit that it does not have. */
export function codeOfUnit(unit?: Unit): number {
  return Math.max(0, KNOWN.findIndex(({ name }) => name === unit));
}

/** From a name, a code or a CF unit, as typed. */
export function unitNamed(text: string): Unit | undefined {
  if (/^\d$/.test(text)) return unitOfCode(Number(text));
  return KNOWN.find(({ spellings }) => spellings.test(text))?.name ??
    RESPELT.find(([spellings]) => spellings.test(text))?.[1] ??
    (isCfUnit(text) ? text : undefined);
}

/** As a NetCDF or GeoTIFF file spells it. */
export function cfUnit(unit?: Unit): string | undefined {
  return known(unit) ? known(unit)!.cf : unit;
}

/** The length of a unit of distance. */
export function metresIn(unit?: Unit): number | undefined {
  return known(unit)?.metres;
}
