/** SVG and HTML as text, in which a user's words stay words. */
import { printable } from "../../base/text.ts";

/** The size of a figure's type, in CSS pixels: 9 points. */
export const TYPE_SIZE = 12;
/** First those with Arial's widths, under each name that they go by. */
export const FONTS =
  "Arial, Arimo, 'Liberation Sans', Helvetica, 'Nimbus Sans', FreeSans, sans-serif";
/** The colour of type and frames. */
export const BLACK = "#1a1a1a";

/** Safe between tags and within quotes. XML has no way at all to hold some characters. */
export function escaped(text: string): string {
  return printable(text.toWellFormed())
    .replace(/[\ufffe\uffff]/g, "\ufffd")
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** An element. Its attributes are escaped; its content must be markup already. */
export function element(
  name: string,
  attributes: Record<string, string | number | undefined>,
  ...content: string[]
): string {
  const pairs = Object.entries(attributes).flatMap(([key, value]) => {
    if (value === undefined) return [];
    return ` ${key}="${typeof value === "number" ? Number(value.toFixed(2)) : escaped(value)}"`;
  });
  return `<${name}${pairs.join("")}>${content.join("")}</${name}>`;
}

/** How text is set. The size is in CSS pixels. */
export interface Face {
  size: number;
  isBold?: boolean;
}

const PLAIN: Face = { size: TYPE_SIZE };

/**
 * Upper bounds on letters' widths, plain and bold, as shares of the type's size. They hold for Arial
 * and for DejaVu Sans, its much wider stand-in on Linux. Embedding a font would not do instead,
 * since drawing programs ignore it.
 */
const WIDTHS: [letters: RegExp, plain: number, bold: number][] = [
  [/['ijl]/, 0.28, 0.35],
  [/[ .,I]/, 0.32, 0.38],
  [/[/:;\\|f-]/, 0.365, 0.44],
  [/[()[\]t!²r]/, 0.415, 0.5],
  [/["*J`°szc?_L]/, 0.56, 0.64],
  [/[kvxyFToae]/, 0.62, 0.69],
  [/[bdghnpqu$\d{}ρ]/, 0.64, 0.72],
  [/[ABEKPSVXYZ]/, 0.69, 0.78],
  [/[CDGHNOQRU]/, 0.79, 0.86],
  [/[w#&+<=>^~−±]/, 0.84, 0.93],
  [/[mMW%@…]/, 1.02, 1.11],
];
const OTHER_LETTER = { plain: 1.1, bold: 1.33 };
/** A label's type may shrink to this share of its size, before its words are cut. */
const MOST_SHRUNK = 0.8;

function widthOfLetter(letter: string, isBold = false): number {
  const [, plain = OTHER_LETTER.plain, bold = OTHER_LETTER.bold] =
    WIDTHS.find(([letters]) => letters.test(letter)) ?? [];
  return isBold ? bold : plain;
}

/** About how wide some text is, erring on the wide side. */
export function widthOfText(text: string, { size, isBold }: Face = PLAIN): number {
  const shares = [...printable(text)].map((letter) => widthOfLetter(letter, isBold));
  return size * shares.reduce((sum, share) => sum + share, 0);
}

/** The text, ended with an ellipsis if it is too wide. */
export function shortened(text: string, width: number, face = PLAIN): string {
  if (widthOfText(text, face) <= width) return text;
  let kept = "";
  for (const letter of text) {
    if (widthOfText(`${kept}${letter}…`, face) > width) break;
    kept += letter;
  }
  return `${kept}…`;
}

/** The text in lines that fit. */
export function wrapped(text: string, width: number, face = PLAIN): string[] {
  const lines: string[] = [];
  for (const word of text.split(" ").filter(Boolean)) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && widthOfText(longer, face) <= width) lines[lines.length - 1] = longer;
    else lines.push(shortened(word, width, face));
  }
  return lines;
}

/** One line of type, which starts at `x` unless the attributes say otherwise. */
export function lettering(
  text: string,
  x: number,
  y: number,
  attributes: Record<string, string | number> = {},
): string {
  return element("text", { x, y, ...attributes }, escaped(text));
}

/** One line of type no longer than `width`: smaller if need be, and only then shortened. */
export function fitted(
  text: string,
  width: number,
  attributes: Record<string, string | number>,
  isBold = false,
): string {
  const share = width / widthOfText(text, { ...PLAIN, isBold });
  const size = Math.floor(10 * TYPE_SIZE * Math.max(MOST_SHRUNK, share)) / 10;
  const face = { size: size < TYPE_SIZE ? size : TYPE_SIZE, isBold };
  const type = {
    "font-size": face.size === TYPE_SIZE ? undefined : face.size,
    "font-weight": isBold ? "bold" : undefined,
  };
  return element("text", { ...attributes, ...type }, escaped(shortened(text, width, face)));
}

/** A line of type that reads upwards, about its middle, and is no longer than `length`. */
export function upright(text: string, length: number, x: number, y: number): string {
  const transform = `translate(${x.toFixed(1)},${y.toFixed(1)}) rotate(-90)`;
  return fitted(text, length, { transform, "text-anchor": "middle" });
}
