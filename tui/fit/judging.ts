/** Validating the current model, comparing it with others, and refining its knots. */
import { type App, work } from "../app.ts";
import { settleModel } from "../model/refitting.ts";
import { showReport } from "../model/reports.ts";
import { made } from "../model/script.ts";

/** Shows the fit's own report, which says what the automatic model tried and chose. */
export async function describe(app: App): Promise<void> {
  await showReport(app, "The fit", await app.run("Describing", work.describe, app.study!.fit));
}

/** Shows the errors at stations that are held out. */
export async function validate(app: App): Promise<void> {
  await settleModel(app);
  const { fit, recipes } = app.study!;
  const { report, schemes } = await app.run("Validating", work.validate, fit);
  for (const scheme of schemes) {
    app.actions.push(made.action`console.log(validate(${recipes.model}, ${scheme}))`);
  }
  await showReport(app, "Validation", report);
}

/** Ranks other models, and makes the best the current one if the user agrees. */
export async function compare(app: App): Promise<void> {
  const { job, recipes, isStale } = app.study!;
  const { report, best, isGiven } = await app.run("Comparing", work.compare, job);
  const offer = isGiven ? undefined : "fit the best";
  if (!await showReport(app, "Candidate models", report, offer)) return;
  const { fit } = await app.run("Fitting", work.fit, { job: best }, { isFitting: true });
  const compared = isStale ? made.model`await fit(${recipes.job})` : recipes.model;
  const recipe = made.model`await fit(compare(${compared})[0].job)`;
  await app.refit("the change to the best candidate", fit, recipe);
  app.notify("The best is now the model: w saves it, g grids it, and u goes back.", "good");
}

/** Refines the knots, and says how. */
export async function refine(app: App): Promise<void> {
  const { job, recipes } = app.study!;
  const { fit, notices } = await app.run("Refining", work.fit, { job, refineKnots: true });
  const recipe = made.model`await fit(${recipes.job}, { refineKnots: true })`;
  await app.refit("the refinement of the knots", fit, recipe);
  await showReport(app, `${fit.stations.knots!.length} knots`, { blocks: [], notices });
}
