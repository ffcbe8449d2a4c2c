/** A station that moves is held out, ranked and suspected as one. */
import assert from "node:assert/strict";
import { groupStations } from "../../src/assess/groups.ts";
import { fit, predict, residuals, screen, validate } from "../../src/mod.ts";
import { fitOfJob } from "../support/jobs.ts";
import { assertClose, range } from "../support/dense.ts";
import {
  normals,
  rmse,
  scatter,
  seriesOf,
  TMAX_SERIES,
  warmthAt,
  yearsFrom,
} from "../support/networks.ts";

const SITES = scatter(30, 1);
const YEARS = yearsFrom(1971, 12);
const FIXED = { ...TMAX_SERIES, smoothing: "rho=0.01" };
const ANOMALIES = { ...FIXED, anomalies: "1971:1982" };

/** Each station has an offset of its own, which no neighbour can tell. All move after six years. */
function network(move, offsetOf) {
  const noise = normals(2);
  const offsets = SITES.map((_, i) => offsetOf(noise(), i));
  return seriesOf(SITES, YEARS, (site, d, i) => ({
    lon: site.lon + (d < 6 ? 0 : move),
    tmax: warmthAt(site) + Math.sin(d) + offsets[i] + 0.1 * noise(),
  }));
}

Deno.test("a move of ten metres does not flatter validation", async () => {
  for (const options of [FIXED, ANOMALIES]) {
    const still = await fit(network(0, (z) => 1.5 * z), options);
    const moved = await fit(network(1e-4, (z) => 1.5 * z), options);
    assert.equal(moved.job.labels.length, 2 * SITES.length);
    for (const scheme of [{}, { folds: 3 }, { blocks: 3 }]) {
      const expected = validate(still, scheme).overall;
      const found = validate(moved, scheme).overall;
      assert.equal(found.points, expected.points);
      assertClose(found.rmse / expected.rmse, 1, 0.01, JSON.stringify(scheme));
    }
  }
});

Deno.test("folds and blocks keep a station's sites together, however far it moved", async () => {
  const whole = fitOfJob((await fit(network(2, () => 0), FIXED)).job);
  for (const scheme of [{ folds: 7 }, { blocks: 6 }, { blocks: 6, folds: 2 }]) {
    const { groups } = groupStations(whole, scheme);
    const labels = groups.flatMap((group) => [
      ...new Set(group.map((site) => whole.stations.ids[site])),
    ]);
    assert.deepEqual(labels.toSorted(), SITES.map(({ station }) => station).toSorted());
    assert.equal(groups.flat().length, 2 * SITES.length);
  }
  assert.throws(() => groupStations(whole, { folds: 31 }), /31 folds from 30 stations/);
});

Deno.test("a bad station is ranked, suspected and flagged once, with both its sites", async () => {
  const rows = network(0.01, (_, i) => i === 4 ? 8 : 0);
  const { station } = SITES[4];
  const model = await fit(rows, { ...FIXED, smoothing: "rho=1" });
  const ranked = residuals(model, { top: 100 });
  assert.equal(new Set(ranked.map(({ label }) => label)).size, ranked.length);
  const own = rows.filter((row) => row.station === station);
  const misfits = [];
  for (const { lon, lat, elevation, date, tmax } of own) {
    const [found] = await predict(model, [{ lon, lat, elevation }], { surfaces: date });
    misfits.push(found.tmax - tmax);
  }
  assert.equal(ranked[0].label, station);
  assertClose(ranked[0].residual, rmse(misfits), 1e-6);

  const { suspects, job } = await screen(await fit(rows, TMAX_SERIES));
  assert.equal(suspects.filter(({ label }) => label === station).length, 1);
  assert.equal(suspects[0].label, station);
  const flagged = job.surfaces.map(({ values, flags }) =>
    range(values.length).some((i) => job.labels[i] === station && flags[i] && !isNaN(values[i]))
  );
  assert.deepEqual(flagged, YEARS.map(() => true));
});

Deno.test("a date too thin to fit without a group goes unscored, and stops no other", async () => {
  const isKept = ({ date, station }) => date !== "1982" || /-[0-4]$/.test(station);
  const rows = network(0, (z) => 0.3 * z).filter(isKept);
  const rain = { ...FIXED, transform: "sqrt", dryDays: true };
  const wet = rows.map((row, i) => ({ ...row, tmax: i % 7 === 3 ? 0 : row.tmax }));
  for (const [data, options] of [[rows, ANOMALIES], [wet, rain]]) {
    const model = await fit(data, options);
    assert.equal(model.statistics.at(-1).points, 5);
    for (const scheme of [{ folds: 2 }, { blocks: 2 }]) {
      const points = validate(model, scheme).surfaces.map(({ points }) => points);
      assert.deepEqual(points.slice(0, -1), Array(11).fill(SITES.length));
      assert.ok(points.at(-1) < 5);
    }
  }
});
