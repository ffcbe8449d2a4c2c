/** The keys that move between tabs, and those for the program as a whole. */
import type { App } from "../app.ts";
import type { Binding, Key } from "../keys.ts";
import { TAB_NAMES } from "../tabs.ts";

/** What the shell needs of the terminal. */
export interface TerminalHost {
  exit(): void;
  suspend(): unknown;
  repaint(): void;
  /** Returns whether the UI now has the mouse. */
  toggleMouse(): boolean;
}

/** What the shell itself does. */
export interface ShellCommands {
  home(): unknown;
  help(): unknown;
  palette(): unknown;
}

async function quit(app: App, host: TerminalHost): Promise<void> {
  const lost = [...app.unsaved(), ...app.job ? ["the running job"] : []];
  if (lost.length === 0 || await app.confirm(`Quit, and lose ${lost.join(", and ")}?`)) host.exit();
}

/** Those that work in a dialog too. */
export function terminalKeys(host: TerminalHost): Binding[] {
  return [{ keys: ["ctrl+l"], help: "Draw the screen again", run: () => host.repaint() }, {
    keys: ["ctrl+z"],
    help: "Suspend; fg resumes",
    blocked: () => Deno.build.os === "windows" ? "Windows cannot suspend a program." : undefined,
    run: () => host.suspend(),
  }];
}

/** Those that work on every tab, with a model or without. */
export function shellKeys(app: App, host: TerminalHost, commands: ShellCommands): Binding[] {
  const digits = TAB_NAMES.map((_, index) => String(index + 1));
  const go = ({ name }: Key): unknown => app.show(TAB_NAMES[Number(name.at(-1)) - 1]);
  const toggleMouse = (): void =>
    app.notify(
      host.toggleMouse() ? "The mouse selects rows again." : "The mouse now selects text.",
    );
  return [{
    keys: ["ctrl+c"],
    label: "cancel",
    help: "Cancel the running job, and keep the work",
    when: () => app.job !== undefined,
    run: () => app.cancel(),
  }, {
    keys: digits,
    shown: "1-5",
    help: "Go to a tab",
    each: Object.fromEntries(TAB_NAMES.map((name, index) => [index + 1, `Go to ${name}`])),
    run: go,
  }, {
    keys: digits.map((digit) => `alt+${digit}`),
    shown: "Alt-1-5",
    help: "Go to a tab, even while typing",
    each: {},
    run: go,
  }, {
    keys: ["esc"],
    help: "Go back, and at last to the home screen",
    blocked: () => app.current ? undefined : "This is the home screen; q quits.",
    run: commands.home,
  }, {
    keys: [":", "ctrl+p"],
    label: "more",
    help: "Find any command by name, in the palette",
    each: {},
    run: commands.palette,
  }, {
    keys: ["?", "alt+?"],
    label: "keys",
    help: "List the keys",
    run: commands.help,
  }, {
    keys: ["q", "ctrl+q", "ctrl+c"],
    label: "quit",
    help: "Quit, asking first if something is unsaved",
    run: () => quit(app, host),
  }, {
    keys: [],
    help: "Leave the mouse to the terminal, for copying text, or take it back",
    run: toggleMouse,
  }];
}
