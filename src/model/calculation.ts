/** What `grid` and `predict` are both asked, checked against a model. */
import { rangeOf } from "../base/arrays.ts";
import { InputError } from "../base/errors.ts";
import { type List, parseNumbers, refuse, splitItems } from "../base/lists.ts";
import { nearestName, sameName } from "../base/names.ts";
import { quote } from "../base/text.ts";
import { spanOf, splitSpan } from "../data/date_spellings.ts";
import type { Measure } from "../data/measure.ts";
import { measuresOf } from "../data/surface_facts.ts";
import { addMinutes, dateName, type Step, type TimeAxis } from "../data/time_axis.ts";
import { parseClamp } from "./clamp.ts";
import type { CalculatorOptions } from "./estimator.ts";
import { estimatorOf } from "./kinds.ts";
import { EXTRA_KEYS, EXTRA_LAYERS, type ExtraSwitches } from "./layers.ts";
import type { Model } from "./model.ts";

/** The values of `errors`. */
export const ERROR_KINDS = ["model", "prediction", "model95", "prediction95"] as const;

/** What `grid` and `predict` are both asked. */
export interface CalculationOptions extends ExtraSwitches {
  /** Names, numbers from 1, or ranges such as `jun:aug` or `2020-01:2020-03`. Default: all. */
  surfaces?: List | number | readonly number[];
  /** Standard errors, or the half-widths of 95% intervals. */
  errors?: typeof ERROR_KINDS[number];
  /** Probabilities, such as 0.025 and 0.975, for quantiles of a new observation. */
  quantiles?: List | number | readonly number[];
  /** ANUSPLIN's formula for errors, which leaves out the variance between stations. */
  anusplinErrors?: boolean;
  /** No value where the standard error, on the transformed scale, is larger. */
  maxError?: number;
  /** `low:high`, either of which may be left out: bounds on values and quantiles. */
  clamp?: string | readonly number[];
  /** Default: true. */
  backTransform?: boolean;
  /** Default: true. */
  biasCorrection?: boolean;
  /** No far-field interpolation. */
  exact?: boolean;
}

/** From 0, given a name or a number from 1. */
export function surfaceIndex(
  { surfaces }: Pick<Model, "surfaces">,
  given: string | number,
): number {
  const names = surfaces.map(({ name }) => name);
  const text = String(given).trim();
  const index = names.findIndex((name) => sameName(name, text));
  if (index >= 0) return index;
  if (/^\d+$/.test(text) && surfaces[Number(text) - 1]) return Number(text) - 1;
  const near = nearestName(text, names);
  const some = names.length > 12 ? `${names[0]} to ${names.at(-1)}` : names.join(", ");
  throw new InputError(
    `Cannot find the surface ${quote(text)}: ${
      near ? `did you mean ${near}?` : `the model has ${some}`
    }`,
  );
}

/** A date as a surface's name spells it, or a year, month or day that holds some. */
const ISO_DATE = /^\d{4}(-\d\d?){0,2}(T\d\d(:\d\d)?|-D\d|-[A-Z]{3})?$/i;

/**
 * The surfaces of a measure, of a span of dates, or of both: `tmax`, `2020-01:2020-03` or
 * `tmax_2020`. The ends need not be surfaces themselves. Undefined for any other item.
 */
function surfacesInTime({ surfaces }: Model, time: TimeAxis, item: string): number[] | undefined {
  const measures = measuresOf(surfaces);
  const named = (text: string): Measure | undefined =>
    measures.find(({ name }) => sameName(name!, text));
  const all = [...surfaces.keys()];
  const whole = named(item);
  if (whole) return all.filter((s) => surfaces[s].measure === whole);
  const ends = splitSpan(item).map((end) => /^(?:(.+)_)?([^_]*)$/.exec(end.trim()) ?? []);
  const spans = ends.map(([, , date = ""]) => ISO_DATE.test(date) ? spanOf(date) : undefined);
  const wanted = [...new Set(ends.flatMap(([, name]) => name ? [named(name)] : []))];
  if (ends.length > 2 || !spans.every(Boolean) || wanted.length > 1 || wanted.includes(undefined)) {
    return undefined;
  }
  const [from, to] = rangeOf(spans.flatMap((span) => span!));
  const isWithin = ({ start, end }: Pick<Step, "start" | "end">): boolean =>
    start < to && end > from;
  // A time names the hour that has that stamp, which a total's is at its end.
  const byStamp = time.unit === "hour" && ends.some(([, , date]) => /T/i.test(date));
  const isChosen = (step: Step): boolean =>
    byStamp ? step.date >= from && step.date < to : isWithin(step);
  const found = all.filter((s) =>
    wanted.every((measure) => surfaces[s].measure === measure) && isChosen(surfaces[s].step!)
  );
  if (found.length > 0) return found;
  // Four digits may also count surfaces.
  if (/^[\d:]+$/.test(item) && Number(ends[0][2]) <= all.length) return undefined;
  const [first, last] = [time.start, addMinutes(time.end, -(time.minutes ?? 1))].map((date) =>
    dateName(date, time.unit)
  );
  const reason = isWithin(time)
    ? "it was too thin to fit"
    : `the model runs from ${first} to ${last}`;
  throw new InputError(`Cannot find the surface ${quote(item)}: ${reason}`);
}

/** The surfaces that one item of `--surfaces` stands for. */
function surfacesNamed(model: Model, item: string): number[] {
  const isName = model.surfaces.some(({ name }) => sameName(name, item));
  const dated = !isName && model.spec.time && surfacesInTime(model, model.spec.time, item);
  if (dated) return dated;
  const ends = isName ? [item] : item.split(":");
  const [first, last = first] = ends.map((end) => surfaceIndex(model, end));
  return Array.from(
    { length: Math.abs(last - first) + 1 },
    (_, i) => first + i * Math.sign(last - first),
  );
}

function parseQuantiles(list: CalculationOptions["quantiles"]): number[] {
  const probabilities = parseNumbers(list, "quantiles");
  const stray = probabilities.find((each) => !(each > 0 && each < 1));
  if (stray !== undefined) {
    refuse("quantiles", String(stray), "give probabilities between 0 and 1, as in 0.025,0.975");
  }
  return [...new Set(probabilities)];
}

/** The switches for extra layers. Refuses one that the model does not have. */
function extrasOf(model: Model, options: ExtraSwitches): ExtraSwitches {
  const asked = EXTRA_KEYS.filter((key) => options[key]);
  const switches = Object.fromEntries(asked.map((key) => [key, true]));
  const given = estimatorOf(model).layers(switches).map(({ key }) => key);
  const lacking = asked.find((key) => !given.includes(key));
  if (lacking) throw new InputError(`Cannot give ${EXTRA_LAYERS[lacking].refusal}`);
  return switches;
}

/** The options as an estimator takes them. */
export function predictOptions(
  model: Model,
  options: CalculationOptions,
): CalculatorOptions & { surfaces: number[] } {
  const { errors, maxError, backTransform, biasCorrection, exact, anusplinErrors } = options;
  if (errors !== undefined && !ERROR_KINDS.includes(errors)) {
    throw new InputError(
      `Cannot calculate errors of the kind ${quote(String(errors))}: give ${
        ERROR_KINDS.join(", ")
      }`,
    );
  }
  const listed = splitItems(options.surfaces).flatMap((item) => surfacesNamed(model, item));
  const surfaces = listed.length ? [...new Set(listed)] : [...model.surfaces.keys()];
  return {
    ...{ surfaces, backTransform, biasCorrection, exact, anusplinErrors },
    quantiles: parseQuantiles(options.quantiles),
    clamp: parseClamp(options.clamp),
    ...extrasOf(model, options),
    errors: errors && (errors.startsWith("model") ? "model" : "prediction"),
    interval: errors?.endsWith("95"),
    maxErrors: maxError === undefined ? undefined : surfaces.map(() => maxError),
  };
}
