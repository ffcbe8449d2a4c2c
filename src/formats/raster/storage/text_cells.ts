/** Numbers from a text raster of any size, with rows wrapped anywhere. */
import { InputError } from "../../../base/errors.ts";
import { isAmbiguous, isMissing, parseNumber } from "../../../base/numbers.ts";
import { quote } from "../../../base/text.ts";
import type { ByteFile } from "./byte_file.ts";

/** What a comma means. With "unsure" it is a decimal mark, unless it could mark thousands. */
export type Comma = "separator" | "decimal" | "unsure";

const CHUNK = 1 << 20;
/** Every stream reads through this, as each decodes its bytes at once. */
const BYTES = new Uint8Array(CHUNK);
const LONGEST_NUMBER = 400;
const POWERS = Array.from({ length: 16 }, (_, i) => 10 ** i);
const [LF, CR, SPACE, COMMA, MINUS, POINT, SEMICOLON] = [..."\n\r ,-.;"].map((c) =>
  c.charCodeAt(0)
);

function decoderFor(start: Uint8Array): TextDecoder {
  if (start[0] === 0xff || (start[0] && start[1] === 0 && start[3] === 0)) {
    return new TextDecoder("utf-16le");
  }
  return new TextDecoder(
    start[0] === 0xfe || (start[0] === 0 && start[1] && start[2] === 0) ? "utf-16be" : "utf-8",
  );
}

/** The first few thousand characters, which hold any header. */
export function startOfText(file: ByteFile): string {
  const bytes = file.readInto(0, new Uint8Array(16384));
  return decoderFor(bytes).decode(bytes);
}

/** The cells of a text file as one stream. */
export class TextCells {
  /** Where the reading has got to. */
  line: number;
  #position = 0;
  readonly #decoder: TextDecoder;
  #text = "";
  #at = 0;
  #ended = false;

  /** `header` is the text that comes before the cells. */
  constructor(readonly file: ByteFile, header: string, public comma: Comma) {
    this.#decoder = decoderFor(file.readInto(0, new Uint8Array(4)));
    this.#refill();
    this.#at = header.length;
    this.line = header.split(/\r*\n|\r/).length;
  }

  #refill(): void {
    const bytes = this.file.readInto(this.#position, BYTES);
    this.#position += bytes.length;
    this.#ended = bytes.length < CHUNK;
    this.#text = this.#text.slice(this.#at) + this.#decoder.decode(bytes, { stream: true });
    this.#at = 0;
  }

  #slowNumber(word: string): number {
    let text = word.replace(/^"(.*)"$/, "$1").replace(/,$/, "");
    const hasComma = /^[^,]*,[^,]*$/.test(text);
    if (hasComma && this.comma === "unsure" && !isAmbiguous(text)) this.comma = "decimal";
    if (hasComma && this.comma === "decimal") text = text.replace(",", ".");
    const value = isMissing(text) || /^(-?1\.#|[-+]?inf)/i.test(text) ? NaN : parseNumber(text);
    if (value !== undefined) return value;
    const remedy = text.includes(",")
      ? "write numbers with decimal points, and blanks between them"
      : "correct it";
    throw new InputError(`Cannot read ${quote(word)} as a cell's value; ${remedy}`, {
      file: this.file.path,
      line: this.line,
    });
  }

  /** Fills `out`, and returns how many cells there were. */
  read(out: Float64Array): number {
    const splitsAtComma = this.comma === "separator";
    let count = 0;
    while (count < out.length) {
      if (!this.#ended && this.#at + LONGEST_NUMBER > this.#text.length) this.#refill();
      const text = this.#text;
      const stop = this.#ended ? text.length : text.length - LONGEST_NUMBER + 1;
      let at = this.#at;
      if (at >= text.length) break;
      while (at < stop && count < out.length) {
        let code = text.charCodeAt(at);
        if (
          code <= SPACE || code === SEMICOLON || code === COMMA && splitsAtComma || code === 0xa0
        ) {
          if (code === LF || (code === CR && text.charCodeAt(at + 1) > SPACE - 1)) this.line++;
          at++;
          continue;
        }
        // Plain decimals of up to 15 digits are exact as an integer over a power of ten.
        const start = at;
        const end = Math.min(text.length, at + LONGEST_NUMBER - 1);
        const sign = code === MINUS ? -1 : 1;
        let whole = 0;
        let digits = 0;
        let point = -1;
        let plain = true;
        for (at += +(sign < 0); at < end; at++) {
          code = text.charCodeAt(at);
          if (code >= 48 && code <= 57) {
            whole = whole * 10 + code - 48;
            digits = digits + 1;
          } else if (
            code <= SPACE || code === SEMICOLON || code === COMMA && splitsAtComma || code === 0xa0
          ) break;
          else if (code === POINT && point < 0) point = digits;
          else plain = false;
        }
        out[count++] = plain && digits > 0 && digits < 16
          ? sign * whole / POWERS[point < 0 ? 0 : digits - point]
          : this.#slowNumber(text.slice(start, at));
      }
      this.#at = at;
    }
    return count;
  }
}
