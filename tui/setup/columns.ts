/** A data file's columns, the part that each plays, and the job that follows. */
import { isElevationName } from "../../src/assess/roles.ts";
import { rangeOf } from "../../src/base/arrays.ts";
import { EASTWARD, NORTHWARD } from "../../src/base/names.ts";
import { parseNumber } from "../../src/base/numbers.ts";
import { parseTable, type Table } from "../../src/formats/tables/text_table.ts";
import { readText } from "../../src/io/decode.ts";
import { resolveInput } from "../../src/io/paths.ts";
import type { FitJob } from "../../src/spline/mod.ts";
import { DEGREES } from "../../src/spline/variables.ts";
import { tableJob } from "../../src/tasks/table_job.ts";

export const ROLES = ["ignore", "label", "spline", "covariate", "value", "variance"] as const;
export type Role = typeof ROLES[number];

export const ROLE_HELP: Record<Role, string> = {
  ignore: "This column is not used.",
  label: "The station's name or number, shown beside its residuals.",
  spline: "The surface bends over this: longitude, latitude, and for rain, elevation.",
  covariate: "This acts linearly, as elevation does on temperature.",
  value: "Data to fit. Each such column makes a surface.",
  variance: "How uncertain each station is, relative to the others.",
};

const LABEL = /^(station|stn|site|gauge|id|label|name|code)/i;
const METRES = 1;

/** A file with no header gets one: c1, c2... */
export function readData(name: string): Table {
  const path = resolveInput(name);
  const text = readText(path);
  const first = text.trimStart().split("\n", 1)[0];
  const separator = [";", "\t", ","].find((mark) => first.includes(mark)) ?? " ";
  const cells = first.trim().split(separator === " " ? /\s+/ : separator);
  if (cells.filter((cell) => parseNumber(cell) !== undefined).length <= cells.length / 2) {
    return parseTable(text, path, {});
  }
  const table = parseTable(
    `${cells.map((_, i) => `c${i + 1}`).join(separator)}\n${text}`,
    path,
    {},
  );
  table.lines.forEach((_, row) => table.lines[row]--);
  return table;
}

export function guessRoles(table: Table): Role[] {
  const sample = table.rows.slice(0, 50);
  const isNumeric = (column: number): boolean =>
    sample.filter((row) => parseNumber(row[column].replace(",", ".")) !== undefined).length >
      sample.length / 2;
  const isNamed = table.header.some((name) => EASTWARD.test(name));
  const roles: Role[] = [];
  const count = (role: Role): number => roles.filter((each) => each === role).length;
  table.header.forEach((name, column) => {
    const looksLikeLabel = LABEL.test(name) || !isNumeric(column) ||
      (column === 0 && table.header.length > 3 && sample.every(([cell]) => /^\d+$/.test(cell)) &&
        !EASTWARD.test(name));
    const isPosition = isNamed
      ? EASTWARD.test(name) || NORTHWARD.test(name)
      : count("spline") < Math.min(2, table.header.length - 1);
    const isElevation = isElevationName(name) ||
      (/^c\d+$/.test(name) && roles.at(-1) === "spline" && column < table.header.length - 1);
    roles.push(
      looksLikeLabel
        ? count("label") ? "ignore" : "label"
        : isPosition
        ? "spline"
        : isElevation
        ? "covariate"
        : "value",
    );
  });
  return roles;
}

/** Position comes east then north, and elevation in metres is put in kilometres beside degrees. */
export async function jobOf(table: Table, roles: Role[]): Promise<FitJob> {
  const rank = (name: string): number => EASTWARD.test(name) ? 0 : NORTHWARD.test(name) ? 1 : 2;
  const named = (role: Role): string[] =>
    table.header.filter((_, column) => roles[column] === role);
  const quoted = (names: string[]): string[] =>
    names.map((name) => /^[a-z]\w*$/i.test(name) ? name : `\`${name}\``);
  const { job } = await tableJob(table, {
    spline: quoted(named("spline").sort((a, b) => rank(a) - rank(b))),
    covariates: quoted(named("covariate")),
    values: quoted(named("value")),
    variances: quoted(named("variance")),
    label: named("label")[0],
  });
  const ranges = job.columns.map((column) => rangeOf(column as Float64Array));
  const inDegrees = named("spline").length > 1 &&
    ranges.slice(0, 2).flat().every((value) => Math.abs(value) <= 360);
  job.variables.forEach((variable, v) => {
    if (v < 2 && inDegrees) variable.unit = DEGREES;
    const isElevation = isElevationName(variable.name.replaceAll("`", "")) ||
      (v === 2 && /^c\d+$/.test(variable.name));
    if (!isElevation || ranges[v][1] < 10 || !(inDegrees || variable.role === "covariate")) return;
    Object.assign(variable, { unit: METRES, transform: { kind: "divide", a: 1000 } });
  });
  return job;
}
