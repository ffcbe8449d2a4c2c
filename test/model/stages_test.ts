/** Models of more than one stage: anomalies from normals, and rain with dry days. */
import assert from "node:assert/strict";
import { fit, load, predict, save, validate } from "../../src/mod.ts";
import { Folder } from "../support/cli.ts";
import { assertClose, range, sum } from "../support/dense.ts";
import { normals, rmse, scatter, share } from "../support/networks.ts";

const detail = ({ lon, lat }) => 3 * Math.sin(2.5 * lon) * Math.cos(3 * lat);
const yearly = (site, year) => detail(site) + Math.sin(year) * (1 + 0.2 * (site.lon - 12));
const RECENT = range(10).map((k) => 1961 + k);
const EARLY = range(5).map((k) => 1901 + k);

/** A dense network in the 1960s, of which 15 stations go back to the 1900s. */
function record() {
  const noise = normals(1);
  return scatter(120, 1).flatMap((site, i) =>
    // Half the stations have only some of the years, and so not their mean.
    [...i < 15 ? EARLY : [], ...RECENT.slice(i % 2 ? 4 : 0)]
      .map((year) => ({ ...site, year, t: yearly(site, year) + 0.1 * noise() }))
  );
}
const SERIES = { spline: "lon,lat", values: "t", time: "year" };
const ANOMALIES = { ...SERIES, anomalies: "1961:1970" };

Deno.test("a sparse early network borrows detail from the normals", async () => {
  const sites = scatter(100, 2, [10.3, 45.3, 3.4, 2.4]);
  const errorsOf = async (options) => {
    const model = await fit(record(), options);
    const rows = await predict(model, sites, { surfaces: "1901:1905", errors: "prediction" });
    return rows.map((row) => ({ ...row, miss: row.t - yearly(row, Number(row.date)) }));
  };
  const [direct, borrowed] = [await errorsOf(SERIES), await errorsOf(ANOMALIES)];
  const [before, after] = [direct, borrowed].map((rows) => rmse(rows.map(({ miss }) => miss)));
  assert.ok(after < 0.2 && after < before / 4, `${before} to ${after}`);
  assert.ok(share(borrowed, ({ miss, t_se }) => Math.abs(miss) < 1.96 * t_se) > 0.9);
});

Deno.test("validate holds a station out of its normals too", async () => {
  const rows = record().map((row) => row.station === "s1-20" ? { ...row, t: row.t + 30 } : row);
  const model = await fit(rows, { ...ANOMALIES, smoothing: "rho=1e-4" });
  const values = rows.length;
  // Had it kept its own normal, its offset would cancel, and the error would be small.
  for (const options of [{}, { folds: 6 }]) {
    const { overall } = await validate(model, options);
    assert.ok(overall.rmse > 30 * Math.sqrt(10 / values), `${overall.rmse}`);
  }
});

Deno.test("anomalies need dates, and a period that the data cover", async () => {
  await assert.rejects(
    fit(record(), { ...SERIES, anomalies: "1931:1950" }),
    /run from 1901 to 1970/,
  );
  const wide = scatter(30, 1).map((site) => ({ ...site, t: detail(site) }));
  await assert.rejects(fit(wide, { ...ANOMALIES, time: undefined }), /give --time/);
});

/** Showers: the square of a noisy field where that is positive, and otherwise nothing. */
function showers(count, seed) {
  const noise = normals(seed);
  return scatter(count, seed).flatMap((site) =>
    range(20).map((day) => {
      const field = 2 * Math.sin(site.lon + 2 * day) * Math.cos(site.lat + day) + 0.5 * noise();
      const rain = Number((Math.max(0, field) ** 2).toFixed(1));
      return { ...site, date: `2020-01-${String(day + 1).padStart(2, "0")}`, rain };
    })
  );
}
const RAIN = {
  spline: "lon,lat",
  values: "rain",
  time: "date",
  transform: "sqrt",
  unbiased: true,
  dryDays: true,
};

Deno.test("rain is 0 where it is dry, never negative, and right in total", async () => {
  const model = await fit(showers(80, 3), RAIN);
  const observed = showers(150, 4);
  const options = { probability: true, quantiles: [0.025, 0.975] };
  const rows = await predict(model, scatter(150, 4), options);
  const total = (all) => sum(all.map(({ rain }) => rain));
  assertClose(total(rows) / total(observed), 1, 0.05);
  assert.ok(rows.every((row) => row.rain >= 0 && row["rain_q2.5"] >= 0));
  assert.ok(share(rows, ({ rain }, i) => (rain === 0) === (observed[i].rain === 0)) > 0.8);
  assert.ok(rows.every((row) => (row.rain === 0) === (row.rain_wet < 0.5)));
  const isWithin = (row, i) =>
    row["rain_q2.5"] <= observed[i].rain && observed[i].rain <= row["rain_q97.5"];
  assertClose(share(rows, isWithin), 0.95, 0.03);
});

Deno.test("a model of several stages is one file, and not a .sur", async () => {
  using folder = new Folder();
  const sites = scatter(5, 9);
  for (const model of [await fit(record(), ANOMALIES), await fit(showers(40, 3), RAIN)]) {
    save(model, folder.at("m.model"));
    const options = { errors: "prediction", quantiles: [0.9] };
    const again = await predict(load(folder.at("m.model")), sites, options);
    assert.deepEqual([...again], [...await predict(model, sites, options)]);
    assert.throws(() => save(model, folder.at("m.sur")), /two stages/);
  }
});
