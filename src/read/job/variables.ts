/** Applies the options that describe variables: limits, units and anisotropy. */
import { parseNumbers, refuse, splitItems } from "../../base/lists.ts";
import { sameName } from "../../base/names.ts";
import { parseNumber } from "../../base/numbers.ts";
import { printable } from "../../base/text.ts";
import { compileExpression } from "../../data/expression.ts";
import type { TimeAxis } from "../../data/time_axis.ts";
import type { DraftSpec } from "../../model/place.ts";
import type { Variable } from "../../model/spec.ts";
import { parseUnit, type TableFitOptions } from "../options.ts";

/** Changes the draft, its variables, and the units of what was `measured`. */
export async function describeVariables(
  draft: DraftSpec,
  options: TableFitOptions,
  measured: TimeAxis["variables"] = [],
): Promise<void> {
  for (const item of splitItems(options.limits)) await setLimits(draft.variables, item);
  const named = new Set<object>();
  for (const item of splitItems(options.units)) {
    const [name, unit] = splitAssignment(item);
    const owner = name
      ? findVariable(draft.variables, name) ?? measured.find((each) => sameName(each.name, name)) ??
        unknown(draft.variables, "units", item)
      : draft;
    owner.unit = parseUnit(unit);
    named.add(owner);
  }
  for (const each of measured) if (!named.has(each)) each.unit = draft.unit ?? each.unit;
  const [common, ...others] = new Set(measured.map(({ unit }) => unit));
  if (common && others.length === 0) draft.unit = common;
  else if (others.length > 0) delete draft.unit;
  if (options.anisotropy === undefined) return;
  const numbers = parseNumbers(options.anisotropy, "anisotropy");
  const [first, second] = draft.variables.filter(({ role }) => role === "spline");
  if (numbers.length !== 2 || numbers[1] <= 0 || !second) {
    refuse(
      "anisotropy",
      numbers.join(),
      "give an angle and a positive factor, as in 30,2, with two spline variables or more",
    );
  }
  first.transform = { kind: "angle", a: numbers[0] };
  second.transform = { kind: "factor", a: numbers[1] };
}

/** Limits may be on the variable, `elevation/1000=0:3`, or on its column, `elevation=0:3000`. */
async function setLimits(variables: Variable[], item: string): Promise<void> {
  const [name, text] = splitAssignment(item);
  const numbers = text.split(":").map((part) => parseNumber(part) ?? NaN);
  const [low, high, lowMargin = 0, highMargin = lowMargin] = numbers;
  if (!name || numbers.length > 4 || !(low < high && lowMargin >= 0 && highMargin >= 0)) {
    refuse(
      "limits",
      item,
      "give name=low:high with low below high, then :margin if wanted, as in lat=36:42:0.5",
    );
  }
  const named = findVariable(variables, name);
  if (named) return void (named.limits = { low, high, lowMargin, highMargin });

  for (const variable of variables.filter(({ expression }) => !expression.includes("{"))) {
    const { columns, evaluate } = await compileExpression(variable.expression);
    if (columns.length > 1 || !sameName(columns[0], name)) continue;
    const inside = Array.from({ length: 99 }, (_, i) => low + (high - low) * (i + 1) / 100);
    const values = [...evaluate([[low - lowMargin, low, ...inside, high, high + highMargin]])];
    if (values[0] > values.at(-1)!) values.reverse();
    if (!values.every((value, i) => i === 0 || value >= values[i - 1])) {
      refuse(
        "limits",
        item,
        `give them for ${
          printable(variable.label)
        } itself, which does not rise or fall steadily over them`,
      );
    }
    const [outerLow, innerLow, innerHigh, outerHigh] = [0, 1, -2, -1].map((i) => values.at(i)!);
    variable.limits = {
      low: innerLow,
      high: innerHigh,
      lowMargin: innerLow - outerLow,
      highMargin: outerHigh - innerHigh,
    };
    return;
  }
  unknown(variables, "limits", item);
}

function splitAssignment(item: string): [name: string, value: string] {
  const at = item.lastIndexOf("=");
  return [item.slice(0, Math.max(at, 0)).trim(), item.slice(at + 1).trim()];
}

function findVariable(variables: Variable[], name: string): Variable | undefined {
  // A variable given as the range t1:t12 is stored as {jan=t1;...;dec=t12}.
  const bare = (text: string): string =>
    text.replace(/\{[^=}]*=([^;}]*);.*=([^=}]*)\}/, "$1:$2").replace(/[\s`{}]/g, "");
  return variables.find((variable) => sameName(bare(variable.expression), bare(name)));
}

function unknown(variables: Variable[], option: string, item: string): never {
  return refuse(
    option,
    item,
    `the variables are ${printable(variables.map(({ label }) => label).join(", "))}`,
  );
}
