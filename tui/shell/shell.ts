/** Sends keys and clicks to whatever has the keyboard, and draws the whole screen. */
import type { App } from "../app.ts";
import { adapt, block, centred, printable, type Size } from "../draw.ts";
import { createHome } from "../home.ts";
import { type Binding, isActive, isTyped, type Key } from "../keys.ts";
import { modelKeys } from "../model/keys.ts";
import type { Pane, Tab } from "../tab.ts";
import { textDialog } from "../widgets/dialogs.ts";
import { forgetZones, type Placed, takeZones } from "../widgets/zones.ts";
import { footer, helpLines, statusLines, tabBar, wordOf } from "./bars.ts";
import { shellKeys, type TerminalHost, terminalKeys } from "./keys.ts";
import type { MouseEvent } from "./mouse.ts";
import { explainKey, openPalette } from "./palette.ts";

const SMALLEST: Size = { width: 60, height: 16 };
/** The tab bar, the status line and the footer. */
const BARS = 3;
/** So many of a tab's own hints come before the model's. */
const LEADING_HINTS = 1;
/** A handler gets this many turns of the microtask queue to open its next dialog. */
const TURNS = 16;

/** The bindings that have keys just now, by whose they are. */
type Bindings = Record<"own" | "model" | "shell", Binding[]>;

/** One for the session. */
export class Shell {
  readonly home: Tab;
  /** The keys that act on the current model, and the others that work on every tab. */
  readonly modelKeys: Binding[];
  readonly keys: Binding[];
  readonly #terminalKeys: Binding[];
  #pending: Promise<unknown> = Promise.resolve();
  /** For each line of the last frame. */
  #zones: Placed[][] = [];

  constructor(readonly app: App, readonly host: TerminalHost) {
    this.home = createHome(app);
    this.modelKeys = modelKeys(app, () => this.#tab.tables?.() ?? []);
    this.#terminalKeys = terminalKeys(host);
    const own = shellKeys(app, host, {
      home: () => app.show().then(() => this.home.enter?.()),
      help: () => this.#help(),
      palette: () => openPalette(app, this.#everywhere),
    });
    this.keys = [...own, ...this.#terminalKeys];
  }

  get #tab(): Tab {
    return this.app.current ? this.app.tabs.get(this.app.current)! : this.home;
  }

  get #focus(): Pane {
    return this.app.dialog ?? this.#tab;
  }

  get #everywhere(): Binding[] {
    return [...this.modelKeys, ...this.keys];
  }

  #help(): Promise<void> {
    const sections = {
      [this.app.current ?? "Home"]: this.#tab.keys.filter(isActive),
      "The model, on every tab": this.modelKeys,
      Everywhere: this.keys,
    };
    return this.app.open((close) => textDialog("Keys", (size) => helpLines(sections, size), close));
  }

  #bindings(): Bindings {
    const isTyping = this.#focus.isTyping?.();
    const withoutText = (binding: Binding): Binding =>
      isTyping ? { ...binding, keys: binding.keys.filter((key) => !isTyped(key)) } : binding;
    const usable = (bindings: Binding[]): Binding[] =>
      bindings.filter(isActive).map(withoutText).filter(({ keys }) => keys.length > 0);
    const own = usable(this.#focus.keys);
    if (this.app.dialog) return { own, model: [], shell: this.#terminalKeys };
    return { own, model: usable(this.modelKeys), shell: usable(this.keys) };
  }

  /** Input is taken in order, each event after the one before has had its immediate effect. */
  #queue(action: () => unknown): Promise<unknown> {
    this.#pending = this.#pending.then(async () => {
      this.app.message = undefined;
      this.attempt(action);
      do {
        await this.app.loading?.catch(() => {});
        for (let turn = 0; turn < TURNS; turn++) await undefined;
      } while (this.app.loading);
    });
    return this.#pending;
  }

  press(key: Key): Promise<unknown> {
    return this.#queue(() => this.#dispatch(key));
  }

  /** A click, or a turn of the wheel. */
  point(event: MouseEvent): Promise<unknown> {
    return this.#queue(() => this.#dispatchMouse(event));
  }

  /** Runs an action, shows its failure, and redraws both now and when it ends. */
  attempt(action: () => unknown): void {
    Promise.try(action)
      .catch((error) => this.app.fail(error))
      .finally(() => this.app.redraw());
    this.app.redraw();
  }

  #dispatch(key: Key): unknown {
    const { app } = this;
    const focus = this.#focus;
    const { own, model, shell } = this.#bindings();
    const has = ({ keys }: Binding): boolean => keys.includes(key.name);
    const isTyping = focus.isTyping?.();
    if (!own.some(has) && isTyping && focus.type?.(key)) return;
    const binding = [...own, ...model, ...shell].find(has);
    if (binding) {
      const reason = binding.blocked?.();
      return reason ? app.notify(reason, "warn") : binding.run(key);
    }
    if (app.dialog) return app.notify("That does nothing here; Esc closes this box.", "warn");
    if (key.name !== "paste") return explainKey(app, this.#everywhere, key);
  }

  #dispatchMouse({ step, column, row }: MouseEvent): unknown {
    const under = (this.#zones[row] ?? []).filter(({ from, to }) => column >= from && column < to);
    const found = under.find(({ zone }) => step === 0 ? zone.click : zone.wheel);
    if (found && step === 0) return found.zone.click!(column - found.from, found.to - found.from);
    if (found) return found.zone.wheel!(step, column - found.from);
    if (step === 0) return;
    const key = { name: step < 0 ? "up" : "down", text: "" };
    const binding = this.#bindings().own.find(({ keys }) => keys.includes(key.name));
    if (!binding?.blocked?.()) return binding?.run(key);
  }

  /** Exactly `size`, in the terminal's look. */
  view(size: Size): string[] {
    forgetZones();
    const isTooSmall = size.width < SMALLEST.width || size.height < SMALLEST.height;
    const lines = isTooSmall
      ? centred(`Enlarge the window to ${SMALLEST.width}x${SMALLEST.height}, or press q.`, size)
      : this.#screen(size);
    const taken = block(lines, size).map(takeZones);
    this.#zones = taken.map(({ placed }) => placed);
    return taken.map(({ line }) => adapt(line, this.app.look));
  }

  /** A fault in one tab's drawing must not end the session, and the model with it. */
  #body(room: Size): string[] {
    try {
      return this.#tab.view(room);
    } catch (error) {
      return centred(`This tab cannot be drawn: ${printable(String(error))}`, room);
    }
  }

  #screen({ width, height }: Size): string[] {
    const { app } = this;
    const room = { width, height: height - BARS };
    const status = statusLines(app, width);
    const dialog = app.dialog?.view({ width, height: room.height + 1 - status.length }) ?? [];
    const body = this.#body(room).map((line) => app.dialog ? takeZones(line).line : line);
    const uncovered = room.height + 1 - dialog.length - status.length;
    const { own, model, shell } = this.#bindings();
    const hinted = own.filter((binding) => wordOf(binding) !== undefined);
    const first = hinted.toSpliced(LEADING_HINTS, 0, ...model);
    return [
      tabBar(app, width),
      ...Array.from({ length: uncovered }, (_, row) => body[row] ?? ""),
      ...dialog,
      ...status,
      footer([...own, ...model, ...shell], first, shell, width),
    ];
  }
}
