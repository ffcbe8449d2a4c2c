/** The keys that the tabs on a fit share: undo, refit and save. */
import { rootMeanSquare } from "../src/base/summaries.ts";
import { formatFlagFile } from "../src/formats/stored/flag_file.ts";
import { formatKnotFile } from "../src/formats/stored/knot_file.ts";
import { Outputs } from "../src/io/output.ts";
import type { Fit } from "../src/model/model.ts";
import { type App, work } from "./app.ts";
import { formatNumber, notice, type Size } from "./draw.ts";
import type { Binding } from "./keys.ts";
import type { Study } from "./study.ts";

export function noFit(size: Size): string[] {
  return notice("There is no fit yet.\n\nPress 1 to set one up, or Esc to open one.", size);
}

/** These keys, existing only while there is a fit. */
export function onStudy(app: App, bindings: Binding[]): Binding[] {
  return bindings.map((binding) => ({
    ...binding,
    when: () => app.study !== undefined && (binding.when?.() ?? true),
  }));
}

function rtgcv({ results }: Fit): number {
  return rootMeanSquare(results.map(({ statistics }) => Math.sqrt(statistics.gcv)));
}

async function refit(app: App, study: Study): Promise<void> {
  const before = study.fit;
  const fit = await app.run("Refitting", work.fit, study.job);
  study.apply("the refit", { fit, before });
  const [was, now] = [before, fit].map(rtgcv);
  const change = `${formatNumber(was)} to ${formatNumber(now)}`;
  app.notify(
    `Refitted: RTGCV ${
      now < was ? "fell" : now > was ? "rose" : "went"
    } from ${change}. Tab 2 has each surface.`,
    now < was ? "good" : "warn",
  );
}

async function save(app: App, study: Study): Promise<void> {
  const { source, job } = study;
  const stem = source.name.replace(/\.\w+$/, "");
  const edits = study.unsavedEdits();
  const flags = job.stations.surfaces.map((surface) => surface.flags ?? []);
  const files = [
    {
      edit: "flags",
      key: "flagFile",
      usual: `${stem}.flg`,
      text: () => formatFlagFile(job.stations.ids, flags),
    },
    {
      edit: "knots",
      key: "knotFile",
      usual: `${stem}.not`,
      text: () => formatKnotFile(job.stations.knots!, job.stations.ids),
    },
  ] as const;
  const saved = [];
  for (const { edit, key, usual, text } of files.filter(({ edit }) => edits.includes(edit))) {
    const path = await app.ask(`Save the ${edit} as`, {
      value: source[key] ?? usual,
      isPath: true,
    });
    if (!path || (path !== source[key] && !await app.mayOverwrite(path))) return;
    using outputs = new Outputs(source.inputs);
    outputs.create(path).write(text());
    outputs.commit();
    study.markSaved([edit]);
    source.onSave?.({ [key]: source[key] = path });
    saved.push(path);
  }
  if (edits.includes("rho")) {
    const path = await app.ask("Save the model, with its rho, as", {
      value: `${stem}.model`,
      isPath: true,
    });
    if (!path || !await app.mayOverwrite(path)) return;
    await app.run("Saving", work.save, {
      fit: study.fit,
      path,
      inputs: source.inputs?.filter((input) => input !== source.name),
    });
    study.markSaved(["rho"]);
    saved.push(path);
  }
  app.notify(`Saved ${saved.join(" and ")}.`, "good");
}

export function studyKeys(app: App): Binding[] {
  const study = (): Study => app.study!;
  return onStudy(app, [{
    keys: ["r"],
    label: "refit",
    help: "Fit again with your flags and knots, and show what changed",
    blocked: () => study().isStale ? undefined : "Nothing has changed since the fit.",
    run: () => refit(app, study()),
  }, {
    keys: ["u"],
    label: "undo",
    help: "Undo the last flag, knot, rho or refit",
    blocked: () => study().canUndo ? undefined : "There is nothing to undo.",
    run: () => app.notify(`Undid ${study().undo()}.`),
  }, {
    keys: ["U"],
    help: "Redo",
    blocked: () => study().canRedo ? undefined : "There is nothing to redo.",
    run: () => app.notify(`Redid ${study().redo()}.`),
  }, {
    keys: ["w"],
    label: "save",
    help: "Save flags and knots as files, and a kept rho as a model; the data are never edited",
    blocked: () => study().unsaved() ? undefined : "There is nothing to save.",
    run: () => save(app, study()),
  }]);
}
