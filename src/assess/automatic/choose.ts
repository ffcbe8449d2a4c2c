/** The automatic model's choices that are made by trial. */
import type { Monitor } from "../../base/progress.ts";
import { anomalyJob, normalsJob, withAnomalyScale } from "../../model/anomalies.ts";
import type { Choice } from "../../model/history/entries.ts";
import { fitJob } from "../../model/kinds.ts";
import { type Normals, normalsOf } from "../../model/normals.ts";
import { elevationInput } from "../../model/place.ts";
import type { Automatic, Job } from "../../model/spec.ts";
import { withoutValley } from "../../model/valley.ts";
import { metresAUnit, withElevationScale } from "./geometry.ts";
import { mayHaveGrain, withGrain } from "./grain.ts";
import { SCALES, Tuner, WIDER_SCALES } from "./tuning.ts";

const ANOMALY_DIGITS = 3;

/** Whether elevation is a covariate that may join the spline variables. */
function canScale({ spec }: Job, { kept }: Automatic): boolean {
  const own = spec.elevation && spec.variables[spec.elevation.variable];
  const isFree = !kept.includes("spline") && (spec.kernel === "linear" || !kept.includes("slope"));
  return isFree && own?.role === "covariate" && elevationInput(spec) !== undefined;
}

/** Tunes one job. With anomalies, the terrain and the first scale are judged on the normals. */
class Chooser {
  readonly tuner: Tuner;
  readonly reasons: string[] = [];
  readonly #normals?: Normals;
  readonly #scales: number[];

  constructor(readonly asked: Job, readonly request: Automatic, readonly monitor?: Monitor) {
    this.tuner = new Tuner(monitor);
    this.#normals = asked.spec.stages?.anomalies && normalsOf(asked);
    this.#scales = metresAUnit(asked) === undefined ? WIDER_SCALES : SCALES;
  }

  #firstStage(job: Job): Job {
    return this.#normals ? normalsJob(job, this.#normals) : job;
  }

  #elevationScale(job: Job): number {
    const step = this.#normals ? "Elevation's scale, normals" : "Elevation's scale";
    const jobAt = (scale: number): Job => this.#firstStage(withElevationScale(job, scale));
    const scale = this.tuner.bestScale(step, this.#scales, jobAt);
    const assumed = this.#scales === SCALES ? "" : ", if the network is 500 km wide";
    this.reasons.push(`A kilometre of height counts as ${scale} along the ground${assumed}.`);
    return scale;
  }

  #keepsValley(without: Job, including: Job): boolean {
    const [before, after] = [without, including].map((job) => this.#firstStage(job));
    const isKept = this.tuner.isWorthwhile("Valley depth", before, after);
    this.reasons.push(`Valley depth ${isKept ? "helps, and is kept" : "adds too little"}.`);
    return isKept;
  }

  #tuneAnomalies(job: Job, ofNormals: number): Job {
    const first = fitJob(this.#firstStage(job), { signal: this.monitor?.signal });
    const fitted = first.results.map((result) => result.fitted);
    const second = anomalyJob(job, this.#normals!, fitted);
    const height = second.spec.elevation!.variable;
    const jobAt = (scale: number): Job => {
      const transform = { kind: "multiply", a: scale / ofNormals } as const;
      const { variables } = second.spec;
      const scaled = variables.with(height, { ...variables[height], transform });
      return { ...second, spec: { ...second.spec, variables: scaled } };
    };
    const scale = this.tuner.bestScale("Elevation's scale, anomalies", this.#scales, jobAt);
    this.reasons.push(`For the anomalies, a kilometre of height counts as ${scale}.`);
    const factor = Number((scale / ofNormals).toPrecision(ANOMALY_DIGITS));
    return { ...job, spec: withAnomalyScale(job.spec, factor) };
  }

  #withAnyGrain(job: Job): Job {
    const { kept } = this.request;
    if (kept.includes("geometry") || this.#normals || !mayHaveGrain(job)) return job;
    const grained = withGrain(job, this.tuner);
    if (!this.tuner.isWorthwhile("Anisotropy", job, grained)) return job;
    this.reasons.push(
      "The field changes less along one direction, so distance there is shortened.",
    );
    return grained;
  }

  choose(): Job {
    const { asked, request: { kept, quantity } } = this;
    const bare = kept.includes("valley") ? asked : withoutValley(asked);
    const scale = canScale(bare, this.request) ? this.#elevationScale(bare) : undefined;
    const scaled = (job: Job): Job => scale ? withElevationScale(job, scale) : job;
    const triesValley = bare !== asked && quantity === "temperature";
    const hasValley = triesValley && this.#keepsValley(scaled(bare), scaled(asked));
    const job = this.#withAnyGrain(scaled(hasValley ? asked : bare));
    const tunesAnomalies = scale && this.#normals && !kept.includes("anomalyScale");
    return tunesAnomalies ? this.#tuneAnomalies(job, scale) : job;
  }
}

/** Settles what a job leaves open. It gives the job, and the account of it for its history. */
export function chooseModel(
  { spec: { automatic, ...spec }, stations }: Job,
  monitor?: Monitor,
): { job: Job; choice: Choice } {
  const chooser = new Chooser({ spec, stations }, automatic!, monitor);
  const job = chooser.choose();
  const trials = chooser.tuner.trials.filter(({ rmse }) => Number.isFinite(rmse));
  const reasons = [...automatic!.reasons, ...chooser.reasons];
  return { job, choice: { quantity: automatic!.quantity, trials, reasons } };
}
