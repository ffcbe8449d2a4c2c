/** A command file being filled in: what was typed or proposed for each field, and what that makes. */
import { join } from "node:path";
import {
  Answers,
  type DirectiveEntry,
  type Field,
  fieldsOf,
  isNumeric,
  upTo,
  writeCommands,
} from "../../src/anusplin/directives/directive.ts";
import { faultIn, parseAnswer } from "../../src/anusplin/directives/reader.ts";
import { type Program, tableOf } from "../../src/anusplin/program.ts";
import { printable } from "../../src/base/text.ts";
import { readBytes } from "../../src/io/decode.ts";
import { findInput } from "../../src/io/paths.ts";
import { remembered } from "../draw.ts";
import { type Names, remarksFor } from "./names.ts";
import * as records from "./records.ts";

/** A field, and what it holds. */
export interface Line {
  field: Field;
  text: string;
  fault?: string;
}

/** What a form starts from. */
export interface FormOptions {
  /** The program's. */
  name: string;
  program: Program;
  /** Where it is, or will be, saved. */
  path: string;
  folder?: string;
  dialect?: string;
  texts?: Map<string, string>;
  /** Set for a new job. One that was opened keeps the guide's errors, so that it reproduces. */
  fullErrors?: boolean;
  /** For a field that has no text yet. */
  propose?(field: Field, answers: Answers): string | undefined;
  /** Better names for "variable 1" and the like, for labels and remarks. */
  names?: Names;
  /** Files that are written with it, by their names in its folder: its data and its knots. */
  companions?: Record<string, string>;
  /** Files that saving must never overwrite. */
  inputs?: string[];
}

/** The directives that say how the data are read. */
const ABOUT_RECORDS = ["surfaces", "variances", "data", "maxPoints", "labelLength", "format"];

/** It checks every line again whenever one is set. */
export class Form {
  readonly answers: Answers;
  readonly texts: Map<string, string>;
  readonly table: DirectiveEntry[];
  /** The fields that apply, as far as the answers settle them. */
  lines: Line[] = [];
  /** The text as it was last saved or read. */
  saved?: string;
  #isEdited = false;
  readonly #reading = remembered<records.Reading>();

  constructor(readonly options: FormOptions) {
    this.answers = new Answers(options.folder, options.dialect);
    this.texts = options.texts ?? new Map();
    this.table = tableOf(options.program, options.dialect);
    this.#walk();
  }

  get text(): string {
    const { names } = this.options;
    const written = this.answers.copy();
    for (const [id, remark] of names ? remarksFor(names, this.answers) : []) {
      const answer = written.byId.get(id);
      if (answer) written.byId.set(id, { ...answer, text: answer.text + remark });
    }
    return writeCommands(this.table, written);
  }

  /** Whether the user has typed something that no file has. */
  get isUnsaved(): boolean {
    return this.#isEdited && this.text !== this.saved;
  }

  /** The path of a file that it names. */
  pathOf(name: string): string {
    return name.startsWith("/") ? name : join(this.options.folder ?? ".", name);
  }

  /** The files that running it writes. */
  get outputs(): string[] {
    const written = this.lines.filter(({ field }) => field.directive.type.endsWith("output"));
    return written.flatMap(({ text }) => text ? this.pathOf(text) : []);
  }

  set(id: string, text: string): void {
    this.texts.set(id, text);
    this.#isEdited = true;
    this.#walk();
  }

  #labelOf({ label }: Field): string {
    const { names } = this.options;
    const named = (place: string, kind: string, number: string): string =>
      printable(
        names?.[kind === "surface" ? "surfaces" : "variables"][Number(number) - 1] ?? place,
      );
    return label.replace(/(variable|surface) (\d+)/, named).replace(", grid 1)", ")");
  }

  #walk(): void {
    const { answers, options } = this;
    answers.byId.clear();
    this.lines = [];
    for (const field of fieldsOf(this.table, answers)) {
      const { id, directive } = field;
      const text = this.texts.get(id) ?? options.propose?.(field, answers) ?? directive.default ??
        "";
      const answer = parseAnswer(field, text, answers);
      answers.byId.set(id, answer);
      const isToCome = directive.type === "input" && Object.hasOwn(options.companions ?? {}, text);
      const fault = isToCome ? undefined : faultIn(field, answer, answers);
      const labelled = { ...field, label: this.#labelOf(field) };
      this.lines.push({ field: labelled, text, fault: fault?.replace(/^give/, "Give") });
      const lacksLimits = directive.key === "limits" && isNumeric(directive) &&
        answer.numbers.length === 0;
      if (fault && (directive.steers || lacksLimits)) break;
    }
  }

  #textOf(id: string): string {
    return this.answers.get(id)?.text ?? this.texts.get(id) ?? "";
  }

  get #layout(): records.RecordLayout {
    return records.layoutOf(this.answers, (id) => this.#textOf(id));
  }

  /** The data file, read as the answers say. */
  get reading(): records.Reading {
    const { companions = {}, folder } = this.options;
    const name = this.#textOf("data");
    const layout = this.#layout;
    return this.#reading([name, JSON.stringify(layout)], () => {
      if (!this.answers.get("surfaces") || !name) return {};
      if (Object.hasOwn(companions, name)) {
        return records.readRecords(new TextEncoder().encode(companions[name]), name, layout);
      }
      const path = findInput(name, folder);
      return path ? records.readRecords(readBytes(path), name, layout) : {};
    });
  }

  /** What the data say about a field's answer, and for those about records, the first one. */
  againstData({ field }: Line): (records.Verdict & { record?: string }) | undefined {
    const { directive: { key }, at: [v] } = field;
    if (key !== "limits" && !ABOUT_RECORDS.includes(key)) return undefined;
    const { records: read, fault, doubt } = this.reading;
    if (fault) return { text: fault, isGood: false };
    const layout = this.#layout;
    if (!read || (key === "limits" && v >= layout.variables)) return undefined;
    if (key === "limits") return records.judgeLimits(read, this.answers, [v]);
    const record = records.describeRecord(read, layout);
    if (doubt) return { text: doubt, isGood: false, record };
    return { ...records.judgeLimits(read, this.answers, upTo(layout.variables)), record };
  }
}
