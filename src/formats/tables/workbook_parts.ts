/**
 * Checks a workbook before its reader sees it. That reader inflates every part whole, looks at no
 * checksum, and makes room for every cell up to the last that is filled.
 */
import { Buffer } from "node:buffer";
import { zipSync } from "npm:fflate@0.8.4";
import { InputError } from "../../base/errors.ts";
import type { ZipDirectory, ZipEntry } from "./zip_directory.ts";
import { readMember } from "./zip_member.ts";

/** The most XML in all the parts, and the most cells, empty or not, in all the sheets. */
export const WORKBOOK_LIMITS = { bytes: 5e8, cells: 5e7 };

const LAST_ROW = 2 ** 20;
const LETTERS = 26;
/** A row or a cell: its column's letters, its row, and a slash if it is empty. */
const ADDRESS =
  /<(?:\w+:)?(?:c|row)\s(?:[^<>]*?\s)?r\s*=\s*["']([^\d"']*)([^"']*)["'][^<>]*?(\/?)>/g;

function tooLarge(found: string, file: string): InputError {
  return new InputError(`Cannot hold so large a workbook: ${found}; save the sheet as CSV`, {
    file,
  });
}

function columnNumber(letters: string): number {
  let column = 0;
  for (let i = 0; i < letters.length; i++) column = column * LETTERS + letters.charCodeAt(i) - 64;
  return column;
}

/** The cells in the rectangle from A1 to the last filled row and column. */
function cellsSpanned(part: Buffer, file: string): number {
  let rows = 0;
  let columns = 0;
  for (const [, letters, digits, slash] of part.toString("latin1").matchAll(ADDRESS)) {
    const row = Number(digits);
    if (!(row <= LAST_ROW)) throw tooLarge(`it has a row past ${LAST_ROW}, Excel's last`, file);
    if (slash || !letters) continue;
    rows = Math.max(rows, row);
    columns = Math.max(columns, columnNumber(letters));
  }
  return rows * columns;
}

function readPart(zip: ZipDirectory, entry: ZipEntry): Buffer {
  return Buffer.concat([...readMember(zip, entry, zip.file)]);
}

/** One chunk: the workbook's XML as a zip with no compression. It is made when it is asked for. */
export function* checkedWorkbook(zip: ZipDirectory): Generator<Uint8Array> {
  const { file } = zip;
  const entries = zip.entries.filter(({ name }) => /\.(xml|rels)$/.test(name));
  const bytes = entries.reduce((sum, { size }) => sum + size, 0);
  if (bytes > WORKBOOK_LIMITS.bytes) {
    const limit = WORKBOOK_LIMITS.bytes / 1e6;
    throw tooLarge(`it unpacks to ${Math.round(bytes / 1e6)} MB, and the limit is ${limit}`, file);
  }
  const parts = Object.fromEntries(entries.map((entry) => [entry.name, readPart(zip, entry)]));
  const cells = Object.values(parts).reduce((sum, part) => sum + cellsSpanned(part, file), 0);
  if (cells > WORKBOOK_LIMITS.cells) {
    const limit = WORKBOOK_LIMITS.cells / 1e6;
    throw tooLarge(`its sheets span ${cells} cells, and the limit is ${limit} million`, file);
  }
  yield zipSync(parts, { level: 0 });
}
