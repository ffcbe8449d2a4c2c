/**
 * Cuts and garbles a sample, again and again. CLIMSPLINE_DAMAGE=20 makes twenty times as many
 * cases, from another seed.
 */
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import fc from "fast-check";
import { InputError } from "../../../src/base/errors.ts";

const TIMES = Number(Deno.env.get("CLIMSPLINE_DAMAGE") ?? 1);
/** No sample has a hundredth of this. Memory that is reserved but never touched counts too. */
const MOST_BYTES_TAKEN = 2e8;
/** What most often breaks a count or a position. */
const EXTREMES = [[0], [1], [0x7f], [0x80], [0xff], [0, 0, 0, 0], [0xff, 0xff, 0xff, 0xff]];

/** Headers and directories are at the ends, so most edits go there. */
function editsOf(length) {
  const near = (reach) => fc.nat(Math.min(length, reach) - 1);
  const at = fc.noBias(fc.oneof(
    near(length),
    near(length),
    near(32),
    near(400),
    near(400).map((back) => length - 1 - back),
  ));
  const bytes = fc.oneof(
    fc.constantFrom(...EXTREMES),
    fc.uint8Array({ minLength: 1, maxLength: 3 }),
  );
  const kind = fc.constantFrom("set", "set", "set", "set", "flip", "flip", "cut", "drop", "add");
  return fc.array(fc.record({ kind, at, bytes }), { minLength: 1, maxLength: 3 });
}

function edited(sample, { kind, at, bytes }) {
  const before = sample.subarray(0, at);
  if (kind === "cut") return before;
  const put = kind === "flip" ? [sample[at] ^ 1 << bytes[0] % 8] : bytes;
  const after = sample.subarray(kind === "add" ? at : at + put.length);
  return Buffer.concat([before, Buffer.from(kind === "drop" ? [] : put), after]);
}

function memoryInUse() {
  const { external, heapUsed } = Deno.memoryUsage();
  return external + heapUsed;
}

/**
 * `read` must refuse the damaged file by name, or read it. What it gives is handed to `check`, with
 * what it gave for the whole file.
 */
export async function damage(path, read, { runs = 100, check = () => {} } = {}) {
  const sample = Deno.readFileSync(path);
  const whole = await read();
  const property = fc.asyncProperty(editsOf(sample.length), async (edits) => {
    Deno.writeFileSync(path, edits.reduce(edited, sample));
    const before = memoryInUse();
    try {
      check(await read(), whole);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      assert.ok(error.file, `No file is named: ${error.message}`);
    }
    assert.ok(memoryInUse() - before < MOST_BYTES_TAKEN, "It took too much memory");
  });
  try {
    await fc.assert(property, { seed: TIMES, numRuns: runs * TIMES, endOnFailure: true });
  } catch (error) {
    throw new Error(`${path}: ${error.message}`, { cause: error.cause });
  } finally {
    Deno.writeFileSync(path, sample);
  }
}
