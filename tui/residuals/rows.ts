/** The rows of the residual table, from a fit or from a log. */
import { isOutlier } from "../../src/assess/residuals.ts";
import { gatherAt, movedStations, sitesOfStation } from "../../src/data/identity.ts";
import type { Stations } from "../../src/data/stations.ts";
import type { Ranking } from "../../src/formats/stored/ranked_residuals.ts";
import { sideOf, type Totals, totalsOf } from "../model/digest.ts";
import type { Study } from "../model/study.ts";

/** A station in the ranking. */
export interface RankingRow {
  point: number;
  label: string;
  /** From 1; 0 for a station whose values are all flagged. */
  rank: number;
  /** Fitted minus data on one surface; over all of them, the root mean square. */
  residual: number;
  /** Which way the data err: "high", "low", or over many surfaces "both". */
  side: string;
  isOutlier(): boolean;
  /** Known only from a log; a fit's knots are in its job. */
  isKnot?: boolean;
}

/** A station errs one way if its mean residual is at least this share of its root mean square. */
const ONE_SIDED = 0.5;

/** What the table can be sorted by. */
export const ORDERS: Record<string, (a: RankingRow, b: RankingRow) => number> = {
  "size": () => 0,
  "sign": (a, b) => signedOf(b) - signedOf(a) || 0,
  "label": (a, b) => a.label < b.label ? -1 : Number(a.label > b.label),
  "file order": (a, b) => a.point - b.point,
};

function signedOf({ residual, side }: RankingRow): number {
  return Math.abs(residual) * ({ low: 1, high: -1 }[side] ?? 0);
}

/** Works out an answer once, when it is first wanted. */
function once(find: () => boolean): () => boolean {
  let answer: boolean | undefined;
  return () => answer ??= find();
}

/** The totals, with all of a station's at the first of its sites that has any. */
function byWholeStation(stations: Stations, totals: Totals): Totals {
  const moved = movedStations(stations);
  if (moved.length === 0) return totals;
  const joined = structuredClone(totals);
  for (const sites of moved) {
    const used = sites.filter((site) => totals.counts[site] > 0);
    for (const each of Object.values(joined)) gatherAt(used[0], used, each);
  }
  return joined;
}

/** Each station's residual and side, on one surface or over all. */
function measuresOf(study: Study, surface?: number): Pick<RankingRow, "residual" | "side">[] {
  if (surface !== undefined) {
    const { data, fitted } = study.shown.results[surface];
    return Array.from(data, (value, i) => {
      const residual = fitted[i] - value;
      return { residual, side: sideOf(residual) };
    });
  }
  const { counts, sums, squares } = byWholeStation(study.shown.stations, totalsOf(study));
  return Array.from(counts, (count, i) => {
    const residual = count > 0 ? Math.sqrt(Math.max(0, squares[i]) / count) : NaN;
    const mean = sums[i] / count;
    return { residual, side: Math.abs(mean) < ONE_SIDED * residual ? "both" : sideOf(mean) };
  });
}

/** Largest first. Flagged stations come last, so that their flags can still be lifted. */
export function rowsOfFit(study: Study, surface?: number): RankingRow[] {
  const fit = study.shown;
  const { ids, surfaces, stationOf } = fit.stations;
  const scope = surface === undefined ? [...surfaces.keys()] : [surface];
  const withFlags = scope.map((s) => surfaces[s].flags).filter((flags) => flags !== undefined);
  const rows = measuresOf(study, surface).map((measure, point): RankingRow => ({
    ...measure,
    point,
    label: ids[point],
    rank: 0,
    isOutlier: once(() =>
      sitesOfStation(fit.stations, point).some((site) => scope.some((s) => isOutlier(fit, s, site)))
    ),
  }));
  const ranked = rows.filter(({ residual }) => !Number.isNaN(residual));
  ranked.sort((a, b) => Math.abs(b.residual) - Math.abs(a.residual));
  ranked.forEach((row, i) => row.rank = i + 1);
  const flagged = rows.filter(({ rank, point }) =>
    !rank && withFlags.some((flags) => flags[point])
  );
  const isListed = new Set(ranked.map(({ point }) => stationOf[point]));
  const byStation = Map.groupBy(flagged, ({ point }) => stationOf[point]);
  return [
    ...ranked,
    ...[...byStation].flatMap(([station, [first]]) => isListed.has(station) ? [] : [first]),
  ];
}

/** A log gives only sizes, so its rows have no side. */
export function rowsOfRanking({ tables }: Ranking, table: number): RankingRow[] {
  return tables[table].rows.map(({ index, label, residual, isOutlier }, i) => ({
    point: Math.abs(index) - 1,
    label,
    rank: i + 1,
    residual,
    side: "",
    isOutlier: () => isOutlier,
    isKnot: index < 0,
  }));
}
