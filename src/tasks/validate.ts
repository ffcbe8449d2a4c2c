/** `validate`: the errors at stations that are held out. */
import { type HoldOutOptions, validateFit, type Validation } from "../assess/mod.ts";
import { reportValidation } from "../report/validation.ts";
import type { ErrorOptions } from "../spline/mod.ts";
import {
  fitOf,
  JOB_OPERAND,
  OPEN_JOB,
  type OpenJob,
  openJob,
  type OpenJobOptions,
} from "./open.ts";
import { ERROR_FORMULA, HOLD_OUT } from "./options.ts";
import type { Task } from "./task.ts";

/** What `validate` is asked. */
export type ValidateOptions = OpenJobOptions & HoldOutOptions & ErrorOptions;

/** Its entry among the tasks. */
export const validateTask: Task<OpenJob, ValidateOptions, Validation> = {
  operands: [JOB_OPERAND],
  options: { ...OPEN_JOB, ...HOLD_OUT, ...ERROR_FORMULA },
  examples: `Examples:
  climspline validate tmax.csv --spline lon,lat --covariates elevation/1000 --values jan:dec
  climspline validate tmax.model --blocks 10
  climspline validate fit.cmd --folds 5 --seed 2 --json`,
  hasJson: true,
  read: (names, options) => openJob(names, options),
  run: (subject, options, context) =>
    validateFit(fitOf(subject, context), options, context.monitor),
  report: (validation) => reportValidation(validation),
};
