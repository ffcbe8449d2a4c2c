/** The lines around a tab, and the help. */
import { basename } from "node:path";
import { describeStage } from "../../src/base/progress.ts";
import type { App } from "../app.ts";
import * as draw from "../draw.ts";
import { accent, bold, dim, printable, type Size, spread, widthOf } from "../draw.ts";
import { type Binding, describeKey, describeKeys, isActive } from "../keys.ts";
import type { TabName } from "../tab.ts";
import { TAB_NAMES } from "../tabs.ts";
import { clickable } from "../widgets/zones.ts";

const PROGRESS_WIDTH = 20;
const KEYS_WIDTH = 15;
const MOST_MESSAGE_LINES = 3;
/** With less room than this for the model's name, the mark loses its word. */
const SHORTEST_NAME = 6;

/** The tabs, and the name of the current model. */
export function tabBar(app: App, width: number): string {
  const tabOf = (name: TabName, index: number): string => {
    const text = name === app.current
      ? draw.inverse(bold(accent(`[${index + 1} ${name}]`)))
      : ` ${accent(String(index + 1))} ${name} `;
    return clickable(text, { click: () => app.dialog ?? app.show(name) });
  };
  const tabs = TAB_NAMES.map(tabOf).join("");
  const name = printable(basename(app.ranking?.file ?? app.study?.source.name ?? "climspline"));
  const room = width - widthOf(tabs) - 2;
  const words = room - " • unsaved".length >= SHORTEST_NAME ? " • unsaved" : " •";
  const mark = app.unsaved().length > 0 ? draw.warn(words) : "";
  return spread(tabs, `${bold(draw.clip(name, room - widthOf(mark)))}${mark} `, width);
}

/** The message, on as many lines as it needs; or the running job; or a blank line. */
export function statusLines({ job, message }: App, width: number): string[] {
  if (message) {
    const lines = draw.wrap(printable(message.text), width - 2).slice(0, MOST_MESSAGE_LINES);
    return lines.map((line) => ` ${draw[message.tone](line)}`);
  }
  if (!job) return [""];
  const seconds = Math.floor((performance.now() - job.stages[0].began) / 1000);
  const percent = `${Math.round(100 * job.fraction)}%`.padStart(4);
  const stage = job.isStopping ? "Stopping" : printable(describeStage(job));
  const bar = draw.progressBar(job.fraction, Math.min(PROGRESS_WIDTH, width >> 2));
  const progress = `${bar} ${percent} ${dim(`${seconds} s`)} `;
  return [spread(` ${bold(printable(job.title))}: ${stage}`, progress, width)];
}

/** A binding's word in the footer, if it has one and can be used just now. */
export function wordOf({ label, blocked }: Binding): string | undefined {
  if (!label || blocked?.()) return undefined;
  return typeof label === "string" ? label : label();
}

/** A key and its word, unless an earlier binding has the key. */
function hintOf(binding: Binding, all: Binding[]): string[] {
  const { keys: [name], shown, run } = binding;
  const word = wordOf(binding);
  if (!word || all.find(({ keys }) => keys.includes(name)) !== binding) return [];
  const hint = `${bold(accent(shown ?? describeKey(name)))} ${word}`;
  return [shown ? hint : clickable(hint, { click: () => run({ name, text: "" }) })];
}

/** As many of the hints for `first` as fit, and all those for `last`. `all` has them by priority. */
export function footer(all: Binding[], first: Binding[], last: Binding[], width: number): string {
  const start = first.flatMap((binding) => hintOf(binding, all));
  const end = last.flatMap((binding) => hintOf(binding, all)).join("  ");
  while (start.length > 0 && widthOf(` ${start.join("  ")}  ${end} `) > width) start.pop();
  return spread(` ${start.join("  ")}`, `${end} `, width);
}

/** Every key under its section's title. Those that cannot be used now are dim. */
export function helpLines(sections: Record<string, Binding[]>, size: Size): string[] {
  const indent = KEYS_WIDTH + 2;
  const linesOf = (binding: Binding): string[] => {
    const isUsable = isActive(binding) && !binding.blocked?.();
    const keys = draw.wrap(describeKeys(binding), KEYS_WIDTH);
    const help = draw.wrap(binding.help, draw.inside(size).width - indent);
    return Array.from({ length: Math.max(keys.length, help.length) }, (_, row) => {
      const start = draw.left(keys[row] ?? "", indent);
      const line = help[row] ?? "";
      return isUsable ? accent(start) + line : dim(start + line);
    });
  };
  const lines = Object.entries(sections).flatMap((
    [title, bindings],
  ) => ["", bold(title), ...bindings.flatMap(linesOf)]);
  return lines.slice(1);
}
