/** Opening a file as the current model. */
import { type App, work } from "../app.ts";
import type { Names } from "../commands/names.ts";
import { made, NAMES, type Recipe } from "./script.ts";

/** How a script gets a command file's fit, under the names in its remarks. */
export function namedRecipe(model: Recipe, names?: Names): Recipe {
  return names ? made.model`await fit(${NAMES}(${model}.job, ${names}))` : model;
}

/** Opens a model, a fitting program's command file, a log or a .res at its residuals. */
export async function inspect(app: App, path: string): Promise<void> {
  const { current } = app;
  await app.show("Fit");
  const opened = await app.run("Opening", work.open, path, { isFitting: true });
  if (typeof opened === "string") {
    await app.show(current);
    return await app.read(path, opened);
  }
  if ("tables" in opened) {
    app.ranking = opened;
  } else {
    if (!await app.mayReplaceFit()) return;
    const { fit, source, names } = opened;
    const recipe = source.files.model
      ? made.model`load(${path})`
      : namedRecipe(made.model`await fit(${path})`, names);
    await app.openFit({ fit, source, recipe, isStored: true });
  }
  await app.show("Residuals");
}
