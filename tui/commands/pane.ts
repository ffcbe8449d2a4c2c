/** Setup's other route: a command file for any of the programs. */
import { PROGRAMS } from "../../src/anusplin/registry.ts";
import type { App } from "../app.ts";
import type { Size } from "../draw.ts";
import { type Binding, blockedBy, type Key } from "../keys.ts";
import type { Pane } from "../tab.ts";
import type { Form } from "./form.ts";
import { FormStep } from "./form_step.ts";
import { blankForm } from "./proposals.ts";
import { lapgrdForFile, runForm, saveForm } from "./running.ts";

const PAGE = 10;
const STEPS: Record<string, number> = { up: -1, down: 1, pageup: -PAGE, pagedown: PAGE };

/** Asks which program, unless that is given, and makes its form. */
export async function newForm(app: App, program?: string): Promise<Form | undefined> {
  const choices = Object.entries(PROGRAMS).map(([name, { summary }]) => {
    return { value: name, text: `${name.padEnd(8)}${summary}` };
  });
  const name = program ?? await app.choose("Which program", "start", choices);
  if (name === "lapgrd") return await lapgrdForFile(app);
  return name ? await app.waitFor(blankForm(name)) : undefined;
}

/** A stack of forms, of which the top one is shown. */
export class CommandPane implements Pane {
  readonly keys = this.#bindings();
  #steps: FormStep[] = [];

  constructor(readonly app: App) {}

  get isOpen(): boolean {
    return this.#steps.length > 0;
  }

  get isUnsaved(): boolean {
    return this.#steps.some(({ form }) => form.isUnsaved);
  }

  get #step(): FormStep {
    return this.#steps.at(-1)!;
  }

  /** A form that has been saved or is full shows its whole file; a new one, as far as the user has got. */
  push(form: Form): void {
    const isFull = form.lines.every(({ fault }) => !fault);
    this.#steps.push(new FormStep(form, `${form.options.name} directives`, isFull ? Infinity : 0));
  }

  /** Closes the top form, or all. Returns false if the user would rather keep what was typed. */
  async close(which: "top" | "all"): Promise<boolean> {
    const closing = which === "top" ? this.#steps.slice(-1) : this.#steps;
    const lost = closing.findLast(({ form }) => form.isUnsaved)?.form.options.path;
    if (lost && !await this.app.confirm(`Leave ${lost} unsaved?`)) return false;
    this.#steps = this.#steps.filter((step) => !closing.includes(step));
    return true;
  }

  /** Takes up any change that another tab has made to the form. */
  reload(): void {
    this.#steps.at(-1)?.reload();
  }

  save(): Promise<boolean> {
    return saveForm(this.app, this.#step);
  }

  async #run(): Promise<void> {
    const next = await runForm(this.app, this.#step);
    if (next) this.push(next);
  }

  #next(): unknown {
    const { line, cursor } = this.#step;
    if (!line) return this.#run();
    if (!line.fault) return cursor.choose(cursor.index + 1);
    this.app.notify("Mend this line first, or move past it with the arrows.", "warn");
  }

  view(size: Size): string[] {
    return this.#step.view(size);
  }

  isTyping(): boolean {
    return this.#step.line !== undefined;
  }

  type(key: Key): boolean {
    return this.#step.type(key);
  }

  #bindings(): Binding[] {
    return [
      {
        keys: ["enter"],
        label: () => this.#step.line ? "next" : "save and run",
        help: "In a command file, accept the line and go on",
        run: () => this.#next(),
      },
      ...blockedBy(() => this.app.busy, [{
        keys: ["ctrl+r"],
        label: "run",
        help: "In a command file, save and run, accepting the rest as it stands",
        run: () => this.#run(),
      }]),
      {
        keys: ["ctrl+s"],
        label: "save",
        help: "In a command file, save it",
        run: () => this.save(),
      },
      {
        keys: ["tab"],
        label: "complete",
        help: "In a command file, complete a file's name",
        blocked: () => this.#step.isPath ? undefined : "This is not a file's name.",
        run: () => this.#step.complete(),
      },
      {
        keys: Object.keys(STEPS),
        shown: "↑↓",
        label: "line",
        help:
          "In a command file, go to another directive; typing replaces its text, and ← edits it",
        each: {},
        run: ({ name }) => this.#step.cursor.choose(this.#step.cursor.index + STEPS[name]),
      },
      {
        keys: ["esc"],
        label: "back",
        help: "In a command file, go back",
        run: () => this.close("top"),
      },
    ];
  }
}
