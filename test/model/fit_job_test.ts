/** A job that a program edits loses nothing, and contradicts nothing. */
import assert from "node:assert/strict";
import { inspect } from "node:util";
import { fit, predict } from "../../src/mod.ts";
import { refusal } from "../formats/support.ts";
import { assertClose } from "../support/dense.ts";
import {
  monthsFrom,
  normals,
  scatter,
  seriesOf,
  TMAX_SERIES,
  warmthAt,
} from "../support/networks.ts";

const MONTHS = monthsFrom(2001, 4);
const PLACE = { lon: 11, lat: 46, elevation: 800 };
const noise = normals(1);
const ROWS = seriesOf(scatter(25, 1), MONTHS, (site, d) => {
  const cloud = noise();
  return { cloud, tmax: warmthAt(site) + 10 * d + 3 * cloud + 0.2 * noise() };
});
const OPTIONS = { ...TMAX_SERIES, smoothing: "rho=0.1" };

async function byDate(model) {
  const rows = await predict(model, [PLACE]);
  return Object.fromEntries(rows.map(({ date, tmax }) => [date, tmax]));
}

Deno.test("surfaces that are reversed, or a subset, keep their own dates", async () => {
  const model = await fit(ROWS, OPTIONS);
  const whole = await byDate(model);
  for (const kept of [[3, 2, 1, 0], [1, 3], [2]]) {
    const surfaces = kept.map((s) => model.job.surfaces[s]);
    const found = await byDate(await fit({ ...model.job, surfaces }));
    const dates = kept.map((s) => MONTHS[s]).toSorted();
    assert.deepEqual(Object.keys(found).toSorted(), dates);
    assertClose(dates.map((date) => found[date]), dates.map((date) => whole[date]), 1e-9);
  }
});

Deno.test("a renamed surface keeps its date, unless its new name is another date", async () => {
  const model = await fit(ROWS, OPTIONS);
  const whole = await byDate(model);
  const [first, second] = model.job.surfaces;
  const surfaces = [{ ...second, name: "thaw" }, { ...first, name: "2002-07" }];
  const found = await byDate(await fit({ ...model.job, surfaces }));
  assert.deepEqual(Object.keys(found).toSorted(), ["2001-02", "2002-07"]);
  assertClose([found["2001-02"], found["2002-07"]], [whole["2001-02"], whole["2001-01"]], 1e-9);
});

Deno.test("two surfaces of one date are refused", async () => {
  const { job } = await fit(ROWS, OPTIONS);
  const surfaces = [...job.surfaces, { ...job.surfaces[1], name: "copy" }];
  await assert.rejects(fit({ ...job, surfaces }), refusal(/2001-02.* and .copy.* same date/));
});

Deno.test("a surface covariate follows its surface, whether or not the program moves it", async () => {
  const { job, statistics } = await fit(ROWS, { ...OPTIONS, surfaceCovariates: "cloud" });
  for (const kept of [[3, 2, 1, 0], [1, 3]]) {
    const pick = (each) => kept.map((s) => each[s]);
    const moved = job.columns.map((column) => Array.isArray(column) ? pick(column) : column);
    for (const columns of [job.columns, moved]) {
      const edited = await fit({ ...job, columns, surfaces: pick(job.surfaces) });
      const scoresOf = (each) => each.map(({ rtgcv }) => rtgcv);
      assertClose(scoresOf(edited.statistics), scoresOf(pick(statistics)), 1e-9);
    }
  }
});

Deno.test("an order given to a linear kernel makes a thin plate spline of that order", async () => {
  const { job } = await fit(ROWS, { ...OPTIONS, kernel: "linear" });
  const edited = await fit({ ...job, order: 3 });
  const direct = await fit(ROWS, { ...OPTIONS, order: 3 });
  assertClose(Object.values(await byDate(edited)), Object.values(await byDate(direct)), 1e-9);
  assert.match(inspect(edited), /order 3 spline/);
  assert.match(inspect(await fit(job)), /linear-kernel spline/);
});
