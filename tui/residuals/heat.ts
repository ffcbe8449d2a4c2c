/** A heat map of residuals, a row for each station and a column for each date or run of dates. */
import type { Fit } from "../../src/model/model.ts";
import { joinRuns } from "../../src/report/charts/plot.ts";
import type { App } from "../app.ts";
import * as draw from "../draw.ts";
import { dim, printable, remembered, type Size, type Style } from "../draw.ts";
import { type Binding, blockedBy } from "../keys.ts";
import { digestOf } from "../model/digest.ts";
import { needingModel, usingModel } from "../model/keys.ts";
import { toggleFlag } from "../model/refitting.ts";
import type { Study } from "../model/study.ts";
import type { DataTable, Pane } from "../tab.ts";
import { Listing } from "../widgets/listing.ts";
import { clickable } from "../widgets/zones.ts";
import { describeValue } from "./details.ts";
import { type Glyph, HeatScale } from "./heat_scale.ts";

const WIDEST_LABEL = 14;
const WIDEST_COLUMN = 6;
/** The value under the cursor, and the key. */
const LINES_BELOW = 2;
const ZOOM_STEP = 4;
const CURSOR: Style = (text) => draw.inverse(draw.bold(text));

/** Which surfaces the columns stand for. */
interface Columns {
  first: number;
  /** Surfaces in each column. */
  span: number;
  count: number;
  /** Characters in each column. */
  width: number;
}

/** Of a station's surfaces in a run, the one with the largest residual; failing that, the first. */
function worstIn({ results }: Fit, station: number, from: number, span: number): number {
  let worst = from;
  let largest = -1;
  for (let s = from; s < Math.min(results.length, from + span); s++) {
    const size = Math.abs(results[s].fitted[station] - results[s].data[station]);
    if (!(size > largest)) continue;
    largest = size;
    worst = s;
  }
  return worst;
}

/** The cursor is at the selected station and the current surface. */
export class HeatPane implements Pane {
  readonly listing: Listing<number>;
  readonly keys: Binding[];
  /** Undefined while all the surfaces are in view. */
  #span?: number;
  #columns: Columns = { first: 0, span: 1, count: 1, width: 1 };
  readonly #stations = remembered<number[]>();
  readonly #scale = remembered<HeatScale>();
  /** For each station that has been drawn, its worst surface in each column. */
  readonly #worst = remembered<Map<number, number[]>>();

  /** `visit` shows a station in the current surface's ranking. */
  constructor(readonly app: App, readonly visit: (station: number) => unknown) {
    const ids = (): string[] => this.#study.fit.stations.ids;
    const meanSquare = (i: number): number => {
      const { squares, counts } = digestOf(this.#study.fit).totals;
      return squares[i] / counts[i];
    };
    this.listing = new Listing<number>({
      noun: "row",
      all: () => this.#stations([app.study?.fit], () => app.study ? this.#byWorst() : []),
      textOf: (i) => ids()[i],
      orders: {
        "worst residual": () => 0,
        "RMS": (a, b) => meanSquare(b) - meanSquare(a),
        "label": (a, b) => ids()[a] < ids()[b] ? -1 : 1,
      },
      onMove: () => this.#settle(),
    });
    this.keys = this.#bindings();
  }

  get #study(): Study {
    return this.app.study!;
  }

  #byWorst(): number[] {
    const { byStation } = digestOf(this.#study.fit);
    const size = (i: number): number => Math.abs(byStation[i].residual);
    const used = [...byStation.keys()].filter((i) => byStation[i].at >= 0);
    return used.sort((a, b) => size(b) - size(a));
  }

  /** Goes to the selected station's largest residual. */
  goToWorst(): void {
    const station = this.listing.selected;
    if (station !== undefined) {
      this.#study.surface = digestOf(this.#study.fit).byStation[station].at;
    }
  }

  /** Goes to the column that has a surface, and there to the selected station's largest residual. */
  #settle(surface = this.#study.surface): void {
    const { fit } = this.#study;
    const { span } = this.#columns;
    const within = Math.max(0, Math.min(fit.surfaces.length - 1, surface));
    this.#study.surface = worstIn(fit, this.listing.selected ?? 0, within - within % span, span);
  }

  #zoom(factor: number): void {
    this.#span = Math.max(1, Math.round(this.#columns.span * factor));
    this.#columns = { ...this.#columns, span: this.#span };
  }

  /** The view stays where it was for as long as the cursor is in it. */
  #layOut(room: number): Columns {
    const { fit: { surfaces: { length } }, surface } = this.#study;
    const span = Math.min(this.#span ?? Infinity, Math.ceil(length / room));
    const all = Math.ceil(length / span);
    const count = Math.min(room, all);
    const cursor = Math.floor(surface / span);
    const was = Math.floor(this.#columns.first / span);
    const wanted = cursor >= was && cursor < was + count ? was : cursor - (count >> 1);
    const first = span * Math.max(0, Math.min(wanted, all - count));
    return { first, span, count, width: Math.min(WIDEST_COLUMN, Math.floor(room / count)) };
  }

  get #heatScale(): HeatScale {
    const { fit } = this.#study;
    const { span } = this.#columns;
    return this.#scale([fit, span], () => new HeatScale(fit, span, this.app.look));
  }

  #worstOf(station: number): number[] {
    const { shown } = this.#study;
    const { first, span, count } = this.#columns;
    const known = this.#worst([shown, first, span, count], () => new Map());
    const worst = (_: unknown, k: number): number =>
      worstIn(shown, station, first + k * span, span);
    if (!known.has(station)) known.set(station, Array.from({ length: count }, worst));
    return known.get(station)!;
  }

  #cells(station: number, isSelected: boolean): string {
    const { shown: fit, surface, job } = this.#study;
    const { first, span, width } = this.#columns;
    const scale = this.#heatScale;
    const glyphs = this.#worstOf(station).map((s, column): Glyph => {
      const from = first + column * span;
      const { fitted, data } = fit.results[s];
      const [mark, style]: Glyph = job.stations.surfaces[s].flags?.[station]
        ? ["F", draw.warn]
        : scale.glyphOf(fitted[station] - data[station]);
      const isCursor = isSelected && surface >= from && surface < from + span;
      return [width > 1 ? draw.centre(mark, width) : mark, isCursor ? CURSOR : style];
    });
    const click = (column: number): void => {
      this.listing.select((each) => each === station);
      this.#settle(first + span * Math.floor(column / width));
    };
    const text = joinRuns(glyphs.map(([mark]) => mark), glyphs.map(([, style]) => style));
    return clickable(text, { click });
  }

  /** The names of as many columns as have room, and a pointer to the cursor's. */
  #ruler(): [names: string, pointer: string] {
    const { fit, surface } = this.#study;
    const { first, span, count, width } = this.#columns;
    let text = "";
    for (let column = 0; column < count; column++) {
      const name = printable(fit.surfaces[first + column * span].name);
      const start = column * width;
      const isClear = column === 0 || start > draw.widthOf(text) + (width > 1 ? 0 : 2);
      const fits = column === 0 || start + draw.widthOf(name) <= count * width;
      if (isClear && fits) text = draw.left(text, start) + name;
    }
    const pointer = Math.floor((surface - first) / span) * width + (width - 1 >> 1);
    return [text, `${draw.spaces(pointer)}▼`];
  }

  #draw({ width, height }: Size): string[] {
    const { shown: fit, surface } = this.#study;
    const { ids } = fit.stations;
    const labelWidth = Math.min(
      WIDEST_LABEL,
      ids.reduce((most, id) => Math.max(most, id.length), 0),
    );
    this.#columns = this.#layOut(width - labelWidth - 2);
    const rowLine = (station: number, isSelected: boolean): string =>
      draw.listRow(printable(ids[station]), labelWidth + 1, isSelected) + " " +
      this.#cells(station, isSelected);
    const [names, pointer] = this.#ruler();
    const margin = draw.spaces(labelWidth + 1);
    const room = { width, height: height - LINES_BELOW - 1 };
    const rows = draw.block(this.listing.view(room, margin + pointer, rowLine), room);
    const point = this.listing.selected;
    const reading = point === undefined
      ? ""
      : `${ids[point]}, ${fit.surfaces[surface].name}: ${describeValue({ fit, surface, point })}`;
    return [
      dim(` ${margin}${names}`),
      ...rows,
      draw.bold(printable(reading)),
      this.#heatScale.key(),
    ];
  }

  view(size: Size): string[] {
    const lines = this.#draw(draw.inside(size));
    const { span } = this.#columns;
    const noun = this.#study.fit.spec.time ? "date" : "surface";
    const title = `Residuals by station and ${noun}`;
    const scale = span > 1 ? `the worst of ${span} ${noun}s a column; ` : "";
    return draw.panel(lines, { ...size, title, note: scale + this.listing.note, focused: true });
  }

  isTyping(): boolean {
    return this.listing.isTyping;
  }

  type: Pane["type"] = (key) => this.listing.type(key);

  tables(): DataTable[] {
    const { results, surfaces, stations } = this.#study.shown;
    const rowOf = (i: number): (string | number)[] => [
      stations.ids[i],
      ...results.map(({ fitted, data }) => Number((fitted[i] - data[i]).toPrecision(6))),
    ];
    const header = ["station", ...surfaces.map(({ name }) => name)];
    return [{ name: "all residuals", header, rows: () => this.listing.rows.values().map(rowOf) }];
  }

  #bindings(): Binding[] {
    const { app, listing } = this;
    const noRow = (): string | undefined =>
      listing.selected === undefined ? "No station is selected." : undefined;
    const flag: Binding = {
      keys: ["f"],
      label: "flag value",
      help: "In the heat map, flag or unflag the value",
      run: () => toggleFlag(app, { station: listing.selected!, surfaces: [this.#study.surface] }),
    };
    const moving: Binding[] = [{
      keys: ["enter"],
      label: "visit",
      help: "In the heat map, show the value among its date's residuals",
      run: () => this.visit(listing.selected!),
    }, {
      keys: ["+", "=", "-"],
      shown: "+-",
      label: "zoom",
      help: "In the heat map, show fewer dates in each column, or more",
      each: { "+": "Zoom the heat map in", "-": "Zoom the heat map out" },
      run: ({ name }) => this.#zoom(name === "-" ? ZOOM_STEP : 1 / ZOOM_STEP),
    }, {
      keys: ["n"],
      label: "worst",
      help: "In the heat map, go to the station's largest residual",
      run: () => this.goToWorst(),
    }, {
      keys: ["left", "right"],
      help: "In the heat map, go to the previous or next column",
      each: {},
      when: () => !listing.isTyping,
      run: ({ name }) =>
        this.#settle(this.#study.surface + (name === "left" ? -1 : 1) * this.#columns.span),
    }];
    return [
      ...listing.filterKeys(),
      ...usingModel(app, blockedBy(noRow, [flag])),
      ...needingModel(app, [...blockedBy(noRow, moving), ...listing.keys()]),
    ];
  }
}
