/** The rows of the residual table, from a fit or from a log. */
import { isOutlier, rankResiduals } from "../../src/assess/residuals.ts";
import type { Ranking } from "../../src/formats/stored/ranked_residuals.ts";
import type { Fit } from "../../src/model/model.ts";

export interface Row {
  point: number;
  label: string;
  /** From 1; 0 for a station whose values are all flagged. */
  rank: number;
  residual: number;
  isOutlier(): boolean;
  /** Known only from a log; a fit's knots are in its job. */
  isKnot?: boolean;
}

export const ORDERS: Record<string, (a: Row, b: Row) => number> = {
  "size": () => 0,
  "sign": (a, b) => b.residual - a.residual || 0,
  "label": (a, b) => a.label < b.label ? -1 : +(a.label > b.label),
  "file order": (a, b) => a.point - b.point,
};

/** Flagged stations come last, so that their flags can still be lifted. */
export function rowsOfFit(fit: Fit, surface?: number): Row[] {
  const { ids: labels, surfaces } = fit.stations;
  const scope = surface === undefined ? [...surfaces.keys()] : [surface];
  const ranked = rankResiduals(fit, { surface });
  const seen = new Set(ranked.map(({ point }) => point));
  const flagged = [...labels.keys()].filter((point) =>
    !seen.has(point) && scope.some((s) => surfaces[s].flags?.[point])
  );
  return [...ranked, ...flagged.map((point) => ({ point, rms: NaN }))].map(({ point, rms }, i) => ({
    point,
    label: labels[point],
    rank: i < ranked.length ? i + 1 : 0,
    residual: rms,
    isOutlier: () => scope.some((s) => isOutlier(fit, s, point)),
  }));
}

export function rowsOfRanking({ tables }: Ranking, table: number): Row[] {
  return tables[table].rows.map(({ index, label, residual, isOutlier }, i) => ({
    point: Math.abs(index) - 1,
    label,
    rank: i + 1,
    residual,
    isOutlier: () => isOutlier,
    isKnot: index < 0,
  }));
}
