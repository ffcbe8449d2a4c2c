/** Far-field interpolation keeps to the tolerances of docs/method.md. */
import assert from "node:assert/strict";
import { grid } from "../../../src/mod.ts";
import { assertSameNumbers, describeSlices } from "../support/slices.ts";
import { Specimen } from "../support/specimen.ts";

/** Of RTVAR, for a value or a standard error. */
const PROMISE = 1e-3;
/** A long series' errors are promised only to this share of themselves. */
const SERIES_PROMISE = 0.01;
/** An interval or a listed quantile holds at most this many standard errors. */
const DEVIATIONS = 1.96;
/** Values of 0 and 1 have no larger RTVAR. */
const RTVAR_OF_A_SHARE = 0.5;
/** It needs more than 150 knots, and so many in each patch. */
const LARGE = { stations: 180, knots: 160 };
const IN_PATCHES = { stations: 300, patch: 160 };
/** Interpolation pays on many cells that have most of the knots far from them. */
const FINE_CELLS = { extent: [8.8, 45.7, 9.12, 46.02], cell: 0.004 };

function toleranceOf({ model, has }, { layer, surface }) {
  const { rtvar } = model.statistics[surface];
  if (layer.scale === "share") return { relative: 0, absolute: PROMISE * RTVAR_OF_A_SHARE };
  if (layer.key === "values") return { relative: 0, absolute: PROMISE * rtvar };
  const share = has("days") ? SERIES_PROMISE : 0;
  if (layer.key === "errors") {
    const deviations = layer.suffix === "se" ? 1 : DEVIATIONS;
    return { relative: share, absolute: deviations * PROMISE * rtvar };
  }
  // A prediction error is under twice RTVAR here.
  return { relative: 0, absolute: (PROMISE + DEVIATIONS * (PROMISE + 2 * share)) * rtvar };
}

/**
 * The promise is made on the transformed scale. A bound or a threshold is applied afterwards, and
 * may rightly fall between the two results.
 */
export async function fastEqualsExact(small, asked) {
  using specimen = await Specimen.of(small, small.has("patches") ? IN_PATCHES : LARGE);
  const { model, inputs, at } = specimen;
  const layers = { ...asked, backTransform: false, maxError: undefined, clamp: undefined };
  const surfaces = model.surfaces.slice(0, 3);
  const fine = { ...inputs, ...layers, ...FINE_CELLS, surfaces, dem: at("dem.asc") };
  const fast = (await grid(model, fine)).layers;
  const exact = (await grid(model, { ...fine, exact: true })).layers;
  for (const slice of describeSlices(specimen, { ...layers, surfaces })) {
    const { name } = slice;
    assertSameNumbers(fast[name], exact[name], toleranceOf(specimen, slice), name);
  }
  const differs = (name) => fast[name].some((value, i) => Math.abs(value - exact[name][i]) > 1e-10);
  assert.ok(Object.keys(fast).some(differs), "nothing was interpolated");
}
