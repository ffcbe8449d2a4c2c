/** Settles an automatic job, and finds the options that give the same model without `--auto`. */
import { chooseModel } from "../assess/automatic/choose.ts";
import { mentionSuspects } from "../assess/automatic/suspects.ts";
import type { Monitor } from "../base/progress.ts";
import type { Job, Spec, Variable } from "../model/spec.ts";
import { valleyOf } from "../model/valley.ts";
import { spherePair } from "../spline/sphere.ts";
import { flagsLine } from "./command_line.ts";
import { TABLE_FIT } from "./fit_options.ts";
import type { TableFitOptions } from "../read/options.ts";

/** The options for the parts of a spec that the automatic model may have set. */
function optionsFor(spec: Spec): TableFitOptions {
  const { variables, transformation, unbiased, patches, stages: { dryDays, anomalies } = {} } =
    spec;
  const listed = (role: Variable["role"]): string | undefined => {
    const own = variables.filter((each) => each.role === role && !each.perSurface && !each.valley);
    return own.map(({ expression }) => expression).join() || undefined;
  };
  const [angle, factor] = ["angle", "factor"].map((kind) =>
    variables.find(({ transform }) => transform?.kind === kind)?.transform?.a
  );
  return {
    spline: listed("spline"),
    covariates: listed("covariate"),
    anisotropy: factor === undefined ? undefined : `${angle},${factor}`,
    sphere: spherePair(variables) !== undefined,
    valley: valleyOf(spec)?.kilometres,
    transform: transformation === "none" ? undefined : transformation,
    unbiased,
    dryDays,
    patches,
    anomalyScale: anomalies?.scale,
  };
}

/** The job as it will be fitted. One that leaves nothing open is returned as it is. */
export function chosenJob(asked: Job, monitor?: Monitor, { screens = false } = {}): Job {
  const { automatic } = asked.spec;
  if (!automatic) return asked;
  const { job, choice } = chooseModel(asked, monitor);
  const options = flagsLine(TABLE_FIT, { ...automatic.options, ...optionsFor(job.spec) });
  const screening = screens ? mentionSuspects(job, monitor) : undefined;
  return { ...job, spec: { ...job.spec, choice: { ...choice, options, screening } } };
}
