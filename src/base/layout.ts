/** Paragraphs and tables as plain text. */
import { printable } from "./text.ts";

/** It fits an 80-column terminal, inside a frame too. */
const WIDTH = 76;

const MOST_ROWS = 36;

/** Breaks a paragraph into lines, indenting those after the first to clear its `lead`. */
export function wrap(text: string, lead = "", width = WIDTH): string {
  // Text with its own line breaks, such as a ruler, keeps them.
  const [first, ...kept] = text.split("\n").map(printable);
  const lines = [lead];
  for (const word of first.split(" ")) {
    const last = lines.at(-1)!;
    const started = last.length > lead.length;
    if (!started) lines[lines.length - 1] += word;
    else if (last.length + word.length < width) lines[lines.length - 1] += ` ${word}`;
    else lines.push(" ".repeat(lead.length) + word);
  }
  return [...lines, ...kept].join("\n");
}

/** The first column is aligned left, and the rest right. */
export function columns(
  header: string[],
  body: (string | number)[][],
  mostRows = MOST_ROWS,
): string {
  const rows = [header, ...body.slice(0, mostRows)].map((row) =>
    row.map((cell) => printable(String(cell)))
  );
  const widths = header.map((_, j) => Math.max(...rows.map((row) => screenWidth(row[j]))));
  const align = (cell: string, j: number): string => {
    const padding = " ".repeat(widths[j] - screenWidth(cell));
    return j === 0 ? cell + padding : padding + cell;
  };
  const lines = rows.map((row) => row.map(align).join("  ").trimEnd());
  if (body.length > mostRows) {
    lines.push(`and ${body.length - mostRows} more`);
  }
  return lines.join("\n");
}

/** A Han character takes two cells. */
function screenWidth(text: string): number {
  return text.length + (text.match(/\p{Script=Han}/gu)?.length ?? 0);
}
