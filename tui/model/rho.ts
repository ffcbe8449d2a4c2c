/** Trying another rho on one surface, and keeping it. */
import { estimatorOf, stagesRefusal } from "../../src/model/kinds.ts";
import { type App, work } from "../app.ts";
import { formatNumber } from "../draw.ts";
import { made } from "./script.ts";
import type { Study } from "./study.ts";

let isFetching = false;

/** Why rho cannot be moved on the current model. */
export function rhoRefusal({ fit, isStale }: Study): string | undefined {
  if (estimatorOf(fit).size.patches > 1) return "Each patch has its own rho.";
  const refusal = stagesRefusal(fit, "move rho");
  if (refusal) return `${refusal}.`;
  return isStale
    ? "Refit first, with r: your latest flags or knots are not in this fit."
    : undefined;
}

/** The curve answers at once. The residuals follow from the viewer, skipping any rho that is overtaken. */
export async function tryRho(app: App, logRho: number): Promise<void> {
  const study = app.study!;
  study.trying = logRho;
  if (isFetching) return;
  isFetching = true;
  try {
    let done: string | undefined;
    while (study.trying !== undefined && done !== `${study.surface} ${study.trying}`) {
      const { surface, trying, fit } = study;
      done = `${surface} ${trying}`;
      const result = await app.view(work.tryRho, { surface, rho: 10 ** trying });
      if (study.fit !== fit || study.surface !== surface || study.trying === undefined) continue;
      study.trial = { surface, fit: { ...fit, results: fit.results.with(surface, result) } };
      app.redraw();
    }
  } catch (error) {
    study.dropTrial();
    throw error;
  } finally {
    isFetching = false;
  }
}

/** Makes the rho being tried part of the model. */
export async function keepRho(app: App): Promise<void> {
  const study = app.study!;
  const { surface } = study;
  const rho = 10 ** study.trying!;
  const wasShared = study.fit.spec.commonRho || study.fit.spec.poolRho;
  const fit = await app.waitFor(app.view(work.keptAt, { surface, rho }));
  const { name } = fit.surfaces[surface];
  await app.refit("the change of rho", fit, made.model`await fit(${study.recipeFor(fit)})`);
  const others = wasShared && fit.surfaces.length > 1 ? " The others' are now fixed too." : "";
  app.notify(`Kept rho = ${formatNumber(rho)} for ${name}.${others}`, "good");
}

/** Before the model is used: a rho that is on show must be kept, or go. */
export async function settleTrial(app: App): Promise<void> {
  const study = app.study!;
  if (study.trying === undefined) return;
  const { name } = study.fit.surfaces[study.surface];
  const rho = formatNumber(10 ** study.trying);
  const isKept = await app.confirm(`Keep rho = ${rho}, which you are trying for ${name}?`);
  if (isKept) await keepRho(app);
  else study.dropTrial();
}
