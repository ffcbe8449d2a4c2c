/** A data file's columns, the part that each plays, and the job that follows. */
import { rangeOf } from "../../src/base/arrays.ts";
import { parseNumber } from "../../src/base/numbers.ts";
import { type Meaning, meaningOf } from "../../src/data/column_names.ts";
import type { Table } from "../../src/data/table.ts";
import { parseTable } from "../../src/formats/tables/read_table.ts";
import { readText } from "../../src/io/decode.ts";
import { resolveInput } from "../../src/io/paths.ts";
import { settleJob } from "../../src/model/place.ts";
import type { Job, Variable } from "../../src/model/spec.ts";
import { columnFor } from "../../src/spline/mod.ts";
import { tableJob } from "../../src/tasks/table/job.ts";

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

const METRES_IN_A_KILOMETRE = 1000;
/** Elevations that never reach this are in kilometres already. */
const HIGHEST_KILOMETRES = 10;

function axisOf(name: string): Meaning["axis"] | undefined {
  return meaningOf(name)?.axis;
}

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
  const isNamed = table.header.some((name) => axisOf(name) === "x");
  const roles: Role[] = [];
  const count = (role: Role): number => roles.filter((each) => each === role).length;
  table.header.forEach((name, column) => {
    const looksLikeLabel = LABEL.test(name) || !isNumeric(column) ||
      (column === 0 && table.header.length > 3 && sample.every(([cell]) => /^\d+$/.test(cell)) &&
        axisOf(name) !== "x");
    const isPosition = isNamed
      ? axisOf(name) === "x" || axisOf(name) === "y"
      : count("spline") < Math.min(2, table.header.length - 1);
    const isElevation = axisOf(name) === "elevation" ||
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
export async function jobFromRoles(table: Table, roles: Role[]): Promise<Job> {
  const rank = (name: string): number => axisOf(name) === "x" ? 0 : axisOf(name) === "y" ? 1 : 2;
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
  const { spec, stations } = job;
  const inDegrees = spec.position.degrees !== "no";
  const variables = spec.variables.map((variable, v): Variable => {
    if (inDegrees && spec.position.variables.includes(v)) return { ...variable, unit: "degrees" };
    // A file with no header has elevation after its position.
    const isElevation = v === spec.elevation?.variable ||
      (v === 2 && /^c\d+$/.test(variable.label));
    const isInMetres = rangeOf(columnFor(stations.columns[v], 0))[1] >= HIGHEST_KILOMETRES;
    if (!isElevation || !isInMetres || !(inDegrees || variable.role === "covariate")) {
      return variable;
    }
    return { ...variable, unit: "m", transform: { kind: "divide", a: METRES_IN_A_KILOMETRE } };
  });
  return settleJob({ ...spec, variables }, stations);
}
