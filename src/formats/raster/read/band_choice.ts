/** Finds the band that is meant by a number, a name, a date or a month. */
import { InputError } from "../../../base/errors.ts";
import { foldName } from "../../../base/names.ts";
import { listOf, printable, quote } from "../../../base/text.ts";
import type { StackBand } from "./stack.ts";

/** The months' names, in lower case. */
export const MONTH_NAMES = [
  "january",
  "february",
  "march",
  "april",
  "may",
  "june",
  "july",
  "august",
  "september",
  "october",
  "november",
  "december",
];

/** A year, with as much of the month, day and time as is wanted. */
const DATE = /^\d{4}(-(0[1-9]|1[0-2])(-(0[1-9]|[12]\d|3[01])(T\d\d(:\d\d){0,2})?)?)?$/;
/** Completes a date to its first moment. */
const FIRST_MOMENT = "0000-01-01T00:00:00";
/** The lengths of a date at each precision. */
const PRECISIONS = [4, 7, 10, 13, 16, 19];

/** The date in a name, such as tmax_2020-01-30, X2020.01.30, 20200130 or rain_2020. */
export function dateIn(text: string): string | undefined {
  const full = /(?<!\d)(\d{4})([-._/:]?)(0[1-9]|1[0-2])\2([0-2]\d|3[01])(?!\d)/.exec(text);
  if (full) {
    const rest = text.slice(full.index + full[0].length);
    const time = /^[T ](\d\d:\d\d(:\d\d)?)/.exec(rest)?.[1];
    return `${full[1]}-${full[3]}-${full[4]}${time ? `T${time}` : ""}`;
  }
  const month = /(?<![\d=])(\d{4})[-._/]?(0[1-9]|1[0-2])(?!\d)/.exec(text);
  if (month) return `${month[1]}-${month[2]}`;
  return /^\D*(?<!band.?)([12]\d{3})\D*$/i.exec(text)?.[1];
}

/** From 0; -1 if the word is no month. */
function monthNamed(word: string): number {
  return word.length < 3 ? -1 : MONTH_NAMES.findIndex((month) => month.startsWith(word));
}

function monthOf({ name = "", date = "" }: StackBand): number {
  const named = name.toLowerCase().split(/[^a-z]+/).map(monthNamed).find((month) => month >= 0);
  return named ?? (date.length > 4 ? Number(date.slice(5, 7)) - 1 : -1);
}

interface Index {
  byName: Map<string, number[]>;
  byDate: Map<string, number[]>;
}

/** Made once for a stack, so that opening each of its bands does not search them all. */
const indexes = new WeakMap<StackBand[], Index>();

function indexOf(bands: StackBand[]): Index {
  if (indexes.has(bands)) return indexes.get(bands)!;
  const index: Index = { byName: new Map(), byDate: new Map() };
  const add = (map: Map<string, number[]>, key: string, band: number): void => {
    if (!map.has(key)) map.set(key, []);
    map.get(key)!.push(band);
  };
  bands.forEach(({ name, date = "" }, band) => {
    if (name) add(index.byName, foldName(name), band);
    for (const length of PRECISIONS) {
      if (length <= date.length) add(index.byDate, date.slice(0, length), band);
    }
  });
  indexes.set(bands, index);
  return index;
}

function bandsOfMonth(bands: StackBand[], month: number): number[] {
  const months = bands.map(monthOf);
  const isUnlabelled = months.every((each) => each < 0) && bands.every(({ date }) => !date);
  if (isUnlabelled) return bands.length === MONTH_NAMES.length ? [month] : [];
  return [...months.keys()].filter((band) => months[band] === month);
}

/** The bands with bounds that hold the whole of a date, as a month holds a day. */
function bandsHolding(bands: StackBand[], date: string): number[] {
  const all = [...bands.keys()];
  const enclosing = all.filter((band) => bands[band].span && date.startsWith(bands[band].date!));
  if (enclosing.length > 0) return enclosing;
  const first = date + FIRST_MOMENT.slice(date.length);
  return all.filter((band) => {
    const { span } = bands[band];
    return span && span.start <= first && date < span.end.slice(0, date.length);
  });
}

/** The bands whose time runs up to a moment. With no bounds, they are those that have it as their stamp. */
function bandsUpTo(bands: StackBand[], date: string): number[] {
  const moment = date + FIRST_MOMENT.slice(date.length);
  if (bands.every(({ span }) => !span)) return bandsMatching(bands, date);
  return [...bands.keys()].filter((band) => {
    const { span } = bands[band];
    return span && span.start < moment && moment <= span.end;
  });
}

function bandsMatching(bands: StackBand[], text: string): number[] {
  if (/^to=/i.test(text)) return bandsUpTo(bands, text.slice("to=".length).toUpperCase());
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= bands.length) {
    return [Number(text) - 1];
  }
  const { byName, byDate } = indexOf(bands);
  const bare = text.replace(/^date=/i, "");
  const named = byName.get(foldName(bare));
  if (named) return named;
  const date = bare.toUpperCase().replace(" ", "T").replace(/Z$/, "");
  if (DATE.test(date)) return byDate.get(date) ?? bandsHolding(bands, date);
  const month = monthNamed(bare.toLowerCase());
  return month < 0 ? [] : bandsOfMonth(bands, month);
}

function shortDate(date: string): string {
  return date.replace("T00:00:00", "");
}

function describe(bands: StackBand[]): string {
  const count = bands.length === 1 ? "it has 1 band" : `it has ${bands.length} bands`;
  const first = bands[0].date;
  const last = bands.at(-1)!.date;
  if (first && last) return `${count}, from ${shortDate(first)} to ${shortDate(last)}`;
  const names = bands.flatMap(({ name }) => name ? [name] : []);
  return names.length > 0 ? `${count}, named ${listOf(names)}` : `${count}, with no names or dates`;
}

/** The band, from 0, that `text` means. `label` is the name that the user would put # after. */
export function chooseBand(
  bands: StackBand[],
  text: string | undefined,
  file: string,
  label = file,
): number {
  const refuse = (reason: string): never => {
    throw new InputError(reason, { file });
  };
  const example = (band: number): string => `as in ${printable(label)}#${band + 1}`;
  if (text === undefined) {
    if (bands.length === 1 || (bands.length === 2 && bands[1].isAlpha)) return 0;
    return refuse(`Cannot tell which band is meant: ${describe(bands)}; choose one, ${example(0)}`);
  }
  const found = bandsMatching(bands, text.trim());
  if (found.length === 1) return found[0];
  if (found.length === 0) {
    refuse(`Cannot find the band ${quote(text)}: ${describe(bands)}; choose one, ${example(0)}`);
  }
  const shown = found.map((band) => shortDate(bands[band].date ?? `band ${band + 1}`));
  return refuse(
    `Cannot tell which band ${quote(text)} means: ${found.length} match (${listOf(shown)}); ` +
      `give a fuller date or a number, ${example(found[0])}`,
  );
}
