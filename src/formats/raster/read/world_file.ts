/** World files: six numbers that place an image. */
import { extname } from "node:path";
import { InputError } from "../../../base/errors.ts";
import { parseNumber } from "../../../base/numbers.ts";
import { quote, splitLines } from "../../../base/text.ts";
import { readText } from "../../../io/decode.ts";
import { findInput } from "../../../io/paths.ts";
import { withEnding } from "../crs.ts";
import type { Transform } from "./stack.ts";

const NUMBERS = 6;

function numbersIn(file: string): number[] {
  const numbers: number[] = [];
  splitLines(readText(file)).forEach((text, i) => {
    // Spreadsheets leave quotes and empty cells.
    const word = text.replace(/^[\s"]+|[\s",;]+$/g, "");
    if (word === "" || numbers.length === NUMBERS) return;
    const value = parseNumber(word.replace(",", "."));
    if (value === undefined) {
      throw new InputError(`Cannot read ${quote(word)}: a world file has one number a line`, {
        file,
        line: i + 1,
      });
    }
    numbers.push(value);
  });
  if (numbers.length === NUMBERS) return numbers;
  throw new InputError(`Cannot read it: it has ${numbers.length} numbers, and needs six`, { file });
}

/** The .tfw, .tifw or .wld beside a.tif, and likewise for other endings. */
export function readWorldFile(path: string): { file: string; transform: Transform } | undefined {
  const ending = extname(path).slice(1) || "tif";
  const endings = [`${ending[0]}${ending.at(-1)}w`, `${ending}w`, "wld"];
  const file = endings.values().map((each) => findInput(withEnding(path, each))).find(Boolean);
  if (!file) return undefined;
  // It gives the centre of the first cell.
  const [dx, yByColumn, xByRow, dy, x, y] = numbersIn(file);
  const left = x - dx / 2 - xByRow / 2;
  const top = y - yByColumn / 2 - dy / 2;
  return { file, transform: [left, dx, xByRow, top, yByColumn, dy] };
}
