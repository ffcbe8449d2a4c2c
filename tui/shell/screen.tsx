/** The only part that knows Ink, which reads the keys and looks after the terminal. */
import process from "node:process";
import { render, useApp, useInput, usePaste, useWindowSize } from "ink";
import { type ReactNode, useEffect } from "react";
import type { App } from "../app.ts";
import { keysOfInput } from "../keys.ts";
import { watchingMouse } from "./mouse.ts";
import { Painter } from "./painter.ts";
import { Shell } from "./shell.ts";

const SIGNALS = { SIGHUP: 1, SIGINT: 2, SIGQUIT: 3, SIGTERM: 15 } as const;
/** A shell reports a death by signal as this plus its number. */
const SIGNALLED = 128;

/** It draws nothing itself: Ink would measure and resend whole lines, on every key. */
function Terminal({ shell, painter }: { shell: Shell; painter: Painter }): ReactNode {
  const { columns, rows } = useWindowSize();
  const { suspendTerminal } = useApp();
  useInput((input, key) => keysOfInput(input, key).forEach((one) => shell.press(one)));
  usePaste((text) => shell.press({ name: "paste", text }));
  useEffect(() => painter.start(), [columns, rows]);
  shell.host.suspend = async () => {
    painter.stop();
    // The whole group stops, so that the shell also notices when a launcher is our parent.
    await suspendTerminal(() => void process.kill(0, "SIGSTOP"));
    painter.start();
  };
  return null;
}

/** Shows the app until it ends, and gives the terminal back however that happens. */
export async function runScreen(app: App, start?: () => unknown): Promise<number> {
  const { promise: ended, resolve, reject } = Promise.withResolvers<number>();
  const painter = new Painter(process.stdout, (size) => shell.view(size));
  const shell: Shell = new Shell(app, {
    exit: () => resolve(0),
    suspend: () => {},
    repaint: () => painter.repaint(),
    toggleMouse: () => painter.toggleMouse(),
  });
  const crash = (event: Event): void => {
    event.preventDefault();
    reject((event as ErrorEvent).error ?? (event as PromiseRejectionEvent).reason);
  };
  addEventListener("error", crash);
  addEventListener("unhandledrejection", crash);
  if (Deno.build.os !== "windows") {
    for (const [signal, number] of Object.entries(SIGNALS)) {
      process.on(signal, () => resolve(SIGNALLED + number));
    }
    process.on("SIGTSTP", () => shell.attempt(() => shell.host.suspend()));
  }
  app.redraw = () => painter.request();
  const ink = render(<Terminal shell={shell} painter={painter} />, {
    alternateScreen: true,
    stdin: watchingMouse(process.stdin, (event) => shell.point(event)),
    exitOnCtrlC: false,
    interactive: true,
  });
  ink.waitUntilExit().catch(reject);
  if (start) shell.attempt(start);
  try {
    return await ended;
  } finally {
    painter.stop();
    ink.unmount();
    await app.close();
  }
}
