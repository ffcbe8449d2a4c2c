/** A command file being filled in: what was typed or proposed for each field, and what that makes. */
import { join } from "node:path";
import {
  Answers,
  type Entry,
  type Field,
  fieldsOf,
  isNumeric,
  writeCommands,
} from "../../src/anusplin/directives/directive.ts";
import { faultIn, parseAnswer } from "../../src/anusplin/directives/reader.ts";
import { variablesOf } from "../../src/anusplin/fitting/job.ts";
import { type Program, tableOf } from "../../src/anusplin/program.ts";
import { rangeOf } from "../../src/base/arrays.ts";
import { printable } from "../../src/base/text.ts";
import { parseStations } from "../../src/formats/fortran/stations.ts";
import { readBytes } from "../../src/io/decode.ts";
import { findInput } from "../../src/io/paths.ts";
import { withinLimits } from "../../src/spline/variables.ts";

export interface Line {
  field: Field;
  text: string;
  fault?: string;
}

export interface FormOptions {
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
  /** Better names for "variable 1" and the like, in labels. */
  names?: Record<string, string>;
  /** A data file made from the user's table, written on saving. */
  data?: { name: string; text: string; source: string };
  /** The knots that go with that data, written with it. */
  knots?: { name: string; text: string };
}

export class Form {
  readonly answers: Answers;
  readonly texts: Map<string, string>;
  readonly table: Entry[];
  /** The fields that apply, as far as the answers settle them. */
  lines: Line[] = [];
  /** The text as it was last saved or read. */
  saved?: string;
  #records?: { key: string; columns?: Float64Array[]; fault?: string };

  constructor(readonly options: FormOptions) {
    this.answers = new Answers(options.folder, options.dialect);
    this.texts = options.texts ?? new Map();
    this.table = tableOf(options.program, options.dialect);
    this.#walk();
  }

  get text(): string {
    return writeCommands(this.table, this.answers);
  }

  get dataPath(): string | undefined {
    return this.options.data && join(this.options.folder ?? ".", this.options.data.name);
  }

  set(id: string, text: string): void {
    this.texts.set(id, text);
    this.#walk();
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
      const fault = id === "data" && text === options.data?.name
        ? undefined
        : faultIn(field, answer, answers);
      const label = field.label.replace(
        /(variable|surface) \d+/,
        (place) => printable(options.names?.[place] ?? place),
      ).replace(", grid 1)", ")");
      this.lines.push({ field: { ...field, label }, text, fault: fault?.replace(/^give/, "Give") });
      if (
        fault &&
        (directive.steers ||
          (isNumeric(directive) && !answer.numbers.length && directive.key === "limits"))
      ) break;
    }
  }

  /** The variables in the data file, read as the answers say. */
  #read(): { columns?: Float64Array[]; fault?: string } {
    const { answers, options: { data, folder } } = this;
    const text = (id: string): string => answers.get(id)?.text ?? this.texts.get(id) ?? "";
    const count = answers.number("splineVariables") + answers.number("covariates");
    const key = JSON.stringify([count, ...["data", "labelLength", "format"].map(text)]);
    const path = findInput(text("data"), folder);
    if (this.#records?.key === key) return this.#records;
    try {
      const bytes = text("data") === data?.name
        ? new TextEncoder().encode(data.text)
        : path && readBytes(path);
      const rest = answers.number("surfaces") *
          (1 + answers.number("surfaceSplineVariables") + answers.number("surfaceCovariates")) +
        answers.number("variances");
      const layout = {
        labelLength: Number(text("labelLength")),
        count: count + rest,
        required: count,
        format: text("format"),
      };
      this.#records = {
        key,
        columns: bytes
          ? parseStations(bytes, text("data"), layout).columns.slice(0, count)
          : undefined,
      };
    } catch (error) {
      this.#records = { key, fault: (error as Error).message };
    }
    return this.#records;
  }

  /** What the data say about a field's answer. */
  againstData(
    { field: { directive: { key }, at: [v] } }: Line,
  ): { text: string; isGood: boolean } | undefined {
    if (
      !this.answers.get("splineVariables") ||
      !["limits", "data", "maxPoints", "labelLength", "format"].includes(key)
    ) return undefined;
    const { columns, fault } = this.#read();
    if (fault) return { text: fault, isGood: false };
    if (!columns || (key === "limits" && !columns[v])) return undefined;
    const { length } = columns[0];
    const variables = variablesOf(this.answers);
    const chosen = key === "limits" ? [v] : [...columns.keys()];
    const inside = withinLimits(chosen.map((k) => variables[k]), chosen.map((k) => columns[k]))
      .reduce((a, b) => a + b, 0);
    const text = key === "limits"
      ? `${inside} of ${length} stations are within these limits; the data run from ${
        rangeOf(columns[v]).join(" to ")
      }.`
      : `${length} stations were read, and ${inside} are within the limits.`;
    return { text, isGood: inside === length };
  }
}
