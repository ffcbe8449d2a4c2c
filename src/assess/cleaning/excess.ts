/** When cleaning sets much aside, the fault is seldom in single values. */
import { sumOf } from "../../base/arrays.ts";
import { type Notice, warning } from "../../base/notice.ts";
import { percent } from "../../base/numbers.ts";
import { joined, printable } from "../../base/text.ts";
import type { CleanEntry, SetAside } from "../../model/history/entries.ts";

/** Real archives have far fewer gross errors than this share. */
const MOST_USUAL = 0.02;
/** A cause is named if it accounts for this share of what was set aside. */
const MAIN = 0.5;
const FEW_DATES = 3;

const REMEDIES = new Map([
  ["feet", "are at stations whose elevations seem to be in feet: convert those"],
  ["copy", "are at stations that are in the table twice: remove those"],
  ["fahrenheit", "seem to be in Fahrenheit: convert those"],
  ["kelvin", "seem to be in kelvins: convert those"],
  ["celsius", "seem to be in Celsius: convert those"],
  ["inches", "seem to be in inches: convert those"],
  ["ten-times", "seem to be in tenths: divide those by 10"],
  ["one-tenth", "seem ten times too small: look for a second unit"],
  ["sign", "seem to have lost their sign: check how the file was written"],
]);

/** How many values an entry set aside, those of its stations too. */
export function countSetAside({ stations, values }: CleanEntry): number {
  return values.length + sumOf(stations.map((station) => station.values));
}

/** The largest groups' keys, and how many items those groups hold. */
function commonest<T, K>(
  items: T[],
  keyOf: (item: T) => K,
  most = 1,
): { keys: K[]; count: number } {
  const groups = [...Map.groupBy(items, keyOf)].sort(([, a], [, b]) => b.length - a.length)
    .slice(0, most);
  return { keys: groups.map(([key]) => key), count: sumOf(groups.map(([, own]) => own.length)) };
}

function likelyCause(entry: CleanEntry): string {
  const { stations, values } = entry;
  const isMain = (count: number): boolean => count >= MAIN * countSetAside(entry);
  const code = commonest(values, ({ value }) => value);
  if (isMain(code.count) && code.count > 1) {
    const [value] = code.keys;
    return `Most are ${value}, which is probably a code: declare it with --missing=${value}.`;
  }
  for (const [cause, remedy] of REMEDIES) {
    const own = <T extends SetAside>(all: T[]): T[] => all.filter((each) => each.cause === cause);
    const count = countSetAside({ ...entry, stations: own(stations), values: own(values) });
    if (isMain(count)) return `Most ${remedy}, and fit again.`;
  }
  if (isMain(countSetAside({ ...entry, values: [] }))) {
    return "Most belong to whole stations: check their positions, elevations and units. " +
      "If those are right, the model may lack a variable that sets them apart.";
  }
  const dates = commonest(values, ({ surface }) => surface, FEW_DATES);
  if (isMain(dates.count)) {
    return `Most are on ${joined(dates.keys)}: look there for shifted columns, or a second unit.`;
  }
  return "Look for mixed units, codes for missing values, or a column that is not what it is taken for.";
}

/** A warning, if so much was set aside that something else must be wrong. */
export function warnOfExcess(entry: CleanEntry): Notice[] {
  const share = countSetAside(entry) / entry.judged;
  if (!(share > MOST_USUAL)) return [];
  const text = `Cleaning set aside ${percent(share)} of the values, which is more than slips ` +
    `explain. ${likelyCause(entry)}`;
  return [warning("much-set-aside", printable(text), { option: "clean" })];
}
