/**
 * Errors that follow how hard the nearby stations are to predict. A station's hardness is the mean
 * square of its left-out errors, in standard errors; a place's is the weighted mean of its neighbours'.
 */
import type { Stations } from "../data/stations.ts";
import { measuresOf } from "../data/surface_facts.ts";
import { backTransformValue, type Column } from "../spline/mod.ts";
import type { Calibration, Hardness, Spread } from "./calibration.ts";
import { adjusted, type Calculator, type Estimator, type HeldValues } from "./estimator.ts";
import type { Fit, Model } from "./model.ts";
import { Neighbourhood, placesOf } from "./neighbourhood.ts";
import { Shape } from "./shape.ts";

/** What the standard errors are multiplied by at the place that was last weighed, without some of the sites. */
export function factorAt(
  around: Neighbourhood,
  hardness: Omit<Hardness, "tails">,
  isLeftOut?: (site: number) => boolean,
): number {
  const { squares, weights, mean, prior } = hardness;
  let sum = prior * mean;
  let total = prior;
  for (let k = 0; k < around.count; k++) {
    const site = around.sites[k];
    if (isLeftOut?.(site)) continue;
    const weight = around.weights[k] * weights[site];
    sum += weight * squares[site];
    total += weight;
  }
  return Math.sqrt(sum / total);
}

/** The sites that count for any measure, ready to be weighed. */
export function neighbourhoodOf(
  places: Float64Array[],
  measures: Pick<Hardness, "weights">[],
): Neighbourhood {
  const counts = (site: number): boolean => measures.some(({ weights }) => weights[site] > 0);
  return new Neighbourhood(places, [...places[0].keys()].filter(counts));
}

/** Gives a calibrated model's spread at any points. */
export class LocalErrors {
  readonly #calibration: Calibration;
  readonly #around: Neighbourhood;
  readonly #shapes: Shape[];
  /** For each wanted surface, an index into the measures. */
  readonly #measureOf: number[];

  constructor(readonly model: Model, surfaces = [...model.surfaces.keys()]) {
    this.#calibration = model.calibration!;
    const { places, measures } = this.#calibration;
    this.#around = neighbourhoodOf(places, measures);
    this.#shapes = measures.map(({ tails }) => new Shape(tails));
    const all = measuresOf(model.surfaces);
    this.#measureOf = surfaces.map((s) => all.indexOf(model.surfaces[s].measure));
  }

  #spreadAt(places: Float64Array[], groupOf?: Int32Array): Spread {
    const { measures } = this.#calibration;
    const { length } = places[0];
    const factors = measures.map(() => new Float64Array(length).fill(1));
    const place = places.map(() => 0);
    for (let i = 0; i < length; i++) {
      for (let axis = 0; axis < place.length; axis++) place[axis] = places[axis][i];
      if (!place.every(Number.isFinite)) continue;
      this.#around.weigh(place);
      const isLeftOut = groupOf && ((site: number): boolean => groupOf[site] === groupOf[i]);
      for (let m = 0; m < measures.length; m++) {
        factors[m][i] = factorAt(this.#around, measures[m], isLeftOut);
      }
    }
    return {
      factors: this.#measureOf.map((m) => factors[m]),
      shapes: this.#measureOf.map((m) => this.#shapes[m]),
    };
  }

  /** `columns` are before their transforms. */
  at(columns: Column[]): Spread {
    return this.#spreadAt(placesOf(this.model.spec, columns));
  }

  /** At the model's own sites, each without those that have its number in `groupOf`. */
  heldOut(groupOf: Int32Array): Spread {
    return this.#spreadAt(this.#calibration.places, groupOf);
  }
}

/** For each site, its station's number, or its group's if it is in one. */
function groupNumbersOf({ stationOf }: Stations, groups: number[][] = []): Int32Array {
  const numbers = stationOf.slice();
  groups.forEach((group, g) => group.forEach((site) => numbers[site] = -1 - g));
  return numbers;
}

/** A kind's estimator, with a model's local errors. ANUSPLIN's formula is left as it is. */
export function withLocalErrors(own: Estimator, model: Model): Estimator {
  return {
    ...own,
    calculator(options = {}): Calculator {
      const inner = own.calculator(options);
      const isNeeded = options.errors || options.quantiles?.length || options.maxErrors ||
        options.probability;
      if (!isNeeded || options.anusplinErrors) return inner;
      const local = new LocalErrors(model, options.surfaces);
      const predict: Calculator["predict"] = (columns, variances) =>
        inner.predict(columns, variances, local.at(columns));
      return Object.assign(adjusted(inner, (prediction) => prediction), { predict });
    },
    holdOut(groups, options): HeldValues[] {
      if (options?.anusplinErrors) return own.holdOut(groups, options);
      const local = new LocalErrors(model).heldOut(groupNumbersOf((model as Fit).stations, groups));
      return own.holdOut(groups, options, local).map((held, s) => {
        const errors = held.errors.map((error, site) => error * local.factors[s][site]);
        const quantileAt = (site: number, probability: number): number => {
          const quantile = held.values[site] + local.shapes[s].quantile(probability) * errors[site];
          return backTransformValue(model.spec.transformation, quantile, 0);
        };
        return { quantileAt, ...held, errors };
      });
    },
  };
}
