/** The directives, one at a time, with the command file growing beside them. */
import { basename } from "node:path";
import { helpOf } from "../../src/anusplin/directives/describe.ts";
import { completePath } from "../../src/io/path_completion.ts";
import * as draw from "../draw.ts";
import { bold, dim, type Drawing, panel, printable, type Size, wrap } from "../draw.ts";
import type { Key } from "../keys.ts";
import { Cursor } from "../widgets/cursor.ts";
import { TextInput } from "../widgets/text_input.ts";
import type { Form, Line } from "./form.ts";

const HELP_HEIGHT = 8;
const WIDEST_LABEL = 44;
/** Kept for the answer, beside its label. */
const ANSWER_WIDTH = 22;
const FILE_SHARE = 0.3;
/** Below this width the file is not shown. */
const WITH_FILE = 72;
const MOST_VERDICT_LINES = 3;

/** A form, and the place in it that the user has got to. */
export class FormStep {
  /** One past the last field is the row that saves and runs. */
  readonly cursor = new Cursor(() => this.form.lines.length + 1, () => this.reload());
  readonly #input = new TextInput();
  /** The file is shown as far as this line. */
  #reached: number;

  constructor(readonly form: Form, readonly title: string, reached = 0) {
    this.#reached = reached;
    this.reload();
  }

  get line(): Line | undefined {
    return this.form.lines[this.cursor.index];
  }

  get isPath(): boolean {
    return /input|output|grid/.test(this.line?.field.directive.type ?? "");
  }

  /** Takes up the selected line's text. */
  reload(): void {
    this.#reached = Math.max(this.#reached, this.cursor.index);
    this.#input.offer(this.line?.text ?? "");
  }

  #store(): void {
    const { field, text } = this.line!;
    if (this.#input.value !== text) this.form.set(field.id, this.#input.value);
  }

  type(key: Key): boolean {
    if (!this.line || !this.#input.handle(key)) return false;
    this.#store();
    return true;
  }

  complete(): void {
    const { folder = "." } = this.form.options;
    const prefix = this.#input.value.startsWith("/") ? "" : `${folder}/`;
    this.#input.value = completePath(prefix + this.#input.value).value.slice(prefix.length);
    this.#store();
  }

  #row(index: number, width: number): string {
    const line = this.form.lines[index];
    const isCurrent = index === this.cursor.index;
    const pointer = isCurrent ? draw.accent("▸") : " ";
    if (!line) return `${pointer} ${(isCurrent ? bold : dim)("Save and run")}`;
    const { field: { label, directive }, text, fault } = line;
    const labelWidth = Math.min(WIDEST_LABEL, width - ANSWER_WIDTH);
    const short = label.replace("Transformation parameters", "Parameters").replace(
      " of the ",
      " of ",
    );
    const name = draw.left(short, labelWidth);
    const meaning = text.includes(" ") ? undefined : directive.choices?.[parseFloat(text)];
    const answer = isCurrent
      ? this.#input.view(width - labelWidth - 3)
      : (printable(text) || dim("blank")) + (meaning ? dim(` ${meaning}`) : "");
    return `${pointer}${fault ? draw.bad("!") : " "}${isCurrent ? bold(name) : name} ${answer}`;
  }

  #list({ width, height }: Size): string[] {
    const { cursor } = this;
    return cursor.visible(height).map((index) =>
      cursor.clickable(draw.left(this.#row(index, width), width), index)
    );
  }

  #lastWords(width: number): string[] {
    const { name, path, companions = {} } = this.form.options;
    const files = [path, ...Object.keys(companions).map((each) => this.form.pathOf(each))];
    const lines = [
      `Enter saves ${files.join(" and ")}, and runs it. To run it again later, in its folder:`,
      `  climspline ${name} < ${basename(path)}`,
    ];
    return lines.flatMap((line) => wrap(printable(line), width));
  }

  #verdict(line: Line, width: number): string[] {
    const said = (mark: string, text: string, style: draw.Style): string[] =>
      wrap(`${mark} ${printable(text.split("\n")[0])}`, width).slice(0, MOST_VERDICT_LINES).map(
        style,
      );
    if (line.fault) return said("✗", line.fault, draw.bad);
    const found = this.form.againstData(line);
    if (!found) return [];
    const record = found.record ? wrap(`First record: ${printable(found.record)}`, width) : [];
    const words = found.isGood
      ? said("✓", found.text, draw.good)
      : said("!", found.text, draw.warn);
    return [...record, ...words];
  }

  #help({ width, height }: Size): string[] {
    const { line } = this;
    if (!line) return this.#lastWords(width);
    const verdict = this.#verdict(line, width);
    const help = wrap(helpOf(line.field.directive), width);
    return [...help.slice(0, Math.max(0, height - verdict.length)), ...verdict];
  }

  #file({ height }: Size): string[] {
    const { lines } = this.form;
    const { index } = this.cursor;
    const first = Math.max(0, Math.min(index - height + 3, lines.length - height));
    const shown = lines.slice(first, Math.min(first + height, this.#reached + 1));
    return shown.map(({ text }, i) => (first + i === index ? bold : dim)(printable(text)));
  }

  view(size: Size): string[] {
    const { length } = this.form.lines;
    const note = `${Math.min(length, this.cursor.index + 1)} of ${length}`;
    const name = printable(basename(this.form.options.path));
    const upper: Drawing = ({ width, height }) => {
      const side = width < WITH_FILE ? 0 : Math.floor(width * FILE_SHARE);
      const box = { width: width - side, height, title: this.title, note, focused: true };
      const list = panel((room) => this.#list(room), box);
      if (side === 0) return list;
      return draw.beside(
        list,
        panel((room) => this.#file(room), { width: side, height, title: name }),
      );
    };
    const title = this.line?.field.label ?? "Save and run";
    const help: Drawing = (box) => panel((room) => this.#help(room), { ...box, title });
    return draw.stacked(upper, help, HELP_HEIGHT)(size);
  }
}
