/** The model as the library shows it. What is inside is the engine's business. */
import { InputError } from "../base/errors.ts";
import { wrap } from "../base/layout.ts";
import { counted, printable } from "../base/text.ts";
import { type FitJob, toFitJob } from "../model/fit_job.ts";
import { type Fit, isFit, type Model as EngineModel } from "../model/model.ts";
import { labelsOf } from "../model/spec.ts";
import { cleaningOf, type CleaningReport } from "../report/cleaning.ts";
import { fitFigures, type SurfaceReport } from "../report/fit_figures.ts";
import { checkValue } from "./arguments.ts";
import { asRows, describeRows, printingAs } from "./rows.ts";

/** Fitted surfaces. One loaded from a .sur has no data, so it has no job, statistics or advice. */
export interface Model {
  readonly title: string;
  /** The names of the variables, and of the surfaces. */
  readonly variables: string[];
  readonly surfaces: string[];
  readonly statistics: SurfaceReport[];
  readonly advice: string[];
  /** What `clean` or `auto` set aside, and why. */
  readonly cleaning?: CleaningReport;
  /** The data and settings. Change a copy and pass it to `fit`. */
  readonly job?: FitJob;
}

const insides = new WeakMap<object, { model: EngineModel; files: string[] }>();

function describeModel(
  { spec, surfaces }: EngineModel,
  { statistics, advice, cleaning, job }: Model,
): string {
  const covariates = labelsOf(spec, "covariate");
  const form = spec.kernel === "linear" ? "linear-kernel" : `order ${spec.order}`;
  const parts = [
    `Model "${printable(spec.title)}": ${form} spline in ${labelsOf(spec, "spline").join(", ")}`,
    covariates.length > 0 && `linear in ${covariates.join(", ")}`,
    spec.transformation !== "none" && spec.transformation,
    job?.knots && `${job.knots.length} knots`,
  ];
  const rows = statistics.map(({ name, points, rho, signal, rtgcv, rtvar }) => {
    return { name, points, rho, signal, rtgcv, rtvar };
  });
  const setAside = cleaning?.setAside ?? 0;
  return [
    wrap(parts.filter(Boolean).join("; ")),
    job ? describeRows(rows) : `${surfaces.length} surfaces`,
    ...setAside > 0 ? [`${counted(setAside, "value")} set aside: see .cleaning`] : [],
    ...advice.length > 0 ? ["There is advice in .advice"] : [],
  ].join("\n");
}

/** `files` are those that it came from, which nothing may overwrite. */
export function wrapModel(model: EngineModel, files: string[] = []): Model {
  const figures = isFit(model) ? fitFigures(model) : undefined;
  const cleaning = cleaningOf(model.spec.history?.entries);
  const shown: Model = {
    title: model.spec.title,
    variables: labelsOf(model.spec),
    surfaces: model.surfaces.map(({ name }) => name),
    statistics: asRows(figures?.surfaces ?? []),
    advice: figures?.advice ?? [],
    ...cleaning && { cleaning: structuredClone(cleaning) },
    job: isFit(model) ? toFitJob(model) : undefined,
  };
  insides.set(shown, { model, files });
  return Object.freeze(printingAs(shown, () => describeModel(model, shown)));
}

/** Whether a value came from `fit` or `load`. */
export function isModel(value: unknown): value is Model {
  return insides.has(value as object);
}

/** What lies behind a model of the library, and the files that it came from. */
export function unwrapModel(call: string, model: Model): { model: EngineModel; files: string[] } {
  checkValue(call, "the model", model, "object");
  const inside = insides.get(model);
  if (!inside) throw new InputError(`Cannot ${call}: give a model from fit or load`);
  return inside;
}

/** The same, for a call that needs the data too. */
export function unwrapFit(call: string, model: Model): Fit {
  const inside = unwrapModel(call, model).model;
  if (isFit(inside)) return inside;
  throw new InputError(`Cannot ${call}: a .sur holds no data. Pass its command file to fit`);
}
