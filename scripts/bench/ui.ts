/** Measures the UI on a pseudo-terminal, which util-linux's `script` provides. */
import { join } from "node:path";
import { shellWord } from "../../src/base/text.ts";
import { ownCommand } from "../../src/cluster/slurm.ts";
import { axisOver, dateName, dayOf, stepAt } from "../../src/data/time_axis.ts";
import { saveModel } from "../../src/formats/stored/mod.ts";
import { Outputs } from "../../src/io/output.ts";
import { fitJob } from "../../src/model/kinds.ts";
import { readJob } from "../../src/read/mod.ts";
import { stations, writeTable } from "./inputs.ts";

const QUIET_MS = 200;
/** A key with no answer by then has changed nothing, as an arrow at an edge does, and is left out. */
const PATIENCE_MS = 3000;
const PRESSES = 15;
const STARTS = 7;
const SERIES = { stations: 2000, days: 3650 };
const DOWN = "\x1b[B";
const RIGHT = "\x1b[C";
const LEFT = "\x1b[D";

const folder = Deno.makeTempDirSync();
const [deno, ...own] = ownCommand();
const pause = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));

class Screen implements AsyncDisposable {
  #text = "";
  /** When each chunk came, and its size. */
  #chunks: [time: number, bytes: number][] = [];
  readonly #child: Deno.ChildProcess;
  readonly #keys: WritableStreamDefaultWriter<Uint8Array>;

  constructor(args: string[] = [], [width, height] = [80, 24]) {
    const command = [deno, ...own, ...args].map(shellWord).join(" ");
    this.#child = new Deno.Command("script", {
      args: ["-qec", `stty cols ${width} rows ${height}; exec ${command}`, "/dev/null"],
      env: { LC_ALL: "C.UTF-8", NO_COLOR: "", TERM: "xterm-256color" },
      cwd: folder,
      stdin: "piped",
      stdout: "piped",
    }).spawn();
    this.#keys = this.#child.stdin.getWriter();
    const write = (chunk: Uint8Array): void => {
      this.#text += new TextDecoder().decode(chunk);
      this.#chunks.push([performance.now(), chunk.length]);
    };
    this.#child.stdout.pipeTo(new WritableStream({ write }));
  }

  async shows(text: string): Promise<void> {
    while (!this.#text.includes(text)) await pause(2);
  }

  /** The time to the first byte of the answer, and all the bytes until the screen is quiet. */
  async press(key: string): Promise<[ms: number, bytes: number]> {
    const start = performance.now();
    const chunks: [number, number][] = [];
    this.#chunks = chunks;
    await this.#keys.write(new TextEncoder().encode(key));
    const end = (): number =>
      chunks.length > 0 ? chunks.at(-1)![0] + QUIET_MS : start + PATIENCE_MS;
    while (performance.now() < end()) await pause(10);
    return [(chunks[0]?.[0] ?? NaN) - start, chunks.reduce((sum, [, bytes]) => sum + bytes, 0)];
  }

  /** Presses some keys in turn, over and over, and prints what they cost. */
  async measure(what: string, keys: string[], count = PRESSES): Promise<void> {
    const results: number[][] = [];
    for (let i = 0; i < count; i++) results.push(await this.press(keys[i % keys.length]));
    const answered = results.filter(([ms]) => !Number.isNaN(ms));
    const [times, bytes] = [0, 1].map((k) => answered.map((result) => result[k]));
    console.log(`  ${what}: ${summary(times, "ms")}; ${summary(bytes, "bytes")}`);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#keys.write(new TextEncoder().encode("qy"));
    await this.#child.status;
  }
}

function summary(values: number[], unit: string): string {
  const sorted = values.toSorted((a, b) => a - b).map(Math.round);
  return `median ${sorted[sorted.length >> 1]} ${unit}, worst ${sorted.at(-1)} ${unit}`;
}

async function measureStart(): Promise<void> {
  const starts: number[] = [];
  for (let i = 0; i < STARTS; i++) {
    const start = performance.now();
    await using screen = new Screen();
    await screen.shows("quit");
    starts.push(performance.now() - start);
  }
  console.log(`First screen: ${summary(starts, "ms")}`);
}

async function measureNormals(count: number, more: string[] = []): Promise<void> {
  writeTable(folder, "a.csv", count);
  const fit = "fit a.csv -s lon,lat -c elevation -v m1:m12 -o a.model".split(" ");
  new Deno.Command(deno, { args: [...own, ...fit, ...more], cwd: folder }).outputSync();
  await using screen = new Screen(["inspect", "a.model"]);
  await screen.shows("Nearest");
  console.log(`${count} stations and 12 months, at 80x24:`);
  await screen.measure("moving the selection", [DOWN]);
  await screen.press("2");
  if (more.length === 0) await screen.measure("moving rho", [LEFT]);
}

/** The job is made in memory, as reading it from a table is not what is measured. */
async function writeSeries(): Promise<void> {
  writeTable(folder, "a.csv", SERIES.stations);
  const options = { spline: "lon,lat", covariates: "elevation/1000", values: "m1" };
  const { job } = await readJob(join(folder, "a.csv"), options);
  const rows = stations(SERIES.stations, SERIES.days);
  const dates = Array.from({ length: SERIES.days }, (_, s) => dayOf(2011, 1, 1 + s));
  const measure = { name: "tmax" };
  const [columns, surfaces] = [
    [1, 1, 1000].map((scale, v) => Float64Array.from(rows, (row) => row[v] / scale)),
    dates.map((date, s) => ({
      name: dateName(date, "day"),
      measure,
      step: stepAt(date, "day"),
      values: Float64Array.from(rows, (row) => row[3 + s]),
    })),
  ];
  const position = { x: columns[0], y: columns[1] };
  const fit = fitJob({
    spec: { ...job.spec, time: axisOver(dates, "day"), smoothing: [{ method: "gcv" }] },
    stations: { ...job.stations, columns, position, surfaces },
  });
  using outputs = new Outputs();
  saveModel(outputs, join(folder, "series.model"), fit);
  outputs.commit();
}

async function measureSeries(size: [number, number]): Promise<void> {
  await using screen = new Screen(["inspect", "series.model"], size);
  await screen.shows("Nearest");
  await screen.press("\x0c");
  console.log(`${SERIES.stations} stations and ${SERIES.days} days, at ${size.join("x")}:`);
  await screen.measure("the first visit to each tab and view", ["2", "3", "h", "h", "4", "3"], 6);
  await screen.measure("moving among the stations", [DOWN]);
  await screen.measure("ranking the next day", [RIGHT]);
  await screen.measure("flagging a station, and undoing that", ["F", "u"], 10);
  await screen.press("h");
  await screen.measure("moving in the heat map", [DOWN, RIGHT]);
  await screen.measure("zooming the heat map", ["+", "-"], 10);
  await screen.press("2");
  await screen.measure("moving among the days", [DOWN]);
  await screen.measure("sorting the days", ["s"]);
  await screen.press("/");
  await screen.measure("filtering the days", [..."2015-0", "\x15"], 7);
  await screen.press("\r");
  await screen.measure("moving rho", [LEFT, RIGHT], 10);
  await screen.press("4");
  await screen.measure("moving the map's cursor", [RIGHT]);
  await screen.measure("zooming the map", ["+", "-"], 10);
  await screen.measure("mapping the next day", ["]"]);
}

try {
  await measureStart();
  await measureNormals(2500);
  await measureNormals(1e5, ["--knots", "200"]);
  await writeSeries();
  await measureSeries([80, 24]);
  await measureSeries([200, 60]);
} finally {
  Deno.removeSync(folder, { recursive: true });
}
