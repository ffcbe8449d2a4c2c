/** The only part that knows Ink: it shows the shell's lines and feeds it keys. */
import process from "node:process";
import { Box, render, Text, useApp, useInput, usePaste, useWindowSize } from "ink";
import { type ReactNode, useEffect, useReducer } from "react";
import type { App } from "../app.ts";
import { keysOfInput } from "../keys.ts";
import { sendingChanges } from "./changes.ts";
import { Shell } from "./shell.ts";

const SIGNALS = { SIGHUP: 1, SIGINT: 2, SIGQUIT: 3, SIGTERM: 15 } as const;

function Screen({ shell }: { shell: Shell }): ReactNode {
  const { columns, rows } = useWindowSize();
  const { suspendTerminal } = useApp();
  const [, redraw] = useReducer((frame: number) => frame + 1, 0);
  useInput((input, key) => keysOfInput(input, key).forEach((one) => shell.press(one)));
  usePaste((text) => shell.press({ name: "paste", text }));
  useEffect(() => {
    shell.app.redraw = redraw;
    // The whole group stops, so that the shell also notices when a launcher is our parent.
    shell.host.suspend = () => suspendTerminal(() => void process.kill(0, "SIGSTOP"));
    redraw();
  }, []);
  return (
    <Box flexDirection="column">
      {shell.view({ width: columns, height: rows }).map((line, row) => (
        <Text key={row} wrap="truncate">{line}</Text>
      ))}
    </Box>
  );
}

/** Shows the app until it ends, and gives the terminal back however that happens. */
export async function runScreen(app: App, start?: () => unknown): Promise<number> {
  const { promise: ended, resolve, reject } = Promise.withResolvers<number>();
  const shell = new Shell(app, { exit: () => resolve(0), suspend: () => {} });
  const crash = (event: Event): void => {
    event.preventDefault();
    reject((event as ErrorEvent).error ?? (event as PromiseRejectionEvent).reason);
  };
  addEventListener("error", crash);
  addEventListener("unhandledrejection", crash);
  if (Deno.build.os !== "windows") {
    for (const [signal, number] of Object.entries(SIGNALS)) {
      process.on(signal, () => resolve(128 + number));
    }
    process.on("SIGTSTP", () => shell.attempt(() => shell.host.suspend()));
  }
  const terminal = sendingChanges(process.stdout);
  const ink = render(<Screen shell={shell} />, {
    alternateScreen: true,
    // Whole frames, which the terminal below cuts down to the cells that changed.
    debug: true,
    stdout: terminal,
    exitOnCtrlC: false,
    interactive: true,
  });
  ink.waitUntilExit().catch(reject);
  if (start) shell.attempt(start);
  try {
    return await ended;
  } finally {
    app.redraw = () => {};
    ink.unmount();
    await app.close();
  }
}
