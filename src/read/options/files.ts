/** The options that say how a file's cells are read, for `fit` and `predict` alike. */
import { type OptionTable, under } from "../../base/options.ts";
import type { FileOptions } from "../../formats/archives/open_file.ts";
import type { HeaderHints } from "../../formats/tables/csv_header.ts";

/** How a table is read, where it cannot be worked out. */
export type ReadingOptions = Omit<FileOptions, keyof HeaderHints>;

/** For every task that reads a table. */
export const READING: OptionTable<ReadingOptions> = under(
  "Reading the table (normally worked out from the file):",
  {
    delimiter: { kind: "text", value: "<mark>", help: "one character, tab or space" },
    decimal: {
      kind: "text",
      value: "<mark>",
      help: "the decimal mark",
      choices: ["point", "comma"],
    },
    encoding: { kind: "text", value: "<name>", help: "a code page, such as gbk or windows-1250" },
    sheet: {
      kind: "text",
      value: "<name>",
      accepts: "string|number",
      help: "a workbook's sheet (default: the first with numbers)",
    },
    columns: {
      kind: "list",
      value: "<list>",
      help: "a name for each column of a file that has no row of names",
    },
  },
);
