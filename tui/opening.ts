import { type App, work } from "./app.ts";

/** Opens a model, a fitting program's command file, a log or a .res at its residuals. */
export async function inspect(app: App, path: string): Promise<void> {
  if (!await app.mayReplaceFit()) return;
  await app.show("Fit");
  const opened = await app.run("Opening", work.open, path);
  if ("tables" in opened) {
    app.study = undefined;
    app.ranking = opened;
  } else app.openFit(opened.fit, opened.source);
  await app.show("Residuals");
}
