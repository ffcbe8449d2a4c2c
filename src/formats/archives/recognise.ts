/** Tells an archive's files by their content. */
import type { Archive } from "./archive.ts";
import { BOM } from "./bom.ts";
import { EUROPE } from "./europe.ts";
import { METEOSTAT } from "./meteostat.ts";
import { NOAA } from "./noaa.ts";

const ARCHIVES = [...NOAA, ...EUROPE, ...BOM, ...METEOSTAT];
/** Enough for the longest preamble, and for a row of all GHCN's names. */
const HEAD_CHARACTERS = 8000;

/** The kind of file that starts with this text, if it is an archive's. */
export function recognise(text: string): Archive | undefined {
  // A file that has been through a spreadsheet is still the archive's.
  const head = text.slice(0, HEAD_CHARACTERS).replace(/^sep=.\n/, "").replaceAll('"', "")
    .split("\n").map((line) => line.split(/[,;\t|]/).map((cell) => cell.trim()).join(","))
    .join("\n").replace(/^(,*\n)+/, "");
  const rows = head.toLowerCase().split("\n").map((line) => line.replace(/^# */, "").split(","));
  return ARCHIVES.find(({ columns, signature }) =>
    (!signature || signature.test(head)) &&
    (!columns || rows.some((row) => columns.every((name) => row.includes(name.toLowerCase()))))
  );
}
