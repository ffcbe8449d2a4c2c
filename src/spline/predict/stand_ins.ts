/** Variances and weights are smooth in ln rho, so a few values of rho can stand for many surfaces'. */
import { rangeOf } from "../../base/arrays.ts";
import { lagrangeWeight } from "../fit/gaps.ts";

/** Chebyshev interpolation over a range of ln rho, with the nearest poles at ±iπ. */
function nodesNeeded(width: number, tolerance: number): number {
  return Math.max(1, Math.ceil(-Math.log(tolerance) / Math.asinh(2 * Math.PI / width)));
}

/** The stand-ins for some values of rho; or those values, once each, if they are no more. */
export function standIns(rhos: number[], tolerance: number): number[] {
  const [low, high] = rangeOf(rhos.map(Math.log));
  const count = nodesNeeded(high - low, tolerance);
  const distinct = [...new Set(rhos)];
  if (distinct.length <= count) return distinct;
  return Array.from({ length: count }, (_, k) => {
    return Math.exp(low + (high - low) * (1 + Math.cos(Math.PI * (k + 0.5) / count)) / 2);
  });
}

/** The stand-ins' weights at one rho. What is interpolated is a quantity times rho to `power`. */
export function weightsAt(nodes: number[], rho: number, power = 0): number[] {
  if (nodes.includes(rho)) return nodes.map((node) => node === rho ? 1 : 0);
  const logs = nodes.map(Math.log);
  return nodes.map((node, k) => lagrangeWeight(logs, k, Math.log(rho)) * (node / rho) ** power);
}

/** The positions of `rhos`, in as few sets as need no more than `most` stand-ins each. */
export function setsByRho(rhos: number[], tolerance: number, most: number): number[][] {
  const sets: number[][] = [];
  let distinct = new Set<number>();
  for (const k of [...rhos.keys()].sort((a, b) => rhos[a] - rhos[b])) {
    const last = sets.at(-1);
    const needed = last ? nodesNeeded(Math.log(rhos[k] / rhos[last[0]]), tolerance) : Infinity;
    if (last && Math.min(needed, distinct.add(rhos[k]).size) <= most) {
      last.push(k);
    } else {
      sets.push([k]);
      distinct = new Set([rhos[k]]);
    }
  }
  return sets;
}
