/** The dialog that makes a grid of the current model, through the grid task. */
import { InputError } from "../../src/base/errors.ts";
import { parseNumber } from "../../src/base/numbers.ts";
import { expandHome } from "../../src/io/path_completion.ts";
import type { Fit } from "../../src/model/model.ts";
import type { GridTaskOptions } from "../../src/tasks/grid.ts";
import { type App, work } from "../app.ts";
import { bad, dim, inside, type Size } from "../draw.ts";
import { box, cancelKey, type Dialog, paragraphs } from "../widgets/dialogs.ts";
import { OptionForm, type OptionTexts } from "../widgets/option_form.ts";
import { demField, drafts, fieldsFor, optionsOf, proposal, TABLE } from "./grid_options.ts";
import { settleModel } from "./refitting.ts";
import { showReport } from "./reports.ts";
import { protectedFiles } from "./saving.ts";
import { made } from "./script.ts";

const HELP_HEIGHT = 2;
const MOST_FAULT_LINES = 6;

type Answer = "write" | "lapgrd" | undefined;

function gridDialog(
  { fit, texts, fault }: { fit: Fit; texts: OptionTexts; fault?: string },
  answer: (value: Answer) => void,
): Dialog {
  const short = fieldsFor(fit, false).map(({ name }) => name);
  let showsAll = Object.keys(TABLE).some((name) => texts[name] && !short.includes(name));
  const form = new OptionForm(() => fieldsFor(fit, showsAll), () => texts);
  form.reload();

  function view(size: Size): string[] {
    const { width, height } = inside(size);
    const help = paragraphs(form.help, size).concat("").slice(0, HELP_HEIGHT).map(dim);
    const complaint = fault ? paragraphs(fault, size).slice(0, MOST_FAULT_LINES).map(bad) : [];
    const below = ["", ...help, ...complaint];
    return box(
      "Make a grid",
      [...form.view({ width, height: height - below.length }), ...below],
      size,
    );
  }

  function toggle(): void {
    showsAll = !showsAll;
    form.reload();
  }

  return {
    view,
    isTyping: () => true,
    type: (key) => form.type(key),
    keys: [
      { keys: ["enter"], label: "write", help: "Write the grid", run: () => answer("write") },
      cancelKey(() => answer(undefined)),
      { keys: ["ctrl+o"], label: () => showsAll ? "fewer" : "options", help: "All", run: toggle },
      { keys: ["ctrl+g"], label: "LAPGRD", help: "LAPGRD's form", run: () => answer("lapgrd") },
      ...form.keys(),
    ],
  };
}

/** Returns whether it was written, as it is unless the user spares a file. */
async function write(app: App, options: GridTaskOptions): Promise<boolean> {
  const { fit, source, recipes } = app.study!;
  const files = protectedFiles(app);
  const request = { fit, options, source: { name: source.name, files } };
  let outcome = await app.run("Gridding", work.grid, request);
  if (Array.isArray(outcome)) {
    if (!await app.mayOverwrite(...outcome)) return false;
    outcome = await app.run("Gridding", work.grid, { ...request, mayOverwrite: true });
  }
  if (Array.isArray(outcome)) return false;
  app.actions.push(made.action`await saveGrid(${recipes.model}, ${options})`);
  const ending = outcome.blocks.find((block) => block.kind === "outcome");
  if (ending) app.notify(ending.text, "good");
  await showReport(app, "Grid", outcome);
  return true;
}

/** Asks for a grid, and asks again with the reason if it cannot be made. */
export async function makeGrid(app: App): Promise<void> {
  await settleModel(app);
  const study = app.study!;
  const { fit, source } = study;
  const texts = proposal(study);
  let fault: string | undefined;
  for (;;) {
    const answer = await app.open<Answer>((close) => gridDialog({ fit, texts, fault }, close));
    if (!answer) return;
    drafts.set(source, texts);
    const dem = expandHome(texts[demField(fit)].trim());
    if (parseNumber(dem) === undefined) source.dem = dem;
    if (answer === "lapgrd") return await app.show("Setup", { kind: "lapgrd" });
    try {
      fault = undefined;
      if (await write(app, optionsOf(fit, texts))) return;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      fault = error.message;
    }
  }
}
