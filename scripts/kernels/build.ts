/**
 * Compiles src/linalg/kernels/*.as (AssemblyScript) to src/linalg/kernels.wasm.
 * With --check it writes nothing, and fails if the committed file differs.
 */
import { Buffer } from "node:buffer";
import { basename } from "node:path";
import asc from "assemblyscript/asc";

const SOURCES = new URL("../../src/linalg/kernels/", import.meta.url);
const TARGET = new URL("../../src/linalg/kernels.wasm", import.meta.url);
const ENTRIES = ["product.ts", "vector.ts", "band.ts", "radial.ts", "secular.ts", "small.ts"];
const OPTIONS = "-O3 --noAssert --runtime stub --enable simd,relaxed-simd,threads --importMemory " +
  "--noExportMemory --sharedMemory --initialMemory 1 --maximumMemory 65536 --outFile kernels.wasm";

/** The compiler asks for .ts files; ours end in .as so that Deno's tools leave them alone. */
function readSource(name: string): string | null {
  if (!name.endsWith(".ts")) return null;
  return Deno.readTextFileSync(new URL(basename(name, ".ts") + ".as", SOURCES));
}

let built: Uint8Array = new Uint8Array();
const { error, stderr } = await asc.main([...ENTRIES, ...OPTIONS.split(" ")], {
  readFile: readSource,
  writeFile: (_name: string, contents: Uint8Array | string): void => {
    if (typeof contents !== "string") built = contents;
  },
  listFiles: (): string[] => [],
});
if (error) {
  console.error(stderr.toString());
  Deno.exit(1);
}
if (!Deno.args.includes("--check")) {
  Deno.writeFileSync(TARGET, built);
} else if (Buffer.compare(built, Deno.readFileSync(TARGET)) !== 0) {
  console.error("kernels.wasm does not match its source: run `deno task kernels` and commit it.");
  Deno.exit(1);
}
