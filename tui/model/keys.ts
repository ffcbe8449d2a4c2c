/** The keys that act on the current model, on every tab. What they do is loaded when first used. */
import type { App } from "../app.ts";
import { centred, type Size } from "../draw.ts";
import { type Binding, blockedBy } from "../keys.ts";
import type { DataTable } from "../tab.ts";
import type { Study } from "./study.ts";

const NO_MODEL = "There is no model yet. Press 1 to set one up, or Esc to open one.";

/** What a tab shows until there is a model. */
export function noModel(size: Size): string[] {
  return centred(NO_MODEL.replace(". ", ".\n\n"), size);
}

/** These bindings, which say so while there is no model. */
export function needingModel(app: App, bindings: Binding[]): Binding[] {
  return blockedBy(() => app.study ? undefined : NO_MODEL, bindings);
}

/** These bindings, which change or use the model, and so also wait for any running job. */
export function usingModel(app: App, bindings: Binding[]): Binding[] {
  return needingModel(app, blockedBy(() => app.busy, bindings));
}

/** Why knots cannot be changed or saved, if they cannot. */
export function noKnots({ job }: Study): string | undefined {
  return job.stations.knots ? undefined : "Every station is a knot already, in an exact fit.";
}

function noGrid({ fit }: Study): string | undefined {
  return fit.spec.position.inputs.length > 1 ? undefined : "A model of one variable has no grid.";
}

/** `tables` gives those of the tab on show. */
export function modelKeys(app: App, tables: () => DataTable[]): Binding[] {
  const study = (): Study => app.study!;
  const saving = () => app.waitFor(import("./saving.ts"));

  async function showNotices(): Promise<void> {
    const modules = Promise.all([import("./reports.ts"), import("./digest.ts")]);
    const [{ browseNotices }, { noticesOf }] = await app.waitFor(modules);
    const notices = noticesOf(study());
    if (notices.length === 0) return app.notify("There is no advice, and no warning.", "good");
    await browseNotices(app, notices);
  }

  const changing = usingModel(app, [{
    keys: ["r"],
    label: "refit",
    help: "Refit with your flags and knots, and show what changed",
    blocked: () => study().isStale ? undefined : "Nothing has changed since the fit.",
    run: async () => (await app.waitFor(import("./refitting.ts"))).refit(app),
  }, {
    keys: ["g", "ctrl+g"],
    label: "grid",
    help: "Grid the model: a GeoTIFF with errors, or NetCDF for a series",
    blocked: () => noGrid(study()),
    run: async () => (await app.waitFor(import("./gridding.ts"))).makeGrid(app),
  }, {
    keys: ["G"],
    help: "Grid the model with LAPGRD's form, as a command file",
    blocked: () => noGrid(study()),
    run: () => app.show("Setup", { kind: "lapgrd" }),
  }, {
    keys: ["R"],
    help: "Write the report: one HTML page with maps, errors and methods",
    run: async () => (await app.waitFor(import("./page.ts"))).writePage(app),
  }, {
    keys: ["w"],
    label: () => study().unsaved.length > 0 ? "save" : undefined,
    help: "Save the model, and any flags and knots as files; the data are never edited",
    run: async () => (await saving()).save(app),
  }, {
    keys: [],
    help: "Save the flags alone",
    run: async () => (await saving()).save(app, "flags"),
  }, {
    keys: [],
    help: "Save the knots alone",
    blocked: () => noKnots(study()),
    run: async () => (await saving()).save(app, "knots"),
  }, {
    keys: ["W"],
    help: "Save the session as a script that climspline run replays",
    run: async () => (await saving()).saveScript(app),
  }, {
    keys: ["u"],
    help: "Undo the last flag, knot, rho, refit or change of model",
    blocked: () => study().canUndo ? undefined : "There is nothing to undo.",
    run: () => app.notify(`Undid ${study().undo()}.`),
  }, {
    keys: ["U"],
    help: "Redo",
    blocked: () => study().canRedo ? undefined : "There is nothing to redo.",
    run: () => app.notify(`Redid ${study().redo()}.`),
  }]);
  const looking = needingModel(app, [{
    keys: ["t"],
    help: "Go to a date, or to a surface by its name",
    run: async () => (await app.waitFor(import("./surfaces.ts"))).jumpToSurface(app),
  }, {
    keys: ["a"],
    help: "Read the advice and warnings, and go to their stations or surfaces",
    run: showNotices,
  }]);
  const exporting: Binding = {
    keys: ["x"],
    help: "Save the table on show as CSV",
    blocked: () => tables().length > 0 ? undefined : "There is no table here.",
    run: async () => (await saving()).saveTable(app, tables()),
  };
  return [...changing, ...looking, exporting];
}
