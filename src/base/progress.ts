import { Cancelled } from "./errors.ts";

export interface Progress {
  /** What is being done, in a few words: "Decomposing". */
  stage: string;
  /** How much of this stage is done, from 0 to 1. */
  fraction: number;
  /** While rho is chosen: the criteria of the surface just searched, and the rho that it got. */
  search?: {
    surface: string;
    curve: Record<"logRho" | "gcv" | "gml" | "signal", Float64Array>;
    criterion: "gcv" | "gml";
    rho: number;
  };
}

/** How a caller watches long work and stops it. */
export interface Monitor {
  onProgress?: (progress: Progress) => void;
  /**
   * Polled at every report. Fitting is synchronous, so to stop it from another thread pass an
   * object whose `aborted` getter reads shared memory.
   */
  signal?: { readonly aborted: boolean };
}

/** Reports progress, and throws {@link Cancelled} if the caller has asked to stop. */
export function report(monitor: Monitor | undefined, stage: string, fraction: number): void {
  if (monitor?.signal?.aborted) throw new Cancelled();
  monitor?.onProgress?.({ stage, fraction });
}
