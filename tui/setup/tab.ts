/** The Setup tab: from a data file, or an existing command file, to a run. */
import { dirname, join } from "node:path";
import { fieldsOf } from "../../src/anusplin/directives/directive.ts";
import { logPathOf } from "../../src/anusplin/job_log.ts";
import { tableOf } from "../../src/anusplin/program.ts";
import { loadProgram, PROGRAMS } from "../../src/anusplin/registry.ts";
import { parseCommands } from "../../src/anusplin/run_program.ts";
import { readText } from "../../src/io/decode.ts";
import { Outputs } from "../../src/io/output.ts";
import type { Fit } from "../../src/model/model.ts";
import { settleJob } from "../../src/model/place.ts";
import type { Job } from "../../src/model/spec.ts";
import { engineOrder } from "../../src/spline/variables.ts";
import { type App, work } from "../app.ts";
import { Cursor } from "../cursor.ts";
import { dim, left, listRow, panel, type Size } from "../draw.ts";
import type { Binding } from "../keys.ts";
import type { Request, Source, Tab } from "../tab.ts";
import { jobFromRoles, readData } from "./columns.ts";
import { ColumnStep, FileStep, keysOfCursor } from "./data_steps.ts";
import { Form } from "./form.ts";
import { FormStep } from "./form_step.ts";
import { fitForm, gridForm } from "./proposals.ts";

class ProgramStep {
  readonly names = Object.keys(PROGRAMS);
  readonly cursor = new Cursor(() => this.names.length);

  view(size: Size): string[] {
    const row = (i: number, width: number): string =>
      listRow(
        ` ${left(this.names[i], 9)}${dim(PROGRAMS[this.names[i]].summary)}`,
        width,
        i === this.cursor.index,
      );
    return panel(({ width, height }) => this.cursor.visible(height).map((i) => row(i, width)), {
      ...size,
      title: "Which program",
      focused: true,
    });
  }
}

type Step = FileStep | ColumnStep | ProgramStep | FormStep;

/** A command file has no names, so the table's are put back where they still apply. */
function withTableNames(fit: Fit, job?: Job): Fit {
  if (job?.stations.surfaces.length !== fit.surfaces.length) return fit;
  if (job.spec.variables.length !== fit.spec.variables.length) return fit;
  const ordered = engineOrder(job.spec.variables).map((v) => job.spec.variables[v]);
  const variables = fit.spec.variables.map((variable, v) => {
    const { label, expression, source } = ordered[v];
    return { ...variable, label, expression, source };
  });
  const rename = <T extends { name: string }>(items: T[]): T[] =>
    items.map((item, s) => ({ ...item, name: job.stations.surfaces[s].name }));
  const draft = { ...fit.spec, variables, numberedSurfaces: job.spec.numberedSurfaces };
  const named = settleJob(draft, { ...fit.stations, surfaces: rename(fit.stations.surfaces) });
  return { ...fit, ...named, surfaces: rename(fit.surfaces) };
}

export function createTab(app: App): Tab {
  let steps: Step[] = [new FileStep()];
  let job: Job | undefined;
  const as = <T extends Step>(kind: new (...args: never[]) => T): T | undefined =>
    steps.at(-1) instanceof kind ? steps.at(-1) as T : undefined;
  const form = (): FormStep => as(FormStep)!;
  const inForm = (): boolean => as(FormStep) !== undefined;
  const unsavedForm = (): Form | undefined =>
    steps.findLast((step): step is FormStep =>
      step instanceof FormStep && step.form.text !== step.form.saved
    )?.form;
  const mayLeave = async (lost = unsavedForm()): Promise<boolean> =>
    !lost || await app.confirm(`Leave ${lost.options.path} unsaved?`);

  async function edit(path: string, name: string): Promise<void> {
    const program = await loadProgram(name);
    const folder = dirname(path);
    const { answers } = parseCommands(program, readText(path), { file: path, folder });
    const texts = new Map([...answers.byId].map(([id, { text }]) => [id, text]));
    const opened = new Form({ name, program, path, folder, dialect: answers.dialect, texts });
    opened.saved = opened.text;
    steps = [new FormStep(opened, `${name} directives`, Infinity)];
    job = undefined;
  }

  async function startProgram(name: string): Promise<void> {
    const program = await loadProgram(name);
    const dialect = Object.keys(program.dialects?.tails ?? {})[0];
    if (name !== "lapgrd") {
      return void steps.push(
        new FormStep(
          new Form({ name, program, dialect, path: `${name}.cmd`, fullErrors: true }),
          `${name} directives`,
        ),
      );
    }
    const sur = await app.ask("The surface file (.sur) to grid", { isPath: true });
    if (sur) await startGrid({ sur });
  }

  async function startGrid(files: Parameters<typeof gridForm>[0], source?: Source): Promise<void> {
    const dem = await app.ask("The DEM, which gives the grid its cells; blank for none", {
      isPath: true,
      value: source?.dem,
    });
    if (dem === undefined) return;
    steps.push(new FormStep(await gridForm({ ...files, dem }), "The grid: lapgrd directives"));
    if (source) source.dem = dem || undefined;
    await app.show("Setup");
  }

  async function showDirectives(from: Job, source: string): Promise<void> {
    const made = await fitForm(job = from, source);
    steps.push(new FormStep(made, `Step 3 of 3: ${made.options.name} directives`));
  }

  async function suggest(): Promise<void> {
    const { table, roles } = as(ColumnStep)!;
    const { text, best } = await app.run(
      "Comparing",
      work.compare,
      await jobFromRoles(table, roles),
    );
    if (await app.report("Candidate models", text, "use the best")) {
      await showDirectives(best, table.file);
    }
  }

  async function save(): Promise<boolean> {
    const step = form();
    const { options, dataPath, lines } = step.form;
    const knotPath = options.knots && join(options.folder ?? ".", options.knots.name);
    const faulty = lines.findIndex(({ fault }) => fault);
    if (faulty >= 0) {
      step.moveTo(faulty);
      app.notify("Mend this line first.", "warn");
      return false;
    }
    if (step.form.saved === undefined) {
      const path = await app.ask("Save the command file as", {
        value: options.path,
        isPath: true,
        hint: dataPath && `The stations go to ${dataPath}.`,
      });
      if (
        !path ||
        !await app.mayOverwrite(path, ...dataPath ? [dataPath] : [], ...knotPath ? [knotPath] : [])
      ) return false;
      options.path = path;
    }
    using outputs = new Outputs(options.data ? [options.data.source] : []);
    outputs.create(options.path).write(step.form.text);
    if (dataPath) outputs.create(dataPath).write(options.data!.text);
    if (knotPath) outputs.create(knotPath).write(options.knots!.text);
    outputs.commit();
    step.form.saved = step.form.text;
    app.notify(`Saved ${options.path}.`, "good");
    return true;
  }

  function sourceOf(saved: Form, fit: Fit, warnings: string[]): Source {
    const { answers, options: { path, folder = ".", data } } = saved;
    const named = (key: string): string | undefined =>
      answers.text(key) ? join(folder, answers.text(key)) : undefined;
    const source: Source = {
      name: path,
      warnings,
      inputs: [path, named("data")!, ...data ? [data.source] : []],
      flagFile: named("flagsIn"),
      knotFile: named("knots"),
    };
    source.onSave = ({ flagFile }) => {
      const hasLine = [...fieldsOf(tableOf(saved.options.program, answers.dialect), answers)].some((
        { id },
      ) => id === "flagsIn");
      if (flagFile && hasLine) saved.set("flagsIn", flagFile.replace(`${folder}/`, ""));
    };
    if (!answers.text("sur") || fit.spec.variables.length < 2) return source;
    source.next = async () => {
      if (
        app.fit !== fit &&
        !await app.confirm(
          "The grid comes from the saved fit, without your later changes. Save them and run Setup again to include them. Go on?",
        )
      ) return;
      await startGrid({
        sur: answers.text("sur"),
        cov: answers.text("cov"),
        folder,
        names: fit.spec.numberedSurfaces ? [] : fit.surfaces.map(({ name }) => name),
      }, source);
    };
    return source;
  }

  async function run(): Promise<void> {
    const saved = form().form;
    const { name: program, folder, dialect, fullErrors } = saved.options;
    const fits = program.startsWith("splin");
    if (!await save() || (fits && !await app.mayReplaceFit())) return;
    const { path } = saved.options;
    const logPath = logPathOf(path);
    if (fits) await app.show("Fit");
    app.message = undefined;
    const result = await app.run(`Running ${program}`, work.run, {
      program,
      path,
      folder,
      dialect,
      fullErrors,
    }).catch(async (error) => {
      await app.show("Setup");
      throw error;
    });
    if (result.fit) {
      const fit = withTableNames(result.fit, job);
      app.openFit(fit, sourceOf(saved, fit, result.warnings));
      return app.notify(
        `Fitted; the log is ${logPath}. Press 3 for the residuals${
          app.study!.source.next ? ", or g to make a grid" : ""
        }.`,
        "good",
      );
    }
    if (program !== "lapgrd" || !app.study?.source.next) {
      return void await app.report(logPath, result.log.replace(/\nDIRECTIVES\n[^]*?\n\n/, "\n"));
    }
    await app.show("Map");
    const files = saved.lines.filter(({ field }) => field.directive.type === "grid output");
    app.notify(
      `Wrote ${files.length} grids, from ${files[0]?.text}; the log is ${logPath}.`,
      result.warnings.length ? "warn" : "good",
    );
    if (result.warnings.length) await app.report("Warnings", result.warnings.join("\n\n"));
  }

  function next(): unknown {
    const step = steps.at(-1)!;
    if (step instanceof FileStep) return steps.push(new ColumnStep(readData(step.path)));
    if (step instanceof ProgramStep) return startProgram(step.names[step.cursor.index]);
    if (step instanceof ColumnStep) {
      return jobFromRoles(step.table, step.roles).then((made) =>
        showDirectives(made, step.table.file)
      );
    }
    if (!step.line) return run();
    return step.line.fault
      ? app.notify("Mend this line first, or move past it with the arrows.", "warn")
      : step.moveTo(step.cursor.index + 1);
  }

  const keys: Binding[] = [
    {
      keys: ["enter"],
      label: () => inForm() && !form().line ? "save and run" : "next",
      help: "Accept, and go on",
      blocked: () => as(FileStep)?.path === "" ? "Type a file's name." : undefined,
      run: next,
    },
    {
      keys: ["tab"],
      label: "complete",
      help: "Complete a file name",
      when: () => Boolean(as(FileStep) ?? as(FormStep)?.isPath),
      run: () => (as(FileStep) ?? form()).complete(),
    },
    {
      keys: ["ctrl+p"],
      label: "other programs",
      help: "Start from any program's directives, not from data",
      when: () => Boolean(as(FileStep)),
      run: () => steps.push(new ProgramStep()),
    },
    {
      keys: ["left", "right", "space"],
      shown: "←→",
      label: "change",
      help: "Change the column's part",
      when: () => Boolean(as(ColumnStep)),
      run: (key) => as(ColumnStep)!.changeRole(key),
    },
    {
      keys: ["c"],
      label: "suggest a model",
      help: "Compare candidate models, and offer the best",
      when: () => Boolean(as(ColumnStep)),
      run: suggest,
    },
    ...keysOfCursor("row", () => (as(ColumnStep) ?? as(ProgramStep))?.cursor),
    {
      keys: ["up", "down", "pageup", "pagedown"],
      shown: "↑↓",
      label: "line",
      help: "Go to another directive; typing replaces its text, and ← edits it",
      when: inForm,
      run: ({ name }) =>
        form().moveTo(
          form().cursor.index + (name.endsWith("up") ? -1 : 1) * (name.startsWith("page") ? 10 : 1),
        ),
    },
    {
      keys: ["ctrl+r"],
      label: "run",
      help: "Save and run, accepting the rest as it stands",
      when: inForm,
      run,
    },
    { keys: ["ctrl+s"], label: "save", help: "Save the command file", when: inForm, run: save },
    {
      keys: ["esc"],
      label: "back",
      help: "Go back a step",
      when: () => steps.length > 1,
      run: async () =>
        (!inForm() || form().form !== unsavedForm() || await mayLeave()) && steps.pop(),
    },
  ];

  return {
    keys,
    view: (size) => steps.at(-1)!.view(size),
    isTyping: () => Boolean(as(FileStep) ?? as(FormStep)?.line),
    type: (key) => as(FileStep)?.input.handle(key) ?? form().type(key),
    unsaved: () => unsavedForm() && "the command file",
    async enter(request?: Request): Promise<void> {
      if (!request) return as(FormStep)?.moveTo(form().cursor.index);
      if (!await mayLeave()) return;
      if (request.kind === "edit") return edit(request.path, request.program);
      steps = [new FileStep()];
      if (!request.data) return;
      as(FileStep)!.input.value = request.data;
      next();
    },
  };
}
