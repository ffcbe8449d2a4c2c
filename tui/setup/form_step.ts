/** The directives, one at a time, with the command file growing beside them. */
import { basename } from "node:path";
import { helpOf } from "../../src/anusplin/directives/describe.ts";
import { printable } from "../../src/base/text.ts";
import { completePath } from "../../src/io/path_completion.ts";
import { Cursor } from "../cursor.ts";
import {
  accent,
  bad,
  beside,
  bold,
  dim,
  good,
  left,
  panel,
  type Size,
  warn,
  wrap,
} from "../draw.ts";
import type { Key } from "../keys.ts";
import { TextInput } from "../text_input.ts";
import type { Form, Line } from "./form.ts";

const HELP_HEIGHT = 8;

export class FormStep {
  /** One past the last field is the row that saves and runs. */
  readonly cursor = new Cursor(() => this.form.lines.length + 1);
  readonly #input = new TextInput();
  /** Until a key edits it, typing replaces the field's text. */
  #isFresh = true;
  #reached = 0;

  constructor(readonly form: Form, readonly title: string, reached = 0) {
    this.#reached = reached;
    this.moveTo(0);
  }

  get line(): Line | undefined {
    return this.form.lines[this.cursor.index];
  }

  get isPath(): boolean {
    return /input|output|grid/.test(this.line?.field.directive.type ?? "");
  }

  moveTo(index: number): void {
    this.cursor.moveTo(index);
    this.#reached = Math.max(this.#reached, this.cursor.index);
    this.#input.value = this.line?.text ?? "";
    this.#isFresh = true;
  }

  type(key: Key): boolean {
    if (!this.line) return false;
    if (this.#isFresh && key.text) this.#input.value = "";
    if (!this.#input.handle(key)) return false;
    this.#isFresh = false;
    this.form.set(this.line.field.id, this.#input.value);
    return true;
  }

  complete(): void {
    const { folder = "." } = this.form.options;
    const prefix = this.#input.value.startsWith("/") ? "" : `${folder}/`;
    this.#input.value = completePath(prefix + this.#input.value).value.slice(prefix.length);
    this.#isFresh = false;
    this.form.set(this.line!.field.id, this.#input.value);
  }

  #list({ width, height }: Size): string[] {
    const labelWidth = Math.min(44, width - 22);
    const room = width - labelWidth - 3;
    return this.cursor.visible(height).map((index) => {
      const line = this.form.lines[index];
      const isCurrent = index === this.cursor.index;
      const pointer = isCurrent ? accent("▸") : " ";
      if (!line) return `${pointer} ${(isCurrent ? bold : dim)("Save and run")}`;
      const { field: { label, directive }, text, fault } = line;
      const meaning = text.includes(" ") ? undefined : directive.choices?.[parseFloat(text)];
      const name = left(
        label.replace("Transformation parameters", "Parameters").replace(/ of the /, " of "),
        labelWidth,
      );
      const shown = isCurrent
        ? this.#input.view(room)
        : (printable(text) || dim("blank")) + (meaning ? dim(` ${meaning}`) : "");
      return `${pointer}${fault ? bad("!") : " "}${isCurrent ? bold(name) : name} ${shown}`;
    });
  }

  #help({ width, height }: Size): string[] {
    const { line, form } = this;
    const { name, path } = form.options;
    if (!line) {
      return wrap(
        printable(
          `Enter saves ${
            [path, form.dataPath].filter(Boolean).join(" and ")
          }, and runs it. To run it again later, in its folder:\n  climspline ${name} < ${
            basename(path)
          }`,
        ),
        width,
      );
    }
    const found = line.fault ? undefined : form.againstData(line);
    const verdict = line.fault
      ? wrap(`✗ ${printable(line.fault)}`, width).map(bad)
      : found
      ? wrap(`${found.isGood ? "✓" : "!"} ${printable(found.text.split("\n")[0])}`, width).map(
        found.isGood ? good : warn,
      )
      : [];
    return [
      ...wrap(helpOf(line.field.directive), width).slice(0, height - Math.min(2, verdict.length)),
      ...verdict,
    ];
  }

  #file({ height }: Size): string[] {
    const { lines } = this.form;
    const { index } = this.cursor;
    const first = Math.max(0, Math.min(index - height + 3, lines.length - height));
    return lines.slice(first, Math.min(first + height, this.#reached + 1)).map(({ text }, i) =>
      (first + i === index ? bold : dim)(printable(text))
    );
  }

  view(size: Size): string[] {
    const side = Math.max(22, Math.floor(size.width * 0.3));
    const height = size.height - HELP_HEIGHT;
    const { length } = this.form.lines;
    const note = `${Math.min(length, this.cursor.index + 1)} of ${length}`;
    return [
      ...beside(
        panel((room) => this.#list(room), {
          width: size.width - side,
          height,
          title: this.title,
          note,
          focused: true,
        }),
        panel((room) => this.#file(room), {
          width: side,
          height,
          title: printable(basename(this.form.options.path)),
        }),
      ),
      ...panel((room) => this.#help(room), {
        ...size,
        height: HELP_HEIGHT,
        title: this.line?.field.label ?? "Save and run",
      }),
    ];
  }
}
