/** Scales and slopes that a few gross errors cannot move. */

/** The median size of a standard normal variable. */
const NORMAL_MEDIAN_SIZE = 0.6745;
/** Values beyond this many times the scale do not count towards it. */
const CLIP = 5;
/** Tukey's weights fall to 0 at this many times the scale. */
const REJECTION = 6;
/** No point has more pull on a slope than this quantile of them all. */
const MOST_PULL = 0.95;
const STEPS = 4;
/** A quantile of more values than this is taken from a sample of them. */
const MOST_SORTED = 400;

function sizeQuantile(values: ArrayLike<number>, share: number): number {
  const stride = Math.ceil(values.length / MOST_SORTED);
  const sizes = new Float64Array(Math.ceil(values.length / stride));
  for (let k = 0; k < sizes.length; k++) sizes[k] = Math.abs(values[k * stride]);
  return sizes.sort()[Math.floor(share * sizes.length)];
}

/** The root mean square of the values that lie within five times it. There must be no NaN. */
export function clippedScale(values: ArrayLike<number>): number {
  let scale = sizeQuantile(values, 0.5) / NORMAL_MEDIAN_SIZE;
  for (let step = 0; step < 2 * STEPS; step++) {
    let squares = 0;
    let count = 0;
    for (let i = 0; i < values.length; i++) {
      if (Math.abs(values[i]) > CLIP * scale) continue;
      squares += values[i] * values[i];
      count++;
    }
    const next = Math.sqrt(squares / count);
    if (next === scale) break;
    scale = next;
  }
  return scale;
}

function weightedSlope(x: Float64Array, y: Float64Array, weightOf: (i: number) => number): number {
  let products = 0;
  let squares = 0;
  for (let i = 0; i < x.length; i++) {
    const weighted = weightOf(i) * x[i];
    products += weighted * y[i];
    squares += weighted * x[i];
  }
  return squares > 0 ? products / squares : 0;
}

/**
 * The slope of y on x through the origin. It starts from least absolute deviations, and then gives
 * no weight to gross errors. A point far out in x, as a wrong elevation is, gets no more say for it.
 */
export function robustSlope(x: Float64Array, y: Float64Array): number {
  const reach = sizeQuantile(x, MOST_PULL);
  const pulls = x.map((each) => Math.abs(each) > reach ? (reach / each) ** 2 : 1);
  const residuals = y.slice();
  let slope = 0;
  for (let step = 0; step < 2 * STEPS; step++) {
    const scale = sizeQuantile(residuals, 0.5) / NORMAL_MEDIAN_SIZE;
    if (!(scale > 0)) return slope;
    const huber = (i: number): number => Math.min(1, scale / Math.abs(residuals[i]));
    const tukey = (i: number): number =>
      Math.max(0, 1 - (residuals[i] / (REJECTION * scale)) ** 2) ** 2;
    const weightOf = step < STEPS + 1 ? huber : tukey;
    slope = weightedSlope(x, y, (i) => pulls[i] * weightOf(i));
    for (let i = 0; i < x.length; i++) residuals[i] = y[i] - slope * x[i];
  }
  return slope;
}

/** The slopes of y on each of some covariates, in turn. It writes over y. */
export function robustSlopes(covariates: Float64Array[], y: Float64Array): number[] {
  const slopes = covariates.map(() => 0);
  for (let round = 0; round < (covariates.length > 1 ? 2 : 1); round++) {
    covariates.forEach((x, c) => {
      const more = robustSlope(x, y);
      slopes[c] += more;
      for (let i = 0; i < y.length; i++) y[i] -= more * x[i];
    });
  }
  return slopes;
}
