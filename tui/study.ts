/** A fit under inspection, with the user's flags, knots and rho, and the means to undo them. */
import type { Stations } from "../src/data/stations.ts";
import { type Fit, jobOf } from "../src/model/model.ts";
import { type Job, smoothingFor } from "../src/model/spec.ts";
import type { Source } from "./tab.ts";

interface Step {
  /** What led here: "flag 050109". */
  action: string;
  /** The job as edited. It runs ahead of the fit's own until the next refit. */
  job: Job;
  fit: Fit;
  /** The fit that the last refit replaced. */
  before?: Fit;
}

function sameFlags(a: Job, b: Job): boolean {
  return a.stations.surfaces.every(({ flags, values }, s) => {
    const others = b.stations.surfaces[s].flags;
    return flags === others || values.every((_, i) => !flags?.[i] === !others?.[i]);
  });
}

function sameKnots({ stations: { knots: a } }: Job, { stations: { knots: b } }: Job): boolean {
  return a === b || String(a?.toSorted()) === String(b?.toSorted());
}

function sameSmoothing(a: Job, b: Job): boolean {
  const [first, second] = [a, b].map(({ spec, stations }) =>
    stations.surfaces.map((_, s) => smoothingFor(spec, s))
  );
  return JSON.stringify(first) === JSON.stringify(second);
}

const COMPARISONS = { flags: sameFlags, knots: sameKnots, rho: sameSmoothing };
export type Edit = keyof typeof COMPARISONS;

export class Study {
  /** The surface that the tabs show. */
  surface = 0;
  /** The fit at a rho that is being tried on one surface, and not yet kept. */
  trial?: { surface: number; fit: Fit };
  readonly #done: Step[];
  #undone: Step[] = [];
  #saved: Record<Edit, Job>;
  #changes?: { job: Job; edits: Edit[] };

  constructor(fit: Fit, readonly source: Source) {
    this.#done = [{ action: "", job: jobOf(fit), fit }];
    this.#saved = { flags: fit, knots: fit, rho: fit };
  }

  get #step(): Step {
    return this.#done.at(-1)!;
  }

  get fit(): Fit {
    return this.#step.fit;
  }

  /** The fit to draw: at the rho being tried, if there is one. */
  get shown(): Fit {
    return this.trial?.fit ?? this.fit;
  }

  get job(): Job {
    return this.#step.job;
  }

  get before(): Fit | undefined {
    return this.#step.before;
  }

  /** Whether flags or knots have changed since the fit. */
  get isStale(): boolean {
    const { job, fit } = this;
    return !sameFlags(job, fit) || !sameKnots(job, fit);
  }

  get canUndo(): boolean {
    return this.#done.length > 1;
  }

  get canRedo(): boolean {
    return this.#undone.length > 0;
  }

  /** Records a step that can be undone. */
  apply(action: string, change: Partial<Omit<Step, "action">>): void {
    this.#done.push({ ...this.#step, action, ...change });
    this.#undone = [];
    if (change.fit) this.trial = undefined;
  }

  /** Returns the action that was undone. */
  undo(): string {
    this.trial = undefined;
    this.#undone.push(this.#done.pop()!);
    return this.#undone.at(-1)!.action;
  }

  redo(): string {
    this.trial = undefined;
    this.#done.push(this.#undone.pop()!);
    return this.#step.action;
  }

  isFlagged(point: number, surface: number): boolean {
    return Boolean(this.job.stations.surfaces[surface].flags?.[point]);
  }

  setFlags(action: string, point: number, surfaces: number[], isFlagged: boolean): void {
    const edited = this.job.stations.surfaces.map((surface, s) => {
      if (!surfaces.includes(s)) return surface;
      const flags = surface.flags ?? new Uint8Array(surface.values.length);
      return { ...surface, flags: flags.with(point, Number(isFlagged)) };
    });
    this.editStations(action, { surfaces: edited });
  }

  /** Records a change to the flags or knots. */
  editStations(action: string, change: Partial<Stations>): void {
    const { spec, stations } = this.job;
    this.apply(action, { job: { spec, stations: { ...stations, ...change } } });
  }

  setKnot(action: string, point: number, isKnot: boolean): void {
    const others = this.job.stations.knots!.filter((knot) => knot !== point);
    const knots = isKnot ? [...others, point].sort((a, b) => a - b) : others;
    this.editStations(action, { knots });
  }

  /** What differs from the files on disk. */
  unsavedEdits(): Edit[] {
    const { job } = this;
    const all = Object.keys(COMPARISONS) as Edit[];
    if (this.#changes?.job !== job) {
      const edits = all.filter((edit) => !COMPARISONS[edit](job, this.#saved[edit]));
      this.#changes = { job, edits };
    }
    return this.#changes.edits;
  }

  markSaved(edits: Edit[], job: Job = this.job): void {
    for (const edit of edits) this.#saved[edit] = job;
    this.#changes = undefined;
  }

  unsaved(): string | undefined {
    const edits = this.unsavedEdits();
    return edits.length ? `your changes to the ${edits.join(" and ")}` : undefined;
  }
}
