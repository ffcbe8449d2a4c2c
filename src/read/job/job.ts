/** Finishes a table's job: dates that are too thin, flags and knots. */
import { note, type Notice } from "../../base/notice.ts";
import { withinPoles } from "../../model/sphere.ts";
import type { ReadRequest } from "../request.ts";
import { withGivenFlags } from "./flags.ts";
import { chooseKnots } from "./knots.ts";
import { describeMoves } from "./moves.ts";
import { describeOmissions } from "./omissions.ts";
import type { TableJob } from "./points.ts";
import { checkPositions } from "./position_checks.ts";
import type { ModelRequest } from "./request.ts";
import { describeSkipped, skipThin } from "./thin.ts";

const MAY_BE_CLEANED = ["missing-code", "isolated"];

/** Adds what there is to tell of the data that will not be fitted. */
export function finishJob(read: TableJob, request: ReadRequest, model: ModelRequest): TableJob {
  const { job: whole, formerIds } = read;
  // A flag file has a column for each surface that was fitted.
  const unflagged = skipThin(whole);
  const flagged = withGivenFlags(unflagged.job, model, formerIds);
  const { job, skipped: more } = flagged.job === unflagged.job
    ? { job: flagged.job, skipped: [] }
    : skipThin(flagged.job);
  const skipped = [...unflagged.skipped, ...more];
  const { knots, note: ofKnots, path } = chooseKnots(
    withinPoles(job),
    model.knots,
    formerIds !== undefined,
  );
  const aware = (notice: Notice): Notice =>
    job.spec.cleans && MAY_BE_CLEANED.includes(notice.code)
      ? { ...notice, text: `${notice.text} Cleaning comes next, and may set it aside.` }
      : notice;
  return {
    job: knots ? { ...job, stations: { ...job.stations, knots } } : job,
    inputs: [...read.inputs, ...flagged.inputs, ...path ? [path] : []],
    notices: [
      ...read.notices,
      ...describeMoves(whole, request),
      ...flagged.notices,
      ...describeOmissions(whole, request),
      ...describeSkipped(skipped),
      ...checkPositions(job, request),
      ...ofKnots ? [note("knots", ofKnots, { option: "knots" })] : [],
    ].map(aware),
    skipped: job.spec.by && skipped,
  };
}
