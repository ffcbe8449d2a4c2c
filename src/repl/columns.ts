/** The names of columns and surfaces that a line being typed may want. */
import { isModel } from "../api/model.ts";
import { readTable } from "../formats/tables/read_table.ts";
import { ignoreFailure, statIfAny } from "../io/pending_file.ts";

const TABLE_NAME = /["'`]([^"'`]+\.(?:csv|tsv|txt))["'`]/gi;
/** A variable that is passed to a function. */
const ARGUMENT = /[(,]\s*([a-z_$][\w$]*)\s*(?=,)/gi;
/** A larger file would make Tab slow. */
const MOST_BYTES = 2e7;

function columnsOfFile(path: string): string[] {
  const size = statIfAny(path)?.size ?? Infinity;
  return size > MOST_BYTES ? [] : ignoreFailure(() => readTable(path).header) ?? [];
}

function columnsOfValue(value: unknown): string[] {
  if (isModel(value)) return value.surfaces;
  return Array.isArray(value) && typeof value[0] === "object" ? Object.keys(value[0] ?? {}) : [];
}

/** Those of the tables, rows and models that the line names. */
export function columnsFor(line: string, variables: Record<string, unknown>): string[] {
  const ofFiles = [...line.matchAll(TABLE_NAME)].flatMap(([, path]) => columnsOfFile(path));
  const ofValues = [...line.matchAll(ARGUMENT)].flatMap(([, name]) =>
    columnsOfValue(variables[name])
  );
  return [...new Set([...ofFiles, ...ofValues])];
}
