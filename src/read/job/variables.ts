/** Applies the options that describe variables: limits, units and anisotropy. */
import { refuse } from "../../base/lists.ts";
import { sameName } from "../../base/names.ts";
import { printable } from "../../base/text.ts";
import { compileExpression } from "../../data/expression.ts";
import type { Variable } from "../../model/spec.ts";
import type { UnitItem } from "../request.ts";
import type { LimitsItem, ModelRequest } from "./request.ts";

/** Changes the variables. `measured` has the names that `--units` may give to the values. */
export async function describeVariables(
  variables: Variable[],
  { limits, anisotropy }: ModelRequest,
  units: UnitItem[],
  measured: string[],
): Promise<void> {
  for (const item of limits) await setLimits(variables, item);
  for (const { name, unit, typed } of units.filter(({ name }) => name !== "")) {
    const variable = findVariable(variables, name);
    if (variable) variable.unit = unit;
    else if (!measured.some((own) => sameName(own, name))) unknown(variables, "units", typed);
  }
  if (!anisotropy) return;
  const { angle, factor } = anisotropy;
  const [first, second] = variables.filter(({ role }) => role === "spline");
  if (!second) refuse("anisotropy", `${angle},${factor}`, "it needs two spline variables or more");
  first.transform = { kind: "angle", a: angle };
  second.transform = { kind: "factor", a: factor };
}

/** Limits may be on the variable, `elevation/1000=0:3`, or on its column, `elevation=0:3000`. */
async function setLimits(
  variables: Variable[],
  { name, limits, typed: item }: LimitsItem,
): Promise<void> {
  const { low, high, lowMargin, highMargin } = limits;
  const named = findVariable(variables, name);
  if (named) return void (named.limits = limits);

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
