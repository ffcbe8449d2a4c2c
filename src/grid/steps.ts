/** The steps of a NetCDF file's time axis: a series' dates, or the months of some normals. */
import { rangeOf } from "../base/arrays.ts";
import { InputError } from "../base/errors.ts";
import { refuse } from "../base/lists.ts";
import { quote } from "../base/text.ts";
import { calendarOf, dayOf, type Step, stepsOn, yearOf, type Years } from "../data/time_axis.ts";
import type { Model } from "../model/model.ts";
import type { GridPlan } from "./plan.ts";

/** Where each surface goes on an axis. */
export interface FileAxis {
  steps: Step[];
  placeOf(surface: number): number;
}

/** The normals' period, as `--climatology` gives it or as the model knows it. */
export function climatologyOf(
  model: Model,
  surfaces: number[],
  given: boolean | string = false,
): Years | undefined {
  if (given === false) return undefined;
  const other = surfaces.map((s) => model.surfaces[s]).find(({ step }) => !step?.normal);
  if (other) {
    throw new InputError(
      `Cannot use --climatology: the surface ${quote(other.name)} is no month's normal; ` +
        "fit with --aggregate normals, or to columns that are named for the months",
    );
  }
  if (given === true) {
    const { years } = model.surfaces[surfaces[0]].step!.normal!;
    if (years) return years;
    throw new InputError(
      "Cannot use --climatology alone: the model does not know its normals' period; " +
        "give it, as in --climatology 1961:1990",
    );
  }
  const [first, last] = /^(\d{1,4})[:-](\d{1,4})$/.exec(given.trim())?.slice(1).map(Number) ?? [];
  if (first <= last) return [first, last];
  return refuse("climatology", given, "give the first and last year, as in 1961:1990");
}

function monthsOf({ model, options }: GridPlan, [first, last]: Years): FileAxis {
  const monthOfSurface = (s: number): number => calendarOf(model.surfaces[s].step!.start).month;
  const months = [...new Set(options.surfaces.map(monthOfSurface))].sort((a, b) => a - b);
  const steps = months.map((month) => {
    const start = dayOf(first, month);
    return { start, date: start, end: dayOf(last, month + 1) };
  });
  return { steps, placeOf: (s) => months.indexOf(monthOfSurface(s)) };
}

/** The dates that are chosen, and any among them that have no surface. */
function datesOf({ model, options }: GridPlan, year?: number): FileAxis {
  const stepOf = (s: number): Step => model.surfaces[s].step!;
  const chosen = new Map(options.surfaces.map((s) => [stepOf(s).start, stepOf(s)]));
  const fitted = new Set(model.surfaces.map(({ step }) => step!.start));
  const inFile = stepsOn(model.spec.time!).filter((step) =>
    year === undefined || yearOf(step) === year
  );
  const isWhole = inFile.every(({ start }) => chosen.has(start) || !fitted.has(start));
  const [first, last] = isWhole ? [-Infinity, Infinity] : rangeOf([...chosen.keys()]);
  // A file has one time for all its variables. Their bounds say what each covers.
  const isHourly = model.spec.time!.unit === "hour";
  const areEnds = options.surfaces.every((s) => stepOf(s).date === stepOf(s).end);
  const steps = inFile
    .filter(({ start }) =>
      chosen.has(start) || (!fitted.has(start) && start > first && start < last)
    )
    .map((step) =>
      isHourly ? { ...step, date: areEnds ? step.end : step.start } : chosen.get(step.start) ?? step
    );
  const places = new Map(steps.map(({ start }, place) => [start, place]));
  return { steps, placeOf: (s) => places.get(stepOf(s).start)! };
}

/** The axis of a plan's file, which may be for one year. */
export function fileAxisOf(plan: GridPlan, year?: number): FileAxis {
  return plan.climatology ? monthsOf(plan, plan.climatology) : datesOf(plan, year);
}
