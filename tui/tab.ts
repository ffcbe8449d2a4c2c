/**
 * How a tab plugs in. Its module exports `createTab(app: App): Tab`, and tabs.ts names the module.
 *
 * A tab keeps its state in plain fields and draws it as lines of text. The shell redraws after
 * every key, and when a handler's promise settles; after any other change call `app.redraw()`.
 * Draw freely with draw.ts: the shell takes out colour and Unicode where the terminal lacks them.
 * Pass a user's text through `printable` first.
 */
import type { Concern } from "../src/base/notice.ts";
import type { Size } from "./draw.ts";
import type { Binding, Key } from "./keys.ts";

/** In the order of the tab bar. */
export type TabName = "Setup" | "Fit" | "Residuals" | "Map" | "Console";

/** Something that is drawn and takes keys: a tab, a part of one, or a dialog. */
export interface Pane {
  /** A tab's lines fill the area between the tab bar and the status line: 80 by 21 at 80 by 24. */
  view(size: Size): string[];
  /** Every key, valid now or not, in the footer's order. The first valid match runs. */
  readonly keys: Binding[];
  /**
   * While this is true, characters go to `type` and not to any binding, so "q", "?" and the digits
   * are text. Other keys go to `type` if none of the pane's bindings takes them.
   */
  isTyping?(): boolean;
  /** Returns whether it used the key. If not, the shell's keys apply: Esc, Ctrl-C, Alt-1... */
  type?(key: Key): boolean;
  /** What it shows that can be saved as CSV. */
  tables?(): DataTable[];
}

/** One of the five. */
export interface Tab extends Pane {
  /** What quitting would lose, as a noun phrase: "the command file". */
  unsaved?(): string | undefined;
  /** Called each time the tab is shown, with the request given to `app.show`, if any. */
  enter?(request?: TabRequest): unknown;
  /** Called before the program ends. */
  close?(): void;
}

/** A table on show, in full. Its rows are made only if it is saved. */
export interface DataTable {
  /** A word or two, which also ends its file's name. */
  name: string;
  header: string[];
  rows(): Iterable<(string | number)[]>;
}

/** What a tab is asked to show. */
export type TabRequest =
  /** Of Setup: a new job, perhaps on some data files. */
  | { kind: "new"; data?: string }
  /** Of Setup: a command file. */
  | { kind: "edit"; path: string; program: string }
  /** Of Setup: a new command file; with no program, the list of them. */
  | { kind: "program"; program?: string }
  /** Of Setup: LAPGRD's form for the current model. */
  | { kind: "lapgrd" }
  /** Of Residuals: one surface or all, perhaps at one station. A jump leaves the heat map on show. */
  | { kind: "residuals"; surface?: number; station?: number; isJump?: boolean }
  /** What a notice is about. */
  | ({ kind: "concern" } & Concern);
