/** What blanks or bounds a value does the same to every layer, and touches no other cell. */
import { elevationAt } from "../support/network.ts";
import { assertSameSlices, describeSlices, ROUNDING } from "../support/slices.ts";
import { WINDOW } from "../support/specimen.ts";

const NO_DATA = -9999;
/** The window's cells are kept where the ground is higher than this. */
const SHORE = 1000;

function mapSlices(described, slices, change) {
  const changed = described.map((slice) => [
    slice.name,
    slices[slice.name].map((number, cell) => change(number, cell, slice)),
  ]);
  return Object.fromEntries(changed);
}

export async function maskBlanksEveryLayer(specimen, options) {
  const landAt = (lon, lat) => elevationAt(lon, lat) > SHORE ? 1 : NO_DATA;
  const mask = specimen.writeRaster("land", WINDOW, landAt);
  const { sites } = specimen;
  const expected = mapSlices(
    describeSlices(specimen, options),
    await specimen.slices(options),
    (number, cell) => sites[cell].elevation > SHORE ? number : NaN,
  );
  const masked = await specimen.slicesOf(specimen.model, { ...options, mask });
  assertSameSlices(masked, expected, ROUNDING);
}

export async function maxErrorBlanksEveryLayer(specimen, { maxError, ...options }) {
  if (maxError === undefined) return;
  const errors = await specimen.slices({ errors: options.errors ?? "model", backTransform: false });
  const errorAt = (cell, { surface }) => errors[`${specimen.model.surfaces[surface]}_se`][cell];
  const expected = mapSlices(
    describeSlices(specimen, options),
    await specimen.slices(options),
    (number, cell, slice) => errorAt(cell, slice) > maxError ? NaN : number,
  );
  assertSameSlices(await specimen.slices({ ...options, maxError }), expected, ROUNDING);
}

export async function clampBoundsValuesAndQuantiles(specimen, { clamp, ...options }) {
  if (clamp === undefined) return;
  const [low, high] = clamp;
  const isBounded = ({ layer }) => /^(q[\d.]+)?$/.test(layer.suffix);
  const expected = mapSlices(
    describeSlices(specimen, options),
    await specimen.slices(options),
    (number, _, slice) => isBounded(slice) ? Math.min(high, Math.max(low, number)) : number,
  );
  assertSameSlices(await specimen.slices({ ...options, clamp }), expected, ROUNDING);
}
