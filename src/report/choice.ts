/** What the automatic model tried, and what it chose. */
import { formatNumber } from "../base/numbers.ts";
import type { Choice } from "../model/spec.ts";
import type { Block } from "./report.ts";

const DIGITS = 4;

/** Nothing, for a model that was not automatic. */
export function choiceBlocks(choice?: Choice): Block[] {
  if (!choice) return [];
  const { trials, reasons, screening, options } = choice;
  const rows = trials.map(({ step, name, rmse, chosen }, t) => [
    step === trials[t - 1]?.step ? "" : step,
    name,
    formatNumber(rmse, DIGITS),
    chosen ? "chosen" : "",
  ]);
  const items = [...reasons, ...screening ? [screening] : []].map((text) => ({ text }));
  const header = ["Choice", "Tried", "Left-out RMSE", ""];
  return [
    { kind: "list", title: "The automatic model", items },
    ...rows.length > 0 ? [{ kind: "table", header, rows } satisfies Block] : [],
    { kind: "outcome", text: `The same without --auto: ${options}` },
  ];
}
