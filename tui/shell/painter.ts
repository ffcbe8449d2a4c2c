/** Puts frames on the terminal, and holds the modes that the UI needs of it. */
import type { Size } from "../draw.ts";
import { changesBetween } from "./changes.ts";
import { MOUSE_OFF, MOUSE_ON } from "./mouse.ts";

/** No cursor, no styles, and nothing on the screen. */
const CLEAR = "\x1b[?25l\x1b[0m\x1b[2J";
const SHOW_CURSOR = "\x1b[?25h";
const USUAL_SIZE: Size = { width: 80, height: 24 };

/** Any number of requests before the next turn of the event loop make one frame. */
export class Painter {
  /** Undefined when what is on the screen cannot be built on. */
  #shown?: string[];
  #isRunning = false;
  #isRequested = false;
  #hasMouse = true;

  constructor(readonly stream: NodeJS.WriteStream, readonly view: (size: Size) => string[]) {}

  start(): void {
    this.#isRunning = true;
    this.repaint();
  }

  /** Gives the terminal back. */
  stop(): void {
    if (this.#isRunning) this.stream.write(MOUSE_OFF + SHOW_CURSOR);
    this.#isRunning = false;
  }

  request(): void {
    if (this.#isRequested) return;
    this.#isRequested = true;
    setTimeout(() => this.#paint());
  }

  /** Sends the whole screen again. */
  repaint(): void {
    this.#shown = undefined;
    this.request();
  }

  /** Returns whether the UI now has the mouse. Without it, the terminal selects text. */
  toggleMouse(): boolean {
    this.#hasMouse = !this.#hasMouse;
    this.repaint();
    return this.#hasMouse;
  }

  #paint(): void {
    this.#isRequested = false;
    if (!this.#isRunning) return;
    const { columns, rows } = this.stream;
    const frame = this.view(columns && rows ? { width: columns, height: rows } : USUAL_SIZE);
    const start = this.#shown ? "" : CLEAR + (this.#hasMouse ? MOUSE_ON : MOUSE_OFF);
    const changes = start + changesBetween(this.#shown ?? [], frame);
    this.#shown = frame;
    if (changes) this.stream.write(changes);
  }
}
