/** What screening found, as rows that can be visited and flagged one by one. */
import { type App, work } from "../app.ts";
import * as draw from "../draw.ts";
import { type Drawing, panel, printable, type Size } from "../draw.ts";
import { type Binding, blockedBy } from "../keys.ts";
import { usingModel } from "../model/keys.ts";
import { toggleFlag } from "../model/refitting.ts";
import { made } from "../model/script.ts";
import type { ModelSource, Study } from "../model/study.ts";
import type { DataTable, Pane } from "../tab.ts";
import { Listing } from "../widgets/listing.ts";
import type { Finding } from "../work.ts";
import type { Details } from "./details.ts";

const WIDEST_LABEL = 14;
const TEXT_HEIGHT = 5;
/** From this width the selected station is shown beside the list. */
const WITH_DETAILS = 120;

/** Its findings last as long as the data that they are about. */
export class FindingsPane implements Pane {
  readonly listing: Listing<Finding>;
  readonly keys: Binding[];
  #found?: { source: ModelSource; findings: Finding[]; screened: number };

  constructor(readonly app: App, readonly details: Details, visit: (finding: Finding) => unknown) {
    const none: Finding[] = [];
    const open = (): unknown => visit(this.listing.selected!);
    const firstSurface = ({ surfaces }: Finding): number => surfaces?.[0] ?? -1;
    this.listing = new Listing<Finding>({
      noun: "finding",
      all: () => this.isCurrent ? this.#found!.findings : none,
      textOf: (finding) => `${this.#labelOf(finding)} ${finding.text}`,
      orders: {
        "size": () => 0,
        "station": (a, b) => a.station - b.station,
        "date": (a, b) => firstSurface(a) - firstSurface(b),
      },
      open,
    });
    this.keys = this.#bindings(open);
  }

  get #study(): Study {
    return this.app.study!;
  }

  /** Whether it has findings on the current model's data. */
  get isCurrent(): boolean {
    return this.#found !== undefined && this.#found.source === this.app.study?.source;
  }

  /** Screens the job as it has been edited, against a DEM if the user has chosen one. */
  async screen(): Promise<void> {
    const { job, source, recipes, fit } = this.#study;
    const dem = fit.spec.elevation && source.dem || undefined;
    this.#found = { source, ...await this.app.run("Screening", work.screen, { job, dem }) };
    const model = this.#study.isStale ? made.model`await fit(${recipes.job})` : recipes.model;
    this.app.actions.push(made.action`console.log(await screen(${model}, ${{ dem }}))`);
    this.listing.widen();
    this.listing.cursor.moveTo(0);
  }

  #labelOf({ station }: Finding): string {
    return this.#study.job.stations.ids[station];
  }

  get #advised(): Finding[] {
    return this.listing.rows.filter((each) => each.isAdvised && !this.#study.isFlagged(each));
  }

  #flagAll(): void {
    const marks = this.#advised.map(({ station, surfaces }) => ({ station, surfaces }));
    this.#study.setFlags("the screening's flags", marks, true, "screen");
    this.app.notify(`Flagged ${draw.count(marks.length, "finding")}. Press r to refit.`);
  }

  #list(size: Size): string[] {
    const { findings, screened } = this.#found!;
    if (findings.length === 0) {
      return draw.centred(`None of the ${draw.count(screened, "value")} is suspect.`, size);
    }
    const labels = this.listing.visible(size).map((each) => draw.widthOf(this.#labelOf(each)));
    const labelWidth = Math.min(WIDEST_LABEL, Math.max("Station".length, ...labels));
    const line = (flag: string, label: string, text: string): string =>
      `${flag} ${draw.left(printable(label), labelWidth)} ${printable(text)}`;
    const rowLine = (finding: Finding, isSelected: boolean): string => {
      const flag = this.#study.isFlagged(finding) ? draw.warn("F") : " ";
      return draw.listRow(line(flag, this.#labelOf(finding), finding.text), size.width, isSelected);
    };
    return this.listing.view(size, line(" ", "Station", "Finding"), rowLine);
  }

  view(size: Size): string[] {
    const { selected, note } = this.listing;
    const list: Drawing = (box) =>
      panel((room) => this.#list(room), { ...box, title: "Screening", note, focused: true });
    if (!selected) return list(size);
    const label = this.#labelOf(selected);
    const words: Drawing = ({ width }) => draw.wrap(printable(`${label}: ${selected.text}`), width);
    const title = selected.surfaces
      ? draw.count(selected.surfaces.length, "value")
      : "The whole station";
    const both = draw.stacked(list, (box) => panel(words, { ...box, title }), TEXT_HEIGHT);
    if (size.width < WITH_DETAILS) return both(size);
    const half = size.width >> 1;
    const fit = this.#study.shown;
    const selection = { fit, surface: selected.surfaces?.[0], point: selected.station };
    return draw.beside(
      both({ ...size, width: half }),
      this.details.lines(selection, { ...size, width: size.width - half }),
    );
  }

  isTyping(): boolean {
    return this.listing.isTyping;
  }

  type: Pane["type"] = (key) => this.listing.type(key);

  tables(): DataTable[] {
    const { surfaces } = this.#study.job.stations;
    const rowOf = (finding: Finding): (string | number)[] => [
      this.#labelOf(finding),
      finding.surfaces ? surfaces[finding.surfaces[0]].name : "",
      Number(this.#study.isFlagged(finding)),
      finding.text,
    ];
    const header = ["station", "surface", "flagged", "finding"];
    return [{ name: "screening", header, rows: () => this.listing.rows.map(rowOf) }];
  }

  #bindings(open: () => unknown): Binding[] {
    const { app, listing } = this;
    const noRow = (): string | undefined =>
      listing.selected ? undefined : "No finding is selected.";
    const onFinding: Binding[] = [{
      keys: ["f"],
      label: "flag",
      help: "In the screening, flag or unflag the finding",
      run: () => toggleFlag(app, listing.selected!),
    }, {
      keys: ["enter"],
      label: "visit",
      help: "In the screening, show the finding among the residuals",
      run: open,
    }, {
      keys: ["y"],
      label: "flag all",
      help: "In the screening, flag all that it advises",
      blocked: () => this.#advised.length > 0 ? undefined : "It advises no more flags.",
      run: () => this.#flagAll(),
    }];
    const again: Binding = {
      keys: ["E"],
      help: "In the screening, screen again with your flags",
      run: () => this.screen(),
    };
    return [
      ...listing.filterKeys(),
      ...usingModel(app, [...blockedBy(noRow, onFinding), again]),
      ...listing.keys(),
    ];
  }
}
