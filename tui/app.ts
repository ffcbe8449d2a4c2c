/** The state that tabs share, and what they can ask of the shell. It knows nothing of Ink. */
import { existsSync } from "node:fs";
import { Cancelled, InputError } from "../src/base/errors.ts";
import type { Progress } from "../src/base/progress.ts";
import type { Ranking } from "../src/formats/stored/ranked_residuals.ts";
import type { Fit } from "../src/model/model.ts";
import type { Look } from "./draw.ts";
import * as dialogs from "./shell/dialogs.ts";
import { Runner, type Task, tasksOf } from "./shell/runner.ts";
import { Study } from "./study.ts";
import type { Request, Source, Tab, TabName } from "./tab.ts";

/** Each tab's module, in the order of the tab bar. */
export type TabLoaders = Record<TabName, () => Promise<{ createTab(app: App): Tab }>>;

export type Tone = "plain" | "good" | "warn" | "bad";

export interface RunningJob extends Progress {
  title: string;
  /** The stages so far, the current one last, with the time at which each began. */
  stages: { name: string; began: number }[];
  isStopping: boolean;
}

export const work = tasksOf<typeof import("./work.ts")>(import.meta.resolve("./work.ts"));

export class App {
  /** The fit that the Fit, Residuals and Map tabs show, with the user's flags and knots. */
  study?: Study;
  /** The ranked residuals of a log or .res file, shown while there is no fit. */
  ranking?: Ranking;
  job?: RunningJob;
  message?: { text: string; tone: Tone };
  dialog?: dialogs.Dialog;
  /** Undefined on the home screen. */
  current?: TabName;
  readonly tabs = new Map<TabName, Tab>();
  /** Set while a tab's module loads. Keys wait for it. */
  loading?: Promise<unknown>;
  /** Set by the shell. */
  redraw: () => void = () => {};
  /** For quick work that must not wait behind a job: previews and maps. */
  readonly viewer = new Runner();
  readonly #jobs = new Runner();
  #held?: Fit;

  /** `loaders` fetch each tab's module when it is first shown. */
  constructor(readonly look: Look, readonly loaders: TabLoaders) {}

  /** The fit on show, if any. */
  get fit(): Fit | undefined {
    return this.study?.fit;
  }

  /** Goes to a tab, or with no name to the home screen. */
  async show(name?: TabName, request?: Request): Promise<void> {
    if (name && !this.tabs.has(name)) {
      this.loading = this.loaders[name]()
        .then(({ createTab }) => this.tabs.has(name) || this.tabs.set(name, createTab(this)))
        .finally(() => this.loading = undefined);
      await this.loading;
    }
    this.current = name;
    const entered = name && this.tabs.get(name)!.enter?.(request);
    this.redraw();
    await entered;
  }

  /** Puts a line in the status bar until the next key. */
  notify(text: string, tone: Tone = "plain"): void {
    this.message = { text, tone };
    this.redraw();
  }

  /** Shows what was thrown, in full and with no stack trace. */
  fail(error: unknown): void {
    if (error instanceof Cancelled) return this.notify("Cancelled. Your work is kept.", "warn");
    const text = error instanceof Error ? error.message : String(error);
    this.report(error instanceof InputError ? "That did not work" : "Unexpected error", text);
  }

  /** Opens a dialog, and resolves with what it answers. */
  open<Answer>(create: (answer: (value: Answer) => void) => dialogs.Dialog): Promise<Answer> {
    const under = this.dialog;
    return new Promise((resolve) => {
      this.dialog = create((value) => {
        this.dialog = under;
        resolve(value);
      });
      this.redraw();
    });
  }

  confirm(question: string): Promise<boolean> {
    return this.open((answer) => dialogs.confirmDialog(question, answer));
  }

  async mayOverwrite(...paths: string[]): Promise<boolean> {
    const there = paths.filter((path) => existsSync(path));
    return there.length === 0 || await this.confirm(`Overwrite ${there.join(" and ")}?`);
  }

  /** Shows a report. With `offer`, says whether the user took it up. */
  report(title: string, text: string, offer?: string): Promise<boolean> {
    return this.open((answer) => {
      const dialog = dialogs.textDialog(
        title,
        (size) => dialogs.paragraphs(text, size),
        () => answer(false),
      );
      const accept = { keys: ["y"], label: offer, help: offer ?? "", run: () => answer(true) };
      return { ...dialog, keys: [...offer ? [accept] : [], ...dialog.keys] };
    });
  }

  /** Undefined if the user backs out. */
  ask(title: string, options: dialogs.AskOptions = {}): Promise<string | undefined> {
    return this.open((answer) => dialogs.askDialog(title, options, answer));
  }

  /**
   * Runs a task on the worker, with its progress in the status bar and Ctrl-C to cancel. Rejects
   * with what the task throws, or `Cancelled`; in a key's handler, leave that to the shell.
   */
  async run<Input, Result>(
    title: string,
    task: Task<Input, Result>,
    input: Input,
  ): Promise<Result> {
    if (this.job) {
      throw new InputError(`Cannot start another job during this one; wait, or press Ctrl-C.`);
    }
    const job: RunningJob = { title, stage: "", fraction: 0, stages: [], isStopping: false };
    const clock = setInterval(() => this.redraw(), 250);
    const advance = (progress: Progress): void => {
      const name = progress.stage;
      if (name !== job.stages.at(-1)?.name) job.stages.push({ name, began: performance.now() });
      Object.assign(job, progress, { part: progress.part, search: progress.search ?? job.search });
      this.redraw();
    };
    this.job = job;
    advance({ stage: "Starting", fraction: 0 });
    try {
      return await this.#jobs.run(task, input, advance);
    } finally {
      clearInterval(clock);
      this.job = undefined;
      this.redraw();
    }
  }

  /** Runs quick work on the fit on show, which crosses to the viewer only when it has changed. */
  async view<Input, Result>(task: Task<Input, Result>, input: Input): Promise<Result> {
    if (this.#held !== this.fit) this.viewer.run(work.hold, this.#held = this.fit!).catch(() => {});
    return await this.viewer.run(task, input);
  }

  cancel(): void {
    if (this.job) this.job.isStopping = true;
    this.#jobs.cancel();
  }

  /** Gives a fit to the Fit, Residuals and Map tabs, without changing tab. */
  openFit(fit: Fit, source: Source): void {
    this.study = new Study(fit, source);
    this.ranking = undefined;
    this.redraw();
  }

  /** Whether the fit on show may be replaced; asks if that would lose flags or knots. */
  async mayReplaceFit(): Promise<boolean> {
    const lost = this.study?.unsaved();
    return !lost || await this.confirm(`Replace the fit on show, and lose ${lost}?`);
  }

  /** All that quitting would lose. */
  unsaved(): string[] {
    return [...this.tabs.values(), this.study].flatMap((part) => part?.unsaved?.() ?? []);
  }

  async close(): Promise<void> {
    for (const tab of this.tabs.values()) tab.close?.();
    await Promise.all([this.#jobs.close(), this.viewer.close()]);
  }
}
