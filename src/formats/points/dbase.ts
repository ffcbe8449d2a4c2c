/** The dBASE table that holds a shapefile's attributes. */
import { Buffer, isAscii } from "node:buffer";
import { InputError } from "../../base/errors.ts";
import { type Notice, warning } from "../../base/notice.ts";
import { parseNumber } from "../../base/numbers.ts";
import { listOf, printable, quote } from "../../base/text.ts";
import { declaredEncoding, type DecodeOptions } from "../../io/decode.ts";
import { guessEncoding } from "../../io/encoding.ts";
import type { FieldValue } from "./features.ts";

/** A record is undefined if it has been deleted. */
export interface DbaseTable {
  names: string[];
  records: (FieldValue[] | undefined)[];
  notices: Notice[];
}

interface Field {
  name: Buffer;
  type: string;
  start: number;
  width: number;
}

/** Where the header has each fact. */
const HEADER = { count: 4, length: 8, recordLength: 10, language: 29, end: 32 };
const FIELD = { nameEnd: 11, type: 11, width: 16, length: 32 };
const END_OF_FIELDS = 0x0d;
const DELETED = "*".charCodeAt(0);
const BLANK = " ".charCodeAt(0);
/** Characters, numbers of two kinds, dates, and true or false: all that a shapefile may have. */
const TYPES = "CNFDL";
/** The code pages of language drivers. The commonest driver, 0x57, means the writer's own page. */
const LANGUAGES = new Map([
  [0x01, "437"],
  [0x02, "850"],
  [0x03, "1252"],
  [0x13, "932"],
  [0x26, "866"],
  [0x4d, "936"],
  [0x4e, "949"],
  [0x4f, "950"],
  [0x50, "874"],
  [0x64, "852"],
  [0x65, "866"],
  [0x78, "950"],
  [0x79, "949"],
  [0x7a, "936"],
  [0x7b, "932"],
  [0x7c, "874"],
  [0xc8, "1250"],
  [0xc9, "1251"],
  [0xca, "1254"],
  [0xcb, "1253"],
  [0xcc, "1257"],
]);
const PAGES = new Map([
  ["65001", "utf-8"],
  ["866", "ibm866"],
  ["932", "shift_jis"],
  ["936", "gbk"],
  ["949", "euc-kr"],
  ["950", "big5"],
]);

function damaged(file: string): never {
  throw new InputError("Cannot read its .dbf: it is cut short or damaged; copy it again", { file });
}

/** From a code page as a .cpg spells it: "UTF-8", "1252", "ANSI 1251" or "88591". */
function encodingOfPage(page: string): string | undefined {
  const bare = page.replace(/^(ANSI|OEM|CP)[ -]?(?=\d)/i, "");
  const label = PAGES.get(bare) ??
    bare.replace(/^(ISO[ -]?)?8859[-_]?/i, "iso-8859-").replace(/^\d+$/, "windows-$&");
  try {
    return new TextDecoder(label).encoding;
  } catch {
    return undefined;
  }
}

function beforeZero(bytes: Buffer): Buffer {
  const zero = bytes.indexOf(0);
  return zero < 0 ? bytes : bytes.subarray(0, zero);
}

function fieldsIn(header: Buffer, recordLength: number, file: string): Field[] {
  const fields: Field[] = [];
  // Each record starts with the mark of whether it is deleted.
  let start = 1;
  const last = header.length - FIELD.length;
  for (let at = HEADER.end; at <= last && header[at] !== END_OF_FIELDS; at += FIELD.length) {
    const name = beforeZero(header.subarray(at, at + FIELD.nameEnd));
    const type = String.fromCharCode(header[at + FIELD.type]);
    const width = header[at + FIELD.width];
    fields.push({ name, type, start, width });
    if (width === 0) damaged(file);
    start += width;
  }
  // Some writers pad a record with one byte.
  if (start !== recordLength && start !== recordLength - 1) damaged(file);
  return fields;
}

function valueOf(text: string, type: string): FieldValue {
  if (type === "C") return text;
  if (type === "L") return /^[ty]/i.test(text) ? "true" : /^[fn]/i.test(text) ? "false" : "";
  if (type === "D") {
    return /^0*$/.test(text) ? "" : text.replace(/^(\d{4})(\d\d)(\d\d)$/, "$1-$2-$3");
  }
  if (/^\**$/.test(text)) return "";
  // An id may have more digits than a number keeps.
  return /^\d{16,}$/.test(text) ? text : parseNumber(text.replace(",", ".")) ?? text;
}

/** `page` is the text of the .cpg, if there is one. `file` names the shapefile in messages. */
export function readDbase(
  bytes: Uint8Array,
  page: string | undefined,
  file: string,
  options: DecodeOptions,
): DbaseTable {
  const dbf = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (dbf.length < HEADER.end) damaged(file);
  const count = dbf.readUInt32LE(HEADER.count);
  const first = dbf.readUInt16LE(HEADER.length);
  const length = dbf.readUInt16LE(HEADER.recordLength);
  const end = first + count * length;
  if (first < HEADER.end || length === 0 || end > dbf.length) damaged(file);
  const all = fieldsIn(dbf.subarray(0, first), length, file);
  const fields = all.filter(({ type }) => TYPES.includes(type));

  const notices: Notice[] = [];
  const names = fields.flatMap(({ name }) => [name, Buffer.of(BLANK)]);
  const written = Buffer.concat([...names, dbf.subarray(first, end)]);
  const stated = page?.trim() || LANGUAGES.get(dbf[HEADER.language]);
  const known = declaredEncoding(new Uint8Array(), file, options) ??
    (stated && encodingOfPage(stated));
  const decoder = new TextDecoder(known || guessEncoding(written));
  if (stated && !known && !isAscii(written)) {
    const text = `${printable(file)}: Its code page, ${quote(stated)}, is not one that is read, ` +
      `so its text was taken for ${decoder.encoding}. If names look wrong, give --encoding.`;
    notices.push(warning("code-page", text, { option: "encoding" }));
  }
  const textOf = (cell: Buffer): string => decoder.decode(beforeZero(cell)).trim();
  const unread = all.filter((field) => !fields.includes(field)).map(({ name }) => textOf(name));
  if (unread.length > 0) {
    const text = `${printable(file)}: Passed over the attributes ${listOf(unread)}, which are ` +
      "not text, numbers or dates as a shapefile holds them.";
    notices.push(warning("unread-fields", text));
  }

  const records = Array.from({ length: count }, (_, i) => {
    const at = first + i * length;
    if (dbf[at] === DELETED) return undefined;
    // Any other mark shows that the records have slipped.
    if (dbf[at] !== BLANK && dbf[at] !== 0) damaged(file);
    return fields.map(({ type, start, width }) =>
      valueOf(textOf(dbf.subarray(at + start, at + start + width)), type)
    );
  });
  return { names: fields.map(({ name }) => textOf(name)), records, notices };
}
