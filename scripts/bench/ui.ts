/** Measures the UI on a pseudo-terminal of 80 by 24, which util-linux's `script` provides. */
import { shellWord } from "../../src/base/text.ts";
import { ownCommand } from "../../src/cluster/slurm.ts";
import { writeTable } from "./inputs.ts";

const folder = Deno.makeTempDirSync();
const [deno, ...own] = ownCommand();
const QUIET_MS = 150;

class Screen implements AsyncDisposable {
  #text = "";
  /** When each chunk came, and its size. */
  #chunks: [time: number, bytes: number][] = [];
  readonly #child: Deno.ChildProcess;
  readonly #keys: WritableStreamDefaultWriter<Uint8Array>;

  constructor(...args: string[]) {
    const line = `stty cols 80 rows 24; exec ${[deno, ...own, ...args].map(shellWord).join(" ")}`;
    const env = { LC_ALL: "C.UTF-8", NO_COLOR: "", TERM: "xterm-256color" };
    this.#child = new Deno.Command("script", {
      args: ["-qec", line, "/dev/null"],
      env,
      cwd: folder,
      stdin: "piped",
      stdout: "piped",
    }).spawn();
    this.#keys = this.#child.stdin.getWriter();
    this.#child.stdout.pipeTo(
      new WritableStream({
        write: (chunk): void => {
          this.#text += new TextDecoder().decode(chunk);
          this.#chunks.push([performance.now(), chunk.length]);
        },
      }),
    );
  }

  async shows(text: string): Promise<void> {
    while (!this.#text.includes(text)) await new Promise((resolve) => setTimeout(resolve, 2));
  }

  /** The time to the first byte of the answer, and all the bytes until the screen is quiet. */
  async press(key: string): Promise<[ms: number, bytes: number]> {
    const start = performance.now();
    const chunks: [number, number][] = this.#chunks = [];
    await this.#keys.write(new TextEncoder().encode(key));
    while (performance.now() - (chunks.at(-1)?.[0] ?? Infinity) < QUIET_MS) {
      await new Promise((resolve) => setTimeout(resolve, 10));
    }
    return [chunks[0][0] - start, chunks.reduce((sum, [, bytes]) => sum + bytes, 0)];
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#keys.write(new TextEncoder().encode("q"));
    await this.#child.status;
  }
}

function summary(values: number[], unit: string): string {
  const sorted = values.toSorted((a, b) => a - b);
  return `median ${Math.round(sorted[sorted.length >> 1])} ${unit}, worst ${
    Math.round(sorted.at(-1)!)
  } ${unit}`;
}

async function repeat(screen: Screen, key: string): Promise<number[][]> {
  const results: number[][] = [];
  for (let i = 0; i < 15; i++) results.push(await screen.press(key));
  return [0, 1].map((k) => results.map((result) => result[k]));
}

const starts: number[] = [];
for (let i = 0; i < 7; i++) {
  const start = performance.now();
  await using screen = new Screen();
  await screen.shows("quit");
  starts.push(performance.now() - start);
}
console.log(`First screen: ${summary(starts, "ms")}`);

for (const [count, more] of [[2500, []], [1e5, ["--knots", "200"]]] as const) {
  writeTable(folder, "a.csv", count);
  const fit = "fit a.csv -s lon,lat -c elevation -v m1:m12 -o a.model".split(" ");
  new Deno.Command(deno, { args: [...own, ...fit, ...more], cwd: folder }).outputSync();
  await using screen = new Screen("inspect", "a.model");
  await screen.shows("Nearest");
  const [times, bytes] = await repeat(screen, "j");
  console.log(
    `${count} stations, moving the selection: ${summary(times, "ms")}; ${summary(bytes, "bytes")}`,
  );
  if (count > 2500) continue;
  await screen.press("2");
  console.log(
    `${count} stations, moving rho: ${summary((await repeat(screen, "\x1b[D"))[0], "ms")}`,
  );
}
Deno.removeSync(folder, { recursive: true });
