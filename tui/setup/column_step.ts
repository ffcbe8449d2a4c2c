/** Setup's second step: which columns are what. */
import type { App } from "../app.ts";
import * as draw from "../draw.ts";
import { count, dim, type Drawing, left, panel, printable, type Size } from "../draw.ts";
import { type Binding, blockedBy } from "../keys.ts";
import type { DataTable, Pane } from "../tab.ts";
import { Cursor } from "../widgets/cursor.ts";
import type { Draft } from "./draft.ts";
import { messageLines, stationPanel, verdictLines, withCommand } from "./panels.ts";
import { type ColumnSample, isFoundAnyway, type Role, ROLE_HELP } from "./roles.ts";

const ROLES = Object.keys(ROLE_HELP) as Role[];
const WIDTHS = { name: 14, role: 13, cell: 11 };
/** From this width the stations are shown, in this share of it. */
const WITH_MAP = 76;
const MAP_SHARE = 0.36;
const VERDICT_HEIGHT = 5;

/** A change of a column's part goes straight into the options. */
export class ColumnStep implements Pane {
  readonly cursor = new Cursor(() => this.#columns.length);
  readonly keys: Binding[];

  constructor(readonly app: App, readonly draft: Draft) {
    const unread = (): string | undefined =>
      this.#columns.length > 0 ? undefined : "The table has not been read.";
    this.keys = blockedBy(unread, [{
      keys: ["left", "right", "space"],
      shown: "←→",
      label: "change",
      help: "Change the column's part",
      each: { right: "Change the column's part" },
      run: ({ name }) => this.#change(name === "left" ? -1 : 1),
    }, ...this.cursor.keys("column")]);
  }

  get #columns(): ColumnSample[] {
    const { result, isCurrent } = this.draft.survey;
    return isCurrent && result ? result.columns : [];
  }

  #change(step: number): void {
    const { roles } = this.draft;
    const { index } = this.cursor;
    roles[index] = ROLES.at((ROLES.indexOf(roles[index]) + step) % ROLES.length)!;
    this.draft.applyRoles(this.#columns);
    if (this.draft.texts.auto && isFoundAnyway(this.#columns[index], roles[index])) {
      const advice = "To leave it out, set auto to no in the next step.";
      this.app.notify(`The automatic model finds elevation by its name. ${advice}`, "warn");
    }
  }

  #list({ width, height }: Size): string[] {
    const { cursor, draft: { roles, survey } } = this;
    const columns = this.#columns;
    if (!survey.isCurrent) return [dim("Reading…")];
    if (survey.fault) return messageLines(survey.fault, width, draw.bad);
    const room = width - 1 - WIDTHS.name - WIDTHS.role;
    const rowOf = (j: number): string => {
      const style = roles[j] === "ignore" ? dim : draw.accent;
      const role = j === cursor.index ? `‹ ${roles[j]} ›` : `  ${style(roles[j])}`;
      const cells = columns[j].cells.slice(0, Math.max(1, Math.floor(room / WIDTHS.cell)))
        .map((cell) => ` ${draw.right(printable(cell), WIDTHS.cell - 1)}`);
      const text = left(printable(columns[j].name), WIDTHS.name) + left(role, WIDTHS.role);
      const line = draw.listRow(text + dim(cells.join("")), width, j === cursor.index);
      return cursor.clickable(line, j, () => this.#change(1));
    };
    const header = ` ${left("Column", WIDTHS.name)}${left("  Part", WIDTHS.role)} First rows`;
    return [draw.bold(header), ...cursor.visible(height - 1).map(rowOf)];
  }

  get #tally(): string {
    const { roles } = this.draft;
    const nouns: [Role, string][] = [
      ["spline", "spline variable"],
      ["elevation", "elevation"],
      ["covariate", "covariate"],
      ["value", "value"],
    ];
    const counts = nouns.map(([role, noun]) =>
      [roles.filter((each) => each === role).length, noun] as const
    );
    return counts.filter(([number]) => number > 0).map((each) => count(...each)).join(", ");
  }

  view(size: Size): string[] {
    const { draft } = this;
    const isRead = this.#columns.length > 0;
    const title = "Step 2 of 3: which columns are what";
    const list: Drawing = (box) =>
      panel((room) => this.#list(room), {
        ...box,
        title,
        note: isRead ? this.#tally : "",
        focused: true,
      });
    if (!isRead) return withCommand(draft, list)(size);
    const upper: Drawing = ({ width, height }) => {
      if (width < WITH_MAP) return list({ width, height });
      const side = Math.floor(MAP_SHARE * width);
      const map = stationPanel(draft, this.app.look.ascii);
      return draw.beside(list({ width: width - side, height }), map({ width: side, height }));
    };
    const role = draft.roles[this.cursor.index];
    const words: Drawing = ({ width }) => [
      ...draw.wrap(ROLE_HELP[role], width),
      ...verdictLines(draft, width),
    ];
    const lower: Drawing = (box) => panel(words, { ...box, title: role });
    return withCommand(draft, draw.stacked(upper, lower, VERDICT_HEIGHT))(size);
  }

  tables(): DataTable[] {
    const rows = this.#columns.map(({ name, cells }, j) => [name, this.draft.roles[j], cells[0]]);
    const header = ["column", "part", "first_row"];
    return rows.length > 0 ? [{ name: "columns", header, rows: () => rows }] : [];
  }
}
