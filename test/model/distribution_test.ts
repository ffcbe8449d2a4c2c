/** Local errors, censored rain and backgrounds, judged at stations that the fit never saw. */
import assert from "node:assert/strict";
import { fit, load, predict, save, validate } from "../../src/mod.ts";
import { Neighbourhood } from "../../src/model/neighbourhood.ts";
import { Shape } from "../../src/model/shape.ts";
import { Folder } from "../support/cli.ts";
import { assertClose, range, seeded, sum } from "../support/dense.ts";
import { daysFrom, normals, rmse, scatter, seriesOf, share, toCsv } from "../support/networks.ts";
import { noticesOf, runIn } from "../support/tasks.ts";

const SITES = scatter(80, 1);
const OTHERS = scatter(80, 2);
const DAYS = daysFrom(2020, 40);
const SERIES = {
  spline: "lon,lat",
  time: "date",
  kernel: "linear",
  smoothing: "gml",
  poolRho: true,
};
const field = ({ lon, lat }, d) => Math.sin(1.3 * lon + d) + Math.cos(1.7 * lat - 2 * d);

/** A model of the sites' values, and the others' rows with what it gives there. */
async function heldOut(cellsOf, options, asked = {}) {
  const model = await fit(seriesOf(SITES, DAYS, cellsOf), { ...SERIES, ...options });
  return {
    model,
    rows: await predict(model, seriesOf(OTHERS, DAYS, cellsOf), { time: "date", ...asked }),
  };
}

Deno.test("a shape's quantiles, chances and moments are the normal's and Student's", () => {
  assertClose([Shape.normal.quantile(0.975), Shape.normal.below(1)], [1.95996, 0.84134], 1e-3);
  const { chance, first, second } = Shape.normal.above(0.5);
  assertClose([chance, first, second], [0.30854, 0.35207, 0.48457], 1e-3);
  const skewed = new Shape({ low: { freedom: 4, scale: 1 }, high: { freedom: 10, scale: 2 } });
  assertClose([0.025, 0.5, 0.995].map((p) => skewed.quantile(p)), [-2.7764, 0, 2 * 3.1693], 3e-3);
});

Deno.test("a place's neighbours do not depend on the places before it", () => {
  const { uniform } = seeded(3);
  const places = range(3).map(() => Float64Array.from(range(400), uniform));
  const walker = new Neighbourhood(places, range(400));
  for (const step of range(300)) {
    const place = [step % 50 / 50, Math.floor(step / 50) / 6, 0.5 + 0.05 * uniform()];
    const fresh = new Neighbourhood(places, range(400));
    [walker, fresh].forEach((each) => each.weigh(place));
    assert.deepEqual(walker.sites.slice(0, 24), fresh.sites.slice(0, 24));
    assert.deepEqual(walker.weights.slice(0, 24), fresh.weights.slice(0, 24));
  }
});

Deno.test("local errors hold in a noisy district and a quiet one, and leave the values alone", async () => {
  const run = (localErrors) => {
    const noise = normals(5);
    const cellsOf = (site, d) => ({ tmax: field(site, d) + (site.lon > 12 ? 1.5 : 0.3) * noise() });
    return heldOut(cellsOf, { values: "tmax", localErrors }, {
      errors: "prediction",
      quantiles: [0.025, 0.975],
    });
  };
  const [plain, local] = [await run(false), await run(true)];
  const coverOf = ({ rows }, isThere) =>
    share(
      rows.filter(isThere),
      (row) => row.tmax_observed >= row["tmax_q2.5"] && row.tmax_observed <= row["tmax_q97.5"],
    );
  const [isNoisy, isQuiet] = [({ lon }) => lon > 12.5, ({ lon }) => lon < 11.5];
  assert.ok(coverOf(plain, isNoisy) < 0.88 && coverOf(plain, isQuiet) > 0.995);
  assertClose([coverOf(local, isNoisy), coverOf(local, isQuiet)], [0.95, 0.96], 0.03);
  assert.deepEqual(local.rows.map(({ tmax }) => tmax), plain.rows.map(({ tmax }) => tmax));
  const errorOf = (isThere) => rmse(local.rows.filter(isThere).map(({ tmax_se }) => tmax_se));
  const missOf = (isThere) =>
    rmse(local.rows.filter(isThere).map((row) => row.tmax - row.tmax_observed));
  assertClose(errorOf(isNoisy) / missOf(isNoisy), 1, 0.15);
  assert.ok(errorOf(isNoisy) > 2.5 * errorOf(isQuiet));

  using folder = new Folder();
  save(local.model, folder.at("m.sur"));
  const [before, after] = await Promise.all(
    [local.model, load(folder.at("m.sur"))].map((model) =>
      predict(model, [OTHERS[0]], { errors: "model" })
    ),
  );
  assertClose(after.map(({ tmax_se }) => tmax_se), before.map(({ tmax_se }) => tmax_se), 1e-9);
});

Deno.test("with local errors the quantiles have long tails where the errors do", async () => {
  const outside = async (localErrors) => {
    const noise = normals(6);
    const student = () => noise() / Math.sqrt(sum(range(4).map(() => noise() ** 2)) / 4);
    const { rows } = await heldOut((site, d) => ({ tmax: field(site, d) + student() }), {
      values: "tmax",
      localErrors,
    }, { quantiles: [0.001, 0.999] });
    return share(
      rows,
      (row) => row.tmax_observed < row["tmax_q0.1"] || row.tmax_observed > row["tmax_q99.9"],
    );
  };
  assert.ok(await outside(false) > 0.015);
  assert.ok(await outside(true) < 0.007);
});

function showers(seed = 7) {
  const noise = normals(seed);
  return (site, d) => {
    const root = 1.5 * field(site, d) + 0.5 * noise();
    return { rain: d === 0 ? 4 : d === 1 || root < 0.22 ? 0 : root ** 2 };
  };
}

const RAIN = { values: "rain", transform: "sqrt" };
const RAIN_LAYERS = { probability: true, quantiles: [0.1, 0.5, 0.9] };

/** Each quantile is 0 exactly if a dry day is at least that likely. */
function assertQuantilesAgree(rows) {
  for (const row of rows) {
    for (const percent of [10, 50, 90]) {
      const margin = 1 - row.rain_wet - percent / 100;
      if (Math.abs(margin) > 1e-3) {
        assert.equal(row[`rain_q${percent}`] === 0, margin > 0, JSON.stringify(row));
      }
    }
  }
}

Deno.test("censored rain's value, probability and quantiles agree, and its totals come out", async () => {
  for (const localErrors of [false, true]) {
    const { rows } = await heldOut(
      showers(),
      { ...RAIN, censored: true, localErrors },
      RAIN_LAYERS,
    );
    assertQuantilesAgree(rows);
    assert.ok(rows.every(({ rain, rain_wet }) => (rain === 0) === (rain_wet < 0.5)));
    const on = (d) => rows.filter(({ date }) => date === DAYS[d]).map(({ rain }) => rain);
    assertClose([...on(0), ...on(1)], [...on(0).fill(4), ...on(1).fill(0)], 1e-6);
    assertClose(
      sum(rows.map(({ rain }) => rain)) / sum(rows.map(({ rain_observed }) => rain_observed)),
      1,
      0.04,
    );
    const doubtful = rows.filter(({ rain_wet }) => rain_wet > 0.2 && rain_wet < 0.4);
    assertClose(share(doubtful, ({ rain_observed }) => rain_observed > 0), 0.3, 0.08);
  }
});

Deno.test("the quantiles of --dry-days allow for a dry day, and its bias is not passed off as measured", async () => {
  const { model, rows } = await heldOut(
    showers(),
    { ...RAIN, dryDays: true, unbiased: true },
    RAIN_LAYERS,
  );
  assertQuantilesAgree(rows);
  assertClose(share(rows, (row) => row.rain_observed > row.rain_q90 + 1e-6), 0.1, 0.03);
  const { overall, breakdown: [{ rain }] } = validate(model);
  assertClose(overall.original.me, 0, 1e-6);
  const mean = sum(model.job.surfaces.map(({ values }) => sum([...values]))) / overall.points;
  assertClose(rain.scaling.meBefore, mean / rain.scaling.factor - mean, 1e-6);
  assert.equal(validate(model, { folds: 2 }).breakdown[0].rain.scaling, undefined);
});

Deno.test("validation gives the CRPS of a normal error, and finds where the intervals fail", async () => {
  const noise = normals(8);
  const rowsOf = (sizeOf) =>
    seriesOf(SITES, DAYS, (site) => ({ tmax: site.lon + sizeOf(site) * noise() }));
  const options = {
    spline: "lon,lat",
    covariates: "elevation/1000",
    values: "tmax",
    time: "date",
    smoothing: "rho=1000",
  };
  const even = validate(await fit(rowsOf(() => 1), options));
  assertClose(even.breakdown[0].crps, even.overall.rmse / Math.sqrt(Math.PI), 0.015);
  const [{ parts }] =
    validate(await fit(rowsOf(({ elevation }) => elevation > 1800 ? 3 : 1), options)).breakdown;
  const [low, , high] = parts.filter(({ by }) => by === "height");
  assert.deepEqual([low.points, high.points], [1600, 320]);
  assert.ok(low.coverage > 0.97 && high.coverage < 0.8);
});

Deno.test("--auto gives wind no negative value or quantile", async () => {
  const noise = normals(9);
  const rows = seriesOf(
    SITES,
    DAYS.slice(0, 8),
    (site, d) => ({ wind: Math.exp(field(site, d) + 0.4 * noise()) }),
  );
  const found = await predict(await fit(rows, { auto: true }), OTHERS, { quantiles: [0.001] });
  assert.ok(found.every((row) => row.wind > 0 && row["wind_q0.1"] >= 0));
});

/** Detail that no network can see, which the estimate has at twice its size; on the first day it has none. */
function withEstimate(shift = 0) {
  const detail = (site, d) =>
    d === 0 ? 0 : Math.sin(40 * site.lon + 7 * d * d) * Math.cos(37 * site.lat);
  return (site, d) => ({
    tmax: field(site, d) + detail(site, d),
    satellite: 2 * detail(site, d + shift),
  });
}

Deno.test("a background gets its weight, cuts the error, and may be constant on a date", async () => {
  const errorOf = async (options) => {
    const { rows } = await heldOut(withEstimate(), { values: "tmax", ...options });
    return rmse(rows.map(({ tmax, tmax_observed }) => tmax - tmax_observed));
  };
  assert.ok(await errorOf({ background: "satellite" }) < 0.4 * await errorOf({}));
  using folder = new Folder();
  const run = (shift) => {
    folder.write("t.csv", toCsv(seriesOf(SITES, DAYS, withEstimate(shift))));
    return runIn(folder, "fit ./t.csv --auto --background satellite");
  };
  const { data, text } = await run(0);
  assertClose(data.background.weight, 0.5, 0.02);
  assert.deepEqual(data.covariates, ["elevation/1000"]);
  assert.match(text, /The background, satellite, has the weight 0\.\d+\. It cuts the error/);
  const late = await run(-1);
  assert.match(late.text.replace(/\s+/g, " "), /It does not help .* takes that of the day after/);
});

Deno.test("a report's methods do not count the background among the covariates", () => {
  using folder = new Folder();
  folder.write("t.csv", toCsv(seriesOf(SITES, DAYS, withEstimate())));
  folder.ok("fit", "t.csv", "--auto", "--background", "satellite", "-o", "a.model");
  folder.ok("report", "a.model", "-o", "a.html");
  const [sentence] = folder.text("a.html").match(/Each surface is .*?\. /);
  assert.match(sentence, /linear function of elevation/);
  assert.doesNotMatch(sentence, /satellite/);
});

Deno.test("leave-one-out says that it flatters censored rain, and folds do not", async () => {
  const { model } = await heldOut(showers(), { ...RAIN, censored: true });
  const [alone, folded] = [{}, { folds: 10 }].map((scheme) =>
    validate(model, scheme).breakdown[0].rain
  );
  assert.deepEqual([alone.isFlattered, folded.isFlattered], [true, undefined]);
  assert.ok(alone.brier < folded.brier);
});

Deno.test("among scattered showers, censored rain keeps its total and its upper quantile", async () => {
  const noise = normals(11);
  const cellsOf = (site, d) => {
    const root = 0.6 * field(site, d) - 0.3 + noise();
    return { rain: root < 0.22 ? 0 : root ** 2 };
  };
  const { rows } = await heldOut(cellsOf, { ...RAIN, censored: true }, { quantiles: [0.95] });
  const totalOf = (name) => sum(rows.map((row) => row[name]));
  assertClose(totalOf("rain") / totalOf("rain_observed"), 1, 0.08);
  assertClose(share(rows, (row) => row.rain_observed > row.rain_q95), 0.05, 0.03);
});

Deno.test("censored rain is not said to be out of its range, and a background just below 0 is 0", async () => {
  const cellsOf = showers();
  const rows = seriesOf(
    SITES,
    DAYS.slice(0, 6),
    (site, d, i) => ({
      ...cellsOf(site, d),
      satellite: [-0.001, -9999][i] ?? Math.abs(field(site, d)),
    }),
  );
  const model = await fit(rows, { ...SERIES, ...RAIN, censored: true, background: "satellite" });
  assert.equal(model.statistics[2].points, SITES.length - 1);
  const said = await noticesOf(() =>
    predict(model, rows.filter(({ satellite }) => satellite > 0), { time: "date" })
  );
  assert.deepEqual(said.map(({ text }) => text), []);
});
