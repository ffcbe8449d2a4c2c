/** Setup's last step: every option of `fit`, checked against the data as it is typed. */
import { flagOf } from "../../src/base/options.ts";
import type { App } from "../app.ts";
import * as draw from "../draw.ts";
import { type Drawing, panel, type Size } from "../draw.ts";
import type { Binding, Key } from "../keys.ts";
import type { Pane } from "../tab.ts";
import { type OptionField, OptionForm } from "../widgets/option_form.ts";
import { type Draft, TABLE } from "./draft.ts";
import { recordLines, stationPanel, verdictLines, withCommand } from "./panels.ts";

/** These come first, as most jobs need no others. */
const USUAL = ["auto", "dem", "values", "time", "stations", "spline", "covariates", "transform"];
const MAP_SHARE = 0.36;
/** From this height there is room for the first records, and for more of the notices. */
const TALL = 34;
const HELP_HEIGHTS = { short: 6, tall: 10 };
const RECORDS_HEIGHT = 12;
const HELP_LINES = 2;

/** The usual options, then the rest under the headings of the command's help. */
function allFields(): OptionField[] {
  const usual = USUAL.filter((name) => name in TABLE);
  const rest = Object.keys(TABLE).filter((name) => !usual.includes(name));
  const headingOf = (name: string): string =>
    TABLE[name].group?.replace(/( \(.*)?:$/, "") ?? "Other options";
  const groups = Map.groupBy(rest, headingOf);
  return [
    ...usual.map((name) => ({ name, option: TABLE[name] })),
    ...[...groups].flatMap(([heading, names]) =>
      names.map((name, k) => ({
        name,
        option: TABLE[name],
        heading: k === 0 ? heading : undefined,
      }))
    ),
  ];
}

const FIELDS = allFields();

/** A new option of the task appears here by itself. */
export class OptionStep implements Pane {
  readonly form: OptionForm;
  readonly keys: Binding[];
  readonly #shown = draw.remembered<void>();

  constructor(readonly app: App, readonly draft: Draft) {
    this.form = new OptionForm(() => FIELDS, () => draft.texts, (name) => this.#changed(name));
    this.keys = this.form.keys();
  }

  /** The automatic model is left to choose what the plain one must be told. */
  #changed(name: string): void {
    const { result } = this.draft.survey;
    if (name === "auto" && result) this.draft.applyRoles(result.columns, { isGentle: true });
  }

  isTyping(): boolean {
    return true;
  }

  type(key: Key): boolean {
    return this.form.type(key);
  }

  #help({ width }: Size): string[] {
    const help = draw.wrap(this.form.help, width).slice(0, HELP_LINES);
    return [...help, ...verdictLines(this.draft, width)];
  }

  view(size: Size): string[] {
    const { draft, form } = this;
    const { result } = draft.outline;
    // The proposals may arrive after the user does.
    this.#shown([draft.roles], () => form.reload());
    const title = "Step 3 of 3: the model";
    const list: Drawing = (box) =>
      panel((room) => form.view(room), { ...box, title, note: form.cursor.note, focused: true });
    const map = stationPanel(draft, this.app.look.ascii);
    const records: Drawing = (box) =>
      panel((room) => recordLines(result?.records ?? [], room), {
        ...box,
        title: "First stations, as they will be fitted",
      });
    const isTall = size.height >= TALL;
    const upper: Drawing = ({ width, height }) => {
      const side = Math.floor((isTall ? 0.5 : MAP_SHARE) * width);
      const beside = isTall ? draw.stacked(map, records, RECORDS_HEIGHT) : map;
      return draw.beside(list({ width: width - side, height }), beside({ width: side, height }));
    };
    const help: Drawing = (box) =>
      panel((room) => this.#help(room), { ...box, title: flagOf(form.field.name) });
    const helpHeight = isTall ? HELP_HEIGHTS.tall : HELP_HEIGHTS.short;
    return withCommand(draft, draw.stacked(upper, help, helpHeight))(size);
  }
}
