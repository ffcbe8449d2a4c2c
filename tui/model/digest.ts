/** What the tabs need from all of a fit's values, worked out once so that no key has to. */
import { advise } from "../../src/assess/advice.ts";
import type { Notice } from "../../src/base/notice.ts";
import { isLater } from "../../src/model/history/entries.ts";
import type { Fit } from "../../src/model/model.ts";
import type { SurfaceResult } from "../../src/spline/mod.ts";
import type { Study } from "./study.ts";

/** For each station, sums over the surfaces of its residuals, which are fitted minus data. */
export interface Totals {
  counts: Float64Array;
  sums: Float64Array;
  squares: Float64Array;
}

/** A largest residual, and the station or the surface that has it; −1 if there is none. */
export interface Worst {
  at: number;
  residual: number;
}

interface Digest {
  totals: Totals;
  bySurface: Worst[];
  byStation: Worst[];
  advice: Notice[];
}

const digests = new WeakMap<Fit, Digest>();

function addTo({ counts, sums, squares }: Totals, result: SurfaceResult, weight: number): void {
  const { data, fitted } = result;
  for (let i = 0; i < data.length; i++) {
    const residual = fitted[i] - data[i];
    if (Number.isNaN(residual)) continue;
    counts[i] += weight;
    sums[i] += weight * residual;
    squares[i] += weight * residual * residual;
  }
}

function makeDigest(fit: Fit): Digest {
  const { length } = fit.stations.ids;
  const [counts, sums, squares] = [0, 1, 2].map(() => new Float64Array(length));
  const totals = { counts, sums, squares };
  const none = (): Worst => ({ at: -1, residual: 0 });
  const bySurface = fit.results.map(none);
  const byStation = fit.stations.ids.map(none);
  fit.results.forEach((result, s) => {
    addTo(totals, result, 1);
    for (let i = 0; i < length; i++) {
      const residual = result.fitted[i] - result.data[i];
      const size = Math.abs(residual);
      if (size >= Math.abs(bySurface[s].residual)) bySurface[s] = { at: i, residual };
      if (size >= Math.abs(byStation[i].residual)) byStation[i] = { at: s, residual };
    }
  });
  return { totals, bySurface, byStation, advice: advise(fit) };
}

/** It is made when a fit arrives, and kept for as long as the fit is. */
export function digestOf(fit: Fit): Digest {
  if (!digests.has(fit)) digests.set(fit, makeDigest(fit));
  return digests.get(fit)!;
}

/** The totals of the fit on show. A rho being tried changes one surface's share of them. */
export function totalsOf({ fit, trial }: Study): Totals {
  const { totals } = digestOf(fit);
  if (!trial) return totals;
  const changed = structuredClone(totals);
  addTo(changed, fit.results[trial.surface], -1);
  addTo(changed, trial.fit.results[trial.surface], 1);
  return changed;
}

/** Warnings first, then advice, then notes. */
export function noticesOf({ fit, source }: Study): Notice[] {
  // Once the model has been edited, what hijacked the first fit may be gone.
  const isEdited = fit.spec.history?.entries.some(isLater);
  const standing = source.notices.filter(({ code }) => code !== "hijacked" || !isEdited);
  const all = [...digestOf(fit).advice, ...standing];
  const distinct = all.filter(({ text }, k) => all.findIndex((each) => each.text === text) === k);
  const levels = ["warning", "advice", "note"];
  return distinct.sort((a, b) => levels.indexOf(a.level) - levels.indexOf(b.level));
}

/** Which way the data err, given fitted minus data. */
export function sideOf(residual: number): string {
  if (residual < 0) return "high";
  return residual > 0 ? "low" : "";
}
