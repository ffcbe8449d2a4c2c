/** What `screen` finds in the data of an automatic model, in a sentence. Nothing is rejected. */
import { InputError } from "../../base/errors.ts";
import { percent } from "../../base/numbers.ts";
import { type Monitor, report } from "../../base/progress.ts";
import { finite } from "../../base/summaries.ts";
import { counted } from "../../base/text.ts";
import { withOneStage } from "../../model/kinds.ts";
import type { Job } from "../../model/spec.ts";
import { screenOnce } from "../screening.ts";
import { samplesOf } from "./samples.ts";

const NAMED_STATIONS = 3;
const NEARLY_ALL = 0.98;

function noneOr(count: number, noun: string): string {
  return count === 0 ? `no ${noun}s` : counted(count, noun);
}

/** A large job is screened on the samples that it was tuned on. */
export function mentionSuspects(job: Job, monitor?: Monitor): string | undefined {
  const samples = samplesOf(withOneStage(job));
  const stations: string[] = [];
  let screened = 0;
  let values = 0;
  for (const [k, sample] of samples.entries()) {
    report(monitor, "Screening", k / samples.length);
    try {
      const screening = screenOnce(sample, { signal: monitor?.signal });
      stations.push(...screening.stations.map((point) => sample.stations.ids[point]));
      screened += screening.screened;
      values += screening.values;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  if (screened === 0) return undefined;
  const all = job.stations.surfaces.reduce((sum, each) => sum + finite(each.values).length, 0);
  const scope = screened < NEARLY_ALL * all ? ` at ${percent(screened / all)} of the values` : "";
  if (values + stations.length === 0) return `A quick look${scope} found nothing amiss.`;
  const more = stations.length > NAMED_STATIONS ? ", ..." : "";
  const names = stations.length ? ` (${stations.slice(0, NAMED_STATIONS).join(", ")}${more})` : "";
  const found = `${noneOr(stations.length, "suspect station")}${names} and ` +
    noneOr(values, "suspect value");
  return `A quick look${scope} found ${found}. Nothing was rejected: \`climspline screen\` looks harder, and explains.`;
}
