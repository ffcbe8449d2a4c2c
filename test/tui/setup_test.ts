/** What Setup proposes, and the options that its form makes. */
import assert from "node:assert/strict";
import { fitTask } from "../../src/tasks/fit.ts";
import { filesIn } from "../../tui/setup/files.ts";
import { guessRoles, textsOfRoles } from "../../tui/setup/roles.ts";
import { optionsFrom } from "../../tui/widgets/option_form.ts";
import { Folder, testWith } from "../support/cli.ts";
import { asciiGrid } from "../support/networks.ts";
import { Terminal } from "../support/tmux.ts";

function columnsOf(...lines) {
  const [header, ...rows] = lines.map((line) => line.split(","));
  return header.map((name, j) => ({ name, cells: rows.map((row) => row[j]) }));
}

function proposed(columns, isAutomatic = false) {
  const texts = textsOfRoles(columns, guessRoles(columns), isAutomatic);
  return Object.fromEntries(Object.entries(texts).filter(([, text]) => text));
}

Deno.test("errors and counts are not taken for surfaces, and an error is squared for a variance", () => {
  const columns = columnsOf("id,lat,lon,alt,tmax,se,years", "a,40,-105,1600,21.5,0.3,30");
  const expected = { spline: "lon,lat", covariates: "alt/1000", values: "tmax", label: "id" };
  assert.deepEqual(proposed(columns), expected);
  assert.deepEqual(proposed(columns, true), { values: "tmax", label: "id" });
  assert.equal(textsOfRoles(columns, guessRoles(columns).with(5, "variance")).variances, "se^2");
});

Deno.test("beside dates, one quantity is proposed, or all the months", () => {
  const daily = columnsOf("stn,x,y,date,tmax,prcp", "a,1,2,2020-01-01,3,0", "a,1,2,2020-01-02,4,1");
  assert.deepEqual(proposed(daily), { spline: "x,y", values: "tmax", label: "stn", time: "date" });
  const monthly = columnsOf("lon,lat,year,jan,feb,mar,annual", "1,2,1990,3,4,5,4");
  assert.deepEqual(proposed(monthly), { spline: "lon,lat", values: "jan:mar", time: "year" });
});

Deno.test("a column that is unlike the many is not taken for a surface", () => {
  const columns = columnsOf("x,y,coast,d1,d2,d3,d4", "1,2,190,3,4,5,6");
  assert.equal(proposed(columns).values, "d1:d4");
});

testWith("tmux", "only a DEM and a list that suit the stations are proposed", async () => {
  using folder = new Folder("colorado");
  const rows = folder.lines("tmax.csv").map((line) => line.split(","));
  folder.write("july.csv", rows.map((cells) => [cells[0], cells[10]].join()));
  folder.write("my_sites.csv", rows.map((cells) => cells.slice(0, 4).join()));
  folder.write("stations.csv", ["station,lon,lat", "other,10,45"]);
  folder.write("the_dem.asc", folder.text("dem.asc"));
  folder.write("dem.asc", asciiGrid([10, 45, 1, 2, 2], () => 100));
  using ui = new Terminal({ cwd: folder.path });
  ui.start();
  await ui.waitFor("New job");
  await ui.step(["Enter", "july.csv", "Enter"], /✓ 2\d\d stations;/);
  await ui.step("Enter", /dem +the_dem\.asc[^]*stations +my_sites\.csv/);
});

Deno.test("typed options become the task's own, or are refused by their flags", () => {
  const parse = (texts) => optionsFrom(fitTask.options, texts);
  const texts = { auto: "yes", patches: "yes", order: "3", with: "a=a.tif, b=b.tif", title: " " };
  assert.deepEqual(parse(texts), {
    auto: true,
    patches: true,
    order: 3,
    with: ["a=a.tif", "b=b.tif"],
  });
  assert.throws(() => parse({ missingBelow: "low" }), /"low" for --missing-below: give a number/);
});

Deno.test("names are expanded as a shell would, and one with blanks needs no quotes", () => {
  using folder = new Folder();
  const [a, b, c] = ["a.dly", "b.dly", "my data (1).csv"].map((name) => folder.write(name, ""));
  assert.deepEqual(filesIn(`${folder.at("*.dly")} "${c}"`), [a, b, c]);
  assert.deepEqual(filesIn(c), [c]);
  assert.throws(() => filesIn(folder.at("*.op")), /Cannot find any file like/);
});

testWith("tmux", "bare numbers get names, and every option is checked as it is typed", async () => {
  using folder = new Folder("examples/temperature");
  using ui = new Terminal({ cwd: folder.path });
  ui.start();
  await ui.waitFor("New job");
  await ui.step(["Enter", "tmax.dat", "Enter"], /first row holds numbers[^]*n name the columns/);
  await ui.step(["n", "Enter"], /2 spline variables, 1 covariate, 12 values[^]*-99\.9 appears/);
  await ui.step("Enter", `1 of ${Object.keys(fitTask.options).length}`);
  await ui.step(["Space", "Down", "Down", "c99"], /✗[^]*"c99"/);
  await ui.step(["C-u", "c11"], "1 surface, c11");
  await ui.step("Enter", /▸c11 [^]*-99\.9[^]*Fitted/);
});
