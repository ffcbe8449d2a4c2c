/** Flags, and the new fits that follow from the current one. */
import { rootMeanSquare } from "../../src/base/summaries.ts";
import type { Fit } from "../../src/model/model.ts";
import { type App, work } from "../app.ts";
import { formatNumber } from "../draw.ts";
import type { StationMark } from "./edits.ts";
import { settleTrial } from "./rho.ts";
import { made } from "./script.ts";

function rtgcv({ results }: Fit): number {
  return rootMeanSquare(results.map(({ statistics }) => Math.sqrt(statistics.gcv)));
}

/** Flags a station or some of its values; or, if they are all flagged, lifts the flags. */
export function toggleFlag(app: App, mark: StationMark): void {
  const study = app.study!;
  const { ids, surfaces } = study.job.stations;
  const isFlagged = !study.isFlagged(mark);
  const isOne = mark.surfaces?.length === 1 && surfaces.length > 1;
  const what = ids[mark.station] + (isOne ? ` in ${surfaces[mark.surfaces![0]].name}` : "");
  study.setFlags(`the flag on ${what}`, [mark], isFlagged);
  app.notify(`${isFlagged ? "Flagged" : "Unflagged"} ${what}. Press r to refit.`);
}

/** Fits the job as it has been edited, and says what that did. */
export async function refit(app: App): Promise<void> {
  const study = app.study!;
  const was = rtgcv(study.fit);
  const { fit, notices } = await app.run("Refitting", work.fit, { job: study.job });
  await app.refit("the refit", fit, made.model`await fit(${study.recipes.job})`);
  const now = rtgcv(fit);
  const verb = now < was ? "fell" : now > was ? "rose" : "went";
  const change = `${verb} from ${formatNumber(was)} to ${formatNumber(now)}`;
  if (notices.some(({ code }) => code === "hijacked")) {
    return app.notify(
      `Refitted: RTGCV ${change}, but a station looks grossly wrong. i says which.`,
      "warn",
    );
  }
  app.notify(`Refitted: RTGCV ${change}. Tab 2 has each surface.`, now < was ? "good" : "warn");
}

/** Before the model is used: offers to bring into it a rho, flags or knots that are on show. */
export async function settleModel(app: App): Promise<void> {
  await settleTrial(app);
  const question = "Your latest flags or knots are not in the fit yet. Refit first?";
  if (app.study!.isStale && await app.confirm(question)) await refit(app);
}
