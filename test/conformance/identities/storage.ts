/** A model that was saved and loaded is the model that was fitted. */
import assert from "node:assert/strict";
import { InputError, load, save } from "../../../src/mod.ts";
import { assertSameSlices, ROUNDING } from "../support/slices.ts";

export async function modelFileEqualsFresh(specimen, options) {
  const loaded = load(specimen.file);
  assert.deepEqual(loaded.statistics, specimen.model.statistics);
  const slices = await specimen.slicesOf(loaded, options);
  assertSameSlices(slices, await specimen.slices(options), ROUNDING);
}

export async function surfaceFileEqualsFresh(specimen, options) {
  const path = specimen.at("fitted.sur");
  save(specimen.model, path);
  const slices = await specimen.slicesOf(load(path), options);
  assertSameSlices(slices, await specimen.slices(options), ROUNDING);
}

export function surfaceFileIsRefused({ model, at }) {
  assert.throws(() => save(model, at("fitted.sur")), InputError);
}
