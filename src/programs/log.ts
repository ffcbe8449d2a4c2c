/** The text of a program's log. */
import { printable } from "../formats/text.ts";

const WIDTH = 79;

/** Breaks a paragraph into lines, indenting those after the first to clear its `lead`. */
export function wrap(text: string, lead = "", width = WIDTH): string {
  // Text with its own line breaks, such as a ruler, keeps them.
  const [first, ...kept] = text.split("\n").map(printable), lines = [lead];
  for (const word of first.split(" ")) {
    const last = lines.at(-1)!, started = last.length > lead.length;
    if (started && last.length + word.length >= width) lines.push(" ".repeat(lead.length) + word);
    else lines[lines.length - 1] += (started ? " " : "") + word;
  }
  return [...lines, ...kept].join("\n");
}

export class Log {
  readonly #lines: string[] = [];

  add(...lines: string[]): void {
    for (const line of lines) this.#lines.push(line);
  }

  /** A blank line, then these. */
  block(lines: string[]): void {
    if (lines.length > 0) this.#lines.push("", lines.join("\n"));
  }

  heading(title: string): void {
    this.add("", title, "-".repeat(title.length));
  }

  paragraphs(title: string, paragraphs: string[]): void {
    if (paragraphs.length === 0) return;
    this.heading(title);
    this.add(...paragraphs.map((text) => wrap(text, "- ")));
  }

  toString(): string {
    return `${this.#lines.join("\n")}\n`;
  }
}
