/** Settles an automatic job, and records the options that give the same model without `--auto`. */
import { chooseModel } from "../assess/automatic/choose.ts";
import { mentionSuspects } from "../assess/automatic/suspects.ts";
import type { Monitor } from "../base/progress.ts";
import { withEntry } from "../model/history/record.ts";
import type { Job } from "../model/spec.ts";
import { formOptions, recordedOptions } from "../read/job/command.ts";
import { chooseKnots, parseKnots } from "../read/job/knots.ts";
import type { TableFitOptions } from "../read/options/given.ts";

/** A count of knots is spread over the variables as they end up, as the printed options will have it. */
function withKnotsAgain(job: Job, { knots }: TableFitOptions): Job {
  const count = parseKnots(knots);
  if (typeof count !== "number") return job;
  return { ...job, stations: { ...job.stations, knots: chooseKnots(job, count).knots } };
}

/** The job as it will be fitted. One that leaves nothing open is returned as it is. */
export function chosenJob(asked: Job, monitor?: Monitor, { screens = false } = {}): Job {
  const { automatic } = asked.spec;
  if (!automatic) return asked;
  const { job: tuned, choice } = chooseModel(asked, monitor);
  const job = withKnotsAgain(tuned, automatic.options);
  const options = recordedOptions({ ...automatic.options, ...formOptions(job.spec) });
  const screening = screens ? mentionSuspects(job, monitor) : undefined;
  return withEntry(job, { did: "chose", choice: { ...choice, screening }, options });
}
