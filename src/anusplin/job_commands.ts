/** A job as a command file and a data file, which the fitting programs run to the same numbers. */
import { basename } from "node:path";
import { rangeOf } from "../base/arrays.ts";
import { printable } from "../base/text.ts";
import { commonUnit } from "../data/surface_facts.ts";
import { codeOfUnit } from "../data/units.ts";
import { padLabel } from "../formats/fortran/mod.ts";
import { formatKnotFile } from "../formats/stored/knot_file.ts";
import type { Outputs } from "../io/output.ts";
import { codeOfTransform, type Job, type Variable } from "../model/spec.ts";
import type { Smoothing } from "../spline/mod.ts";
import { Answers, fieldsOf, writeCommands } from "./directives/directive.ts";
import { parseAnswer } from "./directives/reader.ts";
import { VARIABLE_KINDS } from "./fitting/directives.ts";
import { TRANSFORMATION_CODES } from "./fitting/job.ts";
import { splina, spline } from "./fitting/mod.ts";
import { tableOf } from "./program.ts";

const SMOOTHING_CODES: Smoothing["method"][] = ["rho", "gcv", "mse", "signal", "gml"];
const OUTPUT_KEYS = ["res", "opt", "sur", "lis", "cov"];
const USUAL_MISSING = -9999;
/** The usual code serves while every value is above this. */
const CLEAR_OF_MISSING = -999;
/** The room left around the data, as a share of their range. */
const POSITION_ROOM = 0.15;
/** Terrain reaches well above and below its stations. */
const OTHER_ROOM = 0.6;

/** Answers by their fields' ids. */
type Texts = Record<string, string | number>;

/** All that a fitting program needs to repeat a job. */
export interface JobCommands {
  program: "splina" | "spline";
  /** The text of each answer, by its field's id. */
  answers: Map<string, string>;
  /** The data file. Flagged values, and points that lack a coordinate, are left out of it. */
  data: string;
  /** The knot file, if there are knots. */
  knots?: string;
  /** The job's variables, in the order that the files have them. */
  order: number[];
}

/** Its place in {@link VARIABLE_KINDS}. */
function kindOf({ role, perSurface }: Variable): number {
  const shared = role === "covariate" ? 1 : 0;
  return perSurface ? shared + 2 : shared;
}

/** Round numbers with room around the data, since grids reach beyond the stations. */
function roomyLimits([low, high]: [number, number], share: number): [number, number] {
  const room = share * (high > low ? high - low : 1);
  const step = 10 ** Math.floor(Math.log10(room));
  const round = (steps: number): number => Number((steps * step).toPrecision(12));
  return [round(Math.floor((low - room) / step)), round(Math.ceil((high + room) / step))];
}

function smoothingAnswers({ spec }: Job): Texts {
  const each = spec.smoothing.map(({ method, ...rest }) => ({
    code: SMOOTHING_CODES.indexOf(method),
    value: Object.values(rest).join(),
  }));
  const [first] = each;
  if (each.every(({ code, value }) => code === first.code && value === first.value)) {
    const optimisation = spec.commonRho ? 0 : 1;
    return { optimisation, smoothing: first.code, smoothingValue: first.value };
  }
  const answers: Texts = { optimisation: 2 };
  each.forEach(({ code, value }, s) => {
    answers[`smoothing.${s}`] = code;
    answers[`smoothingValue.${s}`] = value;
  });
  return answers;
}

/** The limits and any transformation of variable `v`, which comes `k`th in the files. */
function variableAnswers(job: Job, v: number, k: number): Texts {
  const { limits, transform, unit } = job.spec.variables[v];
  const all = rangeOf([job.stations.columns[v]].flat().flatMap(rangeOf));
  const room = k < 2 ? POSITION_ROOM : OTHER_ROOM;
  const [low, high] = limits ? [limits.low, limits.high] : roomyLimits(all, room);
  const numbers = [low, high, codeOfTransform(transform), codeOfUnit(unit)];
  if (limits?.lowMargin || limits?.highMargin) numbers.push(limits.lowMargin, limits.highMargin);
  const answers: Texts = { [`limits.${k}`]: numbers.join(" ") };
  if (transform) {
    const parameters = "b" in transform ? [transform.a, transform.b] : [transform.a];
    answers[`parameters.${k}`] = parameters.join(" ");
  }
  return answers;
}

/** No column, one for all the surfaces, or one for each. */
function varianceColumns({ stations }: Job): Float64Array[] {
  const all = stations.surfaces.map(({ variances }) => variances);
  if (all.every((each) => !each)) return [];
  if (all.every((each) => String(each) === String(all[0]))) return [all[0]!];
  return all.map((each) => each ?? new Float64Array(stations.ids.length).fill(1));
}

/** A run of nines that lies well below every value. */
function missingCode({ stations }: Job): number {
  const lowest = Math.min(...stations.surfaces.map(({ values }) => rangeOf(values)[0]));
  if (lowest > CLEAR_OF_MISSING) return USUAL_MISSING;
  const digits = Math.ceil(Math.log10(-lowest) + 1);
  return 1 - 10 ** digits;
}

/** The points that have every variable that the surfaces share. */
function placedPoints({ spec, stations }: Job): number[] {
  const shared = spec.variables.flatMap(({ perSurface }, v) =>
    perSurface ? [] : stations.columns[v]
  );
  return [...stations.ids.keys()].filter((i) => shared.every((values) => !Number.isNaN(values[i])));
}

function formatCell(value: number): string {
  return Number.isNaN(value) ? "" : String(Number(value.toPrecision(15)));
}

/** A data file in fixed columns, and the answers that describe its layout. */
function layOut(labels: string[], cells: string[][], count: number): [data: string, Texts] {
  const labelLength = labels.reduce((most, label) => Math.max(most, Buffer.byteLength(label)), 1);
  const widest = cells.reduce((most, row) => Math.max(most, ...row.map(({ length }) => length)), 1);
  const width = widest + 1;
  const records = cells.map((row, i) => {
    const fields = row.map((cell) => cell.padStart(width));
    return `${padLabel(labels[i], labelLength)}${fields.join("")}\n`;
  });
  return [records.join(""), { labelLength, format: `(a${labelLength},${count}f${width}.0)` }];
}

/** Files are named after `stem`. Knots, if any, go in a file of their own. */
export function commandsFor(job: Job, stem: string, dataFile = `${stem}.dat`): JobCommands {
  const order = [...job.spec.variables.keys()].sort((a, b) =>
    kindOf(job.spec.variables[a]) - kindOf(job.spec.variables[b])
  );
  const variances = varianceColumns(job);
  const missing = missingCode(job);
  const observed = job.stations.surfaces.map(({ values, flags }) =>
    values.map((value, i) => Number.isNaN(value) || flags?.[i] ? missing : value)
  );
  const columns = [...order.flatMap((v) => job.stations.columns[v]), ...observed, ...variances];
  const points = placedPoints(job);
  const labels = points.map((i) => printable(job.stations.ids[i]));
  const cells = points.map((i) => columns.map((values) => formatCell(values[i])));
  const [data, layout] = layOut(labels, cells, columns.length);

  const counts = VARIABLE_KINDS.map((key, kind) => {
    const own = job.spec.variables.filter((each) => kindOf(each) === kind);
    return [key, own.length];
  });
  const [transformation] = Object.entries(TRANSFORMATION_CODES)
    .find(([, name]) => name === job.spec.transformation)!;
  const answers: Texts = {
    title: printable(job.spec.title),
    units: `${codeOfUnit(commonUnit(job.stations.surfaces))} ${missing}`,
    ...Object.fromEntries(counts),
    transformation,
    order: job.spec.order,
    surfaces: job.stations.surfaces.length,
    variances: variances.length,
    ...smoothingAnswers(job),
    data: dataFile,
    maxPoints: points.length,
    ...layout,
    knotCount: 0,
    knots: `${stem}.not`,
  };
  for (const key of OUTPUT_KEYS) answers[key] = `${stem}.${key}`;
  order.forEach((v, k) => Object.assign(answers, variableAnswers(job, v, k)));
  const isKnot = new Set(job.stations.knots);
  const knots = [...points.keys()].filter((row) => isKnot.has(points[row]));
  return {
    knots: job.stations.knots && formatKnotFile(knots, labels),
    program: job.stations.knots ? "spline" : "splina",
    answers: new Map(Object.entries(answers).map(([id, value]) => [id, String(value)])),
    data,
    order,
  };
}

/** The files that {@link writeJobCommands} writes. */
export function filesOfCommands({ stations }: Job, path: string): string[] {
  const stem = path.replace(/\.\w+$/, "");
  return [path, `${stem}.dat`, ...stations.knots ? [`${stem}.not`] : []];
}

/** Writes NAME.cmd, NAME.dat and any NAME.not, and returns the program that runs them from their folder. */
export function writeJobCommands(outputs: Outputs, job: Job, path: string): string {
  const commands = commandsFor(job, basename(path).replace(/\.\w+$/, ""));
  const table = tableOf(commands.program === "spline" ? spline : splina);
  const answers = new Answers();
  for (const field of fieldsOf(table, answers)) {
    answers.byId.set(field.id, parseAnswer(field, commands.answers.get(field.id) ?? "", answers));
  }
  const texts = [writeCommands(table, answers), commands.data, commands.knots];
  filesOfCommands(job, path).forEach((file, k) => outputs.create(file).write(texts[k]!));
  return commands.program;
}
