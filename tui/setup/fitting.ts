/** What a finished draft leads to: a fit, or a command file. */
import { dirname } from "node:path";
import { InputError } from "../../src/base/errors.ts";
import { parseNumber } from "../../src/base/numbers.ts";
import { readText } from "../../src/io/decode.ts";
import { Outputs } from "../../src/io/output.ts";
import { standingChoice } from "../../src/model/history/entries.ts";
import { count } from "../../src/report/charts/text.ts";
import { cleaningOf } from "../../src/report/cleaning.ts";
import type { App } from "../app.ts";
import type { Form } from "../commands/form.ts";
import { fitForm, stemOf } from "../commands/proposals.ts";
import { commandWork } from "../commands/running.ts";
import { showReport } from "../model/reports.ts";
import { made } from "../model/script.ts";
import type { ModelSource } from "../model/study.ts";
import { type Draft, setupWork, TABLE } from "./draft.ts";
import { filesIn } from "./files.ts";
import type { FitRequest, Fitted } from "./work.ts";

/** Undefined if the user spares a file that it would write. */
async function runFit(app: App, request: FitRequest): Promise<Fitted | undefined> {
  const how = { isFitting: true };
  const first = await app.run("Fitting", setupWork.fit, request, how);
  if (!Array.isArray(first)) return first;
  if (!await app.mayOverwrite(...first)) return undefined;
  return await app.run("Fitting", setupWork.fit, { ...request, mayOverwrite: true }, how) as Fitted;
}

function sourceOf(
  draft: Draft,
  { options }: FitRequest,
  { inputs, notices, nearbyDem }: Fitted,
): ModelSource {
  const { texts } = draft;
  const files = {
    model: options.output,
    flags: options.flags,
    knots: inputs.find((input) => input === options.knots),
  };
  return {
    name: draft.name,
    inputs: inputs.filter((input) => !Object.values(files).includes(input)),
    notices,
    files,
    dem: options.dem,
    nearbyDem,
    // So that a later run of the same draft has them too.
    onSave: (edit, path) => texts[edit] = path,
  };
}

/** Fits the draft, and makes that the current model. */
export async function fitDraft(app: App, draft: Draft): Promise<void> {
  await draft.settle();
  const { request } = draft;
  if (!await app.mayReplaceFit()) return;
  await app.show("Fit");
  draft.stop();
  let fitted: Fitted | undefined;
  try {
    fitted = await runFit(app, request);
  } finally {
    if (!fitted) await app.show("Setup");
  }
  if (!fitted) return;
  const { files, options } = request;
  const given = Object.entries(options).filter(([name]) => !TABLE[name].commandOnly);
  const data = files.length === 1 ? files[0] : files;
  const recipe = made.model`await fit(${data}, ${Object.fromEntries(given)})`;
  if (options.output) app.actions.push(made.action`save(${recipe}, ${options.output})`);
  const source = sourceOf(draft, request, fitted);
  await app.openFit({ fit: fitted.fit, source, recipe, isStored: options.output !== undefined });
  const more = standingChoice(fitted.fit.spec.history) ? " i says what was chosen." : "";
  const setAside = cleaningOf(fitted.fit.spec.history!.entries)?.setAside;
  if (fitted.notices.some(({ code }) => code === "hijacked")) {
    app.notify(
      "Fitted, but a station or a value looks grossly wrong. Press a to see which.",
      "warn",
    );
  } else if (setAside) {
    app.notify(`Fitted without ${count(setAside, "grossly wrong value")}. i lists them.`, "warn");
  } else {
    app.notify(`Fitted. Press g for a grid, or 3 for the residuals.${more}`, "good");
  }
  if (options.validation) await showReport(app, "The fit", fitted.report);
}

/** The draft as a command file's form, where directives can say the same. */
export async function commandFormOf(app: App, draft: Draft): Promise<Form> {
  await draft.settle();
  const { name, request } = draft;
  const stem = stemOf(name);
  const dataFile = `${stem}${/\.dat$/i.test(name) ? "-fit" : ""}.dat`;
  const translation = await app.run("Reading", commandWork.translate, {
    ...request,
    stem,
    dataFile,
  });
  return await app.waitFor(fitForm(translation, stem, dirname(name)));
}

/** `fit` needs names above the columns, so a file of bare numbers gets a copy that has some. */
export async function nameColumns(app: App, draft: Draft): Promise<void> {
  const [file, ...others] = filesIn(draft.names);
  const text = readText(file).trimStart();
  const [first] = text.split("\n", 1);
  const separator = [";", "\t", ","].find((mark) => first.includes(mark)) ?? " ";
  const cells = first.trim().split(separator === " " ? /\s+/ : separator);
  const numbers = cells.filter((cell) => parseNumber(cell) !== undefined);
  if (others.length > 0 || numbers.length <= cells.length / 2) {
    throw new InputError(
      "Cannot name the columns: that is for one file whose first row is numbers",
    );
  }
  const hint = "It is the same file under a row of names: c1, c2 and so on.";
  const value = `${file.replace(/\.\w+$/, "")}-named.txt`;
  const path = await app.ask("Save the copy as", { value, hint, isPath: true });
  if (!path || !await app.mayOverwrite(path)) return;
  using outputs = new Outputs([file]);
  outputs.create(path).write(`${cells.map((_, j) => `c${j + 1}`).join(separator)}\n${text}`);
  outputs.commit();
  draft.names = path;
}
