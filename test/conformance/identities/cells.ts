/** A grid's cell, by every route to it. */
import assert from "node:assert/strict";
import { predict, readRaster, saveGrid } from "../../../src/mod.ts";
import { FEATURES } from "../features.ts";
import {
  assertSameSlices,
  describeSlices,
  namedIn,
  ROUNDING,
  SEVEN_FIGURES,
  slicesOfRows,
} from "../support/slices.ts";

/** docs/netcdf.md: a series is rounded, by up to this share of RTVAR or of a probability. */
const SERIES_PRECISION = 2e-4;
/** docs/coordinates.md: a cell's centre is projected to within this share of a cell. */
const PROJECTION_PRECISION = 1e-3;
/** A slice that is cut off at 0 may show less of a step from cell to cell than lies behind it. */
const LEAST_STEP = 0.05;

function withinProjection(slice) {
  const numbers = slice.filter(Number.isFinite);
  const steps = numbers.slice(1).map((number, i) => Math.abs(number - numbers[i]));
  return { ...ROUNDING, absolute: PROJECTION_PRECISION * Math.max(LEAST_STEP, ...steps) };
}

function betweenCellAndSite({ has }) {
  return has("projection") ? withinProjection : ROUNDING;
}

export function kindIsThatAskedFor({ features, inside }) {
  const kind = features.map((name) => FEATURES[name].kind).find(Boolean);
  assert.equal(inside.state.kind, kind);
}

export async function layersAreThoseAskedFor(specimen, options, { suffixes = [] }) {
  const slices = await specimen.slices(options);
  const endings = ["", ...suffixes.map((suffix) => `_${suffix}`)];
  const names = endings.flatMap((end) => specimen.model.surfaces.map((name) => name + end));
  assert.deepEqual(Object.keys(slices), names);
  const cells = Object.values(slices).flatMap((slice) => [...slice]);
  assert.ok(cells.some(Number.isFinite), "no cell has a number");
  assert.equal(cells.some(Number.isNaN), "maxError" in options, "whether cells are blank");
}

export async function cellEqualsPredict(specimen, options) {
  const { model, sites, inputs } = specimen;
  const rows = await predict(model, sites, { ...inputs, ...options });
  const predicted = slicesOfRows(specimen, options, rows);
  assertSameSlices(predicted, await specimen.slices(options), betweenCellAndSite(specimen));
}

/** Writes the window, and reads each slice back from the band that `bandOf` names. */
async function throughFile(specimen, options, name, bandOf) {
  const output = specimen.at(name);
  await saveGrid(specimen.model, { ...specimen.window, ...options, output });
  const slices = {};
  for (const slice of describeSlices(specimen, options)) {
    slices[slice.name] = (await readRaster(`${output}#${bandOf(slice)}`)).layers.values;
  }
  return slices;
}

export async function geoTiffHoldsTheCells(specimen, options) {
  const read = await throughFile(specimen, options, "cells.tif", ({ name }) => name);
  assertSameSlices(read, await specimen.slices(options), SEVEN_FIGURES);
}

function asVariable(name) {
  return name.replaceAll(".", "_");
}

function seriesTolerance({ inside }) {
  const noise = inside.surfaces.map(({ noiseVariance }) => Math.sqrt(noiseVariance));
  return { ...SEVEN_FIGURES, absolute: SERIES_PRECISION * Math.max(1, ...noise) };
}

export async function netcdfHoldsTheCells(specimen, options) {
  const bandOf = ({ column, date }) => asVariable(column) + (date ? `#${date}` : "");
  const read = await throughFile(specimen, options, "cells.nc", bandOf);
  const tolerance = specimen.isSeries ? seriesTolerance(specimen) : SEVEN_FIGURES;
  assertSameSlices(read, await specimen.slices(options), tolerance);
}

export async function climatologyHoldsTheCells(specimen, options) {
  const monthOf = (surface) => specimen.model.surfaces[surface].split("_").at(-1);
  const bandOf = ({ ofMeasure, surface }) => `${asVariable(ofMeasure)}#${monthOf(surface)}`;
  const read = await throughFile(specimen, { ...options, climatology: true }, "normals.nc", bandOf);
  assertSameSlices(read, await specimen.slices(options), seriesTolerance(specimen));
}

export async function surfacesOptionGivesThoseSlices(specimen, options) {
  const { model, sites, inputs } = specimen;
  const some = { ...options, surfaces: [model.surfaces.at(-1), model.surfaces[1]] };
  const all = await specimen.slices(options);
  const gridded = await specimen.slicesOf(model, some);
  assert.equal(Object.keys(gridded).length / 2, Object.keys(all).length / model.surfaces.length);
  assertSameSlices(gridded, namedIn(gridded, all), ROUNDING);
  const rows = await predict(model, sites, { ...inputs, ...some });
  assertSameSlices(slicesOfRows(specimen, some, rows), gridded, betweenCellAndSite(specimen));
}
