import assert from "node:assert/strict";
import { guessProgram } from "../../src/anusplin/run_program.ts";
import { Folder, tableIn } from "../support/cli.ts";
import { assertClose, sum } from "../support/dense.ts";

/** Runs every command file in order, and gives the results by number. */
async function runAll(folder) {
  const results = [];
  for (const name of folder.list().filter((each) => each.endsWith(".cmd"))) {
    const [, number, program] = /^(\d+)-(\w+)/.exec(name);
    assert.equal(await guessProgram(folder.text(name), { folder: folder.path }), program, name);
    results[Number(number)] = await folder.program(program, name);
    assert.deepEqual(results[Number(number)].warnings, [], name);
    assert.doesNotMatch(results[Number(number)].log, /NaN|Infinity|undefined\b(?!\)|\s)/);
  }
  return results;
}

const lowest = (rows, column) => rows.toSorted((a, b) => a[column] - b[column])[0][0];
const figures = (log, name) =>
  [...log.matchAll(new RegExp(`${name}\\s+=\\s*(\\S+)`, "g"))].map(([, value]) => Number(value));
const mean = (values) =>
  sum(values.filter(Number.isFinite)) / values.filter(Number.isFinite).length;

Deno.test("the sine example recovers the curve, its noise, and errors that agree with each other", async () => {
  using folder = new Folder("examples/sine");
  const [, { log, fit }] = await runAll(folder);
  const { rho, variance } = fit.results[0].statistics;
  assertClose(Math.sqrt(variance), 0.2, 0.03);
  assertClose(lowest(folder.rows("sine.gcv"), 1), Math.log10(rho), 0.051);
  const [model, prediction, model95, prediction95] = [
    "model",
    "prediction",
    "model95",
    "prediction95",
  ].map((name) => folder.rows(`${name}.out`));
  const misses = model.map(([x, value]) => value - Math.sin(x * Math.PI / 180));
  assertClose(tableIn(log, "VALIDATION STATISTICS")[0].slice(1, 5), [
    101,
    mean(misses),
    mean(misses.map(Math.abs)),
    Math.sqrt(mean(misses.map((e) => e * e))),
  ], 2e-4);
  assert.ok(misses.filter((miss, i) => Math.abs(miss) > model95[i][2]).length < 15);
  model.forEach(([, , error], i) => {
    const total = Math.sqrt(error ** 2 + variance);
    assertClose([prediction[i][2], model95[i][2], prediction95[i][2]], [
      total,
      1.96 * error,
      1.96 * total,
    ], 3e-4);
  });
});

Deno.test("the temperature example finds the wrong elevations, and its grids and knots agree", async () => {
  using folder = new Folder("examples/temperature");
  const runs = await runAll(folder);
  const exact = runs[1].fit;
  const knots = runs[9].fit;
  assert.deepEqual(
    folder.lines("exact.res").slice(0, 2).map((line) => line.split(/\s+/)[2]).sort(),
    ["050848", "053662"],
  );
  knots.results.slice(3, 10).forEach(({ statistics }, s) =>
    assert.ok(statistics.gcv < 0.8 * exact.results[s + 3].statistics.gcv)
  );
  assert.match(runs[9].log, /coincident: 051401 and 900001/);
  assert.equal(folder.rows("exact.gcv")[0].length, 14);
  assertClose(lowest(folder.rows("exact.gcv"), 7), Math.log10(exact.surfaces[6].rho), 0.051);
  // LAPPNT at the data gives the list file's fitted values and errors.
  assertClose(
    folder.rows("exact.out")[0].slice(1),
    folder.rows("exact.lis").slice(2, 4).flat(),
    0.0011,
  );
  for (const name of ["MEAN SURF VALUE", "STANDARD ERROR"]) {
    assert.deepEqual(figures(runs[5].log, name), figures(runs[4].log, name));
  }
  assertClose(mean(folder.cells("jul.asc")), figures(runs[4].log, "MEAN SURF VALUE")[2], 0.05);
  const limited = folder.rows("jan.img").flat();
  const errors = folder.cells("jan-se.asc");
  assert.ok(limited.filter((value) => value === -9999).length > 50);
  folder.cells("jan.asc").forEach((value, i) =>
    Math.abs(errors[i] - 0.83) < 0.001 || assert.equal(limited[i], errors[i] < 0.83 ? value : -9999)
  );
  const july = [...new Float32Array(Uint8Array.from(folder.bytes("knots-jul.flt")).buffer)].filter((
    value,
  ) => value !== -9999);
  assertClose(mean(july), mean(folder.cells("jul.asc")), 0.5);

  const indices = (name) => folder.rows(name).map(([index]) => index);
  const old = indices("tmax.not");
  assert.deepEqual([old.length, folder.lines("tmax.rej").length], [110, 113]);
  assert.deepEqual(
    indices("listed.not"),
    [...new Set([...old, 2, 3, 21, 48])].sort((a, b) => a - b),
  );
  assert.deepEqual(
    indices("ranked.not").filter((i) => !old.includes(i)).sort(),
    indices("knots.res").filter((i) => i > 0).slice(0, 5).sort(),
  );
  assert.deepEqual(
    indices("fewer.not"),
    old.filter((i) => i !== 1 && i !== 12).map((i) => i - (i > 12 ? 2 : 1)),
  );
});

Deno.test("the rain example back-transforms, and writes the same grid in two formats", async () => {
  using folder = new Folder("examples/rain");
  const [, , { log, fit }] = await runAll(folder);
  assert.match(log, /NUMBER OF KNOTS\s+=\s+120/);
  const original = tableIn(log, "VALIDATION STATISTICS IN ORIGINAL");
  const approximate = tableIn(log, "APPROXIMATE STATISTICS");
  assertClose(mean(original.map((row) => row[4])) / mean(approximate.map((row) => row[3])), 1, 0.3);
  const [low, high] = fit.surfaces[6].range;
  const july = folder.cells("jul.asc");
  assert.ok(july.every((value) => !(value < low || value > 1.5 * high)));
  assertClose(
    [...new Float32Array(Uint8Array.from(folder.bytes("jul.rst")).buffer)].map((x) =>
      x === -9999 ? NaN : x
    ),
    july,
    0.0006,
  );
  assert.ok(folder.rows("rain.flg").every((row) => row.length === 13 && row.slice(1).includes(1)));
});

Deno.test("the covariate example masks, and uses each surface's own grid", async () => {
  using folder = new Folder("examples/covariate");
  const runs = await runAll(folder);
  assert.deepEqual(
    folder.cells("plain-jan.asc").map(Number.isNaN),
    folder.cells("dem.asc").map(Number.isNaN),
  );
  assert.ok(
    runs[3].fit.results[1].statistics.covariates[0].coefficient < 0,
    "a wet July is a cool one",
  );
  const cell = 100;
  const [x, y] = [2, 3].map((line) => folder.rows("dem.asc")[line][1]);
  folder.write("p.dat", [
    [
      x + (cell % 36 + 0.5) / 24,
      y + (24 - 2.5) / 24,
      ...["jan", "jul"].map((month) => folder.cells(`rain-${month}.asc`)[cell]),
    ].join(" "),
  ]);
  await folder.program("lappnt", ["wet.sur", 0, 1, "", "p.dat", 0, "", "p.out", 0, ""]);
  assertClose(
    folder.rows("p.out")[0],
    ["jan", "jul"].map((month) => folder.cells(`wet-${month}.asc`)[cell]),
    0.001,
  );
});
