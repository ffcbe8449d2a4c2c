/** The first screen: a new job, what is in this folder, and the examples. */
import { readdirSync } from "node:fs";
import { dirname, extname, join } from "node:path";
import { copyExample, EXAMPLES } from "../src/tasks/examples.ts";
import type { App } from "./app.ts";
import { bold, dim, inside, left, listRow, panel, printable, type Size } from "./draw.ts";
import { inspect } from "./model/opening.ts";
import type { Tab } from "./tab.ts";
import { Cursor } from "./widgets/cursor.ts";

interface Item {
  section: string;
  name: string;
  about: string;
  open(): unknown;
}

const FOLDER = "In this folder";
const NAME_WIDTH = 24;
/** Files of these kinds come one for each station, so they are offered together. */
const STATION_FILES = /\.(dly|op)(\.gz)?$/i;
/** So are tables, when there are at least this many with one ending. */
const MANY_TABLES = 4;
const TABLES = /\.(csv|tsv|xlsx|zip|tar|tgz)(\.gz)?$/i;

/** Opens a command file in Setup, whichever program it is for. */
async function edit(app: App, path: string): Promise<void> {
  const [{ guessProgram }, { readText }] = await app.waitFor(Promise.all([
    import("../src/anusplin/run_program.ts"),
    import("../src/io/decode.ts"),
  ]));
  const guess = guessProgram(readText(path), { folder: dirname(path) });
  await app.show("Setup", { kind: "edit", path, program: await app.waitFor(guess) ?? "splina" });
}

/** The working folder's names, and those in any example that has been copied to it. */
function namesHere(): string[] {
  const namesOf = (name: string, isFolder: boolean): string[] => {
    const isExample = isFolder && Object.hasOwn(EXAMPLES, name);
    return [name, ...isExample ? readdirSync(name).map((file) => join(name, file)) : []];
  };
  const entries = readdirSync(".", { withFileTypes: true });
  return entries.flatMap((entry) => namesOf(entry.name, entry.isDirectory())).sort();
}

/** A pattern for each set of files that are likely to be parts of one job. */
function patternsFor(names: string[]): string[] {
  const endingOf = (name: string): string => /(\.\w+)?\.gz$/i.exec(name)?.[0] ?? extname(name);
  const data = names.filter((name) => STATION_FILES.test(name) || TABLES.test(name));
  const sets = Map.groupBy(data, (name) => join(dirname(name), `*${endingOf(name)}`));
  return [...sets]
    .filter(([pattern, { length }]) => STATION_FILES.test(pattern) || length >= MANY_TABLES)
    .map(([pattern]) => pattern);
}

function itemsHere(app: App, names: string[]): Item[] {
  const start = (data: string): unknown => app.show("Setup", { kind: "new", data });
  const look = (name: string): unknown => inspect(app, name);
  const ending = (pattern: RegExp): string[] => names.filter((name) => pattern.test(name));
  const kinds: [string[], string, (name: string) => unknown][] = [
    [ending(/\.(cmd|cmt)$/i), "command file: edit and run", (name) => edit(app, name)],
    [ending(/\.model$/i), "model: inspect", look],
    [patternsFor(names), "all these files: start a job", start],
    [ending(TABLES), "table: start a job", start],
    [ending(/\.(res|rcv)$/i), "ranked residuals", look],
    [ending(/\.log$/i), "log: its ranked residuals, or its text", look],
  ];
  return kinds.flatMap(([found, about, open]) =>
    found.map((name) => ({ section: FOLDER, name, about, open: () => open(name) }))
  );
}

async function openExample(app: App, name: string, isHere: boolean): Promise<void> {
  if (!isHere) {
    if (!await app.confirm(`Copy this example into a new folder, ${name}?`)) return;
    copyExample(name, name);
  }
  const path = join(name, EXAMPLES[name].first);
  await (path.endsWith(".csv") ? app.show("Setup", { kind: "new", data: path }) : edit(app, path));
}

function listItems(app: App): Item[] {
  const names = namesHere();
  const program = (name: string, about: string, program?: string): Item => {
    const open = (): unknown => app.show("Setup", { kind: "program", program });
    return { section: "A new command file", name, about, open };
  };
  return [
    {
      section: "Start",
      name: "New job",
      about: "from files of stations to a fit and a grid",
      open: () => app.show("Setup", { kind: "new" }),
    },
    ...itemsHere(app, names),
    program("SELNOT, then SPLINB", "choose knots, and fit on them", "selnot"),
    program("SPLINB", "fit on knots that you have", "splinb"),
    program("Any program", "SPLINA, LAPGRD, LAPPNT and the rest"),
    ...Object.entries(EXAMPLES).map(([name, { about }]) => ({
      section: "Examples",
      name,
      about,
      open: () => openExample(app, name, names.includes(name)),
    })),
  ];
}

/** It is drawn and takes keys as a tab does. */
export function createHome(app: App): Tab {
  let items = listItems(app);
  const cursor = new Cursor(() => items.length);
  const open = (): unknown => items[cursor.index].open();

  function view(size: Size): string[] {
    const { width, height } = inside(size);
    const sections = new Set(items.map(({ section }) => section)).size;
    const isRoomy = items.length + 2 * sections < height;
    const rows = cursor.visible(height - 1 - sections * (isRoomy ? 2 : 1)).flatMap((index, k) => {
      const { section, name, about } = items[index];
      const isFirst = k === 0 || items[index - 1].section !== section;
      const text = ` ${left(printable(name), NAME_WIDTH)} ${dim(about)}`;
      const row = cursor.clickable(listRow(text, width, index === cursor.index), index, open);
      return isFirst ? [...isRoomy ? [""] : [], bold(section), row] : [row];
    });
    const lines = ["Thin plate smoothing splines for climate data.", ...rows];
    return panel(lines, { ...size, title: "climspline", note: cursor.note, focused: true });
  }

  return {
    enter: () => items = listItems(app),
    view,
    keys: [
      { keys: ["enter"], label: "open", help: "Open the selected item", run: open },
      ...cursor.keys("item"),
    ],
  };
}
