import { Cancelled } from "./errors.ts";

/** How far some long work has got. */
export interface Progress {
  /** What is being done, in a few words: "Decomposing". */
  stage: string;
  /** Which of several rounds of the stage this is: "2 of 5". */
  part?: string;
  /** How much of this stage is done, from 0 to 1. */
  fraction: number;
  /** While rho is chosen: the criteria of the surface just searched, and the rho that it got. */
  search?: {
    surface: number;
    /** Given by a caller that knows it. */
    name?: string;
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

/** Passes progress on under the name of a part. */
export function partMonitor(monitor: Monitor | undefined, part: () => string): Monitor {
  return {
    signal: monitor?.signal,
    onProgress: (progress) => monitor?.onProgress?.({ ...progress, part: part() }),
  };
}

/** The stage, with its part. */
export function describeStage({ stage, part }: Progress): string {
  return part ? `${stage} (${part})` : stage;
}
