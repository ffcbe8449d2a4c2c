/** A column of text as a dictionary and a small number for each row. No cell is a string until asked for. */

/** A column's spellings. An array of strings is one. */
export interface Texts {
  readonly length: number;
  at(code: number): string | undefined;
}

/** For each row, an index into the spellings. */
export type Codes = Uint16Array | Uint32Array;

/** A spelling may be there twice, or be no row's. */
export interface Coded {
  codes: Codes;
  texts: Texts;
}

const SHORT_CODES = 2 ** 16;
const FIRST_SIZE = 16;
/** A column with more spellings than this hardly repeats itself, so new ones are not indexed. */
const MOST_INDEXED = 2 ** 19;
const HASH_PRIME = 16_777_619;

/** Room for so many rows, each with one of so many spellings. */
export function newCodes(rows: number, spellings: number): Codes {
  return spellings > SHORT_CODES ? new Uint32Array(rows) : new Uint16Array(rows);
}

/** A copy with twice the room. */
export function doubled<T extends Codes | Uint8Array | Int32Array>(array: T): T {
  const larger = new (array.constructor as new (length: number) => T)(2 * array.length);
  larger.set(array);
  return larger;
}

/** Spellings end to end in one array, with a hash table to find them by. */
export class Dictionary implements Texts {
  length = 0;
  #units: Uint8Array | Uint16Array = new Uint8Array(FIRST_SIZE);
  #starts = new Uint32Array(FIRST_SIZE);
  /** Pairs of a code plus one, and its hash. */
  #slots = new Int32Array(2 * FIRST_SIZE);

  at(code: number): string {
    const end = this.#starts[code + 1];
    let text = "";
    for (let at = this.#starts[code]; at < end; at++) text += String.fromCharCode(this.#units[at]);
    return text;
  }

  /** Whether any spelling has this character. */
  includes(character: string): boolean {
    return this.#units.includes(character.charCodeAt(0));
  }

  /** The code of a part of some text, which is added if it is new. */
  codeOf(text: string, start = 0, end = text.length): number {
    let hash = 1;
    for (let i = start; i < end; i++) hash = Math.imul(hash ^ text.charCodeAt(i), HASH_PRIME);
    hash ^= hash >>> 15;
    const slots = this.#slots;
    const mask = slots.length - 2;
    let slot = hash << 1 & mask;
    for (; slots[slot] !== 0; slot = slot + 2 & mask) {
      const code = slots[slot] - 1;
      if (slots[slot + 1] === hash && this.#spells(code, text, start, end)) return code;
    }
    this.#append(text, start, end);
    if (this.length <= MOST_INDEXED) {
      slots[slot] = this.length;
      slots[slot + 1] = hash;
      if (4 * this.length > slots.length) this.#growSlots();
    }
    return this.length - 1;
  }

  #spells(code: number, text: string, start: number, end: number): boolean {
    const units = this.#units;
    const shift = this.#starts[code] - start;
    if (this.#starts[code + 1] !== end + shift) return false;
    for (let i = start; i < end; i++) if (units[i + shift] !== text.charCodeAt(i)) return false;
    return true;
  }

  #append(text: string, start: number, end: number): void {
    let at = this.#starts[this.length];
    while (at + end - start > this.#units.length) this.#units = doubled(this.#units);
    for (let i = start; i < end; i++) {
      const unit = text.charCodeAt(i);
      if (unit > 0xff && this.#units instanceof Uint8Array) {
        this.#units = new Uint16Array(this.#units);
      }
      this.#units[at++] = unit;
    }
    if (++this.length === this.#starts.length) this.#starts = doubled(this.#starts);
    this.#starts[this.length] = at;
  }

  #growSlots(): void {
    const old = this.#slots;
    const slots = this.#slots = new Int32Array(2 * old.length);
    const mask = slots.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from] === 0) continue;
      let slot = old[from + 1] << 1 & mask;
      while (slots[slot] !== 0) slot = slot + 2 & mask;
      slots[slot] = old[from];
      slots[slot + 1] = old[from + 1];
    }
  }
}

/** A column that grows a row at a time. */
export class ColumnBuilder {
  readonly texts = new Dictionary();
  /** Lower it to drop the last rows. */
  length = 0;
  #codes: Codes = new Uint16Array(FIRST_SIZE);

  /** Adds a row that has a part of some text. */
  add(text: string, start?: number, end?: number): void {
    this.push(this.texts.codeOf(text, start, end));
  }

  /** Adds a row that has one of this column's spellings. */
  push(code: number): void {
    if (this.length === this.#codes.length) this.#codes = doubled(this.#codes);
    if (code >= SHORT_CODES && this.#codes instanceof Uint16Array) {
      this.#codes = new Uint32Array(this.#codes);
    }
    this.#codes[this.length++] = code;
  }

  cell(row: number): string {
    return this.texts.at(this.#codes[row]);
  }

  finish(): Coded {
    return { codes: this.#codes.subarray(0, this.length), texts: this.texts };
  }
}

/** Something for each spelling, by its code. */
export function mapTexts<T>(texts: Texts, change: (text: string, code: number) => T): T[] {
  return Array.from({ length: texts.length }, (_, code) => change(texts.at(code)!, code));
}

/** For each spelling, how many rows have it. */
export function countCodes({ codes, texts }: Coded): Int32Array {
  const counts = new Int32Array(texts.length);
  for (let row = 0; row < codes.length; row++) counts[codes[row]]++;
  return counts;
}

/** The spellings that some row has. */
export function usedTexts(column: Coded): string[] {
  const counts = countCodes(column);
  return mapTexts(column.texts, (text) => text).filter((_, code) => counts[code] > 0);
}

/** The codes of some rows. */
export function pickCodes({ codes, texts }: Coded, rows: ArrayLike<number>): Codes {
  const picked = newCodes(rows.length, texts.length);
  for (let i = 0; i < rows.length; i++) picked[i] = codes[rows[i]];
  return picked;
}

/** The rows that pass a test, in order. */
export function rowsWhere(length: number, passes: (row: number) => boolean): Int32Array {
  const rows = new Int32Array(length);
  let count = 0;
  for (let row = 0; row < length; row++) if (passes(row)) rows[count++] = row;
  return rows.subarray(0, count);
}
