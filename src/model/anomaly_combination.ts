/** How a normal and an anomaly, and their errors, make one value. */
import type { Latent } from "../spline/mod.ts";

/** A mean with its standard error. */
export type Estimate = [value: number, error: number];

/** The stages' errors are taken as independent. */
export function combinedError(
  asRatio: boolean,
  [normal, ofNormal]: Estimate,
  [anomaly, ofAnomaly]: Estimate,
): number {
  const variance = asRatio
    ? (normal * ofAnomaly) ** 2 + (anomaly * ofNormal) ** 2 + (ofNormal * ofAnomaly) ** 2
    : ofNormal * ofNormal + ofAnomaly * ofAnomaly;
  return Math.sqrt(variance);
}

/** On the transformed scale. A normal below 0 has no ratios, so it counts as 0. */
export function combined(asRatio: boolean, normal: number, anomaly: number): number {
  return asRatio ? Math.max(0, normal) * anomaly : normal + anomaly;
}

/** Writes the combination over the anomalies' arrays. `places` has each one's place among the normals. */
export function combineLatent(
  asRatio: boolean,
  normals: Latent,
  anomalies: Latent,
  places: number[],
): Latent {
  anomalies.values.forEach((values, s) => {
    const base = normals.values[places[s]];
    for (const kind of ["model", "prediction"] as const) {
      const errors = anomalies[kind]?.[s];
      const ofBase = normals[kind]?.[places[s]];
      for (let i = 0; errors && i < errors.length; i++) {
        errors[i] = combinedError(asRatio, [base[i], ofBase![i]], [values[i], errors[i]]);
      }
    }
    for (let i = 0; i < values.length; i++) values[i] = combined(asRatio, base[i], values[i]);
  });
  return anomalies;
}
