/** A sheet of an Excel workbook, as the text of a CSV with a line for each of its rows. */
import readWorkbook from "npm:read-excel-file@9.3.17/universal";
import { InputError } from "../../base/errors.ts";
import { sameName } from "../../base/names.ts";
import { note, type Notice } from "../../base/notice.ts";
import { isAmbiguous } from "../../base/numbers.ts";
import { listOf, printable, quote } from "../../base/text.ts";

/** A spreadsheet shows no more figures than this. */
const FIGURES = 15;

function cellText(value: unknown): string {
  if (value instanceof Date) return (value.toJSON() ?? "").replace(/T00:00:00.000Z$/, "");
  if (typeof value === "number") {
    const digits = String(Number(value.toPrecision(FIGURES)));
    // A fourth decimal shows that the point is not for thousands.
    return isAmbiguous(digits) ? `${digits}0` : digits;
  }
  const text = String(value ?? "").replace(/[\r\n]+/g, " ");
  return /[",]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** `wanted` is a sheet's name, or its number from 1. Default: the first that has numbers. */
export async function readSheet(
  bytes: Uint8Array,
  file: string,
  wanted?: string | number,
): Promise<{ text: string; notices: Notice[] }> {
  const sheets = await readWorkbook(new Uint8Array(bytes).buffer).catch(() => {
    throw new InputError("Cannot read the workbook: it is damaged; save it again, or as CSV", {
      file,
    });
  });
  const filled = sheets.filter(({ data }) =>
    data.some((row) => row.some((value) => /^[-+]?[\d.,]+$/.test(String(value))))
  );
  const chosen = wanted === undefined
    ? filled[0] ?? sheets[0]
    : sheets.find(({ sheet }) => sameName(sheet, String(wanted))) ?? sheets[Number(wanted) - 1];
  if (!chosen) {
    const names = listOf(sheets.map(({ sheet }) => sheet));
    throw new InputError(
      `Cannot find the sheet ${quote(String(wanted))}; the sheets are ${names}`,
      {
        file,
      },
    );
  }
  const text = chosen.data.map((row) => `${row.map(cellText).join(",")}\n`).join("");
  if (wanted !== undefined || filled.length < 2) return { text, notices: [] };
  const others = listOf(filled.slice(1).map(({ sheet }) => sheet));
  const said = `${printable(file)}: Read the sheet ${
    quote(chosen.sheet)
  }. For ${others}, give --sheet.`;
  return { text, notices: [note("sheet", said, { option: "sheet" })] };
}
