/** Fetches the samples of the map that is wanted. The last picture stays up while the next is made. */
import type { Fit } from "../../src/model/model.ts";
import type { Sampled } from "../../src/report/charts/map.ts";
import type { SampleRequest } from "../../src/report/charts/sampling.ts";
import { type App, work } from "../app.ts";

type Request = Omit<SampleRequest, "fit"> & { rho?: number };

/** A map, or why there is none. */
export interface Picture {
  sampled?: Sampled;
  failure?: string;
}

/** The true range is slow to find, so it waits until the user has stopped for this long. */
const REST_MS = 300;

/** It has one request at a time with the viewer, so a burst of keys costs two maps. */
export class Sampler {
  #picture: Picture = {};
  #drawn?: { fit: Fit; key: string };
  #isBusy = false;
  #timer?: ReturnType<typeof setTimeout>;

  constructor(readonly app: App) {}

  /** The latest picture of the current surface. If it is not the one wanted, that one is sent for. */
  latest(wanted: Omit<SampleRequest, "fit" | "surface">): Picture & { isBusy: boolean } {
    const { surface, shown: fit, trial } = this.app.study!;
    const rho = trial && fit.results[surface].statistics.rho;
    const request = { ...wanted, surface, rho };
    const isCurrent = this.#drawn?.fit === fit && this.#drawn.key === JSON.stringify(request);
    if (!isCurrent && !this.#isBusy) this.#fetch(fit, request, true);
    return { ...this.#picture, isBusy: !isCurrent };
  }

  async #fetch(fit: Fit, request: Request, isQuick: boolean): Promise<void> {
    this.close();
    if (this.app.study!.shown !== fit) return;
    this.#isBusy = true;
    try {
      this.#picture = { sampled: await this.app.view(work.sample, { ...request, isQuick }) };
      if (isQuick) this.#timer = setTimeout(() => this.#fetch(fit, request, false), REST_MS);
    } catch (error) {
      this.#picture = { failure: (error as Error).message };
    }
    this.#drawn = { fit, key: JSON.stringify(request) };
    this.#isBusy = false;
    this.app.redraw();
  }

  close(): void {
    clearTimeout(this.#timer);
  }
}
