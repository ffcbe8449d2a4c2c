/** The terminal's reports of the mouse, which Ink would drop. */

/** A press of the left button, or a turn of the wheel, at a place that is counted from 0. */
export interface MouseEvent {
  /** −1 for the wheel turned up, 1 for down, and 0 for a click. */
  step: number;
  column: number;
  row: number;
}

/** Ask for presses, in the form that has no limit on their place; and stop. */
export const MOUSE_ON = "\x1b[?1000h\x1b[?1006h";
export const MOUSE_OFF = "\x1b[?1006l\x1b[?1000l";

// deno-lint-ignore no-control-regex
const PRESS = /\x1b\[<(\d+);(\d+);(\d+)M/g;
const STEP_OF_BUTTON: Record<string, number> = { 0: 0, 64: -1, 65: 1 };

/** The events in some input. */
export function mouseEventsIn(input: string): MouseEvent[] {
  const presses = [...input.matchAll(PRESS)].filter(([, button]) => button in STEP_OF_BUTTON);
  return presses.map(([, button, column, row]) => ({
    step: STEP_OF_BUTTON[button],
    column: Number(column) - 1,
    row: Number(row) - 1,
  }));
}

/** The stream, telling `listen` of the mouse as Ink reads it. */
export function watchingMouse(
  stream: NodeJS.ReadStream,
  listen: (event: MouseEvent) => void,
): NodeJS.ReadStream {
  function read(): unknown {
    const chunk = stream.read();
    if (typeof chunk === "string") mouseEventsIn(chunk).forEach(listen);
    return chunk;
  }
  return new Proxy(stream, {
    get(target, key): unknown {
      const value = key === "read" ? read : Reflect.get(target, key);
      return typeof value === "function" ? value.bind(target) : value;
    },
  });
}
