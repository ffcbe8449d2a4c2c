/** Every printed MAE and RMSE is under its own name. */
import assert from "node:assert/strict";
import { fit, predict } from "../../src/mod.ts";
import { Folder } from "../support/cli.ts";
import { assertClose, sum } from "../support/dense.ts";
import { normals, rmse, scatter, toCsv, warmthAt } from "../support/networks.ts";
import { runIn, wordsOf } from "../support/tasks.ts";

const OPTIONS = {
  spline: "lon,lat",
  covariates: "elevation/1000",
  values: "t",
  smoothing: "rho=1",
};
const FLAGS = "-s lon,lat -c elevation/1000 -v t --smoothing rho=1";

/** One wild value sets the two scores far apart. */
function stations(seed) {
  const noise = normals(seed);
  return scatter(20, seed).map((site, i) => ({ ...site, t: warmthAt(site) + (i ? noise() : 12) }));
}

async function errorsAt(rows, others) {
  const found = await predict(await fit(rows, OPTIONS), others);
  return found.map(({ t }, i) => t - others[i].t);
}

const scoresOf = (errors) => [sum(errors.map(Math.abs)) / errors.length, rmse(errors)];

async function heldOutScores(rows) {
  const errors = [];
  for (const [i, row] of rows.entries()) {
    errors.push(...await errorsAt(rows.toSpliced(i, 1), [row]));
  }
  return scoresOf(errors);
}

/** The MAE and RMSE in the first table that has them, in the row that `isWanted`. */
function printedScores({ blocks }, isWanted = () => true) {
  const { header, rows } = blocks.find(({ header }) => header?.includes("MAE"));
  return ["MAE", "RMSE"].map((name) => Number(rows.find(isWanted)[header.indexOf(name)]));
}

Deno.test("validate and the page print the scores of refitting without each station", async () => {
  using folder = new Folder();
  const rows = stations(1);
  const expected = await heldOutScores(rows);
  folder.write("t.csv", toCsv(rows));
  await runIn(folder, `fit ./t.csv ${FLAGS} -o ./t.model`);
  assertClose(printedScores(await runIn(folder, "validate ./t.model")), expected, 0.02);

  await runIn(folder, "report ./t.model -o ./t.html");
  const words = wordsOf(folder.text("t.html"));
  const places = [
    /missed by (?<mae>[\d.]+) on average \(root mean square (?<rms>[\d.]+)/,
    /Bias MAE RMSE Within 95% t 20 \S+ (?<mae>[\d.]+) (?<rms>[\d.]+)/,
    /root mean square error was (?<rms>[\d.]+) and the mean absolute error (?<mae>[\d.]+)/,
  ];
  for (const place of places) {
    assert.match(words, place);
    const { mae, rms } = place.exec(words).groups;
    assertClose([Number(mae), Number(rms)], expected, 0.06, String(place));
  }
});

Deno.test("fit --validation prints the scores at the other stations", async () => {
  using folder = new Folder();
  folder.write("t.csv", toCsv(stations(1)));
  folder.write("other.csv", toCsv(stations(2)));
  const report = await runIn(folder, `fit ./t.csv ${FLAGS} --validation ./other.csv`);
  assertClose(printedScores(report), scoresOf(await errorsAt(stations(1), stations(2))), 0.006);
});

Deno.test("compare prints the given model's scores as refitting finds them", async () => {
  using folder = new Folder();
  folder.write("t.csv", toCsv(stations(1)));
  const report = await runIn(folder, `compare ./t.csv ${FLAGS}`);
  const printed = printedScores(report, ([name]) => name.endsWith("(yours)"));
  assertClose(printed, await heldOutScores(stations(1)), 0.02);
});
