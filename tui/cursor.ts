import type { Binding } from "./keys.ts";

/** The selected row of a list of any length, and the part of the list that is in view. */
export class Cursor {
  index = 0;
  #top = 0;
  #height = 10;

  constructor(readonly length: () => number) {}

  moveTo(index: number): void {
    this.index = Math.max(0, Math.min(index, this.length() - 1));
  }

  /** The indices in view. Leaving the view turns half a page, so most moves redraw two rows. */
  visible(height: number): number[] {
    this.moveTo(this.index);
    this.#height = Math.max(1, height);
    if (this.index < this.#top || this.index >= this.#top + height) {
      this.#top = this.index - (height >> 1);
    }
    this.#top = Math.max(0, Math.min(this.#top, this.length() - height));
    return Array.from({ length: Math.min(height, this.length()) }, (_, row) => this.#top + row);
  }

  keys(noun: string, when?: () => boolean): Binding[] {
    return [{
      keys: ["up", "down", "k", "j"],
      shown: "↑↓",
      label: noun,
      help: `Select the previous or next ${noun}`,
      when,
      run: ({ name }) => this.moveTo(this.index + (name === "up" || name === "k" ? -1 : 1)),
    }, {
      keys: ["pageup", "pagedown", "home", "end"],
      help: "Move a page, or to either end",
      when,
      run: ({ name }) => {
        const step = name.startsWith("page") ? this.#height : Infinity;
        this.moveTo(this.index + (name === "pageup" || name === "home" ? -step : step));
      },
    }];
  }
}
