/** Turns the bytes of a file, however it was saved, into plain text. */
import { Buffer, isUtf8 } from "node:buffer";
import { InputError } from "../base/errors.ts";
import { quote } from "../base/text.ts";
import { sizeOf, whileReading } from "./chunks.ts";
import { byteText, guessEncoding, UTF8_SEQUENCE } from "./encoding.ts";

/** A little under the longest string that V8 can hold. */
const MAX_TEXT_BYTES = 500e6;

/** What the user may say of a text file. */
export interface DecodeOptions {
  /** A name such as "gbk" or "windows-1250", for a file with no byte-order mark. */
  encoding?: string;
}

/** A text file's content, whatever its encoding was. */
export interface DecodedText {
  /** With "\n" line ends, no byte-order mark and no Ctrl-Z. */
  text: string;
  encoding: string;
}

const SIGNATURES: [start: string, kind: string][] = [
  ["PK\x03\x04", "a spreadsheet or zip archive; save the sheet as CSV"],
  ["\xd0\xcf\x11\xe0", "an old Excel workbook; save it as .xlsx, or the sheet as CSV"],
  ["\x1f\x8b", "a gzip archive; unpack it first"],
  ["II*\0", "a TIFF image; check the file name"],
  ["\xff\xfe\0\0", "UTF-32 text; save it as UTF-8"],
  ["\0\0\xfe\xff", "UTF-32 text; save it as UTF-8"],
];

/** Decodes UTF-8, UTF-16, GBK, Shift-JIS or a Windows code page, and says which it was. */
export function decode(bytes: Uint8Array, file: string, options: DecodeOptions = {}): DecodedText {
  const encoding = declaredEncoding(bytes, file, options) ?? guessEncoding(bytes);
  return { text: decodeAs(bytes, encoding, file), encoding };
}

/** The encoding that a file's first bytes, or the user, settle. Refuses a file that is not text. */
export function declaredEncoding(
  bytes: Uint8Array,
  file: string,
  options: DecodeOptions,
): string | undefined {
  const start = String.fromCharCode(...bytes.subarray(0, 4));
  const signature = SIGNATURES.find(([magic]) => start.startsWith(magic));
  if (signature) throw new InputError(`Cannot read it as text: found ${signature[1]}`, { file });
  return markedEncoding(start) ?? knownEncoding(options.encoding) ?? wideEncoding(bytes);
}

/** Whole lines of a file, as text. A fault's line can be told only if they are its first. */
export function decodeAs(
  bytes: Uint8Array,
  encoding: string,
  file: string,
  isFirst = true,
): string {
  if (encoding.startsWith("utf-16") && bytes.length % 2 === 1 && bytes.at(-1) !== 0x1a) {
    throw new InputError("Cannot read it: the UTF-16 text is cut short; copy it again", { file });
  }
  const whole = encoding.startsWith("utf-16") ? bytes.subarray(0, bytes.length & ~1) : bytes;
  const hasStrays = encoding === "utf-8" && !isUtf8(bytes);
  const text = tidy(hasStrays ? decodeWithStrays(bytes) : new TextDecoder(encoding).decode(whole));
  const zero = text.indexOf("\0");
  if (zero >= 0) {
    throw new InputError(
      "Cannot read it as text: found binary data; check that it is the right file, and whole",
      { file, line: isFirst ? text.slice(0, zero).split("\n").length : undefined },
    );
  }
  return text;
}

/** UTF-8 into which some bytes of Windows-1252 have been pasted. */
function decodeWithStrays(bytes: Uint8Array): string {
  const stray = new TextDecoder("windows-1252");
  return byteText(bytes).replace(
    new RegExp(`${UTF8_SEQUENCE.source}|[\\x80-\\xff]`, "g"),
    (found) => {
      const own = Buffer.from(found, "latin1");
      return own.length === 1 ? stray.decode(own) : own.toString("utf8");
    },
  );
}

/** The text of {@link decode}. `file` names the bytes in errors. */
export function decodeText(bytes: Uint8Array, file: string, options?: DecodeOptions): string {
  return decode(bytes, file, options).text;
}

/** The text of a file, with "\n" line ends. */
export function readText(path: string, options?: DecodeOptions): string {
  return decodeText(readBytes(path), path, options);
}

/** The whole of a file or pipe that is small enough to hold as text. */
export function readBytes(path: string): Uint8Array {
  const size = sizeOf(path);
  return whileReading(path, () => {
    if (size > MAX_TEXT_BYTES) {
      throw new Error(`it holds ${Math.round(size / 1e6)} MB, and the limit is 500 MB`);
    }
    return Deno.readFileSync(path);
  });
}

function tidy(text: string): string {
  // Joined files carry a mark at the start of each part, and DOS ends each with Ctrl-Z.
  if (text.includes("\ufeff")) text = text.replaceAll("\ufeff", "");
  if (text.includes("\x1a")) text = text.replaceAll("\x1a", "");
  if (!text.includes("\r")) return text;
  // Text mode on Windows turns "\r\n" into "\r\r\n".
  return text.replace(/\r{0,2}\n|\r/g, "\n");
}

function markedEncoding(start: string): string | undefined {
  if (start.startsWith("\xef\xbb\xbf")) return "utf-8";
  if (start.startsWith("\xff\xfe")) return "utf-16le";
  if (start.startsWith("\xfe\xff")) return "utf-16be";
}

function knownEncoding(name: string | undefined): string | undefined {
  if (name === undefined) return undefined;
  try {
    return new TextDecoder(name).encoding;
  } catch {
    throw new InputError(
      `Cannot use the encoding ${quote(name)}; give one such as utf-8, gbk or windows-1250`,
    );
  }
}

function wideEncoding(bytes: Uint8Array): string | undefined {
  const sample = bytes.subarray(0, 4096);
  const zeros = [0, 0];
  for (let i = 0; i < sample.length; i++) if (sample[i] === 0) zeros[i % 2]++;
  if (zeros[1] > sample.length / 8 && zeros[0] < zeros[1] / 8) return "utf-16le";
  if (zeros[0] > sample.length / 8 && zeros[1] < zeros[0] / 8) return "utf-16be";
}
