/** The Console tab: the REPL, where `model` and `job` are what the other tabs show. */
import { describeStage } from "../../src/base/progress.ts";
import { printable } from "../../src/base/text.ts";
import { commonStart } from "../../src/io/path_completion.ts";
import type { Fit } from "../../src/model/model.ts";
import { addToHistory, readHistory, ReplSession } from "../../src/repl/session.ts";
import { isUnfinished } from "../../src/repl/source.ts";
import type { App } from "../app.ts";
import {
  accent,
  bad,
  dim,
  inside,
  panel,
  progressBar,
  type Size,
  warn,
  widthOf,
  wrap,
} from "../draw.ts";
import type { Key } from "../keys.ts";
import type { Tab } from "../tab.ts";
import { TextInput } from "../text_input.ts";

const MOST_LINES = 5000;
const GREETING = [
  "TypeScript, with the library and math in scope: help() lists the functions.",
  "model and job are what the other tabs show; show(m) opens a model in them.",
  "Alt-1 to Alt-4, or Esc, leave this tab.",
];

export function createTab(app: App): Tab {
  const input = new TextInput();
  const history = readHistory();
  const lines = GREETING.map(dim);
  let pending = "";
  let recalled = history.length;
  let scrolled = 0;
  let width = 76;
  let working = "";
  let given: Fit | undefined;
  let queue = Promise.resolve();
  const print = (text: string, style = (line: string): string => line): void => {
    lines.push(
      ...text.split("\n").flatMap((line) =>
        widthOf(line) > width && !line.includes("\x1b") ? wrap(line, width) : [line]
      ).map(style),
    );
    lines.splice(0, lines.length - MOST_LINES);
    app.redraw();
  };
  async function open(fit: Fit): Promise<void> {
    if (!await app.mayReplaceFit()) return;
    app.openFit(fit, {
      name: "console",
      inputs: app.study?.source.inputs,
      dem: app.study?.source.dem,
    });
    print("It is now in tabs 2 to 4.", dim);
  }
  const session = new ReplSession((notice) => {
    if (notice.kind === "model") open(notice.fit);
    else if (notice.kind === "text") print(notice.text, notice.isWarning ? warn : undefined);
    else {working = `${progressBar(notice.progress.fraction, 20)} ${
        printable(describeStage(notice.progress))
      }`;}
    app.redraw();
  });

  async function evaluate(line: string): Promise<void> {
    print(accent(pending ? "… " : "> ") + printable(line));
    const source = pending + line;
    pending = !/^\s*\.[a-z]/.test(source) && isUnfinished(source) ? `${source}\n` : "";
    if (pending) return;
    const fit = given === app.fit ? undefined : given = app.fit;
    working = dim("Working…");
    const error = await session.enter(source, {
      width,
      look: app.look,
      fit,
      inputs: app.study?.source.inputs,
      opensModels: true,
    });
    if (error !== undefined) print(error, bad);
  }

  function submit(): Promise<void> {
    const line = input.value;
    if (line.trim() && line !== history.at(-1)) {
      history.push(line);
      addToHistory(line);
    }
    input.value = "";
    recalled = history.length;
    scrolled = 0;
    return queue = queue.then(() => evaluate(line));
  }

  async function complete(): Promise<void> {
    const line = input.value;
    const [candidates, word] = await session.complete(line);
    if (candidates.length === 0 || input.value !== line) return;
    input.value += commonStart(candidates).slice(word.length);
    if (candidates.length > 1 && input.value === line) {
      print(printable(candidates.slice(0, 60).join("  ")), dim);
    }
  }

  function type(key: Key): boolean {
    if (key.name !== "paste") return input.handle(key);
    key.text.split(/\r\n?|\n/).forEach((text, i) => {
      if (i > 0) submit().then(() => app.redraw());
      input.handle({ name: "paste", text });
    });
    return true;
  }

  return {
    type,
    isTyping: () => true,
    close: () => (session.interrupt(), session.close()),
    view(size: Size): string[] {
      const { height } = inside(size);
      const end = lines.length - scrolled;
      width = inside(size).width;
      const prompt = session.isBusy && !input.value
        ? working
        : accent(pending ? "… " : "> ") + input.view(width - 2);
      return panel([...lines.slice(Math.max(0, end - height + 1), end), prompt], {
        ...size,
        title: "Console",
        note: scrolled ? "↓ more" : "",
        focused: true,
      });
    },
    keys: [
      {
        keys: ["ctrl+c"],
        label: "stop",
        help: "Stop what is running; twice, start the session afresh",
        when: () => session.isBusy,
        run: () => session.interrupt(),
      },
      {
        keys: ["ctrl+c"],
        help: "Clear what you have typed",
        when: () => input.value + pending !== "",
        run: () => input.value = pending = "",
      },
      { keys: ["enter"], label: "run", help: "Evaluate the line", run: submit },
      {
        keys: ["tab"],
        label: "complete",
        help: "Complete a name, property or path",
        run: complete,
      },
      {
        keys: ["up", "down"],
        shown: "↑↓",
        label: "history",
        help: "Recall earlier lines",
        run: ({ name }) =>
          input.value = history[
            recalled = Math.max(0, Math.min(history.length, recalled + (name === "up" ? -1 : 1)))
          ] ?? "",
      },
      {
        keys: ["pageup", "pagedown"],
        label: "scroll",
        help: "Scroll the output",
        run: ({ name }) =>
          scrolled = Math.max(
            0,
            Math.min(lines.length - 1, scrolled + (name === "pageup" ? 10 : -10)),
          ),
      },
    ],
  };
}
