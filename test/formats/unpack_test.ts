import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import { filesIn } from "../../src/formats/tables/unpack.ts";
import { Folder, testWith } from "../support/cli.ts";
import { tidied } from "../support/tables.ts";
import { SAMPLES } from "./archive_samples.ts";
import { contentsOf, tarOf, workbookParts, zipOf } from "./packed_samples.ts";
import { raw, refusal } from "./support.ts";

const TEXT = "lon,lat,rain\n" + "1,2,3\n".repeat(200);
const BOTH = [["a.csv", TEXT], ["in/b.csv", "x\n"]];

async function unpacked(bytes) {
  using folder = new Folder();
  return await contentsOf(folder.write("all", bytes));
}

Deno.test("a zip is read with Zip64, data descriptors, stored members or a comment", async () => {
  const members = [BOTH[0], ["in/", ""], [...BOTH[1], { method: 0 }], ["__MACOSX/a.csv", "?"]];
  for (const options of [{}, { wide: true }, { descriptor: true }, { comment: "PK" }]) {
    assert.deepEqual(await unpacked(zipOf(members, options)), BOTH);
  }
  assert.deepEqual(await unpacked(zipOf([])), []);
});

testWith("zip", "Info-ZIP's Zip64, streamed, bzip2, encrypted and split files", async () => {
  using folder = new Folder();
  BOTH.forEach(([name, text]) => folder.write(name, text));
  for (const command of ["zip -fz z.zip a.csv in/b.csv", "zip - a.csv in/b.csv | cat > z.zip"]) {
    folder.tool("sh", "-c", command);
    assert.deepEqual(await contentsOf(folder.at("z.zip")), BOTH);
  }
  folder.write("long.csv", TEXT.repeat(100));
  const refused = [["-Z bzip2", /by bzip2/], ["-P word", /encrypted/], [
    "-0 -s 64k",
    /it again|part/,
  ]];
  for (const [i, [options, pattern]] of refused.entries()) {
    folder.tool("zip", ...options.split(" "), `${i}.zip`, "long.csv");
    if (i < 2) await assert.rejects(contentsOf(folder.at(`${i}.zip`)), refusal(pattern));
    else await assert.rejects(contentsOf(folder.at(`${i}.z01`)), refusal(pattern));
  }
});

Deno.test("archives may be inside one another, and a large inner zip goes through a file", async () => {
  const inner = zipOf([["a.csv.gz", gzipSync(TEXT)]]);
  const outer = gzipSync(tarOf([["b.zip", zipOf([["c.zip", inner]])]]));
  assert.deepEqual(await unpacked(outer), [["b.zip/c.zip/a.csv.gz", TEXT]]);
  const large = zipOf([[".padding", Buffer.alloc(17e6), { method: 0 }], ...BOTH]);
  assert.deepEqual(await unpacked(gzipSync(large, { level: 1 })), BOTH);
});

Deno.test("a zip's names may be in UTF-8, or in a DOS, Chinese or Japanese code page", async () => {
  const names = [
    ["Zürich", "Zürich", { flags: 1 << 11 }],
    ["Zürich", "Zürich"],
    [raw("Z\x81rich"), "Zürich"],
    [raw("\xb1\xb1\xbe\xa9"), "北京"],
    [raw("\x93\x8c\x8b\x9e"), "東京"],
    ["in\\a", "in/a"],
  ];
  const found = await unpacked(zipOf(names.map(([name, , own]) => [name, "x", own])));
  assert.deepEqual(found.map(([name]) => name), names.map(([, name]) => name));
});

Deno.test("a zip's member is refused by name, with what was found", async () => {
  const faults = [
    [{ method: 9 }, /a\.csv: .*by Deflate64.*7-Zip/],
    [{ method: 77 }, /by method 77/],
    [{ flags: 1 }, /a\.csv: .*encrypted.*password/],
    [{ checksum: 5 }, /a\.csv: .*checksum/],
    [{ size: 10 }, /more than its stated size/],
    [{ size: 5e9 }, /so large a table/],
  ];
  for (const [own, pattern] of faults) {
    const zip = zipOf([["a.csv", TEXT.repeat(1000), own]], { wide: true });
    await assert.rejects(unpacked(zip), refusal(pattern));
  }
});

Deno.test("a member is inflated only as it is read", async () => {
  using folder = new Folder();
  const path = folder.write("a.zip", zipOf([["a.csv", Buffer.alloc(4e7, "1\n"), { checksum: 5 }]]));
  for await (const { chunks, size } of filesIn(path)) {
    assert.equal(size, 4e7);
    assert.equal((await chunks.next()).value.length, 2 ** 20);
    break;
  }
});

Deno.test("a damaged member does not pass for an archive's documentation", async () => {
  const dly = SAMPLES["ZZC00000001.dly"];
  const text = (Array.isArray(dly) ? dly.join("\n") : dly) + "\n";
  const zip = zipOf([["a.dly", text], ["b.dly", text.repeat(3000), { checksum: 5 }]]);
  await assert.rejects(tidied({ "all.zip": zip }), refusal(/b\.dly: .*checksum/));
  const spoilt = zipOf([["a.dly", text], ["b.dly", "\0\0\0\0".repeat(6e5), { checksum: 5 }]]);
  await assert.rejects(tidied({ "all.zip": spoilt }), refusal(/b\.dly: .*checksum/));
});

Deno.test("a tar has long names, and is refused if it has lost its end or its checksum", async () => {
  const long = `${"folder/".repeat(20)}a.csv`;
  for (const naming of [["@", `${long}\0`, "L"], ["@", `155 path=${long}\n`, "x"]]) {
    assert.deepEqual(await unpacked(tarOf([naming, ...BOTH])), [[long, TEXT], BOTH[1]]);
  }
  await assert.rejects(unpacked(tarOf(BOTH).subarray(0, 2048)), refusal(/tar.*cut short/));
  const packed = gzipSync(Buffer.concat([tarOf(BOTH), Buffer.alloc(3e6)]));
  packed[packed.length - 6] ^= 1;
  await assert.rejects(unpacked(packed), refusal(/gzip.*damaged/));
});

Deno.test("a workbook is bounded by what it unpacks to, and by the cells that it spans", async () => {
  const parts = workbookParts([["A1", 1], ["B1", 2.5], ["B2", 4]]);
  assert.deepEqual(await unpacked(zipOf(parts, { wide: true })), [["", "1,2.5\n,4\n"]]);
  const faults = [
    [[...parts, ["xl/a.xml", "<a/>", { size: 6e8 }]], /unpacks to 600 MB.*as CSV/],
    [[...parts, ["xl/a.xml", " ".repeat(1e6), { size: 9 }]], /more than its stated size/],
    [[...parts.slice(0, 2), [...parts[2], { checksum: 5 }]], /checksum/],
    [workbookParts([["A1", 1], ["XFD1048576", 2]]), /span 17179869184 cells/],
    [workbookParts([["A4000000000", 1]]), /row past 1048576/],
  ];
  for (const [members, pattern] of faults) {
    await assert.rejects(unpacked(zipOf(members)), refusal(pattern));
  }
});
