/** The one current model, with the user's flags and knots, and the steps that led to it. */
import type { Notice } from "../../src/base/notice.ts";
import type { Author } from "../../src/model/history/entries.ts";
import { withKnotsEntry } from "../../src/model/history/record.ts";
import { type Fit, jobOf } from "../../src/model/model.ts";
import type { Job } from "../../src/model/spec.ts";
import {
  type Edit,
  editRecipe,
  EDITS,
  editsBetween,
  type StationMark,
  withMarks,
} from "./edits.ts";
import { made, type Recipe } from "./script.ts";

/** Where a model came from. */
export interface ModelSource {
  /** For the tab bar, and the stem of the files that are saved: "tmax.cmd". */
  name: string;
  /** Files that saving must never overwrite: the data, the command file. */
  inputs: string[];
  /** What reading and fitting the data had to say; shown with the advice. */
  notices: Notice[];
  /** The files that saving offers to update. */
  files: Partial<Record<Edit | "model", string>>;
  /** The raster of elevations that the user chose; blank for none. */
  dem?: string;
  /** One in its folder that its stations lie on. */
  nearbyDem?: string;
  /** Called when the user has saved flags or knots, so that Setup can name the file. */
  onSave?(edit: Edit, path: string): void;
}

/** A model that comes from outside the study. */
export interface Arrival {
  fit: Fit;
  source: ModelSource;
  recipe: Recipe;
  /** Whether a file has it, or can make it again. */
  isStored: boolean;
}

interface Step {
  /** What led here: "the flag on 050109". */
  action: string;
  source: ModelSource;
  /** The job as edited. It runs ahead of the fit's own until the next refit. */
  job: Job;
  fit: Fit;
  /** The fit that the last refit replaced. */
  before?: Fit;
  /** Whether the fit owes something to the user's hand, which its source would not give again. */
  isTuned: boolean;
  recipes: { job: Recipe; model: Recipe };
}

/** The oldest steps are forgotten once the fits that undo keeps have this many values. */
const MOST_VALUES_KEPT = 3e7;

function firstStep(action: string, { fit, source, recipe }: Arrival): Step {
  const recipes = { job: made.job`${recipe}.job`, model: recipe };
  return { action, source, job: jobOf(fit), fit, isTuned: false, recipes };
}

/** Whatever is on show is what is saved, gridded, undone and protected. */
export class Study {
  /** log10 of a rho that is being tried on the surface, and is not yet kept. */
  trying?: number;
  /** The fit at that rho, or at the last one for which it has been worked out. */
  trial?: { surface: number; fit: Fit };
  #surface = 0;
  readonly #done: Step[] = [];
  #undone: Step[] = [];
  readonly #stored = new WeakSet<Fit>();
  /** For each source, the jobs whose flags and knots its files have. */
  readonly #filed = new WeakMap<ModelSource, Record<Edit, Job>>();

  constructor(arrival: Arrival) {
    this.replace("", arrival);
  }

  get #step(): Step {
    return this.#done.at(-1)!;
  }

  /** The surface that the tabs show. */
  get surface(): number {
    return this.#surface;
  }

  set surface(surface: number) {
    if (surface !== this.#surface) this.dropTrial();
    this.#surface = surface;
  }

  dropTrial(): void {
    this.trying = undefined;
    this.trial = undefined;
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

  get source(): ModelSource {
    return this.#step.source;
  }

  get before(): Fit | undefined {
    return this.#step.before;
  }

  get recipes(): Step["recipes"] {
    return this.#step.recipes;
  }

  /** The source's name without its ending, for the names of new files. */
  get stem(): string {
    return this.source.name.replace(/(\.\w+)?(\.gz)?$/, "");
  }

  /** Whether flags or knots have changed since the fit. */
  get isStale(): boolean {
    return editsBetween(this.job, this.fit).length > 0;
  }

  get isStored(): boolean {
    return this.#stored.has(this.fit);
  }

  get canUndo(): boolean {
    return this.#done.length > 1;
  }

  get canRedo(): boolean {
    return this.#undone.length > 0;
  }

  #push(step: Step): void {
    this.#done.push(step);
    this.#undone = [];
    const valuesKept = (): number =>
      [...new Set(this.#done.map(({ fit }) => fit))]
        .reduce((sum, fit) => sum + fit.surfaces.length * fit.stations.ids.length, 0);
    while (this.#done.length > 2 && valuesKept() > MOST_VALUES_KEPT) this.#done.shift();
    this.#settle();
  }

  #settle(): void {
    this.dropTrial();
    if (this.surface >= this.fit.surfaces.length) this.surface = 0;
  }

  /** Takes up a model from elsewhere. Undo brings back the one before. */
  replace(action: string, arrival: Arrival): void {
    const { fit, source, isStored } = arrival;
    if (isStored) this.#stored.add(fit);
    this.#filed.set(source, { flags: fit, knots: fit });
    this.#push(firstStep(action, arrival));
  }

  /** Takes up a new fit to the same data. */
  refit(action: string, fit: Fit, recipe: Recipe): void {
    const step = firstStep(action, { fit, source: this.source, recipe, isStored: false });
    const before = fit.surfaces.length === this.fit.surfaces.length ? this.fit : undefined;
    this.#push({ ...step, before, isTuned: true });
  }

  /** Returns the action that was undone. */
  undo(): string {
    const step = this.#done.pop()!;
    this.#undone.push(step);
    this.#settle();
    return step.action;
  }

  redo(): string {
    this.#done.push(this.#undone.pop()!);
    this.#settle();
    return this.#step.action;
  }

  /** Whether all of a mark's values are flagged. */
  isFlagged({ station, surfaces }: StationMark): boolean {
    const all = this.job.stations.surfaces;
    return (surfaces?.map((s) => all[s]) ?? all).every(({ flags }) => flags?.[station]);
  }

  /** How a script makes a job that the current one has been edited into, by its history. */
  recipeFor(job: Job): Recipe {
    const entries = job.spec.history!.entries.slice(this.job.spec.history?.entries.length ?? 1);
    return entries.reduce((recipe, entry) => editRecipe(recipe, entry, job), this.recipes.job);
  }

  #edit(action: string, job: Job): void {
    const recipes = { ...this.recipes, job: this.recipeFor(job) };
    this.#push({ ...this.#step, action, job, recipes });
  }

  setFlags(action: string, marks: StationMark[], isFlagged: boolean, by: Author = "hand"): void {
    this.#edit(action, withMarks(this.job, marks, isFlagged, by));
  }

  setKnot(action: string, station: number, isKnot: boolean): void {
    const { spec, stations } = this.job;
    const others = stations.knots!.filter((knot) => knot !== station);
    const knots = isKnot ? [...others, station].sort((a, b) => a - b) : others;
    this.#edit(action, withKnotsEntry({ spec, stations: { ...stations, knots } }, "hand"));
  }

  /** The edits that differ from the source's own files. */
  get unfiled(): Edit[] {
    const filed = this.#filed.get(this.source)!;
    return EDITS.filter((edit) => editsBetween(this.job, filed[edit]).includes(edit));
  }

  markFiled(edit: Edit): void {
    this.#filed.get(this.source)![edit] = this.job;
  }

  markStored(fit: Fit): void {
    this.#stored.add(fit);
  }

  /** What quitting would lose. A model file has the flags and knots that it was fitted with. */
  get unsaved(): string[] {
    const pending = editsBetween(this.job, this.fit);
    const edits = this.unfiled.filter((edit) => !this.isStored || pending.includes(edit));
    return [
      ...this.isStored ? [] : ["the model"],
      ...edits.length > 0 ? [`your changes to the ${edits.join(" and ")}`] : [],
    ];
  }

  /** Whether a new model in this one's place would drop something that the user did by hand. */
  get hasUnsavedWork(): boolean {
    return this.unsaved.length > 0 && (this.#step.isTuned || this.isStale);
  }
}
