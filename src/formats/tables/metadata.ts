/**
 * What a CSV's columns of values are, in a file beside it. The file follows the W3C's CSV on the
 * Web, which gives it its name; the units and statistics are notes of our own on each column.
 */
import { basename } from "node:path";
import { InputError } from "../../base/errors.ts";
import { note, type Notice } from "../../base/notice.ts";
import { compact } from "../../base/objects.ts";
import { listOf, printable, quote } from "../../base/text.ts";
import { type Measure, STATISTICS } from "../../data/measure.ts";
import type { Years } from "../../data/time_axis.ts";
import { unitNamed } from "../../data/units.ts";
import { readText } from "../../io/decode.ts";
import { ignoreFailure, statIfAny } from "../../io/pending_file.ts";

/** By a column's name. */
export type ColumnFacts = Record<string, { measure: Measure; years?: Years }>;

/** A column's entry in the file. */
interface Column {
  titles: string;
  "schema:unitText"?: string;
  "schema:variableMeasured"?: string;
  "schema:measurementMethod"?: string;
  "schema:temporalCoverage"?: string;
}

const CREATOR = "climspline";

/** Where a table's metadata are. */
export function metadataPath(table: string): string {
  return `${table}-metadata.json`;
}

function columnOf(titles: string, facts: ColumnFacts): Column {
  if (!Object.hasOwn(facts, titles)) return { titles };
  const { measure, years } = facts[titles];
  return {
    titles,
    "schema:variableMeasured": measure.name,
    "schema:unitText": measure.unit,
    "schema:measurementMethod": measure.statistic,
    "schema:temporalCoverage": years?.join("/"),
  };
}

/** The file's text, for a table with this name and header. */
export function formatMetadata(table: string, header: string[], facts: ColumnFacts): string {
  const content = {
    "@context": "http://www.w3.org/ns/csvw",
    url: encodeURIComponent(basename(table)),
    "dc:creator": CREATOR,
    tableSchema: { columns: header.map((name) => columnOf(name, facts)) },
  };
  return `${JSON.stringify(content, null, 2)}\n`;
}

/** The columns of a file of ours; undefined if there is none, or it is another program's. */
function columnsIn(path: string): Column[] | undefined {
  if (!statIfAny(path)?.isFile) return undefined;
  const text = readText(path);
  if (!text.includes(`"${CREATOR}"`)) return undefined;
  const columns = ignoreFailure(() => JSON.parse(text).tableSchema.columns);
  const isSound = Array.isArray(columns) &&
    columns.every((column) =>
      typeof column?.titles === "string" &&
      Object.values(column).every((value) => typeof value === "string")
    );
  if (isSound) return columns;
  throw new InputError("Cannot read it as a table's metadata: mend it, or delete it", {
    file: path,
  });
}

/** Whether there is a file of ours beside a table. */
export function hasMetadata(table: string): boolean {
  return ignoreFailure(() => readText(metadataPath(table)).includes(`"${CREATOR}"`)) === true;
}

function factsIn(column: Column, path: string): ColumnFacts[string] {
  const text = column["schema:unitText"];
  const unit = text === undefined ? undefined : unitNamed(text);
  if (text !== undefined && !unit) {
    throw new InputError(`Cannot use the unit ${quote(text)}: give a CF unit such as degC or mm`, {
      file: path,
    });
  }
  const statistic = STATISTICS.find((each) => each === column["schema:measurementMethod"]);
  const measure = compact({ name: column["schema:variableMeasured"], unit, statistic });
  const years = /^(\d+)\/(\d+)$/.exec(column["schema:temporalCoverage"] ?? "")?.slice(1);
  return { measure, years: years?.map(Number) as Years | undefined };
}

/** What is said beside a table, if anything is. */
export function readMetadata(
  table: string,
): { path: string; columns: ColumnFacts; notices: Notice[] } | undefined {
  const path = metadataPath(table);
  const described = columnsIn(path)?.filter((column) => Object.keys(column).length > 1);
  if (!described?.length) return undefined;
  const entries = described.map((column) => [column.titles, factsIn(column, path)] as const);
  const units = new Set(entries.flatMap(([, { measure }]) => measure.unit ?? []));
  const found = units.size > 0
    ? `the unit, ${listOf([...units], " and ")},`
    : "what the values are";
  const text = printable(
    `Took ${found} from ${path}. If the table has changed since, delete that.`,
  );
  const notices = [note("metadata", text, { option: "units" })];
  return { path, columns: Object.fromEntries(entries), notices };
}
