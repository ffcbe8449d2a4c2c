/** Drives the real program in a private tmux server. Waits for the screen, and never sleeps blind. */
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { shellWord } from "../../src/base/text.ts";
import { COMMAND, root } from "./cli.ts";

const NAMED_KEY = /^([CMS]-.+|Enter|Escape|Tab|Space|Up|Down|Left|Right|Home|End)$/;
const BUTTONS = { left: 0, up: 64, down: 65 };

/** The shell command that runs climspline. */
export function climspline(...args) {
  return [...COMMAND, ...args].map(shellWord).join(" ");
}

/** `using ui = new Terminal({ cwd }); ui.start(); await ui.waitFor("New job"); ui.press("Enter")` */
export class Terminal {
  #folder = mkdtempSync(join(tmpdir(), "climspline-tmux-"));
  pressed = 0;

  /** Opens a plain shell, so that a test can also see what the program leaves behind. */
  constructor({ cwd = root, width = 80, height = 24, env = {} } = {}) {
    const variables = {
      LANG: "C.UTF-8",
      LC_ALL: "",
      NO_COLOR: "",
      TERM: "tmux-256color",
      PS1: "$ ",
      HISTFILE: "",
      XDG_STATE_HOME: this.#folder,
      ...env,
    };
    this.tmux(
      ...["new-session", "-d", "-x", width, "-y", height, "-c", cwd, "env"],
      ...Object.entries(variables).map(([name, value]) => `${name}=${value}`),
      ...["bash", "--norc", "--noprofile", ";", "set", "-g", "status", "off"],
    );
    this.resize(width, height);
  }

  tmux(...args) {
    const server = ["-u", "-f", "/dev/null", "-S", join(this.#folder, "socket")];
    const { status, stdout, stderr } = spawnSync("tmux", [...server, ...args.map(String)], {
      encoding: "utf8",
      env: { ...process.env, TMUX: "" },
    });
    if (status !== 0) throw new Error(`tmux ${args.join(" ")}: ${stderr}`);
    return stdout;
  }

  /** Runs climspline with these arguments. When it ends, the shell prints "exit 0" or the like. */
  start(...args) {
    this.run(`clear; ${climspline(...args)}; echo "exit $?"`);
  }

  run(command) {
    this.type(command);
    this.press("Enter");
  }

  /** Keys by their tmux names: "Enter", "Escape", "Down", "C-c", "M-2", "q". */
  press(...keys) {
    this.tmux("send-keys", ...keys);
  }

  /** Presses keys, then gives the screen once it shows what is wanted. It counts them in `pressed`. */
  step(keys, wanted) {
    for (const key of [keys].flat()) this.pressed += NAMED_KEY.test(key) ? 1 : key.length;
    this.press(...[keys].flat());
    return this.waitFor(wanted);
  }

  /** Presses Escape, and waits for some text to go. A key too soon after it would be read as Alt. */
  escape(gone) {
    return this.step("Escape", (screen) => !screen.includes(gone));
  }

  /** Clicks on the first place where the screen has some text; or turns the wheel there. */
  mouse(text, button = "left") {
    const lines = this.screen().split("\n");
    const row = lines.findIndex((line) => line.includes(text));
    if (row < 0) throw new Error(`There is no ${text} to point at:\n${lines.join("\n")}`);
    const place = `${BUTTONS[button]};${lines[row].indexOf(text) + 1};${row + 1}`;
    this.type(`\x1b[<${place}M${button === "left" ? `\x1b[<${place}m` : ""}`);
  }

  type(text) {
    this.tmux("send-keys", "-l", "--", text.replace(/;$/, "\\;"));
  }

  resize(width, height) {
    this.tmux("resize-window", "-x", width, "-y", height);
  }

  screen({ styles = false } = {}) {
    return this.tmux("capture-pane", "-p", ...styles ? ["-e"] : []);
  }

  /** Returns the screen once it holds a string, matches a pattern, or satisfies a function. */
  async waitFor(wanted, seconds = 60) {
    const holds = typeof wanted === "function"
      ? wanted
      : (screen) => typeof wanted === "string" ? screen.includes(wanted) : wanted.test(screen);
    for (const end = Date.now() + 1000 * seconds;;) {
      const screen = this.screen();
      if (holds(screen)) return screen;
      if (Date.now() > end) throw new Error(`Never saw ${wanted} on this screen:\n${screen}`);
      await new Promise((resolve) => setTimeout(resolve, 30));
    }
  }

  [Symbol.dispose]() {
    this.tmux("kill-server");
    rmSync(this.#folder, { recursive: true, force: true });
  }
}
