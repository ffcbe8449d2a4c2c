/** What each of the ANUSPLIN programs provides, and what it is given. */
import { InputError } from "../base/errors.ts";
import type { Monitor } from "../base/progress.ts";
import type { Outputs } from "../io/output.ts";
import { resolveInput, resolveOutput } from "../io/paths.ts";
import type { Fit } from "../model/model.ts";
import type { Answers, DirectiveEntry } from "./directives/directive.ts";
import type { Lines } from "./directives/reader.ts";
import { Log } from "./log.ts";

/** The orders in which different versions take a program's later lines. */
export interface Dialects {
  /** Each dialect's lines, after those that all share. The first is the one that we write. */
  tails: Record<string, DirectiveEntry[]>;
  /** Which one the remaining lines are in. */
  detect(lines: Lines, answers: Answers): string;
}

/** A table of directives, and the work that their answers describe. */
export interface Program {
  directives: DirectiveEntry[];
  dialects?: Dialects;
  /** Reads and checks all that it can, calls `run.begin()`, then works and writes. */
  execute(run: Run): Promise<Fit | void> | Fit | void;
}

/** What the command line, and not the command file, says about a run. */
export interface RunOptions {
  /** The command file's path; omitted for standard input. */
  file?: string;
  /** Where the names in it are looked for. Default: the working folder. */
  folder?: string;
  /** Reads everything, gathers every problem and writes nothing. */
  check?: boolean;
  dialect?: string;
  /** No far-field interpolation. */
  exact?: boolean;
  biasCorrection?: boolean;
  /** The full variance in LAPPNT's and LAPGRD's errors, in place of the guide's formula. */
  fullErrors?: boolean;
  monitor?: Monitor;
}

/** Thrown where a check has read all there is to read. */
export class CheckEnded extends Error {}

/** All of a program's directives, in one dialect. */
export function tableOf({ directives, dialects }: Program, dialect?: string): DirectiveEntry[] {
  const tails = dialects?.tails ?? {};
  const tail = tails[dialect ?? Object.keys(tails)[0]] ?? [];
  return [...directives, ...tail];
}

/** One run of a program. */
export class Run {
  readonly log = new Log();
  readonly problems: InputError[] = [];
  readonly warnings: string[] = [];

  constructor(readonly answers: Answers, readonly outputs: Outputs, readonly options: RunOptions) {}

  get commandFile(): string {
    return this.options.file ?? "the command file";
  }

  /** Throws, unless this is a check. */
  report(problem: InputError): void {
    if (!this.options.check) throw problem;
    if (!this.problems.some(({ reason }) => reason.includes(problem.message))) {
      this.problems.push(problem);
    }
  }

  /** Does a step whose failure need not stop a check. */
  async attempt<T>(step: () => T | Promise<T>): Promise<T | undefined> {
    try {
      return await step();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.report(error);
    }
  }

  /** A fault in one of the directives. */
  fault(reason: string, key: string, ...at: number[]): InputError {
    return new InputError(reason, {
      file: this.commandFile,
      line: this.answers.get(key, ...at)?.line,
    });
  }

  /** The path of a file that a directive names; undefined if it is blank. */
  input(key: string, ...at: number[]): string | undefined {
    const name = this.answers.text(key, ...at);
    return name ? resolveInput(name, this.answers.folder) : undefined;
  }

  output(key: string, ...at: number[]): string | undefined {
    const name = this.answers.text(key, ...at);
    return name ? resolveOutput(name, this.answers.folder) : undefined;
  }

  /** Writes a text output, if its directive is not blank. */
  write(key: string, text: () => string): void {
    const path = this.output(key);
    if (path) this.outputs.create(path).write(text());
  }

  /** Marks the end of reading, which is where a check stops. */
  begin(): void {
    if (this.options.check) throw new CheckEnded();
  }
}
