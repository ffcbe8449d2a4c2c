/** Results as slices: an array for each surface and layer, under a name such as `jan_se`. */
import assert from "node:assert/strict";
import { slicesOf } from "../../../src/model/slices.ts";
import { predictOptions } from "../../../src/model/calculation.ts";
import { dateKey } from "../../../src/model/model.ts";

/** The same numbers, added up in another order. */
export const ROUNDING = { relative: 1e-8, absolute: 1e-8 };
/** Rounding in the data moves the flat minimum of a criterion by about its square root. */
export const ANOTHER_SEARCH = { relative: 1e-5, absolute: 1e-5 };
/** Rasters hold float32, and a CSV seven figures. */
export const SEVEN_FIGURES = { relative: 1e-6, absolute: 1e-8 };

/** Each slice that some options give, with the `date` and `column` that it has in a series. */
export function describeSlices({ inside }, options) {
  return slicesOf(inside, predictOptions(inside, options)).map((slice) => {
    const surface = inside.surfaces[slice.surface];
    const date = dateKey(inside.spec, surface);
    const ofMeasure = [surface.measure.name, slice.layer.suffix].filter(Boolean).join("_");
    return { ...slice, date, ofMeasure, column: date ? ofMeasure : slice.name };
  });
}

/** What `predict` gave, which for a series has a row for each site and date. */
export function slicesOfRows(specimen, options, rows) {
  const byDate = Map.groupBy(rows, ({ date }) => date && String(date));
  const slices = describeSlices(specimen, options).map(({ name, date, column }) => [
    name,
    byDate.get(date).map((row) => row[column]),
  ]);
  return Object.fromEntries(slices);
}

export function assertSameNumbers(actual, expected, { relative, absolute }, what) {
  assert.equal(actual?.length, expected.length, `the length of ${what}`);
  expected.forEach((wanted, i) => {
    const allowed = absolute + relative * Math.abs(wanted);
    if (Number.isNaN(wanted) ? Number.isNaN(actual[i]) : Math.abs(actual[i] - wanted) <= allowed) {
      return;
    }
    assert.fail(`${what}[${i}] is ${actual[i]}, and should be ${wanted} within ${allowed}`);
  });
}

/** Blank cells must agree too. A `tolerance` may be a function of the expected slice. */
export function assertSameSlices(actual, expected, tolerance) {
  assert.deepEqual(Object.keys(actual).sort(), Object.keys(expected).sort());
  for (const [name, wanted] of Object.entries(expected)) {
    const own = typeof tolerance === "function" ? tolerance(wanted) : tolerance;
    assertSameNumbers(actual[name], wanted, own, name);
  }
}

/** Those of some slices that another set has too. */
export function namedIn(some, all) {
  return Object.fromEntries(Object.keys(some).map((name) => [name, all[name]]));
}

/** Another model must have the specimen's surfaces, and give its values and errors. */
export async function assertSameModel(specimen, actual, expected, tolerance = ROUNDING) {
  const options = { errors: "prediction", backTransform: false };
  assert.deepEqual(actual.surfaces, expected.surfaces);
  for (const layers of [{}, options]) {
    const wanted = expected === specimen.model
      ? await specimen.slices(layers)
      : await specimen.slicesOf(expected, layers);
    assertSameSlices(await specimen.slicesOf(actual, layers), wanted, tolerance);
  }
}
