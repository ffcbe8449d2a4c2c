/** Small shapefiles written from the format's description, and ways to damage any sample. */
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import fc from "fast-check";
import { InputError } from "../../../src/base/errors.ts";
import { textsOf } from "../../../src/base/notice.ts";
import { parseReadRequest } from "../../../src/read/request.ts";
import { readTables } from "../../../src/read/table/table.ts";

/** The table that some files give, as its header, its rows and all that is said. */
export async function read(paths, options = {}) {
  const table = await readTables(paths, parseReadRequest(options));
  const rows = table.rows.map((cells) => cells.join());
  return { table, header: table.header.join(), rows, said: textsOf(table.notices).join("\n") };
}

export const integers = (...values) => Buffer.from(Int32Array.from(values).buffer);
export const doubles = (...values) => Buffer.from(Float64Array.from(values).buffer);
const bigEndian = (...values) => integers(...values).swap32();

/** A record's content: its type, then its numbers. */
export const shape = (type, ...numbers) => Buffer.concat([integers(type), doubles(...numbers)]);

export function multipoint(type, count, ...numbers) {
  return Buffer.concat([shape(type, 0, 0, 0, 0), integers(count), doubles(...numbers)]);
}

function withHeader(type, parts) {
  const body = Buffer.concat(parts);
  const start = bigEndian(9994, 0, 0, 0, 0, 0, 50 + body.length / 2);
  return Buffer.concat([start, integers(1000, type), Buffer.alloc(64), body]);
}

/** The .shp and the .shx. */
export function shapes(records) {
  const type = records[0].readInt32LE(0);
  let words = 50;
  const index = records.map(({ length }) => {
    const entry = bigEndian(words, length / 2);
    words += 4 + length / 2;
    return entry;
  });
  const body = records.flatMap((record, i) => [bigEndian(i + 1, record.length / 2), record]);
  return { shp: withHeader(type, body), shx: withHeader(type, index) };
}

/** Fields are [name, type, width]. A row starts with its mark, and has a character for each byte. */
export function dbase(fields, rows, language = 0) {
  const header = Buffer.alloc(33 + 32 * fields.length);
  header[0] = 3;
  header.writeUInt32LE(rows.length, 4);
  header.writeUInt16LE(header.length, 8);
  header.writeUInt16LE(fields.reduce((sum, field) => sum + field[2], 1), 10);
  header[29] = language;
  fields.forEach(([name, type, width], j) => {
    header.write(name, 32 + 32 * j);
    header.write(type, 43 + 32 * j);
    header[48 + 32 * j] = width;
  });
  header[header.length - 1] = 0x0d;
  const records = rows.map(([mark, ...cells]) =>
    mark + cells.map((cell, j) => cell.padEnd(fields[j][2])).join("")
  );
  return Buffer.concat([header, Buffer.from(records.join(""), "latin1")]);
}

/** Writes a shapefile's parts, and gives the path of its .shp. */
export function writeParts(folder, stem, parts) {
  for (const [ending, bytes] of Object.entries(parts)) folder.write(`${stem}.${ending}`, bytes);
  return folder.at(`${stem}.shp`);
}

/** The sample cut short, or with bytes changed, or with whole words set to extremes. */
export function damaged(sample) {
  const place = fc.nat(sample.length - 1);
  const word = fc.constantFrom([255, 255, 255, 255], [127, 255, 255, 255], [255, 255, 255, 127]);
  const edit = fc.oneof(
    fc.tuple(place, fc.uint8Array({ minLength: 1, maxLength: 2 })),
    fc.tuple(place.map((at) => at & ~3), fc.oneof(word, fc.constant([0, 0, 0, 0]))),
  );
  const garbled = fc.array(edit, { minLength: 1, maxLength: 3 }).map((edits) => {
    const bytes = Buffer.from(sample);
    for (const [at, insert] of edits) Buffer.from(insert).copy(bytes, at);
    return bytes;
  });
  return fc.oneof(place.map((end) => sample.subarray(0, end)), { weight: 4, arbitrary: garbled });
}

/** One of a file's parts damaged, and the rest whole. */
export function oneDamaged(parts) {
  const each = Object.entries(parts).map(([ending, bytes]) =>
    damaged(Buffer.from(bytes)).map((changed) => ({ ...parts, [ending]: changed }))
  );
  return fc.oneof(...each);
}

/** Every case is read or refused in our own words, and some are of each kind. */
export async function assertSurvives(cases, attempt, numRuns = 300) {
  let refused = 0;
  const property = fc.asyncProperty(cases, async (each) => {
    try {
      await attempt(each);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      refused++;
    }
  });
  await fc.assert(property, { seed: 25, numRuns, endOnFailure: true });
  assert.ok(refused > 0 && refused < numRuns, `${refused} of ${numRuns} were refused`);
}
