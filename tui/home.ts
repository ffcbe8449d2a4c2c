/** The first screen: a new job, the jobs in this folder, and the examples. */
import { readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { printable } from "../src/base/text.ts";
import { copyExample, EXAMPLES } from "../src/tasks/examples.ts";
import type { App } from "./app.ts";
import { Cursor } from "./cursor.ts";
import { bold, dim, inside, left, listRow, panel, type Size } from "./draw.ts";
import { inspect } from "./opening.ts";
import type { Tab } from "./tab.ts";

interface Item {
  section: string;
  name: string;
  about: string;
  open(): unknown;
}

/** Opens a command file in Setup, whichever program it is for. */
async function edit(app: App, path: string): Promise<void> {
  const [{ guessProgram }, { readText }] = await Promise.all([
    import("../src/anusplin/run_program.ts"),
    import("../src/io/decode.ts"),
  ]);
  const program = await guessProgram(readText(path), { folder: dirname(path) }) ?? "splina";
  await app.show("Setup", { kind: "edit", path, program });
}

function listItems(app: App): Item[] {
  const kinds: [RegExp, string, (name: string) => unknown][] = [
    [/\.(cmd|cmt)$/i, "command file: edit and run", (name) => edit(app, name)],
    [/\.model$/i, "model: inspect", (name) => inspect(app, name)],
    [/\.(csv|tsv)$/i, "table: start a job", (data) => app.show("Setup", { kind: "new", data })],
    [/\.(res|rcv)$/i, "ranked residuals", (name) => inspect(app, name)],
  ];
  const names = readdirSync(".", { withFileTypes: true }).flatMap((entry) => {
    const { name } = entry;
    const isExample = entry.isDirectory() && Object.hasOwn(EXAMPLES, name);
    return [name, ...isExample ? readdirSync(name).map((file) => join(name, file)) : []];
  }).sort();
  const example = async (name: string): Promise<void> => {
    if (
      !names.includes(name) && !await app.confirm(`Copy this example into a new folder, ${name}?`)
    ) return;
    if (!names.includes(name)) copyExample(name, name);
    const { first } = EXAMPLES[name];
    const path = join(name, first);
    await (first.endsWith(".csv")
      ? app.show("Setup", { kind: "new", data: path })
      : edit(app, path));
  };
  return [
    {
      section: "Start",
      name: "New job",
      about: "from a file of stations to a fit and a map",
      open: () => app.show("Setup", { kind: "new" }),
    },
    ...kinds.flatMap(([pattern, about, open]) =>
      names.filter((name) => pattern.test(name)).map((name) => ({
        section: "In this folder",
        name,
        about,
        open: () => open(name),
      }))
    ),
    ...Object.entries(EXAMPLES).map(([name, { about }]) => ({
      section: "Examples",
      name,
      about,
      open: () => example(name),
    })),
  ];
}

export function createHome(app: App): Tab {
  let items = listItems(app);
  const cursor = new Cursor(() => items.length);
  return {
    enter: () => items = listItems(app),
    view(size: Size): string[] {
      const { width, height } = inside(size);
      const visible = cursor.visible(height - 7);
      const rows = visible.flatMap((index, k) => {
        const { section, name, about } = items[index];
        const isFirst = k === 0 || items[index - 1].section !== section;
        return [
          ...isFirst ? ["", bold(section)] : [],
          listRow(` ${left(printable(name), 24)} ${dim(about)}`, width, index === cursor.index),
        ];
      });
      return panel(["Thin plate smoothing splines for climate data.", ...rows], {
        ...size,
        title: "climspline",
        focused: true,
      });
    },
    keys: [{
      keys: ["enter"],
      label: "open",
      help: "Open the selected item",
      run: () => items[cursor.index].open(),
    }, ...cursor.keys("item")],
  };
}
