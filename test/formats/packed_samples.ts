/** Zips, tars and workbooks made byte by byte, and what comes out of them. */
import { Buffer } from "node:buffer";
import { crc32, deflateRawSync } from "node:zlib";
import { filesIn } from "../../src/formats/tables/unpack.ts";

/** Little-endian numbers, each as [bytes, value]. */
function fields(...pairs) {
  return Buffer.concat(pairs.map(([size, value]) => {
    const bytes = Buffer.alloc(8);
    bytes.writeBigUInt64LE(BigInt(value));
    return bytes.subarray(0, size);
  }));
}

const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));

/** `members` are [name, content, overrides]. `descriptor` puts the sizes after the data. */
export function zipOf(members, { wide = false, descriptor = false, comment = "" } = {}) {
  const locals = [];
  const entries = [];
  let position = 0;
  for (const [label, text, own = {}] of members) {
    const name = Buffer.from(label);
    const content = Buffer.from(text);
    const { method = 8, flags = 0, size = content.length, checksum = crc32(content) } = own;
    const packed = method === 8 ? deflateRawSync(content) : content;
    const common = fields([2, 45], [2, flags | (descriptor ? 8 : 0)], [2, method], [4, 0]);
    const sizes = fields([4, checksum], [4, packed.length], [4, size]);
    const [before, after] = descriptor
      ? [Buffer.alloc(12), join("PK\x07\x08", sizes)]
      : [sizes, ""];
    const lengths = fields([2, name.length], [2, 0]);
    locals.push(join("PK\x03\x04", common, before, lengths, name, packed, after));
    const extra = wide ? fields([2, 1], [2, 24], [8, size], [8, packed.length], [8, position]) : "";
    entries.push(join(
      "PK\x01\x02-\0",
      common,
      wide ? fields([4, checksum], [8, -1n + 2n ** 64n]) : sizes,
      fields([2, name.length], [2, extra.length], [6, 0], [4, 0]),
      fields([4, wide ? 2 ** 32 - 1 : position]),
      name,
      extra,
    ));
    position += locals.at(-1).length;
  }
  const list = join(...entries);
  const count = members.length;
  const end64 = join(
    "PK\x06\x06",
    fields([8, 44], [4, 45], [8, 0], [8, count], [8, count], [8, list.length], [8, position]),
    "PK\x06\x07",
    fields([4, 0], [8, position + list.length], [4, 1]),
  );
  const end = wide
    ? Buffer.alloc(12, 0xff)
    : fields([2, count], [2, count], [4, list.length], [4, position]);
  const remark = join(fields([2, comment.length]), comment);
  return join(...locals, list, wide ? end64 : "", "PK\x05\x06\0\0\0\0", end, remark);
}

/** `members` are [name, content, type]. */
export function tarOf(members) {
  const blocks = members.flatMap(([name, text, type = "0"]) => {
    const content = Buffer.from(text);
    const header = Buffer.alloc(512);
    header.write(name);
    header.write(content.length.toString(8).padStart(11, "0"), 124);
    header.write(`        ${type}`, 148);
    header.write("ustar\x0000", 257);
    header.write(`${header.reduce((sum, byte) => sum + byte, 0).toString(8)}\0`, 148);
    return [header, content, Buffer.alloc(-content.length & 511)];
  });
  return join(...blocks, Buffer.alloc(1024));
}

/** The members of a workbook of one sheet, whose cells are [address, number]. */
export function workbookParts(cells) {
  const rows = Object.entries(Object.groupBy(cells, ([address]) => address.replace(/\D+/, "")));
  const cellOf = ([address, value]) => `<c r="${address}"><v>${value}</v></c>`;
  const data = rows.map(([row, own]) => `<row r="${row}">${own.map(cellOf).join("")}</row>`);
  const type = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
  const link = `<Relationship Id="a" Type="${type}/worksheet" Target="worksheets/sheet1.xml"/>`;
  const sheet = '<sheet name="Rain" sheetId="1" r:id="a"/>';
  return [
    ["xl/workbook.xml", `<workbook xmlns:r="${type}"><sheets>${sheet}</sheets></workbook>`],
    ["xl/_rels/workbook.xml.rels", `<Relationships>${link}</Relationships>`],
    ["xl/worksheets/sheet1.xml", `<worksheet><sheetData>${data.join("")}</sheetData></worksheet>`],
  ];
}

/** Each file's name within `path`, and its text. A workbook gives its first sheet. */
export async function contentsOf(path) {
  const found = [];
  for await (const { file, chunks, isWorkbook } of filesIn(path)) {
    const bytes = Buffer.concat(await Array.fromAsync(chunks));
    const workbook = isWorkbook && await import("../../src/formats/tables/workbook.ts");
    const text = workbook ? (await workbook.readSheet(bytes, file)).text : bytes.toString();
    found.push([file.slice(path.length + 1), text]);
  }
  return found;
}
