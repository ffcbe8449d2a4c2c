import assert from "node:assert/strict";
import { inflateSync } from "node:zlib";
import fc from "fast-check";
import {
  packChunk,
  packedLimit,
  quantumFor,
  roundCells,
} from "../../../src/formats/netcdf/write/packing.ts";

Deno.test("rounding stays within the precision, and keeps zeros, signs and what is no data", () => {
  const values = fc.array(fc.oneof(fc.float(), fc.integer().map((n) => n / 2 ** 28)));
  const precisions = fc.constantFrom(undefined, 0, NaN, 1e-30, 1e-4, 0.25, 0.3, 1000);
  fc.assert(
    fc.property(values, precisions, fc.constantFrom(-9999, 2, 0), (given, precision, noData) => {
      const before = Float32Array.from(given);
      const after = before.slice();
      const counts = roundCells(after, { quantum: quantumFor(precision), noData });
      assert.equal(counts.values, before.filter((value) => !Number.isNaN(value)).length);
      assert.equal(counts.mistaken, before.filter((value) => value === noData).length);
      before.forEach((value, i) => {
        assert.equal(after[i] === noData, Number.isNaN(value) || value === noData);
        if (Number.isNaN(value)) return;
        assert.equal(Math.sign(after[i]), Math.sign(value));
        assert.ok(after[i] === value || Math.abs(after[i] - value) <= precision);
      });
    }),
    { seed: 1, numRuns: 500 },
  );
});

Deno.test("a packed chunk is one zlib stream of its byte planes, whether they are noise or not", () => {
  const fields = [
    () => 0,
    (i) => i % 700 < 300 ? -9999 : 20 + Math.sin(i),
    (i) => 1e4 * Math.sin(i * i) * 10 ** (i * i % 61 - 30),
  ];
  for (const Type of [Float32Array, Float64Array]) {
    for (const length of [1, 4095, 4096, 70001]) {
      for (const field of fields) {
        const cells = Type.from({ length }, (_, i) => field(i));
        const bytes = new Uint8Array(cells.buffer);
        const size = Type.BYTES_PER_ELEMENT;
        const planes = bytes.map((_, i) => bytes[i % length * size + Math.floor(i / length)]);
        const packed = Buffer.concat(packChunk(cells));
        assert.ok(inflateSync(packed).equals(planes));
        assert.ok(packed.length <= packedLimit(bytes.length));
      }
    }
  }
});
