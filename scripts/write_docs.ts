/**
 * Fills the generated parts of the manual from the directive tables, the key tables and the
 * library's comments. With --check it writes nothing, and fails if a page is out of date.
 */
import { describeDirectives } from "../src/anusplin/directives/describe.ts";
import type { DirectiveEntry } from "../src/anusplin/directives/directive.ts";
import { loadProgram, PROGRAMS } from "../src/anusplin/registry.ts";
import { topics } from "../src/repl/help.ts";
import { App } from "../tui/app.ts";
import { type Binding, describeKeys } from "../tui/keys.ts";
import { Shell } from "../tui/shell/shell.ts";
import { TAB_NAMES, TABS } from "../tui/tabs.ts";
import { fillSection } from "./sections.ts";

function table(header: string[], rows: string[][]): string {
  const line = (cells: string[]): string =>
    `| ${cells.map((cell) => cell.replace(/[*|]/g, "\\$&")).join(" | ")} |`;
  return [header, header.map(() => "---"), ...rows].map(line).join("\n");
}

async function directives(): Promise<string> {
  const of = (entries: DirectiveEntry[]): string =>
    table(
      ["Directive", "When", "Meaning"],
      describeDirectives(entries).map(({ name, applies, help }) => [name, applies, help]),
    );
  const seen = new Map<DirectiveEntry[], string>();
  const shownTails = new Set<string>();
  const parts: string[] = [];
  for (const [name, { summary }] of Object.entries(PROGRAMS)) {
    const { directives, dialects } = await loadProgram(name);
    const tails = Object.entries(dialects?.tails ?? {});
    parts.push(
      `## ${name}`,
      `${summary}.`,
      seen.has(directives) ? `It starts as ${seen.get(directives)} does.` : of(directives),
    );
    if (!seen.has(directives)) seen.set(directives, name);
    for (
      const [dialect, entries] of tails.filter(([dialect]) =>
        dialect.startsWith(`${name}-`) && !shownTails.has(dialect)
      )
    ) {
      shownTails.add(dialect);
      parts.push(`### Then, in the dialect ${dialect}`, of(entries));
    }
  }
  return parts.join("\n\n");
}

async function keys(): Promise<string> {
  const app = new App({ ascii: false, colour: false }, TABS);
  const shell = new Shell(app, { exit() {}, suspend() {}, repaint() {}, toggleMouse: () => false });
  const sections: [string, Binding[]][] = [
    ["Everywhere", shell.keys],
    ["The model, on every tab", shell.modelKeys],
  ];
  for (const name of TAB_NAMES) sections.push([name, (await app.tab(name)).keys]);
  await app.close();
  const tableOf = (bindings: Binding[]): string => {
    // Parts of a tab share some keys.
    const rows = new Map(bindings.map((each) => [each.help, [describeKeys(each), each.help]]));
    return table(["Keys", "Action"], [...rows.values()]);
  };
  return sections.map(([name, bindings]) => `### ${name}\n\n${tableOf(bindings)}`).join("\n\n");
}

function functions(): string {
  return topics().map(({ name, signature, about, example }) =>
    `### ${name}\n\n${about}\n\n\`\`\`text\n${signature}\n\n${example}\n\`\`\``
  ).join("\n\n");
}

const isCheck = Deno.args.includes("--check");
const pages = { "directives": await directives(), "ui": await keys(), "scripting": functions() };
const stale = Object.entries(pages).filter(([page, text]) =>
  fillSection(`docs/${page}.md`, "generated", text, isCheck)
);
if (isCheck && stale.length > 0) {
  console.error(
    `Out of date: ${stale.map(([page]) => `docs/${page}.md`).join(", ")}. Run: deno task docs`,
  );
  Deno.exit(1);
}
