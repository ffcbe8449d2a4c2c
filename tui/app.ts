/** The state that tabs share, and what they can ask of the shell. It knows nothing of Ink. */
import { existsSync } from "node:fs";
import { Cancelled, InputError } from "../src/base/errors.ts";
import type { Progress } from "../src/base/progress.ts";
import type { Ranking } from "../src/formats/stored/ranked_residuals.ts";
import type { Fit } from "../src/model/model.ts";
import type { Look } from "./draw.ts";
import type { Recipe } from "./model/script.ts";
import { type Arrival, Study } from "./model/study.ts";
import { Runner, type Work, worksOf } from "./shell/runner.ts";
import type { Tab, TabName, TabRequest } from "./tab.ts";
import { choiceDialog, type MenuItem } from "./widgets/choice.ts";
import * as dialogs from "./widgets/dialogs.ts";

/** Each tab's module, in the order of the tab bar. */
export type TabLoaders = Record<TabName, () => Promise<{ createTab(app: App): Tab }>>;

/** The style of a message. */
export type Tone = "plain" | "good" | "warn" | "bad";

/** Long work, as the status line and the Fit tab show it. */
export interface RunningWork extends Progress {
  title: string;
  /** Whether it will bring a new model, so that the Fit tab shows its search. */
  isFitting: boolean;
  /** The stages so far, the current one last, with the time at which each began. */
  stages: { name: string; began: number }[];
  isStopping: boolean;
}

/** The functions of work.ts, for `run` and `view`. */
export const work = worksOf<typeof import("./work.ts")>(import.meta.resolve("./work.ts"));

const CLOCK_MS = 250;
/** Long enough for a frame to be drawn before a large input is copied to a worker. */
const FRAME_MS = 10;
/** A fit with more values takes longer to copy than a key may, so it is copied as it arrives. */
const MOST_VALUES_COPIED_LATE = 2e5;

/** One for the session. */
export class App {
  /** The current model. */
  study?: Study;
  /** The ranked residuals of a log or .res file, shown in place of the model's until Esc. */
  ranking?: Ranking;
  job?: RunningWork;
  message?: { text: string; tone: Tone };
  dialog?: dialogs.Dialog;
  /** Undefined on the home screen. */
  current?: TabName;
  readonly tabs = new Map<TabName, Tab>();
  /** What the session has written and reported, for its script. */
  readonly actions: Recipe[] = [];
  /** Set while a module loads. Keys wait for it. */
  loading?: Promise<unknown>;
  /** Set by the shell. */
  redraw: () => void = () => {};
  /** For quick work that must not wait behind a job: trials of rho, and maps. */
  readonly #viewer = new Runner();
  readonly #jobs = new Runner();
  #held?: Fit;

  /** `loaders` fetch each tab's module when it is first shown. */
  constructor(readonly look: Look, readonly loaders: TabLoaders) {}

  /** Holds back keys until something quick is ready, so that those typed ahead find it there. */
  async waitFor<Value>(promise: Promise<Value>): Promise<Value> {
    this.loading = promise;
    try {
      return await promise;
    } finally {
      if (this.loading === promise) this.loading = undefined;
    }
  }

  /** A tab, which is made when it is first wanted. */
  async tab(name: TabName): Promise<Tab> {
    if (!this.tabs.has(name)) {
      const { createTab } = await this.waitFor(this.loaders[name]());
      if (!this.tabs.has(name)) this.tabs.set(name, createTab(this));
    }
    return this.tabs.get(name)!;
  }

  /** Goes to a tab, or with no name to the home screen. */
  async show(name?: TabName, request?: TabRequest): Promise<void> {
    const tab = name && await this.tab(name);
    this.current = name;
    const entered = tab?.enter?.(request);
    this.redraw();
    await entered;
  }

  /** Puts a message in the status line until the next key. */
  notify(text: string, tone: Tone = "plain"): void {
    this.message = { text, tone };
    this.redraw();
  }

  /** Shows what was thrown, in full and with no stack trace. */
  async fail(error: unknown): Promise<void> {
    if (error instanceof Cancelled) return this.notify("Cancelled. Your work is kept.", "warn");
    const text = error instanceof Error ? error.message : String(error);
    await this.read(error instanceof InputError ? "That did not work" : "Unexpected error", text);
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
    const names = there.length > 3
      ? `${there[0]} and ${there.length - 1} more`
      : there.join(" and ");
    return there.length === 0 || await this.confirm(`Overwrite ${names}?`);
  }

  /** Shows some text until it is closed. */
  read(title: string, text: string): Promise<void> {
    return this.open((close) =>
      dialogs.textDialog(title, (size) => dialogs.paragraphs(text, size), close)
    );
  }

  /** Undefined if the user backs out. */
  ask(title: string, options: dialogs.AskOptions = {}): Promise<string | undefined> {
    return this.open((answer) => dialogs.askDialog(title, options, answer));
  }

  /** Undefined if the user backs out. */
  choose<Value>(
    title: string,
    verb: string,
    choices: MenuItem<Value>[],
  ): Promise<Value | undefined> {
    return this.open((answer) => choiceDialog({ title, verb }, choices, answer));
  }

  /** Why nothing else may start, or change the model, just now. */
  get busy(): string | undefined {
    return this.job && `${this.job.title} is under way; wait, or press Ctrl-C.`;
  }

  /**
   * Runs some work on the worker, with its progress in the status line and Ctrl-C to cancel.
   * Rejects with what that throws, or `Cancelled`; in a key's handler, leave that to the shell.
   */
  async run<Input, Result>(
    title: string,
    work: Work<Input, Result>,
    input: Input,
    { isFitting = false } = {},
  ): Promise<Result> {
    if (this.busy) throw new InputError(`Cannot start another job: ${this.busy}`);
    const job: RunningWork = {
      title,
      isFitting,
      stage: "",
      fraction: 0,
      stages: [],
      isStopping: false,
    };
    const advance = (progress: Progress): void => {
      const name = progress.stage;
      if (name !== job.stages.at(-1)?.name) job.stages.push({ name, began: performance.now() });
      Object.assign(job, progress, { part: progress.part, search: progress.search ?? job.search });
      this.redraw();
    };
    const clock = setInterval(() => this.redraw(), CLOCK_MS);
    this.job = job;
    this.message = undefined;
    advance({ stage: "Starting", fraction: 0 });
    try {
      await new Promise((resolve) => setTimeout(resolve, FRAME_MS));
      if (job.isStopping) throw new Cancelled();
      return await this.#jobs.run(work, input, advance);
    } finally {
      clearInterval(clock);
      this.job = undefined;
      this.redraw();
    }
  }

  #hold(): void {
    const { fit } = this.study!;
    if (this.#held === fit) return;
    this.#held = fit;
    this.#viewer.run(work.hold, fit).catch(() => {});
  }

  /** Runs quick work on the current model, which crosses to the viewer only when it has changed. */
  async view<Input, Result>(work: Work<Input, Result>, input: Input): Promise<Result> {
    await new Promise((resolve) =>
      setTimeout(resolve, this.#held === this.study!.fit ? 0 : FRAME_MS)
    );
    this.#hold();
    return await this.#viewer.run(work, input);
  }

  cancel(): void {
    if (this.job) this.job.isStopping = true;
    this.#jobs.cancel();
  }

  /** Does now, at the end of a job, what would otherwise make a key slow. */
  async #prepare(fit: Fit): Promise<void> {
    const tabs = Promise.all([this.loaders.Fit(), this.loaders.Residuals(), this.loaders.Map()]);
    const [{ digestOf }] = await this.waitFor(Promise.all([import("./model/digest.ts"), tabs]));
    digestOf(fit);
  }

  #holdIfLarge(): void {
    const { surfaces, stations } = this.study!.fit;
    if (surfaces.length * stations.ids.length > MOST_VALUES_COPIED_LATE) this.#hold();
  }

  /** Makes a model from elsewhere the current one, without changing tab. */
  async openFit(arrival: Arrival): Promise<void> {
    await this.#prepare(arrival.fit);
    if (this.study) this.study.replace(`the change to ${arrival.source.name}`, arrival);
    else this.study = new Study(arrival);
    this.ranking = undefined;
    this.#holdIfLarge();
    this.redraw();
  }

  /** Makes a new fit to the same data the current one. */
  async refit(action: string, fit: Fit, recipe: Recipe): Promise<void> {
    await this.#prepare(fit);
    this.study!.refit(action, fit, recipe);
    this.#holdIfLarge();
  }

  /** Whether another model may take the current one's place; asks if that would drop the user's work. */
  async mayReplaceFit(): Promise<boolean> {
    if (!this.study?.hasUnsavedWork) return true;
    return await this.confirm(
      "The model on show has unsaved work of yours: a kept rho, flags, knots or a chosen " +
        "candidate. The new one will not have it, though u brings this one back. Go on?",
    );
  }

  /** All that quitting would lose. */
  unsaved(): string[] {
    const inTabs = [...this.tabs.values()].flatMap((tab) => tab.unsaved?.() ?? []);
    return [...inTabs, ...this.study?.unsaved ?? []];
  }

  async close(): Promise<void> {
    for (const tab of this.tabs.values()) tab.close?.();
    await Promise.all([this.#jobs.close(), this.#viewer.close()]);
  }
}
