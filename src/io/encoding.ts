/** Tells a text's encoding from its bytes, and says when another would fit them too. */
import { Buffer, isUtf8 } from "node:buffer";
import { type Notice, warning } from "../base/notice.ts";
import { printable } from "../base/text.ts";

/** One character of two to four bytes, in text that has a character for each byte. */
export const UTF8_SEQUENCE =
  /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/;
const HIGH_BYTES = /[\x80-\xff]+/g;

/** A run of Shift-JIS characters of two bytes, or one half-width katakana. */
const JAPANESE_WORD = /(?:[\x81-\x9f\xe0-\xfc][^])+|[\xa1-\xdf]/g;
/** Its signs, kana and everyday kanji. GBK has only rare characters there, and Big5 and EUC none. */
const USUAL_JAPANESE = /[\x81-\x83\x87-\x98]/;
/** Of the bytes outside ASCII, the share in usual characters that shows a text's language. */
const MOST = 0.75;
/** Fewer different characters than this may fit an encoding by chance. */
const ENOUGH_CHARACTERS = 6;

const NAMES: Record<string, string> = {
  shift_jis: "Japanese (Shift-JIS)",
  gbk: "Chinese (GBK)",
  big5: "traditional Chinese (Big5)",
  "euc-kr": "Korean (EUC-KR)",
  "windows-1251": "Cyrillic (Windows-1251)",
  "windows-1252": "Western (Windows-1252)",
};

/** Text with a character for each byte. */
export function byteText(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("latin1");
}

/** Whether at least half of the stretches outside ASCII are sound, or all but one of their bytes. */
function isMostlyUtf8(bytes: Uint8Array): boolean {
  const runs = byteText(bytes).match(HIGH_BYTES) ?? [];
  const strays = runs.map((run) => run.split(UTF8_SEQUENCE).join("").length);
  const faulty = strays.filter(Boolean).length;
  const isOneStray = faulty === 1 && strays.includes(1) && runs.join("").length > 6;
  return 2 * faulty <= runs.length || isOneStray;
}

/** Counts of characters, were the bytes Shift-JIS. */
function japaneseIn(bytes: Uint8Array): { usual: number; halfWidth: number; other: number } {
  const counts = { usual: 0, halfWidth: 0, other: 0 };
  for (const { 0: word, index } of byteText(bytes).matchAll(JAPANESE_WORD)) {
    if (word.length === 1) {
      counts.halfWidth++;
      continue;
    }
    // A curly quote or Š and the letter after it make a kanji too, as in L’Aquila.
    const touches = isLetter(bytes[index - 1]) || isLetter(bytes[index + word.length]);
    const isLatin = word.length === 2
      ? touches || bytes[index + 1] < 0x80
      : touches && /^([^][A-Za-z])+$/.test(word);
    for (let i = 0; i < word.length; i += 2) {
      counts[!isLatin && USUAL_JAPANESE.test(word[i]) ? "usual" : "other"]++;
    }
  }
  return counts;
}

function isShiftJis(bytes: Uint8Array): boolean {
  if (!isValid(bytes, "shift_jis")) return false;
  const { usual, halfWidth, other } = japaneseIn(bytes);
  if (usual === 0 || usual < MOST * (usual + other)) return false;
  // Most pairs of half-width katakana are Chinese characters too, but an odd one is not.
  const isMostlyUsual = usual >= MOST * (usual + other + halfWidth / 2);
  return isMostlyUsual || (usual >= ENOUGH_CHARACTERS && !isValid(bytes, "gbk"));
}

/** For bytes that are not UTF-16, and that nothing marks. */
export function guessEncoding(bytes: Uint8Array): string {
  if (isUtf8(bytes) || isMostlyUtf8(bytes)) return "utf-8";
  if (isShiftJis(bytes)) return "shift_jis";

  // Accented Latin letters stand alone or inside ASCII words; other scripts fill whole words.
  let inWords = 0;
  let inScript = 0;
  for (let i = 0; i < bytes.length; i++) {
    if (bytes[i] < 0x80) continue;
    const start = i;
    while (bytes[i] >= 0x80) i++;
    const length = i - start;
    const touches = isLetter(bytes[start - 1]) || isLetter(bytes[i]);
    if (length > 2 || (length === 2 && !touches)) inScript += length;
    else inWords += length;
  }
  if (inScript <= inWords) return "windows-1252";
  return isValid(bytes, "gbk") ? "gbk" : "windows-1251";
}

function isLetter(byte: number | undefined): boolean {
  return byte !== undefined && (byte | 0x20) >= 0x61 && (byte | 0x20) <= 0x7a;
}

function isValid(bytes: Uint8Array, encoding: string): boolean {
  try {
    new TextDecoder(encoding, { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}

/** The different characters of two bytes. */
function pairsIn(bytes: Uint8Array): string[] {
  return [...new Set(byteText(bytes).match(/[\x81-\xfe][^]/g))];
}

/** Other encodings in which the bytes would be likely text. */
function rivalsOf(bytes: Uint8Array, encoding: string): string[] {
  const pairs = pairsIn(bytes);
  const isEnough = pairs.length >= ENOUGH_CHARACTERS;
  if (encoding === "shift_jis") return isEnough ? [] : ["gbk"];
  const share = (pattern: RegExp): number =>
    pairs.filter((pair) => pattern.test(pair)).length / pairs.length;
  const rivals = [];
  const { usual, halfWidth, other } = japaneseIn(bytes);
  // Cyrillic capitals lie where only the second half of the katakana do.
  const isKatakana = isEnough && halfWidth > 0 && other === 0 && share(/[\xb1-\xbf]/) > 1 - MOST;
  if (usual > other || isKatakana) rivals.push("shift_jis");
  // Hangul takes only the first part of the range of everyday Chinese.
  const isHangul = isEnough && share(/^[\xa1-\xc8][\xa1-\xfe]/) === 1;
  if (encoding === "gbk" && isHangul) rivals.push("euc-kr");
  // Everyday GBK never has ASCII for a second byte, and two in five of Big5's characters do.
  const isBig5 = share(/^[\xa1-\xc6]/) > MOST && share(/^[\xa4-\xc6][\x40-\x7e]/) > 0;
  if (isBig5 && (encoding === "gbk" || (isEnough && share(/^[\xa4-\xbf]/) > MOST))) {
    rivals.push("big5");
  }
  return rivals;
}

/** A warning, if the bytes from which `encoding` was guessed could well be in another. */
export function doubtsOf(bytes: Uint8Array, encoding: string, file: string): Notice[] {
  if (encoding === "utf-8") return [];
  const rivals = rivalsOf(bytes, encoding).filter((rival) => isValid(bytes, rival));
  if (rivals.length === 0) return [];
  const text = `${printable(file)}: Took the text for ${NAMES[encoding]}, but it may be ` +
    `${rivals.map((rival) => NAMES[rival]).join(" or ")}. If its names look wrong, give ` +
    `${rivals.map((rival) => `--encoding ${rival}`).join(" or ")}.`;
  return [warning("encoding", text, { option: "encoding" })];
}
