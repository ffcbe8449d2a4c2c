/** The arguments that `grid` and `predict` share. */
import { type Command, Option } from "commander";
import { ERROR_KINDS } from "../tasks/model_inputs.ts";
import { anusplinErrorsOption, count, gather, number } from "./fit_options.ts";

export function addCalculationOptions(command: Command): Command {
  return command
    .option("--surfaces <list>", "names, numbers or ranges: jan,jun:aug (default: all)", gather)
    .addOption(
      new Option("--errors <kind>", "add standard errors, or 95% intervals").choices(ERROR_KINDS),
    )
    .option("--quantiles <list>", "add quantiles of a new observation: 0.025,0.975", gather)
    .addOption(anusplinErrorsOption())
    .option("--max-error <number>", "no value where the standard error is larger", number)
    .option("--cov <file>", "a .sur's covariance file (default: the .cov beside it)")
    .option("--no-back-transform", "stay on the transformed scale")
    .option("--no-bias-correction", "back-transform values without correcting them")
    .option("--exact", "evaluate every point directly, with no interpolation")
    .option("--threads <n>", "how many threads to use (default: the processors allowed)", count);
}
