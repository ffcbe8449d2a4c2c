/** What the automatic model tried, and what it chose. */
import { formatNumber } from "../base/numbers.ts";
import { type Choice, type Entry, standingChoice } from "../model/history/entries.ts";
import { entriesOf } from "../model/history/record.ts";
import type { Job } from "../model/spec.ts";
import { explicitFlags } from "../read/job/command.ts";
import type { Block } from "./report.ts";

const DIGITS = 4;

/** The automatic choice, with the flags of `fit` that give the model as it now is. */
export interface ChoiceReport extends Choice {
  options?: string;
}

/** Undefined for a model that was not automatic, or has been given another form since. */
export function choiceOf(job: Job, entries?: Entry[]): ChoiceReport | undefined {
  if (!standingChoice(job.spec.history)) return undefined;
  const all = entries ?? entriesOf(job);
  const choice = standingChoice({ entries: all });
  return choice && { ...choice, options: explicitFlags(job, all) };
}

/** Nothing, without a choice. */
export function choiceBlocks(choice?: ChoiceReport): Block[] {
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
    ...options ? [{ kind: "outcome", text: `The same without --auto: ${options}` } as const] : [],
  ];
}
