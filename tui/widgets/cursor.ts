/** The selected row of a list of any length, and the part of the list that is in view. */
import type { Binding } from "../keys.ts";
import { clickable } from "./zones.ts";

/** It holds only an index, so the list may change under it. */
export class Cursor {
  index = 0;
  #top = 0;
  #height = 10;

  /** `onMove` hears of each move that the user makes. */
  constructor(readonly length: () => number, readonly onMove: () => void = () => {}) {}

  moveTo(index: number): void {
    this.index = Math.max(0, Math.min(index, this.length() - 1));
  }

  /** Moves, as the user does. */
  choose(index: number): void {
    this.moveTo(index);
    this.onMove();
  }

  /** The indices in view. Leaving the view turns half a page, so most moves redraw two rows. */
  visible(room: number): number[] {
    const height = Math.max(1, room);
    const length = this.length();
    this.moveTo(this.index);
    this.#height = height;
    const isOutOfView = this.index < this.#top || this.index >= this.#top + height;
    if (isOutOfView) this.#top = this.index - (height >> 1);
    this.#top = Math.max(0, Math.min(this.#top, length - height));
    return Array.from({ length: Math.min(height, length) }, (_, row) => this.#top + row);
  }

  /** A row that a click selects, and a second click opens. */
  clickable(line: string, index: number, open?: () => unknown): string {
    return clickable(line, { click: () => index === this.index ? open?.() : this.choose(index) });
  }

  /** "3 of 222". */
  get note(): string {
    return `${Math.min(this.index + 1, this.length())} of ${this.length()}`;
  }

  keys(noun: string): Binding[] {
    const stepOf = (name: string): number => {
      const steps: Record<string, number> = {
        up: -1,
        k: -1,
        pageup: -this.#height,
        pagedown: this.#height,
        home: -Infinity,
        end: Infinity,
      };
      return steps[name] ?? 1;
    };
    const run: Binding["run"] = ({ name }) => this.choose(this.index + stepOf(name));
    return [{
      keys: ["up", "down", "k", "j"],
      shown: "↑↓",
      label: noun,
      help: `Select the previous or next ${noun}`,
      each: { up: `Select the previous ${noun}`, down: `Select the next ${noun}` },
      run,
    }, {
      keys: ["pageup", "pagedown", "home", "end"],
      help: "Move a page, or to either end",
      each: { home: `Select the first ${noun}`, end: `Select the last ${noun}` },
      run,
    }];
  }
}
