/** What the UI saves and shows, against the library and the files themselves. */
import assert from "node:assert/strict";
import { fit, load, predict, readStations, save } from "../../src/mod.ts";
import { Folder, testWith } from "../support/cli.ts";
import { assertClose } from "../support/dense.ts";
import { Terminal } from "../support/tmux.ts";

const SUMMER = { spline: "lon,lat", covariates: "elevation/1000", values: "jun:jul" };
const EARLIER = "earlier work\n";
/** The screen gives three figures. */
const SHOWN_PRECISION = 0.005;

const siteOf = ({ lon, lat, elevation }) => ({ lon, lat, elevation });

/** Presses keys, and gives the screen once it shows what is wanted. */
function step(ui, keys, wanted) {
  ui.press(...keys);
  return ui.waitFor(wanted);
}

/** Opens a model at its residuals, and returns it. */
async function inspect(ui, folder, options = {}) {
  const model = await fit(folder.at("tmax.csv"), { ...SUMMER, ...options });
  save(model, folder.at("a.model"));
  ui.start("inspect", "a.model");
  await ui.waitFor("Nearest");
  return model;
}

/** Saves over `taken` twice: "no" must keep the file, and "yes" replace it. */
async function assertAsksFirst(ui, folder, { key, prompt, name, taken = name }) {
  folder.write(taken, EARLIER);
  const trySaving = async () => {
    await step(ui, [key], prompt);
    const screen = await step(ui, ["C-u", name, "Enter"], /Overwrite|Saved/);
    assert.ok(screen.includes(`Overwrite ${taken}?`), screen);
  };
  await trySaving();
  await step(ui, ["n"], (screen) => !screen.includes("Overwrite"));
  assert.equal(folder.text(taken), EARLIER);
  await trySaving();
  await step(ui, ["y"], "Saved");
  assert.notEqual(folder.text(taken), EARLIER);
}

/** For each file that the UI saves from a fit, the steps that give it something to save. */
const EDITS = {
  flags: [[["f"], "Flagged"]],
  knots: [[["K"], "a knot. Press r"]],
  model: [[["2", "Right"], "keep rho"], [["Enter"], "Kept rho"]],
};

for (const [what, steps] of Object.entries(EDITS)) {
  testWith("tmux", `the UI asks before saving the ${what} over a file`, async () => {
    using folder = new Folder("colorado");
    using ui = new Terminal({ cwd: folder.path });
    await inspect(ui, folder, { knots: 40 });
    for (const [keys, wanted] of steps) {
      await step(ui, keys, wanted);
    }
    await assertAsksFirst(ui, folder, { key: "w", prompt: `Save the ${what}`, name: "mine.out" });
  });
}

for (const taken of ["tmax.cmd", "tmax.dat"]) {
  testWith("tmux", `the UI asks before saving a new job over ${taken}`, async () => {
    using folder = new Folder("colorado");
    using ui = new Terminal({ cwd: folder.path });
    ui.start();
    await ui.waitFor("New job");
    await step(ui, ["Enter"], "Step 1 of 3");
    await step(ui, ["tm", "Tab"], "028468");
    await step(ui, ["Enter"], "2 spline variables");
    await step(ui, ["Enter"], "--auto");
    // Directives cannot say the automatic model.
    await step(ui, ["Space"], "--spline lon,lat");
    const prompt = "Save the command file as";
    await assertAsksFirst(ui, folder, { key: "C-s", prompt, name: "tmax.cmd", taken });
  });
}

testWith("tmux", "the rho that is kept is the one on show, for that surface alone", async () => {
  using folder = new Folder("colorado");
  using ui = new Terminal({ cwd: folder.path });
  const [june, july] = (await inspect(ui, folder)).statistics;
  await step(ui, ["2", "Down"], "RTGCV of jul");
  const screen = await step(ui, ["S-Right"], "keep rho");
  const shown = Number(/rho (\S+) +signal/.exec(screen)[1]);
  assert.ok(shown > july.rho * (1 + SHOWN_PRECISION));
  await step(ui, ["Enter"], "Kept rho");
  await step(ui, ["w"], "Save the model");
  await step(ui, ["C-u", "kept.model", "Enter"], "Saved");

  const kept = load(folder.at("kept.model"));
  const rhos = kept.statistics.map(({ rho }) => rho);
  assert.equal(rhos[0], june.rho);
  assertClose(rhos[1], shown, SHOWN_PRECISION * shown, "rho");

  const table = folder.at("tmax.csv");
  const direct = await fit(table, { ...SUMMER, smoothing: rhos.map((rho) => `rho=${rho}`) });
  const sites = readStations(table).map(siteOf);
  const julyOf = async (model) => (await predict(model, sites)).map((row) => row.jul);
  const expected = await julyOf(direct);
  assertClose(await julyOf(kept), expected, 1e-6, "the saved surface");
  assertClose(await julyOf(await fit(kept.job)), expected, 1e-6, "the saved job's surface");
});

testWith("tmux", "sorting by sign runs from the highest residual to the lowest", async () => {
  using folder = new Folder("colorado");
  using ui = new Terminal({ cwd: folder.path });
  const model = await inspect(ui, folder);
  const stations = readStations(folder.at("tmax.csv")).filter(({ jun }) => !Number.isNaN(jun));
  const fitted = await predict(model, stations.map(siteOf), { exact: true });
  const expected = stations
    .map(({ station, jun }, i) => ({ station, residual: fitted[i].jun - jun }))
    .sort((a, b) => b.residual - a.residual)
    .map(({ station }) => station);
  const labelsOn = (screen) => [...screen.matchAll(/^│[ ▸]+\d+ (\w{6}) /gm)].map((row) => row[1]);
  const count = 10;

  await step(ui, ["Right"], "Residuals: jun");
  await step(ui, ["s"], "by sign");
  const top = await step(ui, ["Home"], / 1 of \d+/);
  assert.deepEqual(labelsOn(top).slice(0, count), expected.slice(0, count));
  const bottom = await step(ui, ["End"], `${expected.length} of ${expected.length}`);
  assert.deepEqual(labelsOn(bottom).slice(-count), expected.slice(-count));
});
