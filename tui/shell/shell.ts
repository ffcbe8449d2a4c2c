/** Sends keys to whatever has the keyboard, and draws the whole screen. */
import type { App } from "../app.ts";
import { adapt, block, notice, type Size } from "../draw.ts";
import { createHome } from "../home.ts";
import { type Binding, isTyped, type Key } from "../keys.ts";
import type { Tab } from "../tab.ts";
import { TAB_NAMES } from "../tabs.ts";
import { footer, helpLines, statusLine, tabBar } from "./bars.ts";
import { textDialog } from "./dialogs.ts";

/** What the shell needs of the terminal. */
export interface Host {
  exit(): void;
  suspend(): unknown;
}

const SMALLEST: Size = { width: 60, height: 16 };

export class Shell {
  readonly home: Tab;
  readonly keys: Binding[];
  #pending: Promise<unknown> = Promise.resolve();

  constructor(readonly app: App, readonly host: Host) {
    const digits = TAB_NAMES.map((_, index) => String(index + 1));
    const go = ({ name }: Key): unknown => app.show(TAB_NAMES[Number(name.at(-1)) - 1]);
    this.home = createHome(app);
    this.keys = [{
      keys: ["ctrl+c"],
      label: "cancel",
      help: "Cancel the running job, and keep the work",
      when: () => app.job !== undefined,
      run: () => app.cancel(),
    }, {
      keys: digits,
      shown: "1-5",
      help: "Go to a tab",
      run: go,
    }, {
      keys: digits.map((digit) => `alt+${digit}`),
      shown: "Alt-1-5",
      help: "Go to a tab, even while typing",
      run: go,
    }, {
      keys: ["esc"],
      help: "Go back, and at last to the home screen",
      when: () => app.current !== undefined,
      run: () => app.show().then(() => this.home.enter?.()),
    }, {
      keys: ["?", "alt+?"],
      label: "keys",
      help: "List the keys",
      run: () => this.#help(),
    }, {
      keys: ["q", "ctrl+c"],
      label: "quit",
      help: "Quit, asking first if something is unsaved",
      run: () => this.#quit(),
    }, {
      keys: ["ctrl+z"],
      help: "Suspend; fg resumes",
      when: () => Deno.build.os !== "windows",
      run: () => host.suspend(),
    }];
  }

  get #tab(): Tab {
    return this.app.current ? this.app.tabs.get(this.app.current)! : this.home;
  }

  #help(): Promise<void> {
    const sections = { [this.app.current ?? "Home"]: this.#tab.keys, Everywhere: this.keys };
    return this.app.open((close) => textDialog("Keys", (size) => helpLines(sections, size), close));
  }

  async #quit(): Promise<void> {
    const lost = [...this.app.unsaved(), ...this.app.job ? ["the running job"] : []];
    if (!lost.length || await this.app.confirm(`Quit, and lose ${lost.join(", and ")}?`)) {
      this.host.exit();
    }
  }

  /** The bindings that exist now: those of the dialog or tab, then the shell's. */
  #bindings(): [Binding[], Binding[]] {
    const { dialog } = this.app;
    const focus = dialog ?? this.#tab;
    const isTyping = focus.isTyping?.();
    const usable = (bindings: Binding[]): Binding[] =>
      bindings.filter(({ when }) => when?.() ?? true)
        .map((one) => isTyping ? { ...one, keys: one.keys.filter((key) => !isTyped(key)) } : one)
        .filter(({ keys }) => keys.length > 0);
    return [usable(focus.keys), usable(dialog ? this.keys.slice(-1) : this.keys)];
  }

  /** Keys are taken in order, each after the one before has had its immediate effect. */
  press(key: Key): Promise<unknown> {
    return this.#pending = this.#pending.then(async () => {
      await this.app.loading?.catch(() => {});
      this.attempt(() => this.#dispatch(key));
      // Lets a handler that awaited a dialog open the next one.
      for (let turn = 0; turn < 8; turn++) await undefined;
    });
  }

  /** Runs an action, shows its failure, and redraws both now and when it ends. */
  attempt(action: () => unknown): void {
    new Promise((resolve) => resolve(action()))
      .catch((error) => this.app.fail(error))
      .finally(() => this.app.redraw());
    this.app.redraw();
  }

  #dispatch(key: Key): unknown {
    const { app } = this;
    const focus = app.dialog ?? this.#tab;
    const [own, shared] = this.#bindings().map((bindings) =>
      bindings.find(({ keys }) => keys.includes(key.name))
    );
    app.message = undefined;
    if (!own && focus.isTyping?.() && focus.type?.(key)) return;
    const binding = own ?? shared;
    const reason = binding?.blocked?.();
    return reason ? app.notify(reason, "warn") : binding?.run(key);
  }

  /** Exactly `size`, in the terminal's look. */
  view(size: Size): string[] {
    const isTooSmall = size.width < SMALLEST.width || size.height < SMALLEST.height;
    const lines = isTooSmall
      ? notice(`Enlarge the window to ${SMALLEST.width}x${SMALLEST.height}, or press q.`, size)
      : this.#screen(size);
    return block(lines, size).map((line) => adapt(line, this.app.look));
  }

  #screen({ width, height }: Size): string[] {
    const { app } = this;
    const room = { width, height: height - 3 };
    const body = this.#tab.view(room);
    const dialog = app.dialog?.view(room) ?? [];
    return [
      tabBar(app, width),
      ...Array.from({ length: room.height - dialog.length }, (_, row) => body[row] ?? ""),
      ...dialog,
      statusLine(app, width),
      footer(...this.#bindings(), width),
    ];
  }
}
