/** The stations ranked by their residuals, where they are flagged and made knots. */
import { bar } from "../../src/report/charts/plot.ts";
import type { App } from "../app.ts";
import * as draw from "../draw.ts";
import { formatNumber, left, printable, remembered, right, type Size } from "../draw.ts";
import { type Binding, blockedBy } from "../keys.ts";
import type { StationMark } from "../model/edits.ts";
import { needingModel, noKnots, usingModel } from "../model/keys.ts";
import { toggleFlag } from "../model/refitting.ts";
import type { Study } from "../model/study.ts";
import type { DataTable, Pane } from "../tab.ts";
import { Listing } from "../widgets/listing.ts";
import type { Details } from "./details.ts";
import { nearestTable, type Selection } from "./nearest.ts";
import { ORDERS, type RankingRow, rowsOfFit, rowsOfRanking } from "./rows.ts";

const LIST_WIDTHS = { least: 32, most: 56 };
const DETAILS_WIDTH = 40;
const WIDTHS = { label: 7, residual: 7, side: 5, marks: 4 };

/** It shows the current model, or a log's ranking while one is open. */
export class RankingPane implements Pane {
  readonly listing: Listing<RankingRow>;
  readonly keys: Binding[];
  /** Whether the ranking is over all surfaces, and not for the current one. */
  isOverAll = true;
  /** Which of a log's tables is shown. */
  #table = 0;
  readonly #rows = remembered<RankingRow[]>();
  readonly #knots = remembered<Set<number>>();
  readonly #withFlags = remembered<Uint8Array[]>();

  constructor(readonly app: App, readonly details: Details) {
    this.listing = new Listing<RankingRow>({
      noun: "station",
      all: () => this.#all(),
      textOf: ({ label }) => label,
      orders: ORDERS,
    });
    this.keys = this.#bindings();
  }

  get #study(): Study {
    return this.app.study!;
  }

  get #surface(): number | undefined {
    return this.isOverAll ? undefined : this.app.study?.surface;
  }

  #all(): RankingRow[] {
    const { study, ranking } = this.app;
    return this.#rows([ranking, this.#table, study?.shown, this.#surface], () => {
      if (ranking) return rowsOfRanking(ranking, this.#table % ranking.tables.length);
      return study ? rowsOfFit(study, this.#surface) : [];
    });
  }

  get #selection(): Selection | undefined {
    const row = this.listing.selected;
    if (!row || this.app.ranking) return undefined;
    return { fit: this.#study.shown, surface: this.#surface, point: row.point };
  }

  #markOf({ point }: RankingRow): StationMark {
    return { station: point, surfaces: this.isOverAll ? undefined : [this.#study.surface] };
  }

  #isKnot({ point, isKnot }: RankingRow): boolean {
    if (isKnot !== undefined) return isKnot;
    const { knots } = this.#study.job.stations;
    return this.#knots([knots], () => new Set(knots)).has(point);
  }

  /** "F" if all its values in the ranking are flagged, and "f" if some are. */
  #flagOf(row: RankingRow): string {
    if (this.app.ranking) return "";
    if (this.#study.isFlagged(this.#markOf(row))) return "F";
    const { surfaces } = this.#study.job.stations;
    const all = this.#withFlags(
      [surfaces],
      () => surfaces.flatMap(({ flags }) => flags ? [flags] : []),
    );
    return this.isOverAll && all.some((flags) => flags[row.point]) ? "f" : "";
  }

  #list(size: Size): string[] {
    const all = this.#all();
    const isSigned = !this.isOverAll && !this.app.ranking;
    const rankWidth = Math.max(2, String(all.length).length);
    const rest = size.width - rankWidth - 2 - WIDTHS.residual - WIDTHS.side - WIDTHS.marks;
    const longest = Math.max(...this.listing.visible(size).map(({ label }) => draw.widthOf(label)));
    const labelWidth = Math.min(rest, Math.max(WIDTHS.label, longest));
    const line = (rank: string, label: string, residual: string, side: string): string =>
      `${right(rank, rankWidth)} ${left(label, labelWidth)}${right(residual, WIDTHS.residual)}` +
      left(` ${side}`, WIDTHS.side);
    const rowLine = (row: RankingRow, isSelected: boolean): string => {
      const outlier = row.isOutlier() ? draw.bad("*") : " ";
      const knot = this.#isKnot(row) ? draw.accent("K") : " ";
      const rank = draw.dim(row.rank ? String(row.rank) : "-");
      const text = line(rank, printable(row.label), formatNumber(row.residual), row.side);
      const share = row.residual / Math.abs(all[0].residual);
      const drawn = draw.accent(bar(share, rest - labelWidth, isSigned));
      const marked = `${text} ${outlier}${knot}${draw.warn(this.#flagOf(row))}`;
      return draw.listRow(marked, size.width, isSelected, drawn);
    };
    const header = line("#", "Station", isSigned ? "Resid" : "RMS", this.app.ranking ? "" : "Data");
    return this.listing.view(size, header, rowLine);
  }

  get #scopeName(): string {
    const { ranking, study } = this.app;
    if (ranking) return ranking.tables[this.#table % ranking.tables.length].name;
    return this.isOverAll ? "all surfaces" : study!.fit.surfaces[study!.surface].name;
  }

  view(size: Size): string[] {
    const usual = Math.min(
      LIST_WIDTHS.most,
      Math.max(LIST_WIDTHS.least, size.width - DETAILS_WIDTH),
    );
    const selection = this.#selection;
    const width = this.app.ranking ? size.width : usual;
    const title = `Residuals: ${printable(this.#scopeName)}`;
    const box = { ...size, width, title, note: this.listing.note, focused: true };
    const list = draw.panel((room) => this.#list(room), box);
    if (!selection) return list;
    return draw.beside(list, this.details.lines(selection, { ...size, width: size.width - width }));
  }

  isTyping(): boolean {
    return this.listing.isTyping;
  }

  type: Pane["type"] = (key) => this.listing.type(key);

  tables(): DataTable[] {
    const rowOf = (row: RankingRow): (string | number)[] => {
      const marks = [row.isOutlier(), this.#isKnot(row), this.#flagOf(row) !== ""].map(Number);
      return [row.rank || NaN, row.label, row.residual, row.side, ...marks];
    };
    const measure = this.isOverAll || this.app.ranking ? "rms" : "residual";
    const ranking = {
      name: this.isOverAll ? "residuals" : `residuals of ${this.#scopeName}`,
      header: ["rank", "station", measure, "data_are", "outlier", "knot", "flagged"],
      rows: () => this.listing.rows.map(rowOf),
    };
    return this.#selection ? [ranking, nearestTable(this.#selection)] : [ranking];
  }

  /** Goes round: all surfaces, then each one. */
  #turn(step: number): void {
    const { ranking, study } = this.app;
    if (ranking) {
      this.#table = (this.#table + step + ranking.tables.length) % ranking.tables.length;
    } else {
      const scopes = study!.fit.surfaces.length + 1;
      const scope = ((this.isOverAll ? 0 : study!.surface + 1) + step + scopes) % scopes;
      this.isOverAll = scope === 0;
      if (scope > 0) study!.surface = scope - 1;
    }
    this.listing.cursor.moveTo(0);
  }

  #toggleKnot(): void {
    const row = this.listing.selected!;
    const isKnot = !this.#isKnot(row);
    this.#study.setKnot(`the knot at ${row.label}`, row.point, isKnot);
    this.app.notify(`${row.label} is ${isKnot ? "now" : "no longer"} a knot. Press r to refit.`);
  }

  #bindings(): Binding[] {
    const { app, listing, details } = this;
    const noRow = (): string | undefined =>
      listing.selected ? undefined : "No station is selected.";
    const onlyLog = (): string | undefined =>
      app.ranking && "A log has only the ranking; open its command file or model for more.";
    const editing = (bindings: Binding[]): Binding[] =>
      blockedBy(onlyLog, usingModel(app, blockedBy(noRow, bindings)));
    const nothing = (): string | undefined =>
      app.study ?? app.ranking ? undefined : "There are no residuals yet.";
    const [flag, ...otherEdits] = editing([{
      keys: ["f"],
      label: () => this.isOverAll ? "flag station" : "flag value",
      help: "Flag or unflag the value; over all surfaces, the station",
      run: () => toggleFlag(app, this.#markOf(listing.selected!)),
    }, {
      keys: ["F"],
      help: "Flag or unflag the station on every surface",
      run: () => toggleFlag(app, { station: listing.selected!.point }),
    }, {
      keys: ["K"],
      label: "knot",
      help: "Make the station a knot, or stop it being one",
      blocked: () => noKnots(this.#study),
      run: () => this.#toggleKnot(),
    }]);
    const turn: Binding = {
      keys: ["left", "right"],
      shown: "←→",
      label: "surface",
      help: "Rank over all surfaces, or for one",
      each: { left: "Rank for the previous surface", right: "Rank for the next surface" },
      when: () => !listing.isTyping,
      run: ({ name }) => this.#turn(name === "left" ? -1 : 1),
    };
    const looking: Binding[] = [{
      keys: ["tab"],
      label: () => details.nextView,
      help: "Show the station, the map, the histogram, or fitted against observed",
      run: () => details.view = details.nextView,
    }, {
      keys: ["0"],
      help: "Rank over all surfaces again",
      run: () => this.isOverAll = true,
    }];
    return [
      ...listing.filterKeys(),
      flag,
      ...blockedBy(nothing, [turn]),
      ...blockedBy(onlyLog, needingModel(app, looking)),
      ...blockedBy(nothing, listing.keys()),
      ...otherEdits,
    ];
  }
}
