/** A report as one page that needs no network, and runs no script. */
import { element, escaped } from "../../formats/figure/markup.ts";
import { figureSvg } from "../../formats/figure/svg.ts";
import type { Block, Report } from "../report.ts";
import { STYLE } from "./style.ts";

/** Each panel is an SVG of its own, so that a phone can put one under another and still be read. */
const PANEL = { width: 420, tallest: 300 };
/** Even if some text were not escaped, the browser would run and fetch nothing. */
const POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";
/** A number, perhaps with its standard error; or the dash that stands for none. */
const NUMERIC = /^([-+]?[\d.]+(e-?\d+)?%?( ± \S+)?|-|)$/;

function tagged(name: string, text: string | undefined): string {
  return text === undefined ? "" : element(name, {}, escaped(text));
}

function more(count: number, most = Infinity): string {
  return count > most ? tagged("p", `… and ${count - most} more.`) : "";
}

function tableHtml({ title, header, rows, mostRows }: Block & { kind: "table" }): string {
  const isNumeric = header.map((_, c) =>
    c > 0 && rows.every((row) => NUMERIC.test(String(row[c])))
  );
  const line = (name: string, cells: (string | number)[]): string => {
    const parts = cells.map((cell, c) => {
      const text = isNumeric[c] && name === "td"
        ? String(cell).replace(/^-(?=\d)/, "−")
        : String(cell);
      return element(name, { class: isNumeric[c] ? "number" : undefined }, escaped(text));
    });
    return element("tr", {}, ...parts);
  };
  const body = rows.slice(0, mostRows).map((row) => line("td", row));
  const table = element(
    "table",
    {},
    element("thead", {}, line("th", header)),
    element("tbody", {}, ...body),
  );
  return tagged("h3", title) + element("div", { class: "wide" }, table) +
    more(rows.length, mostRows);
}

function listHtml({ title, items, mostItems }: Block & { kind: "list" }): string {
  if (items.length === 0) return "";
  const entries = items.slice(0, mostItems).map(({ label, text }) =>
    element("li", {}, label === undefined ? "" : `${tagged("b", label)}: `, escaped(text))
  );
  return tagged("h3", title) + element("ul", {}, ...entries) + more(items.length, mostItems);
}

function figureHtml({ figure, caption }: Block & { kind: "figure" }, number: number): string {
  const panels = figure.panels.map((panel) => figureSvg({ panels: [panel] }, PANEL));
  const words = escaped(` ${caption} ${figure.note ?? ""}`.trimEnd());
  return element(
    "figure",
    {},
    element("div", { class: "panels" }, ...panels),
    element("figcaption", {}, tagged("b", `Figure ${number}.`), words),
  );
}

function anchorOf(heading: string): string {
  return heading.toLowerCase().replace(/\W+/g, "-");
}

function blockHtml(block: Block, figures: Block[]): string {
  switch (block.kind) {
    case "heading":
      return element("h2", { id: anchorOf(block.text) }, escaped(block.text));
    case "paragraph":
      return tagged("h3", block.title) + tagged("p", (block.lead ?? "") + block.text);
    case "table":
      return tableHtml(block);
    case "list":
      return listHtml(block);
    case "figure":
      return figureHtml(block, figures.indexOf(block) + 1);
    case "chart":
      return element("pre", {}, block.lines.map(escaped).join("\n"));
    case "outcome":
      // A browser would break a flag at its hyphens.
      return element(
        "pre",
        {},
        block.text.split(" ").map((word) => tagged("span", word)).join(" "),
      );
  }
}

/** The whole document. */
export function reportHtml(title: string, { blocks }: Pick<Report, "blocks">): string {
  const figures = blocks.filter(({ kind }) => kind === "figure");
  const links = blocks.filter((block) => block.kind === "heading").map(({ text }) =>
    element("a", { href: `#${anchorOf(text)}` }, escaped(text))
  );
  return [
    "<!doctype html>",
    '<html lang="en">',
    "<head>",
    '<meta charset="utf-8">',
    `<meta http-equiv="Content-Security-Policy" content="${POLICY}">`,
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    // Without an icon of its own, a browser would ask the server for one.
    '<link rel="icon" href="data:,">',
    tagged("title", title),
    element("style", {}, STYLE),
    "</head>",
    "<body>",
    tagged("h1", title),
    element("nav", {}, ...links),
    ...blocks.map((block) => blockHtml(block, figures)),
    "</body>",
    "</html>",
    "",
  ].join("\n");
}
