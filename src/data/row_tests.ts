/** Expressions over a table's rows that may also compare a column with text. */
import { InputError } from "../base/errors.ts";
import { quote } from "../base/text.ts";
import { mapTexts, rowsWhere } from "./coded.ts";
import type { DateReading } from "./date_spellings.ts";
import { readDates } from "./dates.ts";
import { POINTS } from "./decimal_marks.ts";
import { compileExpression, quoteOddNames } from "./expression.ts";
import { looseId } from "./station_list.ts";
import { type Table, type TableColumn, unguard } from "./table.ts";
import { dateName } from "./time_axis.ts";

const STRING = String.raw`"[^"]*"|'[^']*'`;
const COLUMN = "`[^`]+`|[\\p{L}_][\\p{L}\\p{M}\\p{N}_]*";
const OPERATOR = "==|!=|<=|>=|<|>";
const TEXT_TEST = new RegExp(
  `(${COLUMN}|${STRING})\\s*(${OPERATOR})\\s*(${COLUMN}|${STRING})|${STRING}|\`[^\`]+\``,
  "gu",
);
/** Whether each operator holds, given the sign of the left side less the right. */
const HOLDS: Record<string, (order: number) => boolean> = {
  "==": (order) => order === 0,
  "!=": (order) => order !== 0,
  "<": (order) => order < 0,
  "<=": (order) => order <= 0,
  ">": (order) => order > 0,
  ">=": (order) => order >= 0,
};
const ISO_DATE = /^\d{4}-\d\d(-\d\d)?$/;
/** Rows are tested so many at a time, as each step of an expression makes an array. */
const BATCH = 2 ** 16;

function isString(token = ""): boolean {
  return /^["']/.test(token);
}

function compare(a: string, b: string): number {
  return a === b ? 0 : a < b ? -1 : 1;
}

/** A column of 1 and 0. Dates are compared as dates, and ids with or without their zeros. */
function testColumn(
  table: Table,
  [name, text]: string[],
  holds: (order: number) => boolean,
  order?: DateReading,
): TableColumn {
  if (ISO_DATE.test(text)) {
    const { dates, ofRow, step } = readDates(table, [name], { order });
    const texts = dates.map((date) => dateName(date, step).slice(0, text.length))
      .map((date) => holds(compare(date, text.slice(0, date.length))) ? "1" : "0");
    return { codes: new Uint32Array(ofRow.buffer), texts, marks: POINTS };
  }
  const { codes, texts } = table.columns[table.column(name)];
  const isSame = (cell: string): boolean =>
    (text === "" && cell === "NA") || (/^\d+$/.test(text) && looseId(cell) === looseId(text));
  const answer = (cell: string): string =>
    holds(isSame(cell) ? 0 : compare(unguard(cell), text)) ? "1" : "0";
  return { codes, texts: mapTexts(texts, answer), marks: POINTS };
}

/** The expression with each test of text in it made into a column, and the table that has those. */
export function withTextTests(
  table: Table,
  typed: string,
  order?: DateReading,
): { table: Table; text: string } {
  if (!/["']/.test(typed) || table.find(typed) !== undefined) return { table, text: typed };
  const header = [...table.header];
  const columns = [...table.columns];
  const named = typed.split(new RegExp(`(\`[^\`]+\`|${STRING})`))
    .map((part, i) => i % 2 === 1 ? part : quoteOddNames(part, table.names)).join("");
  const text = named.replace(TEXT_TEST, (whole, left, operator, right) => {
    if (isString(left) === isString(right)) return whole;
    const [name, literal] = isString(right) ? [left, right] : [right, left];
    const sides = [name.replaceAll("`", ""), literal.slice(1, -1)];
    const holds = (sign: number): boolean => HOLDS[operator](isString(right) ? sign : -sign);
    columns.push(testColumn(table, sides, holds, order));
    header.push(`text_test_${header.length}`);
    return header.at(-1)!;
  });
  return { table: table.with({ header, columns, cellCodes: table.cellCodes }), text };
}

/** The rows at which a condition holds. A comparison with a missing number does not, but for `!=`. */
export async function rowsPassing(
  whole: Table,
  typed: string,
  order?: DateReading,
): Promise<Int32Array> {
  const bare = typed.replace(new RegExp(STRING, "g"), '""');
  const fault = /\d{4}-\d\d-\d/.test(bare)
    ? 'put quotes round a date, as in date >= "2020-01-30"'
    : /(?<![=!<>])=(?!=)|[&|]/.test(bare) && "compare with ==, and join tests with and or or";
  if (fault) throw new InputError(`Cannot use --where ${quote(typed)}: ${fault}`);
  const { table, text } = withTextTests(whole, typed, order);
  const { columns, run } = await compileExpression(text, table.names);
  const indices = columns.map((name) => table.column(name));
  const passes = new Uint8Array(table.length);
  for (let first = 0; first < table.length; first += BATCH) {
    const rows = new Int32Array(Math.min(BATCH, table.length - first)).map((_, i) => first + i);
    const inputs = indices.map((j) => table.numbers(j, { rows }));
    passes.set(run(inputs).map((value) => value ? 1 : 0), first);
  }
  return rowsWhere(table.length, (row) => passes[row] === 1);
}
