/** The Console tab: the REPL, where `model` and `job` are what the other tabs show. */
import { describeStage } from "../../src/base/progress.ts";
import { commonStart } from "../../src/io/path_completion.ts";
import type { Fit } from "../../src/model/model.ts";
import { addToHistory, readHistory, ReplSession } from "../../src/repl/session.ts";
import { isUnfinished } from "../../src/repl/source.ts";
import type { App } from "../app.ts";
import * as draw from "../draw.ts";
import { accent, dim, printable, type Size, type Style } from "../draw.ts";
import type { Binding, Key } from "../keys.ts";
import { Attachment, made } from "../model/script.ts";
import type { Tab } from "../tab.ts";
import { TextInput } from "../widgets/text_input.ts";
import { clickable } from "../widgets/zones.ts";

const MOST_LINES = 5000;
const MOST_CANDIDATES = 60;
const PAGE = 10;
const WHEEL_STEP = 3;
const BAR_WIDTH = 20;
const GREETING = [
  "TypeScript, with the library and math in scope: help() lists the functions.",
  "model and job are what the other tabs show; show(m) opens a model in them.",
  "Alt-1 to Alt-4, or Esc, leave this tab.",
];

/** What has been printed. Lines are broken as they are drawn, so none is cut at any width. */
class Transcript {
  readonly #lines = GREETING.map((text) => ({ text, style: dim }));
  /** How many lines are below the view. */
  scrolled = 0;

  print(text: string, style: Style = draw.plain): void {
    for (const line of text.split("\n")) this.#lines.push({ text: line, style });
    this.#lines.splice(0, this.#lines.length - MOST_LINES);
  }

  scroll(lines: number): void {
    this.scrolled = Math.max(0, this.scrolled + lines);
  }

  view({ width, height }: Size): string[] {
    const shown: string[] = [];
    for (let k = this.#lines.length - 1; k >= 0 && shown.length < height + this.scrolled; k--) {
      const { text, style } = this.#lines[k];
      const isProse = draw.widthOf(text) > width && !text.includes("\x1b");
      shown.unshift(...(isProse ? draw.wrap(text, width) : draw.fold(text, width)).map(style));
    }
    this.scrolled = Math.min(this.scrolled, Math.max(0, shown.length - height));
    return shown.slice(0, shown.length - this.scrolled).slice(-height);
  }
}

/** Its entry among the tabs. */
export function createTab(app: App): Tab {
  const input = new TextInput();
  const transcript = new Transcript();
  const history = readHistory();
  /** The earlier lines of an entry that is not finished. */
  let pending = "";
  let recalled = history.length;
  let width = 76;
  let working = "";
  let given: Fit | undefined;
  let queue = Promise.resolve();
  /** Started by the first entry, as the palette makes this tab just to list its keys. */
  let started: ReplSession | undefined;

  const prompt = (): string => accent(pending ? "… " : "> ");

  async function open(fit: Fit): Promise<void> {
    if (!await app.mayReplaceFit()) return;
    const { inputs = [], dem, nearbyDem } = app.study?.source ?? {};
    const source = { name: "console", inputs, dem, nearbyDem, notices: [], files: {} };
    const recipe = made.model`load(${new Attachment(fit)})`;
    await app.openFit({ fit, source, recipe, isStored: false });
    transcript.print("It is now in tabs 2 to 4.", dim);
  }

  function session(): ReplSession {
    started ??= new ReplSession((notice) => {
      if (notice.kind === "model") {
        open(notice.fit).catch((error) => app.fail(error));
      } else if (notice.kind === "text") {
        transcript.print(notice.text, notice.isWarning ? draw.warn : undefined);
      } else {
        const bar = draw.progressBar(notice.progress.fraction, BAR_WIDTH);
        working = `${bar} ${printable(describeStage(notice.progress))}`;
      }
      app.redraw();
    });
    return started;
  }

  async function evaluate(line: string): Promise<void> {
    transcript.print(prompt() + printable(line));
    const source = pending + line;
    const isCommand = /^\s*\.[a-z]/.test(source);
    pending = !isCommand && isUnfinished(source) ? `${source}\n` : "";
    if (pending) return;
    const fit = given === app.study?.fit ? undefined : app.study?.fit;
    given = app.study?.fit;
    working = dim("Working…");
    const inputs = app.study?.source.inputs;
    const setting = { width, look: app.look, fit, inputs, opensModels: true };
    const error = await session().enter(source, setting);
    if (error !== undefined) transcript.print(error, draw.bad);
  }

  function submit(): Promise<void> {
    const line = input.value;
    if (line.trim() && line !== history.at(-1)) {
      history.push(line);
      addToHistory(line);
    }
    input.value = "";
    recalled = history.length;
    transcript.scrolled = 0;
    queue = queue.then(() => evaluate(line));
    return queue;
  }

  async function complete(): Promise<void> {
    // The worker knows of the model only once it has been given an entry.
    if (given !== app.study?.fit && !session().isBusy) {
      given = app.study?.fit;
      await session().enter("", { width, look: app.look, fit: given, opensModels: true });
    }
    const line = input.value;
    const [candidates, word] = await session().complete(line);
    if (candidates.length === 0 || input.value !== line) return;
    input.value += commonStart(candidates).slice(word.length);
    if (candidates.length > 1 && input.value === line) {
      transcript.print(printable(candidates.slice(0, MOST_CANDIDATES).join("  ")), dim);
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

  function recall(step: number): void {
    recalled = Math.max(0, Math.min(history.length, recalled + step));
    input.value = history[recalled] ?? "";
  }

  function stop(): void {
    if (started?.isBusy) {
      started.interrupt();
    } else if (input.value + pending === "") {
      app.notify("Nothing is running. Ctrl-Q quits, and Esc leaves this tab.");
    } else {
      input.value = "";
      pending = "";
    }
  }

  function view(size: Size): string[] {
    const room = draw.inside(size);
    width = room.width;
    const line = started?.isBusy && !input.value ? working : prompt() + input.view(width - 2);
    const lines = [...transcript.view({ width, height: room.height - 1 }), line];
    const note = transcript.scrolled > 0 ? "↓ more" : "";
    const wheel = (step: number): void => transcript.scroll(-WHEEL_STEP * step);
    return draw.panel(lines, { ...size, title: "Console", note, focused: true })
      .map((row) => clickable(row, { wheel }));
  }

  const keys: Binding[] = [{
    keys: ["ctrl+c"],
    label: () => started?.isBusy ? "stop" : undefined,
    help: "Stop what is running, and pressed twice start afresh; or clear what you have typed",
    when: () => app.job === undefined,
    run: stop,
  }, {
    keys: ["ctrl+d"],
    help: "On an empty line, leave the Console for the Fit tab",
    when: () => input.value === "",
    run: () => app.show("Fit"),
  }, {
    keys: ["enter"],
    label: "run",
    help: "Evaluate the line; fit? gives the help on fit",
    run: submit,
  }, {
    keys: ["tab"],
    label: "complete",
    help: "Complete a name, a property, a column or a path",
    run: () => app.waitFor(complete()),
  }, {
    keys: ["up", "down"],
    shown: "↑↓",
    label: "history",
    help: "Recall earlier lines",
    run: ({ name }) => recall(name === "up" ? -1 : 1),
  }, {
    keys: ["pageup", "pagedown"],
    label: "scroll",
    help: "Scroll the output",
    run: ({ name }) => transcript.scroll(name === "pageup" ? PAGE : -PAGE),
  }];

  function close(): void {
    started?.interrupt();
    started?.close();
  }

  return { view, keys, type, close, isTyping: () => true };
}
