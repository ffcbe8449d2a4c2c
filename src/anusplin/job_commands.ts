/** A job as a command file and a data file, which the fitting programs run to the same numbers. */
import { basename } from "node:path";
import { rangeOf } from "../base/arrays.ts";
import { printable } from "../base/text.ts";
import { codeOfUnit } from "../data/units.ts";
import { padLabel } from "../formats/fortran/mod.ts";
import { formatKnotFile } from "../formats/stored/knot_file.ts";
import type { Outputs } from "../io/output.ts";
import { type Job, TRANSFORM_KINDS, type Variable } from "../model/spec.ts";
import type { Smoothing } from "../spline/mod.ts";
import { Answers, fieldsOf, writeCommands } from "./directives/directive.ts";
import { parseAnswer } from "./directives/reader.ts";
import { VARIABLE_KINDS } from "./fitting/directives.ts";
import { TRANSFORMATION_CODES } from "./fitting/job.ts";
import { splina, spline } from "./fitting/mod.ts";
import { tableOf } from "./program.ts";

const SMOOTHING_CODES: Smoothing["method"][] = ["rho", "gcv", "mse", "signal", "gml"];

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

function kindOf({ role, perSurface }: Variable): number {
  return +(role === "covariate") + (perSurface ? 2 : 0);
}

/** Round numbers with room around the data, since grids reach beyond the stations. */
function roomyLimits([low, high]: [number, number], share: number): [number, number] {
  const room = share * (high - low || 1);
  const step = 10 ** Math.floor(Math.log10(room));
  const round = (steps: number): number => Number((steps * step).toPrecision(12));
  return [round(Math.floor((low - room) / step)), round(Math.ceil((high + room) / step))];
}

function smoothingAnswers(job: Job): Record<string, string | number> {
  const texts = job.spec.smoothing.map((
    { method, ...value },
  ) => [SMOOTHING_CODES.indexOf(method), Object.values(value).join()]);
  if (texts.every((each) => each.join() === texts[0].join())) {
    return {
      optimisation: job.spec.commonRho ? 0 : 1,
      smoothing: texts[0][0],
      smoothingValue: texts[0][1],
    };
  }
  return {
    optimisation: 2,
    ...Object.fromEntries(
      texts.flatMap((
        [code, value],
        s,
      ) => [[`smoothing.${s}`, code], [`smoothingValue.${s}`, value]]),
    ),
  };
}

/** Files are named after `stem`. Knots, if any, go in a file of their own. */
export function commandsFor(job: Job, stem: string, dataFile = `${stem}.dat`): JobCommands {
  const order = [...job.spec.variables.keys()].sort((a, b) =>
    kindOf(job.spec.variables[a]) - kindOf(job.spec.variables[b])
  );
  const weights = job.stations.surfaces.map(({ variances }) => variances);
  const variances = weights.every((each) => !each)
    ? []
    : weights.every((each) => String(each) === String(weights[0]))
    ? [weights[0]!]
    : weights;
  const lowest = Math.min(...job.stations.surfaces.map(({ values }) => rangeOf(values)[0]));
  const missing = lowest > -999 ? -9999 : 1 - 10 ** Math.ceil(Math.log10(-lowest) + 1);
  const columns = [
    ...order.flatMap((v) => job.stations.columns[v]),
    ...job.stations.surfaces.map(({ values, flags }) =>
      values.map((value, i) => Number.isNaN(value) || flags?.[i] ? missing : value)
    ),
    ...variances.map((each) => each ?? new Float64Array(job.stations.ids.length).fill(1)),
  ];
  const shared = job.spec.variables.flatMap(({ perSurface }, v) =>
    perSurface ? [] : job.stations.columns[v]
  );
  const points = [...job.stations.ids.keys()].filter((i) =>
    shared.every((values) => !Number.isNaN(values[i]))
  );
  const labels = points.map((i) => printable(job.stations.ids[i]));
  const cells = points.map((i) =>
    columns.map((values) =>
      Number.isNaN(values[i]) ? "" : String(Number(values[i].toPrecision(15)))
    )
  );
  const labelLength = labels.reduce((most, label) => Math.max(most, Buffer.byteLength(label)), 1);
  const width = 1 +
    cells.reduce((most, row) => Math.max(most, ...row.map(({ length }) => length)), 1);

  const answers: Record<string, string | number> = {
    title: printable(job.spec.title),
    units: `${codeOfUnit(job.spec.unit)} ${missing}`,
    ...Object.fromEntries(
      VARIABLE_KINDS.map((key, kind) => [
        key,
        job.spec.variables.filter((each) => kindOf(each) === kind).length,
      ]),
    ),
    transformation:
      Object.entries(TRANSFORMATION_CODES).find(([, name]) => name === job.spec.transformation)![0],
    order: job.spec.order,
    surfaces: job.stations.surfaces.length,
    variances: variances.length,
    ...smoothingAnswers(job),
    data: dataFile,
    maxPoints: points.length,
    labelLength,
    format: `(a${labelLength},${columns.length}f${width}.0)`,
    knotCount: 0,
    knots: `${stem}.not`,
    ...Object.fromEntries(
      ["res", "opt", "sur", "lis", "cov"].map((key) => [key, `${stem}.${key}`]),
    ),
  };
  order.forEach((v, k) => {
    const { limits, transform, unit } = job.spec.variables[v];
    const all = rangeOf([job.stations.columns[v]].flat().flatMap(rangeOf));
    // Terrain reaches well above and below its stations.
    const [low, high] = limits ? [limits.low, limits.high] : roomyLimits(all, k < 2 ? 0.15 : 0.6);
    const margins = limits?.lowMargin || limits?.highMargin
      ? [limits.lowMargin, limits.highMargin]
      : [];
    answers[`limits.${k}`] = [
      low,
      high,
      TRANSFORM_KINDS.indexOf(transform?.kind),
      codeOfUnit(unit),
      ...margins,
    ]
      .join(" ");
    if (transform) {
      answers[`parameters.${k}`] = [transform.a, ..."b" in transform ? [transform.b] : []].join(
        " ",
      );
    }
  });
  const isKnot = new Set(job.stations.knots);
  const knots = [...points.keys()].filter((row) => isKnot.has(points[row]));
  return {
    knots: job.stations.knots && formatKnotFile(knots, labels),
    program: job.stations.knots ? "spline" : "splina",
    answers: new Map(Object.entries(answers).map(([id, value]) => [id, String(value)])),
    data: cells.map((row, i) =>
      `${padLabel(labels[i], labelLength)}${row.map((cell) => cell.padStart(width)).join("")}\n`
    ).join(""),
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
