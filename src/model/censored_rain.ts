/** What a censored surface and its errors say of the rain: its chance, its quantiles and its amount. */
import { largeArray } from "../linalg/pages.ts";
import { DRY_LIMIT } from "./latent_rain.ts";
import { Shape } from "./shape.ts";

/** Where rain is less likely than this, the value is 0. */
export const WET = 0.5;

/** Rain at one point. It is set again for each, as there are millions. */
export class CensoredRain {
  chance = NaN;
  /** The mean amount, dry days counted. */
  mean = NaN;

  set(centre: number, error: number, shape: Shape): void {
    if (!(error > 0) || Number.isNaN(centre)) {
      this.chance = Number.isNaN(centre + error) ? NaN : Number(centre > DRY_LIMIT);
      this.mean = this.chance * centre * centre;
      return;
    }
    const { chance, first, second } = shape.above((DRY_LIMIT - centre) / error);
    this.chance = chance;
    this.mean = chance * centre * centre + 2 * centre * error * first + error * error * second;
  }

  /** Where rain is sure, it is the mean. */
  valueWith(topUp: number): number {
    return this.chance < WET ? 0 : this.mean * (1 + topUp * (1 - this.chance));
  }
}

/** The rain that a latent value stands for. */
export function amountAt(root: number): number {
  return root <= DRY_LIMIT ? 0 : root * root;
}

/** One surface at a batch of points, on the latent scale. */
export interface LatentBatch {
  centres: Float64Array;
  /** The prediction errors, as the spline has them and with any local errors. */
  plain: Float64Array;
  errors: Float64Array;
  shape: Shape;
}

/** An array with a value for each of a batch's points. */
export function layerOf({ centres }: LatentBatch, valueAt: (i: number) => number): Float64Array {
  const layer = largeArray(centres.length);
  for (let i = 0; i < layer.length; i++) layer[i] = valueAt(i);
  return layer;
}

/** A copy, times one factor and any of each point's own. */
export function scaled(errors: Float64Array, factor: number, factors?: Float64Array): Float64Array {
  const all = largeArray(errors.length);
  for (let i = 0; i < all.length; i++) all[i] = errors[i] * factor * (factors ? factors[i] : 1);
  return all;
}

/** The probability of a wet day. */
export function chancesOf(batch: LatentBatch): Float64Array {
  const rain = new CensoredRain();
  return layerOf(batch, (i) => {
    rain.set(batch.centres[i], batch.errors[i], batch.shape);
    return rain.chance;
  });
}

/** In original units, or on the latent scale. */
export function quantilesOf(
  batch: LatentBatch,
  probability: number,
  isOriginal: boolean,
): Float64Array {
  const deviations = batch.shape.quantile(probability);
  return layerOf(batch, (i) => {
    const root = batch.centres[i] + deviations * batch.errors[i];
    return isOriginal ? amountAt(root) : root;
  });
}

/**
 * It writes over the centres. Long tails would inflate the mean, so it is that of the spline's own
 * errors. The two have one median, and so agree on where it is dry.
 */
export function turnToAmounts(
  { centres, plain }: LatentBatch,
  topUp: number,
  correctsBias: boolean,
): void {
  const rain = new CensoredRain();
  const { normal } = Shape;
  for (let i = 0; i < centres.length; i++) {
    if (centres[i] < DRY_LIMIT || !correctsBias) {
      centres[i] = amountAt(centres[i]);
      continue;
    }
    rain.set(centres[i], plain[i], normal);
    centres[i] = rain.valueWith(topUp);
  }
}
