/** Saving a form as its command file, running it, and what follows from each program. */
import { basename, dirname, relative } from "node:path";
import { logPathOf } from "../../src/anusplin/job_log.ts";
import { FITTING_PROGRAMS } from "../../src/anusplin/registry.ts";
import { warning } from "../../src/base/notice.ts";
import { Outputs } from "../../src/io/output.ts";
import type { Fit } from "../../src/model/model.ts";
import { groundOf } from "../../src/report/charts/ground.ts";
import type { App } from "../app.ts";
import { count } from "../draw.ts";
import { demOf } from "../model/dem.ts";
import { namedRecipe } from "../model/opening.ts";
import { settleModel } from "../model/refitting.ts";
import { IN_FOLDER, made, PLAIN, type Recipe } from "../model/script.ts";
import type { ModelSource } from "../model/study.ts";
import { worksOf } from "../shell/runner.ts";
import type { Form } from "./form.ts";
import type { FormStep } from "./form_step.ts";
import { remarksFor, withNames } from "./names.ts";
import { plainChanges } from "./plain.ts";
import { gridForm, type GridStart, splinbForm } from "./proposals.ts";
import type { Ran } from "./work.ts";

/** The functions of work.ts, for `app.run`. */
export const commandWork = worksOf<typeof import("./work.ts")>(import.meta.resolve("./work.ts"));

/** The fits that a program has written as surface files. */
const written = new WeakMap<Fit, GridStart>();
/** The forms that were made here and have not run, whose proposed outputs may be someone's files. */
const unproven = new WeakSet<Form>();

/** Goes to the first line at fault, if there is one. */
function isSound(app: App, step: FormStep): boolean {
  const { lines, reading } = step.form;
  const own = lines.findIndex(({ fault }) => fault);
  const format = reading.fault ? lines.findIndex(({ field }) => field.id === "format") : -1;
  const faulty = own >= 0 ? own : format;
  if (faulty < 0) return true;
  step.cursor.choose(faulty);
  app.notify("Mend this line first.", "warn");
  return false;
}

/** Returns whether it was saved. */
export async function saveForm(app: App, step: FormStep): Promise<boolean> {
  if (!isSound(app, step)) return false;
  const { form } = step;
  const { options } = form;
  const companions = Object.entries(options.companions ?? {})
    .map(([name, text]) => ({ path: form.pathOf(name), text }));
  if (form.saved === undefined) {
    const hint = companions.length > 0 ? `The stations go to ${companions[0].path}.` : undefined;
    const question = { value: options.path, isPath: true, hint };
    const path = await app.ask("Save the command file as", question);
    if (!path || !await app.mayOverwrite(path, ...companions.map(({ path }) => path))) return false;
    options.path = path;
    unproven.add(form);
  }
  using outputs = new Outputs(options.inputs);
  outputs.create(options.path).write(form.text);
  for (const { path, text } of companions) outputs.create(path).write(text);
  outputs.commit();
  form.saved = form.text;
  app.notify(`Saved ${options.path}.`, "good");
  return true;
}

function sourceOf(form: Form, { warnings, nearbyDem }: Ran): ModelSource {
  const { answers, options: { path, folder = ".", inputs = [] } } = form;
  const named = (key: string): string | undefined =>
    answers.text(key) ? form.pathOf(answers.text(key)) : undefined;
  return {
    name: path,
    nearbyDem,
    notices: warnings.map((text) => warning("command-file", text)),
    inputs: [path, named("data")!, ...inputs],
    files: { flags: named("flagsIn"), knots: named("knots") },
    onSave(edit, saved): void {
      const id = edit === "flags" ? "flagsIn" : "knots";
      if (answers.get(id)) form.set(id, relative(folder, saved));
    },
  };
}

async function showFit(app: App, form: Form, result: Ran, ran: Recipe): Promise<void> {
  const { answers, options: { path, folder, names: given } } = form;
  const names = given && remarksFor(given, answers).size > 0 ? given : undefined;
  const fit = names ? withNames(result.fit!, names) : result.fit!;
  if (answers.text("sur")) {
    written.set(fit, { sur: answers.text("sur"), cov: answers.text("cov"), folder });
  }
  app.actions.push(ran);
  const recipe = namedRecipe(ran, names);
  await app.openFit({ fit, source: sourceOf(form, result), recipe, isStored: true });
  app.notify(`Fitted; the log is ${logPathOf(path)}. Press 3 for the residuals.`, "good");
}

/** Saves and runs a form. Returns the form that comes next, if one does. */
export async function runForm(app: App, step: FormStep): Promise<Form | undefined> {
  const { form } = step;
  const { name: program, folder = ".", dialect, fullErrors } = form.options;
  const isFitting = FITTING_PROGRAMS.includes(program);
  if (!await saveForm(app, step)) return undefined;
  if (unproven.has(form) && !await app.mayOverwrite(...form.outputs)) return undefined;
  if (isFitting && !await app.mayReplaceFit()) return undefined;
  unproven.delete(form);
  const { path } = form.options;
  const request = { program, path, folder, dialect, fullErrors };
  if (isFitting) await app.show("Fit");
  const result = await app.run(`Running ${program}`, commandWork.run, request, { isFitting })
    .catch(async (error) => {
      await app.show("Setup");
      throw error;
    });
  const args = [program, relative(folder, path), { dialect, fullErrors }];
  if (result.fit) {
    const ran = made.model`(await ${IN_FOLDER}(${folder}, () => runCommands(...${args}))).model`;
    await showFit(app, form, result, ran);
    return undefined;
  }
  app.actions.push(made.action`await ${IN_FOLDER}(${folder}, () => runCommands(...${args}))`);
  const log = logPathOf(path);
  if (program === "selnot") {
    app.notify(`Chose the knots; the log is ${log}. SPLINB is filled in: Ctrl-R runs it.`, "good");
    return await app.waitFor(splinbForm(form));
  }
  if (program === "lapgrd") {
    const { outputs } = form;
    const said = `Wrote ${count(outputs.length, "grid")}, from ${outputs[0]}; the log is ${log}.`;
    app.notify(said, result.warnings.length > 0 ? "warn" : "good");
    if (result.warnings.length > 0) await app.read("Warnings", result.warnings.join("\n\n"));
    return undefined;
  }
  // The form has just shown the directives that the log repeats.
  await app.read(log, result.log.replace(/\nDIRECTIVES\n[^]*?\n\n/, "\n"));
  return undefined;
}

function askDem(app: App, value?: string): Promise<string | undefined> {
  return app.ask("The DEM, which gives the grid its cells; blank for none", {
    isPath: true,
    value,
  });
}

/** LAPGRD's form for a surface file that the user names. */
export async function lapgrdForFile(app: App): Promise<Form | undefined> {
  const sur = await app.ask("The surface file (.sur) to grid", { isPath: true });
  const dem = sur ? await askDem(app) : undefined;
  return dem === undefined ? undefined : await app.waitFor(gridForm({ sur: sur!, dem }));
}

/** LAPGRD's form for the current model, which is written as a surface file unless it has been. */
export async function lapgrdForModel(app: App): Promise<Form | undefined> {
  await settleModel(app);
  const study = app.study!;
  const { fit, source, stem, recipes } = study;
  const dem = await askDem(app, demOf(study));
  if (dem === undefined) return undefined;
  source.dem = dem;
  if (!written.has(fit)) {
    const hint = "LAPGRD reads the model from this, and its errors from a .cov beside it.";
    const sur = await app.ask("Save the surfaces as", { value: `${stem}.sur`, isPath: true, hint });
    if (!sur) return undefined;
    const cov = `${sur.replace(/\.sur$/i, "")}.cov`;
    if (!await app.mayOverwrite(sur, cov)) return undefined;
    const inputs = [...source.inputs, source.name];
    await app.run("Saving", commandWork.saveSurfaces, { fit, sur, cov, inputs });
    const plain = made.job`${PLAIN}(${recipes.model}.job, ${plainChanges(fit.spec)})`;
    app.actions.push(made.action`save(await fit(${plain}), ${sur})`);
    written.set(fit, { sur: basename(sur), cov: basename(cov), folder: dirname(sur) });
  }
  const { xRange, yRange } = groundOf(fit);
  const names = fit.spec.numberedSurfaces ? [] : fit.surfaces.map(({ name }) => name);
  return await app.waitFor(gridForm({ ...written.get(fit)!, dem, names, box: [xRange, yRange] }));
}
