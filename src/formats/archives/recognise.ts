/** Tells an archive's files by their content. */
import { basename } from "node:path";
import { hasNames } from "../tables/csv_header.ts";
import type { Archive } from "./archive.ts";
import { BOM } from "./bom.ts";
import { CANADA } from "./canada.ts";
import { CDT } from "./cdt.ts";
import { CHINA } from "./china.ts";
import { EUROPE } from "./europe.ts";
import { INMET } from "./inmet.ts";
import { KNMI } from "./knmi.ts";
import { METEO_FRANCE } from "./meteo_france.ts";
import { METEOSTAT } from "./meteostat.ts";
import { MIDAS } from "./midas.ts";
import { NOAA } from "./noaa.ts";
import { plainBlanks } from "./records.ts";

const ARCHIVES = [
  ...NOAA,
  ...EUROPE,
  ...BOM,
  ...METEOSTAT,
  ...CANADA,
  ...METEO_FRANCE,
  ...INMET,
  ...KNMI,
  ...MIDAS,
  ...CHINA,
  CDT,
];
/** Enough for the longest preamble, and for a row of all GHCN's names. */
const HEAD_CHARACTERS = 8000;
const HEAD_LINES = 60;

/** The kind of file that starts with this text, if it is an archive's. */
export function recognise(text: string, file = ""): Archive | undefined {
  // A file that has been through a spreadsheet is still the archive's.
  const rows = plainBlanks(text.slice(0, HEAD_CHARACTERS)).replace(/^sep=.\n/, "")
    .replaceAll('"', "").split("\n", HEAD_LINES)
    .map((line) => line.split(/[,;\t|]/).map((cell) => cell.trim()));
  const head = `${rows.join("\n")}\n`.replace(/^(,*\n)+/, "");
  const worded = rows.filter((cells) => !cells.some((cell) => /^-?[\d.]+$/.test(cell)));
  return ARCHIVES.find(({ columns, signature, fileName, isKind }) =>
    (!signature || signature.test(head)) &&
    (!fileName || fileName.test(basename(file))) &&
    (isKind ? isKind(text) : !columns || worded.some((row) => hasNames(row, columns)))
  );
}
