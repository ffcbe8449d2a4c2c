/** Setup's first step: the data files, and any list of their stations. */
import { statSync } from "node:fs";
import { completePath } from "../../src/io/path_completion.ts";
import { ignoreFailure } from "../../src/io/pending_file.ts";
import * as draw from "../draw.ts";
import { count, type Drawing, panel, printable, type Size } from "../draw.ts";
import type { Binding, Key } from "../keys.ts";
import type { Pane } from "../tab.ts";
import { TextInput } from "../widgets/text_input.ts";
import { clickable } from "../widgets/zones.ts";
import type { Draft } from "./draft.ts";
import { filesIn } from "./files.ts";
import { messageLines, noticeLines, recordLines } from "./panels.ts";

/** More is read only when it is chosen, not as its name is typed. */
const MOST_PREVIEWED_BYTES = 3e6;
const NAME_WIDTH = 25;
const MOST_NOTICE_LINES = 4;
const QUESTION = "Which files have your stations' values? CSV, a workbook, or an archive's " +
  "files as they were downloaded. Give several with blanks between, or as *.dly.";
const FIELDS = [
  { label: "Data:     ", placeholder: "type a name; Tab completes it" },
  { label: "Stations: ", placeholder: "a list of positions, if the data have none" },
];

/** It shows the folder's files, until the names are those of some that it can read. */
export class FileStep implements Pane {
  readonly #inputs = FIELDS.map(() => new TextInput());
  #index = 0;
  readonly keys: Binding[] = [{
    keys: ["tab"],
    label: "complete",
    help: "Complete a file's name",
    run: () => this.#set(this.#start + completePath(this.#word).value),
  }, {
    keys: ["up", "down"],
    shown: "↑↓",
    label: () => this.#index === 0 ? "station list" : "data",
    help: "Go between the data files and the station list",
    each: { down: "Go between the data files and the station list" },
    run: () => this.#index = 1 - this.#index,
  }];

  constructor(readonly draft: Draft) {}

  get #input(): TextInput {
    return this.#inputs[this.#index];
  }

  /** The name being typed, which may have blanks in it if it is the only one; and what is before it. */
  get #word(): string {
    const { value } = this.#input;
    return completePath(value).candidates.length > 0 ? value : value.replace(/.*\s/, "");
  }

  get #start(): string {
    return this.#input.value.slice(0, this.#input.value.length - this.#word.length);
  }

  /** Takes up the draft's names. */
  reload(): void {
    this.#inputs[0].value = this.draft.names;
    this.#inputs[1].value = this.draft.texts.stations ?? "";
    this.#index = 0;
  }

  #store(): void {
    if (this.#index === 0) this.draft.names = this.#input.value;
    else this.draft.texts.stations = this.#input.value;
  }

  #set(text: string): void {
    this.#input.value = text;
    this.#store();
  }

  isTyping(): boolean {
    return true;
  }

  type(key: Key): boolean {
    const isUsed = this.#input.handle(key);
    if (isUsed) this.#store();
    return isUsed;
  }

  /** Whether all that is named is there, and small enough to read at once. */
  get #isPreviewed(): boolean {
    const text = this.draft.names;
    const files = ignoreFailure(() => [text, this.#inputs[1].value].flatMap(filesIn)) ?? [];
    const sizeOf = (file: string): number => {
      const info = ignoreFailure(() => statSync(file));
      return info?.isFile() ? info.size : Infinity;
    };
    const bytes = files.reduce((sum, file) => sum + sizeOf(file), 0);
    return text.trim() !== "" && files.length > 0 && bytes < MOST_PREVIEWED_BYTES;
  }

  #listing({ width, height }: Size): string[] {
    const folder = this.#word.replace(/[^/\\]*$/, "");
    const { candidates } = completePath(this.#word.replace(/[*?].*/, ""));
    const across = Math.max(1, Math.floor(width / (NAME_WIDTH + 1)));
    const cellOf = (name: string): string =>
      clickable(draw.left(printable(name), NAME_WIDTH), {
        click: () => this.#set(this.#start + folder + name),
      });
    const length = Math.min(height, Math.ceil(candidates.length / across));
    return Array.from(
      { length },
      (_, row) => candidates.slice(row * across, (row + 1) * across).map(cellOf).join(" "),
    );
  }

  #preview(box: Size): string[] {
    if (!this.#isPreviewed) return panel((room) => this.#listing(room), { ...box, title: "Files" });
    const { result, fault, isCurrent } = this.draft.survey;
    const content: Drawing = (room) => {
      if (!isCurrent) return [draw.dim("Reading…")];
      if (!result) return messageLines(fault!, room.width, draw.warn);
      const { columns } = result;
      const rows = columns[0].cells.map((_, row) => columns.map(({ cells }) => cells[row]));
      const said = noticeLines(result.notices, room.width).slice(0, MOST_NOTICE_LINES);
      const records = [columns.map(({ name }) => name), ...rows];
      return [...recordLines(records, { ...room, height: room.height - said.length }), ...said];
    };
    const note = isCurrent && result ? count(result.rows, "row") : "";
    return panel(content, { ...box, title: "First records, as they were read", note });
  }

  view(size: Size): string[] {
    const { width } = draw.inside(size);
    const fields = FIELDS.map(({ label, placeholder }, k) => {
      const input = this.#inputs[k];
      const value = k === this.#index
        ? input.view(width - label.length, placeholder)
        : printable(input.value) || draw.dim(placeholder);
      return clickable(draw.accent(label) + value, { click: () => this.#index = k });
    });
    const lines = [...draw.wrap(QUESTION, width), "", ...fields];
    const height = lines.length + draw.BORDER.height;
    return [
      ...panel(lines, { ...size, height, title: "Step 1 of 3: the data", focused: true }),
      ...this.#preview({ ...size, height: size.height - height }),
    ];
  }
}
