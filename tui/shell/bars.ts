/** The lines around a tab, and the help. */
import { describeStage } from "../../src/base/progress.ts";
import { printable } from "../../src/base/text.ts";
import type { App } from "../app.ts";
import * as draw from "../draw.ts";
import { accent, bold, dim, type Size, spread, widthOf } from "../draw.ts";
import { type Binding, describeKey, describeKeys } from "../keys.ts";
import { TAB_NAMES } from "../tabs.ts";

export function tabBar(app: App, width: number): string {
  const tabs = TAB_NAMES.map((name, index) =>
    name === app.current
      ? draw.inverse(bold(accent(`[${index + 1} ${name}]`)))
      : ` ${accent(String(index + 1))} ${name} `
  ).join("");
  const name = printable(app.study?.source.name ?? app.ranking?.file ?? "climspline");
  const mark = app.unsaved().length ? draw.warn(" • unsaved") : "";
  const room = width - widthOf(tabs + mark) - 2;
  return spread(tabs, `${bold(draw.clip(name.replace(/.*[/\\]/, ""), room))}${mark} `, width);
}

export function statusLine({ job, message }: App, width: number): string {
  if (message) return ` ${draw[message.tone](printable(message.text))}`;
  if (!job) return "";
  const seconds = Math.floor((performance.now() - job.stages[0].began) / 1000);
  const percent = `${Math.round(100 * job.fraction)}%`.padStart(4);
  return spread(
    ` ${bold(printable(job.title))}: ${
      job.isStopping ? "Stopping" : printable(describeStage(job))
    }`,
    `${draw.progressBar(job.fraction, 20)} ${percent} ${dim(`${seconds} s`)} `,
    width,
  );
}

function hints(bindings: Binding[]): string[] {
  return bindings.flatMap(({ keys, shown, label, blocked }, index) => {
    const isHidden = bindings.slice(0, index).some((other) => other.keys.includes(keys[0]));
    if (!label || isHidden || blocked?.()) return [];
    const text = typeof label === "string" ? label : label();
    return `${bold(accent(shown ?? describeKey(keys[0])))} ${text}`;
  });
}

/** As many of the tab's keys as fit, and the shell's. */
export function footer(own: Binding[], shared: Binding[], width: number): string {
  const first = hints(own);
  const end = hints([...own, ...shared]).slice(first.length).join("  ");
  while (first.length && widthOf(` ${first.join("  ")}  ${end} `) > width) first.pop();
  return spread(` ${first.join("  ")}`, `${end} `, width);
}

export function helpLines(sections: Record<string, Binding[]>, size: Size): string[] {
  const indent = Math.max(...Object.values(sections).flat().map((b) => describeKeys(b).length)) + 2;
  return Object.entries(sections).flatMap(([title, bindings]) => [
    "",
    bold(title),
    ...bindings.flatMap((binding) => {
      const isValid = (binding.when?.() ?? true) && !binding.blocked?.();
      return draw.wrap(binding.help, draw.inside(size).width - indent).map((line, row) => {
        const keys = draw.left(row ? "" : describeKeys(binding), indent);
        return isValid ? accent(keys) + line : dim(keys + line);
      });
    }),
  ]).slice(1);
}
