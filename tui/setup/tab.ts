/** The Setup tab: three steps from data files to a fit; or a command file's form. */
import type { App } from "../app.ts";
import { CommandPane, newForm } from "../commands/pane.ts";
import { openedForm } from "../commands/proposals.ts";
import { lapgrdForModel } from "../commands/running.ts";
import { type Binding, blockedBy, onlyWhen } from "../keys.ts";
import type { Pane, Tab, TabRequest } from "../tab.ts";
import { ColumnStep } from "./column_step.ts";
import { Draft } from "./draft.ts";
import { FileStep } from "./file_step.ts";
import { filesIn, wordsIn } from "./files.ts";
import { commandFormOf, fitDraft, nameColumns } from "./fitting.ts";
import { OptionStep } from "./option_step.ts";

/** Its entry among the tabs. */
export function createTab(app: App): Tab {
  const draft = new Draft(() => app.redraw());
  const files = new FileStep(draft);
  const columns = new ColumnStep(app, draft);
  const options = new OptionStep(app, draft);
  const commands = new CommandPane(app);
  const steps: Pane[] = [files, columns, options];
  let step: Pane = files;
  /** Looking for a list of stations, which a fit must wait for. */
  let proposing: Promise<void> = Promise.resolve();

  const pane = (): Pane => commands.isOpen ? commands : step;

  function go(next: Pane): void {
    step = next;
    files.reload();
    options.form.reload();
  }

  function leaveFiles(): Promise<void> {
    filesIn(draft.names);
    go(columns);
    proposing = draft.proposeList();
    return proposing;
  }

  async function fit(): Promise<void> {
    await proposing;
    if (!app.busy) await fitDraft(app, draft);
  }

  async function saveCommands(): Promise<void> {
    await proposing;
    commands.push(await commandFormOf(app, draft));
    await commands.save();
  }

  async function start(data = ""): Promise<void> {
    draft.reset(data);
    columns.cursor.moveTo(0);
    options.form.cursor.moveTo(0);
    go(files);
    if (data) await leaveFiles();
  }

  function showOption(name: string): void {
    if (commands.isOpen || step === files) return app.notify("That model was not set up here.");
    go(options);
    options.form.select(name);
  }

  async function enter(request?: TabRequest): Promise<void> {
    commands.reload();
    options.form.reload();
    if (!request || request.kind === "residuals") return;
    if (request.kind === "concern") return showOption(request.option!);
    if (request.kind !== "lapgrd" && !await commands.close("all")) return;
    if (request.kind === "new") return await start(request.data);
    const form = request.kind === "edit"
      ? await app.waitFor(openedForm(request.path, request.program))
      : await (request.kind === "lapgrd" ? lapgrdForModel(app) : newForm(app, request.program));
    if (form) commands.push(form);
  }

  const on = (panes: Pane[], bindings: Binding[]): Binding[] =>
    onlyWhen(() => panes.includes(pane()), bindings);
  const whenIdle = (bindings: Binding[]): Binding[] => blockedBy(() => app.busy, bindings);
  const keys: Binding[] = [
    ...on([files, columns], [{
      keys: ["enter"],
      label: "next",
      help: "Go on to the next step",
      blocked: () => draft.names.trim() === "" ? "Type a file's name." : undefined,
      run: () => step === files ? leaveFiles() : go(options),
    }]),
    ...on([options], whenIdle([{ keys: ["enter"], label: "fit", help: "Fit", run: fit }])),
    ...on([columns], [{
      keys: ["n"],
      label: () => wordsIn(draft.names).length === 1 ? "name the columns" : undefined,
      help: "Name the columns of a file that has only numbers, in a copy of it",
      blocked: () => draft.survey.fault ? undefined : "The columns have names.",
      run: () => nameColumns(app, draft),
    }]),
    ...steps.flatMap((each) => on([each], each.keys)),
    ...on([columns, options], [
      ...whenIdle([{
        keys: ["ctrl+s"],
        label: "command file",
        help: "Save the job as a command file and its data, where directives can say the same",
        run: saveCommands,
      }, {
        keys: ["ctrl+r"],
        help: "Fit, accepting the rest as it stands",
        run: fit,
      }]),
      {
        keys: ["ctrl+o"],
        help: "Show the whole fit command, and all that reading the data had to say",
        run: () => app.read("The command", describeDraft(draft)),
      },
      {
        keys: ["esc"],
        label: "back",
        help: "Go back a step",
        run: () => go(steps[steps.indexOf(step) - 1]),
      },
    ]),
    ...on([commands], commands.keys),
    { keys: [], help: "Start a new job from data files", run: () => enter({ kind: "new" }) },
    {
      keys: [],
      help: "Start a command file for SELNOT, SPLINB or any other program",
      run: () => enter({ kind: "program" }),
    },
  ];

  return {
    keys,
    enter,
    view: (size) => pane().view(size),
    isTyping: () => pane().isTyping?.() ?? false,
    type: (key) => pane().type!(key),
    tables: () => pane().tables?.() ?? [],
    unsaved: () => commands.isUnsaved ? "the command file" : undefined,
    close: () => draft.stop(),
  };
}

function describeDraft({ command, outline: { result, fault } }: Draft): string {
  const said = result?.notices.map(({ text }) => text) ?? [];
  return [command, ...fault ? [fault] : said].join("\n\n");
}
