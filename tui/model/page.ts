/** The page on the current model, through the report task. */
import { type App, work } from "../app.ts";
import { demOf } from "./dem.ts";
import { settleModel } from "./refitting.ts";
import { showReport } from "./reports.ts";
import { askPath, protectedFiles } from "./saving.ts";
import { made } from "./script.ts";

/** Asks for a name, writes the page, and shows its summary. */
export async function writePage(app: App): Promise<void> {
  await settleModel(app);
  const study = app.study!;
  const { fit, recipes } = study;
  const dem = fit.spec.elevation ? demOf(study) : undefined;
  const hint = `One page, with its figures, to read, print or send.${
    dem ? ` Its maps use ${dem}.` : ""
  }`;
  const output = await askPath(app, "the report", { usual: `${study.stem}.html`, hint });
  if (!output) return;
  const options = { output, dem };
  const request = { fit, inputs: protectedFiles(app), options };
  const summary = await app.run("Reporting", work.page, request);
  app.actions.push(made.action`await report(${recipes.model}, ${options})`);
  app.notify(`Wrote ${output}.`, "good");
  await showReport(app, "Report", summary);
}
