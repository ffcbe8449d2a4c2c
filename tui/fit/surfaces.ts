/** The table of surfaces, with as many of their figures as there is room for. */
import { surfaceKey } from "../../src/model/model.ts";
import { valueOnCurve } from "../../src/report/charts/fit_charts.ts";
import type { App } from "../app.ts";
import * as draw from "../draw.ts";
import { formatNumber, printable, type Size } from "../draw.ts";
import { digestOf, sideOf } from "../model/digest.ts";
import type { Study } from "../model/study.ts";
import type { DataTable } from "../tab.ts";
import { Listing } from "../widgets/listing.ts";

interface Column {
  title: string;
  width: number;
  /** The lowest are kept when there is no room for all. */
  priority: number;
  cell(s: number): string;
}

const NAME_WIDTHS = { least: 7, most: 20 };

/** A surface's figures, at the rho being tried if there is one. */
export function figuresOf(study: Study, s: number): { rho: number; signal: number; rtgcv: number } {
  const { statistics: { rho, signal, gcv }, curve } = study.fit.results[s];
  const x = s === study.surface ? study.trying : undefined;
  if (x === undefined) return { rho, signal, rtgcv: Math.sqrt(gcv) };
  return {
    rho: 10 ** x,
    signal: valueOnCurve(curve, curve.signal, x),
    rtgcv: Math.sqrt(valueOnCurve(curve, curve.gcv, x)),
  };
}

function columnsOf(study: Study): Column[] {
  const { fit, shown: { results }, before } = study;
  const { bySurface } = digestOf(fit);
  const column = (title: string, width: number, priority: number, cell: Column["cell"]): Column => {
    return { title, width, priority, cell };
  };
  const root = (square: number): string => formatNumber(Math.sqrt(square));
  const signal = (s: number): string =>
    figuresOf(study, s).signal.toFixed(1) + (results[s].boundary ? "*" : "");
  const largest = (s: number): string => {
    const { residual } = bySurface[s];
    return `${formatNumber(Math.abs(residual))} ${sideOf(residual).padEnd("high".length)}`;
  };
  return [
    column("Points", 7, 5, (s) => String(results[s].statistics.points)),
    column("Rho", 9, 6, (s) => formatNumber(figuresOf(study, s).rho, 2)),
    column("RTVAR", 7, 7, (s) => root(results[s].statistics.variance)),
    column("Signal", 7, 2, signal),
    column("RTGCV", 7, 0, (s) => formatNumber(figuresOf(study, s).rtgcv)),
    ...before ? [column("was", 7, 1, (s) => root(before.results[s].statistics.gcv))] : [],
    column("Worst", 11, 3, largest),
    column("Station", 12, 4, (s) => printable(fit.stations.ids[bySurface[s].at] ?? "")),
  ];
}

/** Those that fit, in their own order. */
function fitting(columns: Column[], width: number): Column[] {
  const needs = ({ priority }: Column): number =>
    columns.filter((other) => other.priority <= priority).reduce(
      (sum, { width }) => sum + width,
      0,
    );
  return columns.filter((column) => needs(column) <= width);
}

/** Its selection is the surface that every tab shows. */
export class SurfaceTable {
  readonly listing: Listing<number>;
  readonly #all = draw.remembered<number[]>();
  /** The fit and the surface that the selection was last put at. */
  readonly #followed = draw.remembered<boolean>();

  constructor(readonly app: App, open: () => unknown) {
    const statistics = (s: number) => this.#study.fit.results[s].statistics;
    const worst = (s: number): number => Math.abs(digestOf(this.#study.fit).bySurface[s].residual);
    this.listing = new Listing<number>({
      noun: "surface",
      all: () => this.#all([app.study?.fit], () => [...app.study?.fit.surfaces.keys() ?? []]),
      textOf: (s) => this.#study.fit.surfaces[s].name,
      orders: {
        "their order": () => 0,
        "RTGCV": (a, b) => statistics(b).gcv - statistics(a).gcv || 0,
        "worst residual": (a, b) => worst(b) - worst(a),
        "signal": (a, b) => statistics(b).signal - statistics(a).signal,
        "fewest points": (a, b) => statistics(a).points - statistics(b).points,
      },
      onMove: () => this.#study.surface = this.listing.selected ?? this.#study.surface,
      open,
    });
  }

  get #study(): Study {
    return this.app.study!;
  }

  /** Moves the selection to the current surface, if something else has changed that. */
  follow(): void {
    const { fit, surface } = this.#study;
    this.#followed([fit, surface], () => this.listing.select((s) => s === surface));
  }

  view(size: Size): string[] {
    const { fit } = this.#study;
    const longest = Math.max(...[0, -1].map((s) => draw.widthOf(fit.surfaces.at(s)!.name)));
    const wanted = fit.spec.numberedSurfaces ? 0 : Math.min(NAME_WIDTHS.most, longest);
    const room = size.width - 1;
    const columns = fitting(columnsOf(this.#study), room - Math.max(NAME_WIDTHS.least, wanted));
    const nameWidth = room - columns.reduce((sum, { width }) => sum + width, 0);
    const line = (name: string, cell: (column: Column) => string): string =>
      draw.left(name, nameWidth) +
      columns.map((column) => ` ${draw.right(cell(column), column.width - 1)}`).join("");
    const nameOf = (s: number): string =>
      printable(nameWidth < longest ? surfaceKey(fit, s) : fit.surfaces[s].name);
    const header = line(fit.spec.time ? "Date" : "Surface", ({ title }) => title);
    return this.listing.view(
      size,
      header,
      (s, isSelected) =>
        draw.listRow(line(nameOf(s), ({ cell }) => cell(s)), size.width, isSelected),
    );
  }

  /** The surfaces that are listed, and the selected one's curve. */
  tables(): DataTable[] {
    const { fit, surface } = this.#study;
    const rowOf = (s: number): (string | number)[] => {
      const { points, rho, signal, variance, gcv } = fit.results[s].statistics;
      const { at, residual } = digestOf(fit).bySurface[s];
      const figures = [points, rho, signal, Math.sqrt(variance), Math.sqrt(gcv), residual];
      return [fit.surfaces[s].name, ...figures, fit.stations.ids[at] ?? ""];
    };
    const { logRho, gcv, gml, signal } = fit.results[surface].curve;
    return [{
      name: "surfaces",
      header: "surface,points,rho,signal,rtvar,rtgcv,worst_residual,worst_station".split(","),
      rows: () => this.listing.rows.map(rowOf),
    }, {
      name: `curve of ${fit.surfaces[surface].name}`,
      header: ["log_rho", "gcv", "gml", "signal"],
      rows: () => Array.from(logRho, (x, i) => [x, gcv[i], gml[i], signal[i]]),
    }];
  }
}
