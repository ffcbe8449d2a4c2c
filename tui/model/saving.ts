/** Writing the current model, its flags and knots, a table, and the session's script. */
import { formatFlagFile } from "../../src/formats/stored/flag_file.ts";
import { formatKnotFile } from "../../src/formats/stored/knot_file.ts";
import { csvLine } from "../../src/formats/tables/csv_output.ts";
import { Outputs } from "../../src/io/output.ts";
import type { Job } from "../../src/model/spec.ts";
import { type App, work } from "../app.ts";
import type { DataTable } from "../tab.ts";
import type { Edit } from "./edits.ts";
import { settleTrial } from "./rho.ts";
import { made, scriptOf } from "./script.ts";

/** How each edit is written. */
const FILES: Record<Edit, { ending: string; text(job: Job): string }> = {
  flags: {
    ending: "flg",
    text: ({ stations }) =>
      formatFlagFile(stations, stations.surfaces.map(({ flags }) => flags ?? [])),
  },
  knots: { ending: "not", text: ({ stations }) => formatKnotFile(stations.knots!, stations.ids) },
};

/** A name to write to. Only `own`, which the model came from or went to, is replaced without asking. */
export async function askPath(
  app: App,
  what: string,
  { usual, own, hint }: { usual: string; own?: string; hint?: string },
): Promise<string | undefined> {
  const path = await app.ask(`Save ${what} as`, { value: own ?? usual, isPath: true, hint });
  return path && (path === own || await app.mayOverwrite(path)) ? path : undefined;
}

/** The files that the current model came from, but for one that is being updated. */
export function protectedFiles({ study }: App, updated?: string): string[] {
  const own = Object.entries(study?.source.files ?? {}).filter(([kind]) => kind !== updated);
  return [...study?.source.inputs ?? [], ...own.flatMap(([, path]) => path ?? [])];
}

function writeText(path: string, pieces: Iterable<string>, inputs: string[]): void {
  using outputs = new Outputs(inputs);
  const file = outputs.create(path);
  for (const piece of pieces) file.write(piece);
  outputs.commit();
}

/** Returns the file's name, unless the user backs out. */
async function saveModel(app: App): Promise<string | undefined> {
  const study = app.study!;
  const { fit, source, recipes } = study;
  const hint = study.isStale ? "It lacks your latest flags or knots, until you refit." : undefined;
  const usual = source.files.model ?? `${study.stem}.model`;
  const path = await askPath(app, "the model", { usual, hint });
  if (!path) return undefined;
  await app.run("Saving", work.save, { fit, path, inputs: protectedFiles(app, "model") });
  study.markStored(fit);
  source.files.model = path;
  app.actions.push(made.action`save(${recipes.model}, ${path})`);
  return path;
}

async function saveEdit(app: App, edit: Edit): Promise<string | undefined> {
  const study = app.study!;
  const { source, job } = study;
  const isInModel = study.isStored && !study.isStale;
  const use = `A file of them is for fit --${edit} and command files`;
  const hint = isInModel ? `The model has them. ${use}; Esc skips it.` : `${use}.`;
  const usual = `${study.stem}.${FILES[edit].ending}`;
  const path = await askPath(app, `the ${edit}`, { usual, own: source.files[edit], hint });
  if (!path) return undefined;
  const text = FILES[edit].text(job);
  writeText(path, [text], protectedFiles(app, edit));
  study.markFiled(edit);
  source.files[edit] = path;
  source.onSave?.(edit, path);
  app.actions.push(made.action`Deno.writeTextFileSync(${path}, ${text})`);
  return path;
}

/** Saves some things in turn, until the user backs out. By default, all that has changed. */
export async function save(app: App, chosen?: Edit | "model"): Promise<void> {
  await settleTrial(app);
  const { isStored, unfiled } = app.study!;
  const changed = isStored && unfiled.length > 0 ? unfiled : ["model" as const, ...unfiled];
  const saved: string[] = [];
  for (const kind of chosen ? [chosen] : changed) {
    const path = await (kind === "model" ? saveModel(app) : saveEdit(app, kind));
    if (path) saved.push(path);
    if (saved.length > 0) app.notify(`Saved ${saved.join(" and ")}.`, "good");
    if (!path) return;
  }
}

/** Saves one of some tables as CSV, asking which if there are several. */
export async function saveTable(app: App, tables: DataTable[]): Promise<void> {
  const choices = tables.map((table) => ({ value: table, text: table.name }));
  const table = tables.length > 1 ? await app.choose("Which table", "save", choices) : tables[0];
  if (!table) return;
  const ending = table.name.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-");
  const usual = `${app.study?.stem ?? "climspline"}-${ending}.csv`;
  const path = await askPath(app, "the table", { usual });
  if (!path) return;
  const lines = [table.header, ...table.rows()].map(csvLine);
  writeText(path, lines, [...protectedFiles(app), ...app.ranking ? [app.ranking.file] : []]);
  app.notify(`Saved ${path}.`, "good");
}

/** Saves a script that makes the session's files again, and ends at the current model. */
export async function saveScript(app: App): Promise<void> {
  const study = app.study!;
  const path = await askPath(app, "the session's script", { usual: `${study.stem}-session.js` });
  if (!path) return;
  const ending = made.action`console.log(${study.recipes.model})`;
  const { text, attachments } = scriptOf([...app.actions, ending], path);
  if (!await app.mayOverwrite(...attachments.map(({ path }) => path))) return;
  const inputs = protectedFiles(app);
  for (const attachment of attachments) {
    await app.run("Saving", work.save, { ...attachment, inputs });
  }
  writeText(path, [text], inputs);
  app.notify(`Saved ${path}. Replay it with: climspline run ${path}`, "good");
}
