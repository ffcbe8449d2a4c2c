/** A model knows what was done to it, and how to make it again. */
import assert from "node:assert/strict";
import { fit, grid, load, predict, report, save } from "../../../src/mod.ts";
import { Folder } from "../../support/cli.ts";
import { assertClose } from "../../support/dense.ts";
import { asciiGrid, normals, scatter, toCsv, warmthAt } from "../../support/networks.ts";
import { commandIn, noticesOf, runIn, runLine, wordsOf } from "../../support/tasks.ts";

const OPTIONS = { spline: "lon,lat", covariates: "elevation/1000", values: "jan,feb" };
const FLAGS = "-s lon,lat -c elevation/1000 -v jan,feb";
const noise = normals(1);
const ROWS = scatter(40, 1).map((site, i) => ({
  ...site,
  station: `S${i}`,
  jan: warmthAt(site) + 0.3 * noise(),
  feb: warmthAt(site) + 2 + 0.3 * noise(),
}));

function withTable(rows = ROWS) {
  const folder = new Folder();
  folder.write("t.csv", toCsv(rows));
  return folder;
}

async function assertSameModel(found, expected) {
  const valuesOf = async (model) =>
    (await predict(model, scatter(5, 2))).map((row) => model.surfaces.map((name) => row[name]));
  assertClose(await valuesOf(found), await valuesOf(expected), 1e-6);
}

async function pageOf(folder, model) {
  await report(model, { output: folder.at("t.html") });
  return folder.text("t.html");
}

/** Runs a page's command, with its files in the folder. */
async function remade(folder, page) {
  const command = commandIn(page).replace(" rows.csv ", ` '${folder.at("t.csv")}' `);
  assert.match(command, / -o \S+\.model$/);
  await runLine(folder, command.replace(/\S+$/, `'${folder.at("again.model")}'`));
  return load(folder.at("again.model"));
}

Deno.test("with --knots, the options that --auto prints give the same model", async () => {
  // Elevation has a wavy effect, so its scale is tuned, and that moves the knots.
  const rows = scatter(70, 3).map((site) => ({
    ...site,
    rain: 60 + 30 * Math.sin(site.elevation / 250) + site.lon + noise(),
  }));
  using folder = withTable(rows);
  const { text } = await runIn(folder, "fit ./t.csv --auto --knots 30 -o ./a.model");
  const [, flags] = /^The same without --auto: (.*)$/m.exec(text);
  await runIn(folder, `fit ./t.csv ${flags} -o ./b.model`);
  const automatic = load(folder.at("a.model"));
  assert.equal(automatic.job.knots.length, 30);
  await assertSameModel(load(folder.at("b.model")), automatic);
});

Deno.test("after a script changes the transformation, the page's command has the new one", async () => {
  using folder = withTable();
  const { job } = await fit(folder.at("t.csv"), { auto: true, values: "jan,feb" });
  assert.equal(job.transformation, "none");
  save(await fit({ ...job, transformation: "log" }), folder.at("log.model"));
  const model = load(folder.at("log.model"));
  const page = await pageOf(folder, model);
  assert.match(wordsOf(page), /Changed the transformation by a script/);
  await assertSameModel(await remade(folder, page), model);
});

Deno.test("a model of a script's rows has a command, and one of changed values says why not", async () => {
  using folder = withTable();
  const model = await fit(ROWS, { ...OPTIONS, smoothing: "gml" });
  await assertSameModel(await remade(folder, await pageOf(folder, model)), model);
  const surfaces = model.job.surfaces.map((each) => ({
    ...each,
    values: each.values.map((value) => value + 1),
  }));
  const words = wordsOf(await pageOf(folder, await fit({ ...model.job, surfaces })));
  assert.match(words, /Changed the data by a script.*No command can make it again/);
  assert.doesNotMatch(words, /climspline fit/);
});

Deno.test("the page's summary and methods say how much was left out, and why", async () => {
  using folder = withTable();
  folder.write("t.flg", ["S1 1 1", "S2 0 1"]);
  await runIn(folder, `fit ./t.csv ${FLAGS} --flags ./t.flg --leave-out S7 -o ./t.model`);
  const { text } = await runIn(folder, "report ./t.model -o ./t.html");
  const leftOut =
    /5 values at 3 stations were left out[^.]*: 3 by the flag file \S*t\.flg and 2 by --leave-out/g;
  assert.match(text.replace(/\s+/g, " "), /5 values at 3 stations.*Screening 75 remaining values/);
  assert.equal(wordsOf(folder.text("t.html")).match(leftOut).length, 2);
  await assertSameModel(await remade(folder, folder.text("t.html")), load(folder.at("t.model")));
});

Deno.test("a DEM that has changed since the fit draws a warning, and one rewritten does not", async () => {
  using folder = withTable(ROWS.map(({ elevation: _, ...row }) => row));
  const writeDem = (height) =>
    folder.write(
      "dem.asc",
      asciiGrid([9, 44, 0.5, 12, 10], (lon, lat) => height * (2 + Math.sin(3 * lon * lat))),
    );
  save(await fit(folder.at("t.csv"), { ...OPTIONS, dem: writeDem(500) }), folder.at("t.model"));
  const model = load(folder.at("t.model"));
  const warningsOf = async (work) =>
    (await noticesOf(work)).filter(({ code }) => code === "changed-raster");
  const uses = [() => predict(model, [{ lon: 11, lat: 46 }]), () => grid(model, {})];
  writeDem(500);
  for (const use of uses) assert.deepEqual(await warningsOf(use), []);
  writeDem(575);
  for (const use of uses) {
    const warnings = await warningsOf(use);
    assert.deepEqual(warnings.map(({ level }) => level), ["warning"]);
    assert.match(warnings[0].text, /dem\.asc has changed since/);
  }
});
