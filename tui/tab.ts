/**
 * How a tab plugs in. Its module exports `createTab(app: App): Tab`, and tabs.ts names the module.
 *
 * A tab keeps its state in plain fields and draws it as lines of text. The shell redraws after
 * every key, and when a handler's promise settles; after any other change call `app.redraw()`.
 * Draw freely with draw.ts: the shell takes out colour and Unicode where the terminal lacks them.
 * Pass a user's text through `printable` first.
 */
import type { Size } from "./draw.ts";
import type { Binding, Key } from "./keys.ts";

export type TabName = "Setup" | "Fit" | "Residuals" | "Map" | "Console";

export interface Tab {
  /** Lines for the area between the tab bar and the status line: 80 by 21 on a small terminal. */
  view(size: Size): string[];
  /** Every key of the tab, valid now or not, in the footer's order. The first valid match runs. */
  readonly keys: Binding[];
  /**
   * While this is true, characters go to `type` and not to any binding, so "q", "?" and the digits
   * are text. Other keys go to `type` if none of the tab's bindings takes them.
   */
  isTyping?(): boolean;
  /** Returns whether it used the key. If not, the shell's keys apply: Esc, Ctrl-C, Alt-1... */
  type?(key: Key): boolean;
  /** What quitting would lose, as a noun phrase: "the command file". */
  unsaved?(): string | undefined;
  /** Called each time the tab is shown, with the request given to `app.show`, if any. */
  enter?(request?: Request): unknown;
  /** Called before the program ends. */
  close?(): void;
}

/** What the home screen asks of Setup: a new job, perhaps on a data file, or a command file. */
export type Request = { kind: "new"; data?: string } | {
  kind: "edit";
  path: string;
  program: string;
};

/** Where a fit came from. */
export interface Source {
  /** For the tab bar, and the stem of the files that are saved: "tmax.cmd". */
  name: string;
  /** Files that saving must never overwrite: the data, the command file. */
  inputs?: string[];
  /** The flag and knot files that the job reads, which saving offers to update. */
  flagFile?: string;
  knotFile?: string;
  /** A raster for the variable after the position, for the map. */
  dem?: string;
  /** What reading the data had to say; shown with the advice. */
  warnings?: string[];
  /** Called when the user has saved flags or knots, so that a command file can name them. */
  onSave?(files: { flagFile?: string; knotFile?: string }): void;
  /** Starts on a grid from this fit. */
  next?(): unknown;
}
