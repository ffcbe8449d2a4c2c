/** The model as the library shows it. What is inside is the engine's business. */
import { advise } from "../assess/advice.ts";
import { InputError } from "../base/errors.ts";
import { wrap } from "../base/layout.ts";
import { printable } from "../base/text.ts";
import { reportFit, type SurfaceReport } from "../report/fit.ts";
import type { Fit, FitJob, Model as EngineModel } from "../spline/mod.ts";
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
  /** The data and settings. Change a copy and pass it to `fit`. */
  readonly job?: FitJob;
}

const insides = new WeakMap<object, { model: EngineModel | Fit; files: string[] }>();

/** `files` are those that it came from, which nothing may overwrite. */
export function wrapModel(model: EngineModel | Fit, files: string[] = []): Model {
  const fit = "job" in model ? model : undefined;
  const names = (role?: string): string[] =>
    model.variables.filter((each) => !role || each.role === role).map(({ name }) => name);
  const shown: Model = {
    title: model.title,
    variables: names(),
    surfaces: model.surfaces.map(({ name }) => name),
    statistics: asRows(fit ? reportFit(fit, []).surfaces : []),
    advice: fit ? advise(fit) : [],
    job: fit?.job,
  };
  insides.set(shown, { model, files });
  return Object.freeze(printingAs(shown, () =>
    [
      wrap(
        `Model "${printable(model.title)}": order ${model.order} spline in ${
          names("spline").join(", ")
        }` +
          (names("covariate").length ? `; linear in ${names("covariate").join(", ")}` : "") +
          (model.transformation === "none" ? "" : `; ${model.transformation}`) +
          (fit?.job.knots ? `; ${fit.job.knots.length} knots` : ""),
      ),
      fit
        ? describeRows(
          shown.statistics.map(({ name, points, rho, signal, rtgcv, rtvar }) => ({
            name,
            points,
            rho,
            signal,
            rtgcv,
            rtvar,
          })),
        )
        : `${model.surfaces.length} surfaces`,
      shown.advice.length > 0 && "There is advice in .advice",
    ].filter(Boolean).join("\n")));
}

export function isModel(value: unknown): value is Model {
  return insides.has(value as object);
}

export function unwrapModel(call: string, model: Model): { model: EngineModel; files: string[] } {
  checkValue(call, "the model", model, "object");
  const inside = insides.get(model);
  if (!inside) throw new InputError(`Cannot ${call}: give a model from fit or load`);
  return inside;
}

export function unwrapFit(call: string, model: Model): Fit {
  const inside = unwrapModel(call, model).model;
  if ("job" in inside) return inside as Fit;
  throw new InputError(`Cannot ${call}: a .sur holds no data. Pass its command file to fit`);
}
