/**
 * Times climspline, as a whole process, beside whichever peers are installed.
 *
 *     deno task bench [--all] [--no-r] [--no-wasm] [WORKLOAD ...]
 *
 * By default it runs the workloads that have peers. R takes about ten minutes over its four.
 */
import { fileURLToPath } from "node:url";
import { COLUMNS, ROWS } from "./inputs.ts";
import { WORKLOADS } from "./workloads.ts";

const here = (name: string): string => fileURLToPath(new URL(name, import.meta.url));
const DENO = ["run", "-A", "-q", "--config", here("../../deno.json")];
const BACKENDS: Record<string, string>[] = Deno.args.includes("--no-wasm")
  ? [{}]
  : [{}, { CLIMSPLINE_BLAS: "off" }];
/** Shorter runs are repeated, and the best of three counts. */
const LONG_SECONDS = 15;

const folder = Deno.makeTempDirSync({ prefix: "climspline-bench-" });

function run(
  program: string,
  args: string[],
  env: Record<string, string> = {},
): Deno.CommandOutput {
  return new Deno.Command(program, { args, env, cwd: folder }).outputSync();
}

function text(bytes: Uint8Array): string {
  return new TextDecoder().decode(bytes).trim();
}

function timeOurs(
  args: string[],
  env: Record<string, string>,
): { seconds: number; megabytes: number } {
  const preloaded = [...DENO, "--preload", here("peak_memory.ts"), here("../../main.ts"), ...args];
  let seconds = Infinity;
  let megabytes = 0;
  for (let round = 0; round < 3 && (round === 0 || seconds < LONG_SECONDS); round++) {
    const start = performance.now();
    const { success, stderr } = run(Deno.execPath(), preloaded, env);
    if (!success) throw new Error(`climspline ${args.join(" ")} failed:\n${text(stderr)}`);
    seconds = Math.min(seconds, (performance.now() - start) / 1000);
    megabytes = Math.max(megabytes, Number(/peak (\d+)/.exec(text(stderr))?.[1]) / 1024);
  }
  return { seconds, megabytes };
}

/** Undefined where the peer is not installed. */
function timePeer(command: string[], name: string): number | undefined {
  try {
    const { success, stdout } = run(command[0], [
      ...command.slice(1),
      name,
      String(COLUMNS * ROWS),
    ]);
    return success ? Number(text(stdout)) : undefined;
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return undefined;
    throw error;
  }
}

const named = Deno.args.filter((arg) => !arg.startsWith("--"));
const stray = named.find((name) => !WORKLOADS[name]);
if (stray) {
  console.error(
    `There is no workload "${stray}". Choose from: ${Object.keys(WORKLOADS).join(", ")}.`,
  );
  Deno.exit(1);
}
const wanted = named.length
  ? named
  : Object.keys(WORKLOADS).filter((name) => WORKLOADS[name].numpy || Deno.args.includes("--all"));
// Settings that pin an old OpenBLAS to safe kernels would hold back NumPy's own, newer one.
const PYTHON = [
  "env",
  "-u",
  "OPENBLAS_CORETYPE",
  "-u",
  "OPENBLAS_L2_SIZE",
  "python3",
  "-B",
];

try {
  const rates = BACKENDS.map((env) =>
    text(run(Deno.execPath(), [...DENO, here("product_rate.ts")], env).stdout)
  );
  console.log(`Matrix product: ${rates.join("; ")}\n`);
  console.log(
    "| Workload | | Default | WebAssembly only | Peak memory | Share of product rate | NumPy | R |",
  );
  console.log(`|${" --- |".repeat(8)}`);
  const done = new Set<string>();
  for (const name of wanted) {
    const { about, after, flops, numpy, peer, prepare } = WORKLOADS[name];
    if (after && !done.has(after)) timeOurs(WORKLOADS[after].prepare(folder, after), {});
    done.add(after ?? name);
    const args = prepare(folder, name);
    const runs = BACKENDS.map((env) => timeOurs(args, env));
    const short = (x: number): string =>
      Number(x.toPrecision(x < 100 ? 3 : 2)).toLocaleString("en");
    const beside = (seconds?: number): string =>
      seconds
        ? `${short(seconds)} s: ${
          runs.map((ours) => `${short(seconds / ours.seconds)}x`).join(", ")
        }`
        : "";
    const share = (seconds: number, b: number): string =>
      `${Math.round(flops! / seconds / 1e7 / parseFloat(rates[b]))}%`;
    const inR = peer && !Deno.args.includes("--no-r")
      ? beside(timePeer(["Rscript", here("peers.R")], name))
      : "";
    const cells = [
      name,
      about,
      ...[0, 1].map((b) => runs[b] ? `${short(runs[b].seconds)} s` : ""),
      `${Math.round(Math.max(...runs.map(({ megabytes }) => megabytes)))} MB`,
      flops ? runs.map(({ seconds }, b) => share(seconds, b)).join(", ") : "",
      numpy ? beside(timePeer([...PYTHON, here(numpy)], name)) : "",
      inR && `${peer} ${inR}`,
    ];
    console.log(`| ${cells.join(" | ")} |`);
  }
} finally {
  Deno.removeSync(folder, { recursive: true });
}
