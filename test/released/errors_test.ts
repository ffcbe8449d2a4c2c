/** The kinds of error, the correction for bias and the rule for outliers, by their definitions. */
import assert from "node:assert/strict";
import { fit, grid, predict, residuals, save } from "../../src/mod.ts";
import { Folder } from "../support/cli.ts";
import { assertClose } from "../support/dense.ts";
import { inOriginalUnits, NOISE, PLANE, simulate } from "./simulated.ts";
import { writeRows } from "./stations.ts";

const INTERVAL_FACTOR = 1.96;
const OUTLIER_DEVIATIONS = 3.6;
/** The commands print about seven figures. */
const TOLERANCE = 1e-5;
/** The centres of the cells of `CELLS`, in a raster's order. */
const SITES = [0.75, 0.25].flatMap((y) => [0.25, 0.75].map((x) => ({ x, y })));
const CELLS = { extent: [0, 0, 1, 1], cell: 0.5 };

/** Each way to ask for one kind of error at the sites. */
const FACES = {
  async "predict()"(model, errors, column) {
    const rows = await predict(model, SITES, { errors });
    return rows.map((row) => row[column]);
  },
  async "grid()"(model, errors, column) {
    const { layers } = await grid(model, { ...CELLS, errors });
    return [...layers[column]];
  },
  "climspline predict"(model, errors, column) {
    using folder = new Folder();
    save(model, folder.at("a.model"));
    writeRows(folder, "sites.csv", SITES);
    folder.ok("predict", "a.model", "sites.csv", "--errors", errors, "-o", "out.csv");
    const place = folder.lines("out.csv")[0].split(",").indexOf(column);
    return folder.rows("out.csv").slice(1).map((row) => row[place]);
  },
};

for (const [face, errorsOf] of Object.entries(FACES)) {
  Deno.test(`${face}: a prediction error adds the noise, and an interval is 1.96 errors`, async () => {
    const model = await fit(simulate(80, 1), PLANE);
    const ofModel = await errorsOf(model, "model", "z_se");
    const ofPrediction = await errorsOf(model, "prediction", "z_se");
    const added = ofPrediction.map((error, i) => error ** 2 - ofModel[i] ** 2);
    assertClose(added, SITES.map(() => added[0]), TOLERANCE, "added variance");
    assertClose(Math.sqrt(added[0]), NOISE, NOISE / 2, "noise");

    const widened = (errors) => errors.map((error) => INTERVAL_FACTOR * error);
    assertClose(await errorsOf(model, "model95", "z_ci95"), widened(ofModel), TOLERANCE);
    assertClose(await errorsOf(model, "prediction95", "z_ci95"), widened(ofPrediction), TOLERANCE);
  });
}

/** The variance that a corrected value implies, where the surface is far above zero. */
const IMPLIED_VARIANCE = {
  log: (corrected, plain) => 2 * Math.log(corrected / plain),
  sqrt: (corrected, plain) => corrected - plain,
};

for (const [transform, impliedVariance] of Object.entries(IMPLIED_VARIANCE)) {
  for (const [kind, patches] of [["one fit", undefined], ["patches", 100]]) {
    Deno.test(`${kind}: values after ${transform} are corrected by the simulated noise`, async () => {
      const stations = inOriginalUnits(simulate(600, 2), transform);
      const model = await fit(stations, { ...PLANE, transform, patches });
      assert.equal(model.job.patches, patches);
      const corrected = await predict(model, SITES);
      const plain = await predict(model, SITES, { biasCorrection: false });
      const implied = SITES.map((_, i) => impliedVariance(corrected[i].z, plain[i].z));
      const variance = NOISE ** 2;
      assertClose(implied, SITES.map(() => variance), variance / 4, "implied variance");
    });
  }
}

Deno.test("an outlier is more than 3.6 standard deviations from its surface", async () => {
  using folder = new Folder();
  const stations = simulate(800, 3);
  const sites = stations.map(({ x, y }) => ({ x, y }));
  const smooth = await predict(await fit(stations, PLANE), sites);
  // A ladder of errors, on both sides of the surface, whose rungs straddle the limit closely.
  for (let rung = 0; rung < 30; rung++) {
    const deviations = (-1) ** rung * (3.2 + 0.07 * rung);
    stations[rung].z = smooth[rung].z + deviations * NOISE;
  }
  const model = await fit(stations, PLANE);
  const [{ rtvar }] = model.statistics;
  const fitted = await predict(model, sites, { exact: true });
  const beyond = (limit) =>
    stations
      .filter(({ z }, i) => Math.abs(fitted[i].z - z) > limit * rtvar)
      .map(({ station }) => station)
      .sort();
  const expected = beyond(OUTLIER_DEVIATIONS);
  assert.notDeepEqual(beyond(OUTLIER_DEVIATIONS - 0.1), expected);
  assert.notDeepEqual(beyond(OUTLIER_DEVIATIONS + 0.1), expected);

  const marked = residuals(model, { top: stations.length }).filter(({ outlier }) => outlier);
  assert.deepEqual(marked.map(({ label }) => label).sort(), expected);

  writeRows(folder, "a.csv", stations);
  folder.ok("fit", "a.csv", "--spline", "x,y", "--values", "z", "--flags-out", "a.flg");
  const flagged = folder.lines("a.flg").map((line) => line.trim().split(/\s+/)[0]);
  assert.deepEqual(flagged.sort(), expected);
});
