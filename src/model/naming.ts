/** Puts the user's names, files and lines into what the engine refuses. */
import { InputError } from "../base/errors.ts";
import type { Monitor, Progress } from "../base/progress.ts";
import { placeOf, type Stations } from "../data/stations.ts";
import { describeFault, type Fault, SplineError } from "../spline/mod.ts";
import type { Model } from "./model.ts";
import type { Job } from "./spec.ts";

/** Where the way out has a name of its own. */
const HINTS: Partial<Record<Fault["code"], string>> = {
  "memory":
    "For knots, run SELNOT then SPLINB, or `fit --knots 2000`; for patches, `fit --patches`.",
  "no-covariance": "Name its covariance (.cov) file.",
  "anisotropy": "In a command file, those are the codes 7 and 8.",
};

/** Does a step of the engine's for a job or a model. */
export function withNames<T>(owner: Job | Model, step: () => T): T {
  try {
    return step();
  } catch (error) {
    if (!(error instanceof SplineError)) throw error;
    const { fault } = error;
    const stations = "stations" in owner ? owner.stations : undefined;
    const { surfaces } = stations ?? owner as Model;
    const reason = describeFault(fault, {
      surface: (s) => surfaces[s]?.name,
      variable: (v) => owner.spec.variables[v].label,
      point: (i) => `point ${i + 1} (${stations?.ids[i]})`,
    });
    const point = "point" in fault ? fault.point : undefined;
    const place = stations &&
      placeOf(stations, point, "surface" in fault ? fault.surface : undefined);
    throw new InputError([reason, HINTS[fault.code]].filter(Boolean).join(" "), place);
  }
}

/** Passes progress on with the name of the surface whose rho is being chosen. */
export function namingMonitor({ surfaces }: Stations, monitor?: Monitor): Monitor | undefined {
  if (!monitor?.onProgress) return monitor;
  const onProgress = ({ search, ...progress }: Progress): void =>
    monitor.onProgress!({
      ...progress,
      search: search && { ...search, name: surfaces[search.surface].name },
    });
  return { signal: monitor.signal, onProgress };
}
