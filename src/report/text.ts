/** A report as text, or as JSON. */
import { columns, wrap } from "../base/layout.ts";
import type { Notice } from "../base/notice.ts";
import { printable } from "../base/text.ts";
import type { Block, Item, Report } from "./report.ts";

function titled(title: string | undefined, body: string): string {
  return title === undefined ? body : `${printable(title)}\n${body}`;
}

function listText(items: Item[], most = Infinity): string {
  const lines = items.slice(0, most).map(({ label, text }) =>
    wrap(text, label === undefined ? "- " : `  ${printable(label)}: `)
  );
  if (items.length > most) lines.push(`... and ${items.length - most} more`);
  return lines.join("\n");
}

function blockText(block: Block): string {
  switch (block.kind) {
    case "paragraph":
      return titled(block.title, wrap(block.text, printable(block.lead ?? "")));
    case "table":
      return titled(block.title, columns(block.header, block.rows, block.mostRows));
    case "list":
      return block.items.length > 0
        ? titled(block.title, listText(block.items, block.mostItems))
        : "";
    case "chart":
      return block.lines.join("\n");
    case "figure":
      return wrap(block.caption);
    case "heading":
    case "outcome":
      return printable(block.text);
  }
}

/** For a terminal of 80 columns. */
export function reportText({ blocks }: Pick<Report, "blocks">): string {
  return blocks.map(blockText).filter(Boolean).join("\n\n");
}

/** The figures, and every notice. */
export function reportJson({ data, notices }: Report): string {
  return JSON.stringify({ ...data, notices }, null, 2);
}

/** A warning or a note, as a face shows it while the work goes on. */
export function noticeText({ level, text }: Notice): string {
  return wrap(text, level === "note" ? "Note: " : "Warning: ");
}
