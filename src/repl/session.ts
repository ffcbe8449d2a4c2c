/** A REPL's state, whatever shows it: the worker, the history, and the entries that worked. */
import { appendFileSync, mkdirSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { InputError } from "../base/errors.ts";
import type { Progress } from "../base/progress.ts";
import { Outputs } from "../io/output.ts";
import { completePath } from "../io/path_completion.ts";
import { ignoreFailure, statIfAny } from "../io/pending_file.ts";
import type { Fit } from "../model/model.ts";
import type { Look } from "../report/charts/style.ts";
import { helpAskedBy, toScript } from "./source.ts";

/** What the face that shows an entry's results is like, and what it puts in scope. */
export interface Setting {
  width: number;
  look: Look;
  /** Becomes `model` and `job`. */
  fit?: Fit;
  inputs?: string[];
  /** Whether `show(model)` hands the model to the listener. */
  opensModels?: boolean;
}

/** A message to the worker. Setting `stop`, in shared memory, interrupts an entry. */
export type Order =
  | { kind: "complete"; chain: string }
  | { kind: "columns"; line: string }
  | ({ kind: "evaluate"; source: string; stop: Int32Array } & Setting);

type Completion = [candidates: string[], word: string];
type Done = { kind: "done"; error?: string; names?: string[] };
/** A message from the worker. Each order ends with one that is "done". */
export type WorkerMessage =
  | Done
  | { kind: "text"; text: string; isWarning?: boolean }
  | { kind: "progress"; progress: Progress }
  | { kind: "model"; fit: Fit };

const HISTORY_LINES = 1000;
/** Captures what has been typed of an open string, or of the name after `.save`. */
const PATH_AT_END = /^(?:[^"'`]|"[^"]*"|'[^']*'|`[^`]*`)*["'`]([^"'`]*)$|^\.save\s+(.*)/;
/** The opening quote of an option's value, but for those options that are files. */
const OPTION_AT_END =
  /\b(?!(?:output|dem|mask|like|flags|cov|stations)\b)\w+\s*:\s*\[?[^:{}]*["'`]$/;
const WORD_AT_END = /[\p{L}\p{N}_]*$/u;
/** Captures any chain of properties, and the word after its last dot. */
const NAME_AT_END = /(?:([a-z_$][\w$]*(?:\.[\w$]+|\[\d+\])*)\.)?([\w$]*)$/i;

function historyPath(): string {
  const state = Deno.env.get("XDG_STATE_HOME") || join(homedir(), ".local", "state");
  return join(state, "climspline", "history");
}

/** Oldest first. */
export function readHistory(): string[] {
  const text = ignoreFailure(() => readFileSync(historyPath(), "utf8")) ?? "";
  return text.split("\n").filter(Boolean).slice(-HISTORY_LINES);
}

/** Passes over a blank line, and a history that cannot be written. */
export function addToHistory(line: string): void {
  ignoreFailure(() => {
    mkdirSync(dirname(historyPath()), { recursive: true });
    if (line.trim()) appendFileSync(historyPath(), `${line}\n`, { mode: 0o600 });
  });
}

/** Runs one entry at a time in a worker, and passes what it prints to `listen`. */
export class ReplSession {
  readonly #worked: string[] = [];
  readonly #saved = new Set<string>();
  #worker = this.#start();
  #stop?: Int32Array;
  #finish?: (done: Done) => void;

  constructor(readonly listen: (notice: Exclude<WorkerMessage, Done>) => void) {}

  get isBusy(): boolean {
    return this.#stop !== undefined;
  }

  #start(): Worker {
    const worker = new Worker(import.meta.resolve("./worker.ts"), { type: "module" });
    worker.onmessage = ({ data }: MessageEvent<WorkerMessage>) =>
      data.kind === "done" ? this.#finish?.(data) : this.listen(data);
    return worker;
  }

  #send(order: Order): Promise<Done> {
    return new Promise((resolve) => {
      this.#finish = resolve;
      this.#worker.postMessage(order);
    });
  }

  #save(path: string): void {
    if (!path) throw new InputError("Cannot save without a name: type .save script.ts");
    if (statIfAny(path) && !this.#saved.has(path)) {
      throw new InputError(`Cannot save as ${path}: it exists; choose another name`);
    }
    using outputs = new Outputs();
    outputs.create(path).write(toScript(this.#worked));
    outputs.commit();
    this.#saved.add(path);
    this.listen({
      kind: "text",
      text: `Wrote ${this.#worked.length} entries. Run them with: climspline run ${path}`,
    });
  }

  /** Returns the error, if there was one. */
  async enter(source: string, setting: Setting): Promise<string | undefined> {
    const [, command, rest] = /^\s*\.([a-z]+)\s*(.*)$/.exec(source) ?? [];
    const topic = helpAskedBy(source);
    if (topic) return this.enter(`help("${topic}")`, setting);
    if (command === "help") return this.enter("help()", setting);
    if (command && command !== "save") {
      return `There is no command .${command}; try .help or .save FILE`;
    }
    if (command) {
      try {
        this.#save(rest.trim());
        return undefined;
      } catch (error) {
        return (error as Error).message;
      }
    }
    const stop = new Int32Array(new SharedArrayBuffer(4));
    this.#stop = stop;
    const { error } = await this.#send({ kind: "evaluate", source, stop, ...setting });
    this.#stop = undefined;
    if (error === undefined && source.trim() && !/^\s*help\(/.test(source)) {
      this.#worked.push(source);
    }
    return error;
  }

  /** Asks the entry to stop. Asked again, it gives up on the worker and its bindings. */
  interrupt(): void {
    if (!this.#stop) return;
    const askedBefore = Atomics.add(this.#stop, 0, 1);
    if (askedBefore === 0) return;
    this.close();
    this.#worker = this.#start();
    this.#worked.length = 0;
    this.#finish?.({
      kind: "done",
      error: "It would not stop, so the session was started afresh, without its variables.",
    });
  }

  /** An option's text is likelier to name a column than a file; any other string is a path. */
  async #completeString(line: string, text: string): Promise<Completion> {
    const paths: Completion = [completePath(text).candidates, text.replace(/.*[/\\]/, "")];
    const isOption = OPTION_AT_END.test(line.slice(0, line.length - text.length));
    if (this.isBusy || !isOption) return paths;
    const [word] = WORD_AT_END.exec(text)!;
    const { names = [] } = await this.#send({ kind: "columns", line });
    const columns = names.filter((name) => name.startsWith(word));
    return columns.length > 0 ? [columns, word] : paths;
  }

  /** The words that could replace the last one of a line: names, properties, columns or paths. */
  async complete(line: string): Promise<Completion> {
    const inString = PATH_AT_END.exec(line);
    const text = inString?.[1] ?? inString?.[2];
    if (text !== undefined) return await this.#completeString(line, text);
    const [, chain = "", word] = NAME_AT_END.exec(line)!;
    if (this.isBusy || (!chain && !word)) return [[], word];
    const { names = [] } = await this.#send({ kind: "complete", chain });
    return [names.filter((name) => name.startsWith(word)), word];
  }

  close(): void {
    this.#worker.onmessage = null;
    this.#worker.terminate();
  }
}
