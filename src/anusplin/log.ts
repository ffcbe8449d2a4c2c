/** The text of a program's log. */
import { wrap } from "../base/layout.ts";

/** Gathered in memory, so that a run that fails prints none of it. */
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
