/** SVG and HTML as text, in which a user's words stay words. */
import { printable } from "../../base/text.ts";

/** The size of a figure's type, in CSS pixels: 9 points. */
export const TYPE_SIZE = 12;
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

/** Upper bounds on letters' widths in Arial, as shares of the type's size. */
const WIDTHS: [RegExp, number][] = [
  [/[ .,:;!'|ijlftI/]/, 0.28],
  [/[()r-]/, 0.34],
  [/[mw%@]/, 0.9],
  [/[a-z\d°_]/, 0.56],
  [/[MW]/, 0.95],
  [/[ -~−±]/, 0.75],
];
const WIDEST_LETTER = 1.02;

/** About how wide some text is, erring on the wide side. */
export function widthOfText(text: string, size = TYPE_SIZE): number {
  const shares = [...printable(text)].map((letter) =>
    WIDTHS.find(([letters]) => letters.test(letter))?.[1] ?? WIDEST_LETTER
  );
  return size * shares.reduce((sum, share) => sum + share, 0);
}

/** The text, ended with an ellipsis if it is too wide. */
export function shortened(text: string, width: number, size = TYPE_SIZE): string {
  if (widthOfText(text, size) <= width) return text;
  let kept = "";
  for (const letter of text) {
    if (widthOfText(`${kept}${letter}…`, size) > width) break;
    kept += letter;
  }
  return `${kept}…`;
}

/** The text in lines that fit. */
export function wrapped(text: string, width: number, size = TYPE_SIZE): string[] {
  const lines: string[] = [];
  for (const word of text.split(" ").filter(Boolean)) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && widthOfText(longer, size) <= width) lines[lines.length - 1] = longer;
    else lines.push(shortened(word, width, size));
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

/** A line of type that reads upwards, about its middle. */
export function upright(text: string, x: number, y: number): string {
  const transform = `translate(${x.toFixed(1)},${y.toFixed(1)}) rotate(-90)`;
  return element("text", { transform, "text-anchor": "middle" }, escaped(text));
}
