import { Command } from "commander";
import { adviseOnCoverage } from "../../assess/coverage.ts";
import { type HoldOutOptions, validateFit } from "../../assess/mod.ts";
import { describeValidation } from "../../report/assessment.ts";
import { fitSplines } from "../../spline/mod.ts";
import {
  addAssessmentOptions,
  addHoldOutOptions,
  type AssessmentArguments,
  openForAssessment,
  printReport,
} from "../assessment_options.ts";
import { withProgress } from "../progress.ts";

const EXAMPLES = `
Examples:
  climspline validate tmax.csv --spline lon,lat --covariates elevation/1000 --values jan:dec
  climspline validate tmax.model --blocks 10
  climspline validate fit.cmd --folds 5 --seed 2 --json`;

export function command(): Command {
  const validate = new Command();
  return addHoldOutOptions(addAssessmentOptions(validate)).addHelpText("after", EXAMPLES).action(
    run,
  );
}

async function run(name: string, options: AssessmentArguments & HoldOutOptions): Promise<void> {
  const { job, fit } = await openForAssessment(name, options);
  const validation = await withProgress((monitor) =>
    validateFit(fit ?? fitSplines(job, monitor), options, monitor)
  );
  const { scheme, surfaces, overall, unpredictable } = validation;
  printReport(
    options,
    { scheme, surfaces, overall, unpredictable, advice: adviseOnCoverage(validation) },
    () => describeValidation(validation),
  );
}
