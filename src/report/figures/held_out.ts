/** Figures of the errors at stations that were held out, in original units. */
import { observed, type Score, type Validation } from "../../assess/validation.ts";
import { sumOf } from "../../base/arrays.ts";
import type { Panel } from "../../formats/figure/figure.ts";
import { withUnit } from "../../formats/figure/maps.ts";
import type { Fit } from "../../model/model.ts";
import { columnFor } from "../../spline/mod.ts";
import {
  agreementPanel,
  cloudOf,
  fromZero,
  guide,
  histogramPanel,
  type MeasureGroup,
  paddedRange,
} from "./common.ts";
import { colouredStations, placesOf } from "./places.ts";
import { surfaceAxis, trace } from "./surface_axis.ts";

const NOMINAL_PERCENT = 95;
/** The axis of coverage reaches at least this low, so that a small shortfall looks small. */
const LOWEST_PERCENT = 85;

/** Some surfaces' scores as one. Errors are in original units; coverage is judged as fitted. */
export function pooledScore({ surfaces }: Validation, members: number[]): Score {
  const scores = members.map((s) => surfaces[s]).filter(({ points }) => points > 0);
  const points = sumOf(scores.map((score) => score.points));
  const meanOf = (part: (score: Score) => number): number =>
    sumOf(scores.map((score) => score.points * part(score.original ?? score))) / points;
  const within95 = sumOf(scores.map((score) => score.within95));
  return {
    points,
    me: meanOf(({ me }) => me),
    mae: meanOf(({ mae }) => mae),
    rmse: Math.sqrt(meanOf(({ rmse }) => rmse * rmse)),
    within95,
    coverage: within95 / points,
  };
}

/** One group's held-out values, and the figures that can be made of them. */
export class HeldOutFigures {
  /** For each surface and station; NaN where nothing was scored. */
  readonly #observed: Float64Array[];
  readonly #predicted: Float64Array[];
  readonly #errors: Float64Array[];

  constructor(readonly fit: Fit, readonly validation: Validation, readonly group: MeasureGroup) {
    this.#predicted = group.surfaces.map((s) => {
      const { data } = fit.results[s];
      return validation.predictions[s].values.map((value, i) =>
        Number.isNaN(data[i]) ? NaN : value
      );
    });
    this.#observed = this.#predicted.map((values, k) =>
      values.map((value, i) => Number.isNaN(value) ? NaN : observed(fit, group.surfaces[k], i))
    );
    this.#errors = this.#predicted.map((values, k) =>
      values.map((value, i) => value - this.#observed[k][i])
    );
  }

  #label(text: string): string {
    return withUnit(text, this.group.unit);
  }

  /** Each station's mean of its errors to a power. */
  #stationMeans(power: 1 | 2): Float64Array {
    const sums = new Float64Array(this.fit.stations.ids.length);
    const counts = new Float64Array(sums.length);
    for (const errors of this.#errors) {
      for (let i = 0; i < errors.length; i++) {
        if (Number.isNaN(errors[i])) continue;
        sums[i] += power === 1 ? errors[i] : errors[i] * errors[i];
        counts[i]++;
      }
    }
    return sums.map((sum, i) => sum / counts[i]);
  }

  /** Predictions against observations, and the spread of their differences. */
  agreement(): Panel[] {
    const { tag } = this.group;
    return [
      agreementPanel(
        `Held out against observed${tag}`,
        { label: this.#label("Observed"), lists: this.#observed },
        { label: this.#label("Predicted when held out"), lists: this.#predicted },
      ),
      histogramPanel(`Held-out errors${tag}`, this.#label("Predicted − observed"), this.#errors),
    ];
  }

  /** The errors and the coverage, surface by surface. */
  scores(): Panel[] {
    const { surfaces, tag } = this.group;
    const along = surfaceAxis(this.fit, surfaces);
    const scores = along.members.map((members) => pooledScore(this.validation, members));
    const rmse = scores.map((score) => score.rmse);
    const bias = scores.map((score) => score.me);
    const coverage = scores.map((score) => 100 * score.coverage);
    const { range } = along.axis;
    return [{
      title: `Errors by ${along.each}${tag}`,
      x: along.axis,
      y: { label: this.#label("Error"), range: paddedRange([0], rmse, bias) },
      marks: [
        guide(range, [0, 0]),
        ...trace(along, rmse, "main", "Root mean square"),
        ...trace(along, bias, "second", "Mean"),
      ],
    }, {
      title: `Coverage by ${along.each}${tag}`,
      x: along.axis,
      y: {
        label: "Within the 95% interval (%)",
        range: paddedRange([LOWEST_PERCENT, 100], coverage),
      },
      marks: [guide(range, [NOMINAL_PERCENT, NOMINAL_PERCENT]), ...trace(along, coverage, "main")],
    }];
  }

  /** Each station's errors on a map, if there can be one. */
  byPlace(): Panel[] {
    const { fit, group: { tag, surfaces } } = this;
    const places = placesOf(fit);
    if (!places) return [];
    const mean = colouredStations(fit, places, this.#stationMeans(1), {
      title: `Mean error${tag}`,
      palette: "difference",
      label: this.#label("Predicted − observed"),
    });
    if (surfaces.length === 1) return [mean];
    const size = colouredStations(fit, places, this.#stationMeans(2).map(Math.sqrt), {
      title: `Root mean square error${tag}`,
      palette: "error",
      label: this.#label("Error"),
    });
    return [mean, size];
  }

  /** Each station's errors against its elevation, if the model has that. */
  byElevation(): Panel[] {
    const { spec: { elevation }, stations } = this.fit;
    if (!elevation) return [];
    const means = this.#stationMeans(1);
    const metres = columnFor(stations.columns[elevation.variable], 0)
      .map((value, i) => Number.isNaN(means[i]) ? NaN : value * elevation.toMetres);
    const x = { label: "Elevation (m)", range: paddedRange(metres) };
    const panelOf = (title: string, errors: Float64Array, y: Panel["y"]): Panel => {
      const cloud = cloudOf([metres], [errors], x.range, y.range);
      return { title: title + this.group.tag, x, y, ...cloud };
    };
    const label = this.#label("Predicted − observed");
    const mean = panelOf("Mean error", means, { label, range: paddedRange([0], means) });
    mean.marks.push(guide(x.range, [0, 0]));
    if (this.group.surfaces.length === 1) return [mean];
    const sizes = this.#stationMeans(2).map(Math.sqrt);
    const y = { label: this.#label("Error"), range: fromZero(sizes) };
    return [mean, panelOf("Root mean square error", sizes, y)];
  }
}
