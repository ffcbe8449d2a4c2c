/** Whole jobs, done in the UI and checked against the commands and the library. */
import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { fit, load, readRaster } from "../../src/mod.ts";
import { Folder, has, testWith, TMAX } from "../support/cli.ts";
import { assertClose } from "../support/dense.ts";
import { toCsv } from "../support/networks.ts";
import { Terminal } from "../support/tmux.ts";
import { dailyRows, writeGhcn } from "./series.ts";

const MOST_KEYS = 10;

const cellsOf = async (folder, name) => (await readRaster(folder.at(name))).layers.values;
const rtgcvOf = ({ statistics }) => statistics.map(({ rtgcv }) => rtgcv);

/** The `fit` command under Setup's panels, without its first word. */
function commandOn(screen) {
  return /^climspline (fit [^]*?)\n\n/m.exec(screen)[1].replace(/\\\n +/g, "");
}

testWith("tmux", "from a CSV and a DEM to a GeoTIFF with errors, in ten keys", async () => {
  using folder = new Folder("colorado");
  const lines = folder.lines("tmax.csv").map((line) => line.split(","));
  folder.write("tmax.csv", lines.map((cells) => [...cells.slice(0, 4), cells[10]].join()));
  using ui = new Terminal({ cwd: folder.path });
  ui.start();
  await ui.waitFor("New job");
  await ui.step(["Down", "Down", "Enter"], /Step 2 of 3[^]*222 stations/);
  const command = commandOn(await ui.step("Enter", "Step 3 of 3"));
  assert.equal(command, "fit tmax.csv --values jul --label station --dem dem.asc --auto");
  await ui.step("Enter", "Fitted");
  await ui.step("g", /dem +dem\.asc[^]*output +tmax\.tif/);
  await ui.step("Enter", "Wrote tmax.tif");
  assert.ok(ui.pressed <= MOST_KEYS, `${ui.pressed} keys`);
  await ui.escape("Mean error");
  await ui.step("q", "Quit, and lose the model?");

  folder.ok(...command.split(" "), "-o", "same.model");
  folder.ok("grid", "same.model", "--errors", "prediction", "-o", "same.tif");
  assert.deepEqual(folder.bytes("tmax.tif"), folder.bytes("same.tif"));
});

testWith("tmux", "archive files to NetCDF", async () => {
  using folder = new Folder("colorado");
  writeGhcn(folder, dailyRows(folder, { stations: 40, days: 5 }));
  for (const name of ["tmax.csv", "rain.csv"]) rmSync(folder.at(name));
  using ui = new Terminal({ cwd: folder.path });
  ui.start();
  await ui.waitFor("*.dly");
  await ui.step(["Down", "Enter"], "40 stations; 5 surfaces, 2020-01-01 to 2020-01-05");
  const command = commandOn(await ui.step("Enter", /stations +ghcnd-stations\.txt/));
  await ui.step("Enter", /RTGCV through time[^]*Fitted/);
  await ui.step("g", /output +tmax\.nc/);
  await ui.step("Enter", "Wrote tmax.nc");
  assert.ok(ui.pressed <= MOST_KEYS, `${ui.pressed} keys`);

  const words = command.split(" ").flatMap((word) =>
    word === "*.dly" ? folder.list().filter((name) => name.endsWith(".dly")) : word
  );
  folder.ok(...words, "-o", "same.model");
  folder.ok("grid", "same.model", "--surfaces", "2020-01-04", "-o", "same.tif");
  const day = await cellsOf(folder, "tmax.nc#tmax#2020-01-04");
  assertClose(day, await cellsOf(folder, "same.tif"), 1e-4);
  if (!has("cdo")) return;
  assert.match(folder.tool("cdo", "-s", "showdate", "tmax.nc"), /2020-01-01.*2020-01-05/);
  assert.match(folder.tool("cdo", "-s", "showname", "tmax.nc"), /tmax tmax_se/);
});

for (const [width, height] of [[60, 20], [200, 60]]) {
  testWith("tmux", `${width}x${height}: find, flag, refit and grid`, async () => {
    using folder = new Folder("examples/temperature");
    using ui = new Terminal({ cwd: folder.path, width, height });
    const data = folder.text("wrong.dat");
    ui.start("inspect", "01-splina.cmd");
    await ui.waitFor(/1 053662 .*low +\*[^]*Nearest[^]*│ 053662 .*low/);
    await ui.step("e", /053662: [^]*near 2,[234]\d0 m/);
    await ui.step("f", "Flagged 053662");
    await ui.escape("Screening");
    const [, was, now] = /from ([\d.]+) to ([\d.]*\d)/.exec(await ui.step("r", "Refitted"));
    assert.ok(Number(now) < 0.95 * Number(was));
    await ui.step("u", /1 053662 [^]*Undid the refit/);
    await ui.step("U", /1 050848 [^]*Redid/);
    await ui.step("g", /dem +dem\.asc/);
    await ui.step(["Down", "Down", "Down", "7", "Enter"], "Wrote 01-splina.tif");
    await ui.escape("Mean error");
    await ui.step("q", /lose the model, and your changes to the\W+flags/);
    await ui.step(["n", "w"], "Save the model as");
    await ui.step("Enter", "Save the flags as");
    await ui.step("Enter", "Saved 01-splina.model and 01-splina.flg");
    await ui.step(["W", "Enter"], "Replay it");
    await ui.step("q", "exit 0");
    assert.equal(folder.text("01-splina.flg"), `053662${" 1".repeat(12)}\n`);
    assert.equal(folder.text("wrong.dat"), data);

    // The grid and the model are those of the command file with the flags, and of the script.
    const commands = folder.text("01-splina.cmd").replace(
      "\n\n\nexact",
      "\n01-splina.flg\n\nexact",
    );
    await folder.program("splina", commands.split("\n"));
    folder.ok("grid", "exact.sur", "--with", "3=dem.asc", "--surfaces", "7", "-o", "same.tif");
    const grid = await cellsOf(folder, "01-splina.tif#1");
    assertClose(grid, await cellsOf(folder, "same.tif"), 1e-4);
    const saved = rtgcvOf(load(folder.at("01-splina.model")));
    for (const ending of ["tif", "model", "flg"]) rmSync(folder.at(`01-splina.${ending}`));
    folder.ok("run", "01-splina-session.js");
    assertClose(await cellsOf(folder, "01-splina.tif#1"), grid, 1e-4);
    assertClose(rtgcvOf(load(folder.at("01-splina.model"))), saved, 1e-9);
    assert.ok(folder.has("01-splina.flg"));
  });
}

testWith("tmux", "compare, accept, save and reopen", async () => {
  using folder = new Folder("colorado");
  const given = ["--spline", "lon,lat", "--covariates", "elevation/1000", "--values", "jan"];
  folder.ok("fit", "rain.csv", ...given, "-o", "a.model");
  folder.ok("compare", "a.model", "-o", "expected.model");
  const expected = load(folder.at("expected.model"));
  const shown = new RegExp(`▸jan .* ${rtgcvOf(expected)[0].toPrecision(3)}`);
  using ui = new Terminal({ cwd: folder.path });
  ui.start("inspect", "a.model");
  await ui.waitFor("Nearest");
  await ui.step(["2", "c"], "y fit the best");
  await ui.step(["x", "Enter"], "Saved a-candidate-models.csv");
  assert.match(folder.text("a-candidate-models.csv"), /^Model,RMSE,MAE/);
  assert.match(await ui.step("y", /The best is now the model[^]*g grid {2}w save/), shown);
  await ui.step("q", "Quit, and lose the model?");
  assert.doesNotMatch(await ui.step(["n", "u"], "Undid the change to the best"), /unsaved/);
  await ui.step(["U", "w"], "Save the model as");
  await ui.step(["C-u", "best.model", "Enter"], "Saved best.model");
  await ui.step("q", "exit 0");
  assertClose(rtgcvOf(load(folder.at("best.model"))), rtgcvOf(expected), 1e-9);

  ui.start("inspect", "best.model");
  await ui.waitFor(/Nearest[^]*elevation/);
  await ui.step("2", shown);
  await ui.step("g", /output +best\.tif/);
  await ui.step("Enter", "Wrote best.tif");
});

testWith("tmux", "find the one bad day", async () => {
  using folder = new Folder("colorado");
  const rows = dailyRows(folder, { stations: 50, days: 200 });
  const bad = rows.find(({ date }, i) => date === "2020-05-17" && i > 3000);
  bad.tmax += 15;
  folder.write("daily.csv", toCsv(rows));
  folder.ok("fit", "daily.csv", ...TMAX, "--values", "tmax", "--time", "date", "-o", "a.model");
  using ui = new Terminal({ cwd: folder.path });
  ui.start("inspect", "a.model");
  await ui.waitFor("Nearest");

  // By the heat map, by sorting the days, and by screening.
  await ui.step("h", new RegExp(`${bad.station}, 2020-05-17: data .* high`));
  await ui.step(["2", "t", "20200102", "Enter"], /RTGCV through time[^]*▸2020-01-02/);
  await ui.step(["/", "-03-1"], /▸2020-03-10[^]*1 of 10/);
  await ui.escape("/-03-1");
  await ui.step("s", /▸2020-05-17[^]*by RTGCV/);
  await ui.step("Enter", new RegExp(`Residuals: 2020-05-17[^]*▸ +1 ${bad.station} .* high`));
  await ui.step("e", new RegExp(`▸ +${bad.station} +2020-05-17 is`));
  await ui.step("f", `Flagged ${bad.station} in 2020-05-17`);
  await ui.step("Enter", new RegExp(`Residuals: 2020-05-17[^]*▸ +1 ${bad.station} .*F`));
  await ui.step("r", "Refitted: RTGCV fell");
  await ui.step(["w", "Enter"], "Overwrite a.model?");
  await ui.step("y", "Saved a.model");

  const options = { spline: "lon,lat", covariates: "elevation/1000", values: "tmax", time: "date" };
  const without = await fit(rows.filter((row) => row !== bad), options);
  assertClose(rtgcvOf(load(folder.at("a.model"))), rtgcvOf(without), 1e-6);
});
