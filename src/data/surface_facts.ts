/** What each surface is of, and when. The facts stay with the surface in any subset or order. */
import { canonical, compact } from "../base/objects.ts";
import { monthOf } from "./date_spellings.ts";
import { type Measure, quantityOfName, settleMeasure } from "./measure.ts";
import { normalStep, type Step, type Years } from "./time_axis.ts";
import type { Unit } from "./units.ts";

/** What is known of a surface, before and after it is fitted. */
export interface SurfaceFacts {
  name: string;
  measure: Measure;
  /** Every surface of a series has one, and so has a monthly normal. */
  step?: Step;
}

/** A column of values, and what its file or the user has said of it. */
export interface ValueColumn {
  name: string;
  /** The one column that it is made from, if it is an expression. Default: its name. */
  input?: string;
  known: Measure;
  years?: Years;
}

/** A column's name in parts: `tmax_jan` is "tmax" and 1. */
export interface MonthColumn {
  stem?: string;
  month: number;
}

const MONTHS_A_YEAR = 12;

/** Only the facts, of a surface that has more. */
export function factsOf({ name, measure, step }: SurfaceFacts): SurfaceFacts {
  return step ? { name, measure, step } : { name, measure };
}

/** Each measure that some surfaces have, once. */
export function measuresOf(surfaces: SurfaceFacts[]): Measure[] {
  return [...new Set(surfaces.map(({ measure }) => measure))];
}

/** The unit, if all the surfaces have the same. */
export function commonUnit(surfaces: SurfaceFacts[]): Unit | undefined {
  const [first, ...others] = new Set(measuresOf(surfaces).map(({ unit }) => unit));
  return others.length === 0 ? first : undefined;
}

/** The surfaces with each measure changed. */
export function withMeasures<S extends SurfaceFacts>(
  surfaces: S[],
  change: (measure: Measure) => Measure,
): S[] {
  const changed = new Map(measuresOf(surfaces).map((measure) => [measure, change(measure)]));
  return surfaces.map((surface) => ({ ...surface, measure: changed.get(surface.measure)! }));
}

/** Each name's parts, if all are named as `jan`, `tmax_jan`, or `t1` to `t12`. */
export function monthColumns(names: string[]): MonthColumn[] | undefined {
  const found = names.map((name) => {
    const [, stem, last = ""] = /^(.*?)[ _.-]*(\d+月?|\p{L}+\.?)$/u.exec(name) ?? [];
    return { stem: stem || undefined, month: monthOf(last) ?? 0, isNumber: /^\d+$/.test(last) };
  });
  const isMonthly = [...Map.groupBy(found, ({ stem }) => stem).values()].every((own) =>
    own.every(({ month, isNumber }) => month && (!isNumber || own.length === MONTHS_A_YEAR)) &&
    new Set(own.map(({ month }) => month)).size === own.length
  );
  return isMonthly ? found : undefined;
}

/**
 * The facts of a wide table's columns. Those that are named for months are normals. Others share a
 * measure unless their names or units tell them apart.
 */
export function factsOfColumns(columns: ValueColumn[], title: string): SurfaceFacts[] {
  const months = monthColumns(columns.map(({ name, input }) => input ?? name));
  const keyOf = (c: number): string =>
    canonical([months ? months[c].stem : quantityOfName(columns[c].name), columns[c].known]);
  const facts: SurfaceFacts[] = [];
  for (const members of Map.groupBy(columns.keys(), keyOf).values()) {
    const [first] = members;
    const names = members.map((c) => columns[c].name);
    const onlyName = names.length === 1 ? names[0] : undefined;
    const name = months ? months[first].stem : onlyName;
    const step = months && "month";
    const measure = settleMeasure({ name, ...columns[first].known }, { names, title, step });
    for (const c of members) {
      facts[c] = { name: columns[c].name, measure };
      if (months) facts[c].step = normalStep(months[c].month, columns[c].years);
    }
  }
  return facts;
}

/** The same, where a name for each and one unit are all that is known. */
export function factsOfNames(names: string[], title: string, unit?: Unit): SurfaceFacts[] {
  // A command file's twelve surfaces need not be months, and "surface" is no measure's name.
  if (areNumbered(names)) {
    const measure = settleMeasure({ unit }, { title });
    return names.map((name) => ({ name, measure }));
  }
  return factsOfColumns(names.map((name) => ({ name, known: compact({ unit }) })), title);
}

/** What a command file's surface is called, given its index. */
export function numberedSurface(s: number): string {
  return `surface ${s + 1}`;
}

/** Whether surfaces have only their numbers for names. */
export function areNumbered(names: string[]): boolean {
  return names.every((name, s) => name === numberedSurface(s));
}

/** A surface's name among those of several measures, or of one: `tmax_jan`, or `jan`. */
export function surfaceName(own: string, measure: Measure, measures: number): string {
  return measures > 1 ? `${measure.name}_${own}` : own;
}
