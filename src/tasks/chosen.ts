/** Settles what a job leaves open: its gross errors, and then the automatic model. */
import { chooseModel } from "../assess/automatic/choose.ts";
import { mentionSuspects } from "../assess/automatic/suspects.ts";
import { cleanJob } from "../assess/cleaning/clean.ts";
import { countSetAside, warnOfExcess } from "../assess/cleaning/excess.ts";
import { readEntryOf } from "../model/history/entries.ts";
import { recordFlags, withEntry } from "../model/history/record.ts";
import type { Job } from "../model/spec.ts";
import { withinPoles } from "../model/sphere.ts";
import { formOptions, recordedOptions } from "../read/job/command.ts";
import { chooseKnots, parseKnots } from "../read/job/knots.ts";
import { describeSkipped, skipThin } from "../read/job/thin.ts";
import type { TableFitOptions } from "../read/options/given.ts";
import type { Host } from "./task.ts";

const SMALLER_ERRORS = "Only gross errors were sought: `climspline screen` finds smaller ones.";

/** Knots that were chosen on reading are chosen again for the job as it has ended up. */
function withKnotsAgain(job: Job): Job {
  const { history } = job.spec;
  const options: TableFitOptions = readEntryOf(history)?.options ?? {};
  const request = parseKnots(options.knots);
  const isEdited = history?.entries.some((entry) =>
    entry.did === "edited" && entry.aspects.includes("knots")
  );
  const wereChosen = job.stations.knots && (typeof request === "number" || request === "auto");
  if (!wereChosen || isEdited) return job;
  return { ...job, stations: { ...job.stations, knots: chooseKnots(job, request).knots } };
}

/** The job with its gross errors flagged, and without any date that this leaves too thin. */
function cleanedJob(asked: Job, { monitor, notify }: Host): Job {
  if (asked.spec.history?.entries.some(({ did }) => did === "cleaned")) {
    // Its dates were cleaned as they were read, before they were aggregated.
    return withEntry(withinPoles({ ...asked, spec: { ...asked.spec, cleans: undefined } }));
  }
  const cleaned = cleanJob(asked, monitor);
  const isChanged = countSetAside(cleaned.entry) > 0;
  const { job, skipped } = isChanged
    ? skipThin(withinPoles(cleaned.job))
    : { job: cleaned.job, skipped: [] };
  const entry = { ...cleaned.entry };
  if (skipped.length > 0) entry.skipped = skipped.map(({ name }) => name);
  [...warnOfExcess(entry), ...describeSkipped(skipped)].forEach(notify);
  return isChanged
    ? recordFlags(withEntry(withKnotsAgain(job), entry), "clean")
    : withEntry(job, entry);
}

/** The job as it will be fitted. One that leaves nothing open is returned as it is. */
export function chosenJob(asked: Job, host: Host, { screens = false } = {}): Job {
  const { automatic, cleans } = asked.spec;
  const cleaned = cleans ? cleanedJob(asked, host) : asked;
  if (!automatic) return cleaned;
  const { job: tuned, choice } = chooseModel(cleaned, host.monitor);
  const job = withKnotsAgain(tuned);
  const options = recordedOptions({ ...automatic.options, ...formOptions(job.spec) });
  const screening = screens && (cleans ? SMALLER_ERRORS : mentionSuspects(job, host.monitor));
  return withEntry(job, {
    did: "chose",
    choice: { ...choice, screening: screening || undefined },
    options,
  });
}

/** The same model, tuned without the gross errors, but with them still among its values. */
export function chosenWithErrors(asked: Job, host: Host): Job {
  const { surfaces } = asked.stations;
  const trusting = { ...asked, spec: { ...asked.spec, cleans: undefined } };
  if (!asked.spec.automatic) return trusting;
  const { spec, stations } = chosenJob(asked, { ...host, notify: () => {} });
  return stations.surfaces.length === surfaces.length
    ? { spec, stations: { ...stations, surfaces } }
    : chosenJob(trusting, host);
}
