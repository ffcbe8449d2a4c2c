/** Held-out scores, against fits that really leave the stations out. */
import assert from "node:assert/strict";
import { fit, predict, validate } from "../../src/mod.ts";
import { Folder } from "../support/cli.ts";
import { assertClose, sum } from "../support/dense.ts";
import { inOriginalUnits, PLANE, simulate } from "./simulated.ts";
import { writeRows } from "./stations.ts";

const TOLERANCE = 1e-6;
/** A refit estimates the noise again, so its intervals are only about as wide as validate's. */
const WIDTH_SLACK = 0.1;
const FLAGS = ["--spline", "x,y", "--values", "z"];

/** Each station's value, and what a fit at the model's rho predicts without its group. */
async function refitWithout(model, groups, { transform, ...calculation } = {}) {
  const smoothing = `rho=${model.statistics[0].rho}`;
  const held = [];
  for (const group of groups) {
    const others = groups.filter((other) => other !== group).flat();
    const rest = await fit(others, { ...PLANE, transform, smoothing });
    const sites = group.map(({ x, y, z }) => ({ x, y, observed: z }));
    held.push(...await predict(rest, sites, { errors: "prediction95", ...calculation }));
  }
  return held;
}

function assertScore(score, held) {
  const errors = held.map(({ z, observed }) => z - observed);
  const mean = (values) => sum(values) / values.length;
  assertClose(score.me, mean(errors), TOLERANCE, "mean error");
  assertClose(score.mae, mean(errors.map(Math.abs)), TOLERANCE, "mean absolute error");
  assertClose(score.rmse ** 2, mean(errors.map((error) => error ** 2)), TOLERANCE, "mean square");
}

/** `share` gives a station's miss as a share of its interval. */
function assertCoverage(score, held, share) {
  const within = (limit) => held.filter((site) => share(site) <= limit).length;
  const least = within(1 - WIDTH_SLACK);
  const most = within(1 + WIDTH_SLACK);
  assert.ok(score.within95 >= least, `${score.within95} within, expected ${least} or more`);
  assert.ok(score.within95 <= most, `${score.within95} within, expected ${most} or fewer`);
  assert.equal(score.coverage, score.within95 / held.length);
}

const byDifference = (site) => Math.abs(site.z - site.observed) / site.z_ci95;
const byFactor = (site) => Math.abs(Math.log(site.z / site.observed)) / Math.log(site.z_ci95);
const singly = (stations) => stations.map((station) => [station]);

Deno.test("two blocks are the two towns, whatever the seed", async () => {
  const stations = simulate(60, 1);
  const west = stations.filter((_, i) => i % 2 === 0);
  const east = stations.filter((_, i) => i % 2 === 1).map((row) => ({ ...row, x: row.x + 3 }));
  const mixed = west.flatMap((station, i) => [station, east[i]]);
  const model = await fit(mixed, { ...PLANE, smoothing: "signal=10" });
  const held = await refitWithout(model, [west, east], { backTransform: false });
  for (const seed of [1, 2, 3]) {
    assertScore(validate(model, { blocks: 2, seed }).overall, held);
  }
  assertScore(validate(model, { blocks: 2, folds: 2 }).overall, held);
});

Deno.test("errors are predicted minus observed, in validate, compare and fit", async () => {
  using folder = new Folder();
  const stations = simulate(40, 2);
  const model = await fit(stations, PLANE);
  const held = await refitWithout(model, singly(stations));
  const { overall, surfaces } = validate(model);
  assert.ok(Math.abs(overall.me) > 100 * TOLERANCE, "the mean error is too small to have a sign");
  assertScore(overall, held);
  assertScore(surfaces[0], held);

  writeRows(folder, "a.csv", stations);
  const report = (...args) => JSON.parse(folder.ok(...args, "a.csv", ...FLAGS, "--json"));
  assertScore(report("validate").overall, held);
  assertScore(report("compare").models.find(({ given }) => given), held);

  const warmer = simulate(10, 3).map(({ x, y, z }) => ({ x, y, z: z + 2 }));
  const predicted = await predict(model, warmer.map(({ x, y, z }) => ({ x, y, observed: z })));
  writeRows(folder, "warmer.csv", warmer);
  assertScore(report("fit", "--validation", "warmer.csv").validation[0], predicted);
});

for (const transform of ["none", "sqrt", "log"]) {
  Deno.test(`coverage counts values within their 95% intervals (${transform})`, async () => {
    const simulated = simulate(100, 4);
    const stations = inOriginalUnits(simulated, transform);
    const model = await fit(stations, { ...PLANE, transform });
    const { overall } = validate(model);
    assertCoverage(overall, await refitWithout(model, singly(simulated)), byDifference);
    if (transform === "none") return;
    const held = await refitWithout(model, singly(stations), { transform });
    assertCoverage(overall.original, held, transform === "log" ? byFactor : byDifference);
  });
}

Deno.test("in original units too, errors are predicted minus observed", async () => {
  const stations = inOriginalUnits(simulate(40, 5), "log");
  const model = await fit(stations, { ...PLANE, transform: "log" });
  const options = { transform: "log", biasCorrection: false };
  const plain = await refitWithout(model, singly(stations), options);
  // The correction is the whole fit's, and not each refit's.
  const correction = Math.exp(model.statistics[0].rtvar ** 2 / 2);
  const held = plain.map((site) => ({ ...site, z: correction * site.z }));
  assertScore(validate(model).overall.original, held);
});
