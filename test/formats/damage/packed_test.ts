import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { Folder } from "../../support/cli.ts";
import { contentsOf, tarOf, workbookParts, zipOf } from "../packed_samples.ts";
import { damage } from "./damage.ts";

const TEXT = Array.from({ length: 150 }, (_, i) => `S${i},${i * i % 97}\n`).join("");
const MEMBERS = [["a.csv", TEXT], ["b.csv", "x,y\n1,2\n"], ["c.csv.gz", gzipSync(TEXT)]];
const PARTS = workbookParts([["A1", 1], ["B1", 2.5], ["A2", 3], ["C3", 4]]);

const SAMPLES = {
  zip: zipOf([...MEMBERS, ["d.csv", "z\n5\n", { method: 0 }]]),
  "Zip64": zipOf(MEMBERS, { wide: true, descriptor: true }),
  "zip in a zip": zipOf([["a.zip", zipOf(MEMBERS), { method: 0 }], MEMBERS[1]]),
  gzip: gzipSync(TEXT),
  "gzipped tar": gzipSync(tarOf(MEMBERS)),
  workbook: zipOf(PARTS),
};

for (const [kind, bytes] of Object.entries(SAMPLES)) {
  Deno.test(`a damaged ${kind} is refused, or gives just what it held`, async () => {
    using folder = new Folder();
    const path = folder.write("sample", bytes);
    const check = (found, whole) => {
      // One that has lost its first bytes is handed on as it is, to be refused as text.
      const isAsItIs = found[0]?.[1] === folder.text("sample");
      if (!isAsItIs) assert.deepEqual(found, whole);
    };
    await damage(path, () => contentsOf(path), { check });
  });
}

Deno.test("a damaged tar, which has no checksum of its files, is refused or read", async () => {
  using folder = new Folder();
  const path = folder.write("sample", tarOf(MEMBERS));
  await damage(path, () => contentsOf(path));
});

Deno.test("a sound workbook with a damaged part is refused or read", async () => {
  using folder = new Folder();
  for (const [name, text] of PARTS) {
    const read = () => {
      const parts = PARTS.map((part) => part[0] === name ? [name, folder.bytes("part")] : part);
      return contentsOf(folder.write("a.xlsx", zipOf(parts)));
    };
    await damage(folder.write("part", text), read, { runs: 40 });
  }
});
