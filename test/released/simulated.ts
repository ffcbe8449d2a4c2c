/** Seeded stations on a known surface, with errors of a known size. */
import { seeded } from "../support/dense.ts";

export const NOISE = 0.5;
export const PLANE = { spline: "x,y", values: "z" };

/** Stations scattered over the unit square. */
export function simulate(count, seed) {
  const { uniform, normal } = seeded(seed);
  return Array.from({ length: count }, (_, i) => {
    const x = uniform();
    const y = uniform();
    const z = 5 + Math.sin(3 * x) + Math.cos(2 * y) + NOISE * normal();
    return { station: `s${i}`, x, y, z };
  });
}

/** For each transformation, the values that it turns back into those simulated. */
export function inOriginalUnits(stations, transform) {
  const undo = { none: (z) => z, sqrt: (z) => z * z, log: Math.exp }[transform];
  return stations.map((station) => ({ ...station, z: undo(station.z) }));
}
