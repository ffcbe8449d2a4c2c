/** The command line gives what the library does. */
import assert from "node:assert/strict";
import { load, predict, readStations, saveGrid, validate } from "../../../src/mod.ts";
import { fitTask } from "../../../src/tasks/fit.ts";
import { gridTask } from "../../../src/tasks/grid.ts";
import { predictTask } from "../../../src/tasks/predict.ts";
import { toCsv } from "../../support/networks.ts";
import { climspline, flagsFor } from "../support/commands.ts";
import {
  assertSameModel,
  assertSameSlices,
  SEVEN_FIGURES,
  slicesOfRows,
} from "../support/slices.ts";

export async function fitCommandEqualsLibrary(specimen) {
  const { table, options, model, at } = specimen;
  await climspline("fit", table, ...flagsFor(fitTask, options), "-o", at("typed.model"));
  await assertSameModel(specimen, load(at("typed.model")), model);
}

export async function gridCommandEqualsLibrary(specimen, layers) {
  const { file, at, bytes } = specimen;
  const options = { ...specimen.window, ...layers };
  await climspline("grid", file, ...flagsFor(gridTask, options), "-o", at("typed.tif"));
  await saveGrid(load(file), { ...options, output: at("called.tif") });
  assert.ok(bytes("typed.tif").equals(bytes("called.tif")), "the GeoTIFFs differ");
}

export async function predictCommandEqualsLibrary(specimen, layers) {
  const { model, file, inputs, at } = specimen;
  const sites = specimen.write("sites.csv", toCsv(specimen.sites));
  const flags = flagsFor(predictTask, { ...inputs, ...layers });
  await climspline("predict", file, sites, ...flags, "-o", at("typed.csv"));
  const typed = slicesOfRows(specimen, layers, readStations(at("typed.csv")));
  const rows = await predict(model, specimen.sites, { ...inputs, ...layers });
  assertSameSlices(typed, slicesOfRows(specimen, layers, rows), SEVEN_FIGURES);
}

export async function validateCommandEqualsLibrary({ model, file }) {
  const typed = JSON.parse(await climspline("validate", file, "--json")).overall;
  const called = validate(model).overall;
  assert.equal(typed.points, called.points);
  assert.ok(Math.abs(typed.rmse / called.rmse - 1) < SEVEN_FIGURES.relative, "the RMSEs differ");
}
