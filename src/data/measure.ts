/** What values are. It is settled where they are read, and aggregation changes it. */
import { plainName } from "../base/names.ts";
import { compact } from "../base/objects.ts";
import type { TimeUnit } from "./time_axis.ts";
import type { Unit } from "./units.ts";

/** What the values are, as far as a model or a figure cares. */
export const QUANTITIES = ["temperature", "rain", "other"] as const;

/** One of {@link QUANTITIES}. */
export type Quantity = typeof QUANTITIES[number];

/** What a value may be, of all that happened in its step of time. */
export const STATISTICS = ["mean", "total", "maximum", "minimum"] as const;

/** One of {@link STATISTICS}. */
export type Statistic = typeof STATISTICS[number];

/** What shows a measure's quantity: the user's word, a name or a unit, or the values themselves. */
export type Evidence =
  | "given"
  | "name"
  | "unit"
  | "title"
  | "zeros"
  | "range"
  | "spread"
  | "negatives";

/** Surfaces of one measure share the object. Whatever is not known is omitted. */
export interface Measure {
  /** Its column's; for `tmax_jan` to `tmax_dec`, "tmax". A series' measures always have one. */
  name?: string;
  unit?: Unit;
  quantity?: Quantity;
  evidence?: Evidence;
  statistic?: Statistic;
}

/** Whole words only: "rr" is rain, and "error" is not. */
const WORDS: [Quantity, RegExp][] = [
  [
    "rain",
    /^(rain(fall)?|prcp|prec(ip(ita(tions?|cion|cao))?)?|pre?|ppt|rr|rsk|pluies?|pluviometri[ae]|lluvia|chuva|niederschlag(s(hoe?he|menge|summe))?|regen|.*(降水|降雨|雨量).*)$/i,
  ],
  [
    "temperature",
    /^((luft)?temp(eratur[ae]?)?|t(max|min|mean|med|moy|avg|ave|as(max|min)?)|t[xngm]k?|(max|min)(t|temp)|.*(气温|温度))$/i,
  ],
  [
    "other",
    /^(wind(speed)?|wspd|awnd|vent|viento|vento|pm|ozone|humidity|rh|radiation|srad|sunshine|pressure|slp|风速)$/i,
  ],
];
const UNITS = new Map<Unit | undefined, Quantity>([
  ["degC", "temperature"],
  ["degF", "temperature"],
  ["K", "temperature"],
  ["mm", "rain"],
]);

/** The whole names of the air's temperature, by what they are of a day. */
const AIR_TEMPERATURES: [Statistic, RegExp][] = [
  ["maximum", /^(t(as)?max|txk?|maxt(emp)?)$/i],
  ["minimum", /^(t(as)?min|tnk?|mint(emp)?)$/i],
  ["mean", /^(t(mean|avg|ave|as)|t[gm]k?)$/i],
];
const DEPTH = /^(mm|cm|m|in|inch(es)?)$/;
const CF_METHODS = { mean: "mean", total: "sum", maximum: "maximum", minimum: "minimum" };

/** What a column's or a file's name says. */
export function quantityOfName(name: string): Quantity | undefined {
  const words = name.normalize("NFKD").replace(/\p{M}/gu, "").split(/[^\p{L}]+/u);
  const found = WORDS.filter(([, pattern]) => words.some((word) => pattern.test(word)));
  return found.length === 1 ? found[0][0] : undefined;
}

function isRainName(name = ""): boolean {
  return WORDS.some(([quantity, pattern]) => quantity === "rain" && pattern.test(plainName(name)));
}

function airStatistic(name = ""): Statistic | undefined {
  return AIR_TEMPERATURES.find(([, pattern]) => pattern.test(plainName(name)))?.[0];
}

/** A month's tmax may be the mean of its days' or the highest, so only a day's is sure. */
function statisticOf({ name, unit }: Measure, step?: TimeUnit): Statistic | undefined {
  if (step === undefined) return undefined;
  if (isRainName(name)) {
    const isDepth = unit === undefined ? step === "day" || step === "hour" : DEPTH.test(unit);
    return isDepth ? "total" : undefined;
  }
  const ofDay = airStatistic(name);
  return step === "day" || step === "hour" || ofDay === "mean" ? ofDay : undefined;
}

/** What else is known of some values. `names` are their columns', if the measure has no name. */
export interface Clues {
  names?: string[];
  title: string;
  step?: TimeUnit;
}

/** Completes a measure from its name, its unit and its table's name. What it has is kept. */
export function settleMeasure(known: Measure, { names = [], title, step }: Clues): Measure {
  const signs: [Evidence | undefined, Quantity | undefined][] = [
    [known.evidence, known.quantity],
    ["name", quantityOfName(known.name ?? names.join(" "))],
    ["unit", UNITS.get(known.unit)],
    ["title", quantityOfName(title)],
  ];
  const [evidence, quantity] = signs.find(([, quantity]) => quantity) ?? [];
  const statistic = known.statistic ?? statisticOf(known, step);
  return compact({ ...known, quantity, evidence, statistic });
}

/** CF's standard name, where the measure's own name and unit leave no doubt. */
export function standardNameOf({ name, unit, statistic }: Measure): string | undefined {
  if (airStatistic(name) && UNITS.get(unit) === "temperature") return "air_temperature";
  const isAmount = isRainName(name) && statistic === "total" && DEPTH.test(unit ?? "");
  return isAmount ? "lwe_thickness_of_precipitation_amount" : undefined;
}

/** CF's `cell_methods`, as far as they are known. */
export function cellMethodsOf({ statistic }: Measure, isNormal: boolean): string | undefined {
  const own = statistic && `time: ${CF_METHODS[statistic]}`;
  if (!isNormal) return own;
  return `${own ? `${own} within years ` : ""}time: mean over years`;
}

/** Whether an hour's value is stamped at its end, as a total or an extreme is. */
export function looksBack(statistic?: Statistic): boolean {
  return statistic !== undefined && statistic !== "mean";
}
