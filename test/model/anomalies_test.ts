/** Normals and anomalies, against sums by hand and plain splines fitted one at a time. */
import assert from "node:assert/strict";
import { fit, predict } from "../../src/mod.ts";
import { fromFitJob } from "../../src/model/fit_job.ts";
import { normalsOf } from "../../src/model/normals.ts";
import { assertClose, sum } from "../support/dense.ts";
import {
  normals,
  scatter,
  seriesOf,
  TMAX_SERIES,
  warmthAt,
  yearsFrom,
} from "../support/networks.ts";

const SITES = scatter(25, 1);
const YEARS = yearsFrom(1971, 8);
const OPTIONS = { ...TMAX_SERIES, smoothing: "rho=0.1", anomalies: "1972:1977" };
/** The first and last years lie outside the period. */
const OF_YEARS = [40, 0.5, 1, 0.7, 1.2, 1.6, 4, 30];
const mean = (values) => sum(values) / values.length;
const LEVEL = mean(OF_YEARS.slice(1, -1));

async function normalsFrom(cellsOf, options) {
  const { job } = await fit(seriesOf(SITES, YEARS, cellsOf), { ...OPTIONS, ...options });
  return { labels: job.labels, values: normalsOf(fromFitJob(job)).values[0] };
}

Deno.test("a normal is the mean from the period's first year to its last", async () => {
  const { values } = await normalsFrom((site, d) => ({ tmax: warmthAt(site) + OF_YEARS[d] }));
  assertClose(values, SITES.map((site) => warmthAt(site) + LEVEL), 1e-9);
});

Deno.test("a station that missed the highest year gets the normal that it would have had", async () => {
  const lacking = (valueOf) => (site, d, i) => !(i < 3 && d === 6) && { tmax: valueOf(site, d) };
  const added = await normalsFrom(lacking((site, d) => warmthAt(site) + OF_YEARS[d]));
  assertClose(added.values, SITES.map((site) => warmthAt(site) + LEVEL), 1e-9);
  const scaled = await normalsFrom(lacking((site, d) => warmthAt(site) * OF_YEARS[d]), {
    transform: "sqrt",
  });
  assertClose(scaled.values, SITES.map((site) => Math.sqrt(warmthAt(site) * LEVEL)), 1e-9);
});

Deno.test("a normal runs on across a small move, and not across a large one", async () => {
  const { labels, values } = await normalsFrom((site, d, i) => ({
    lon: site.lon + (d < 4 ? 0 : [0.001, 1][i] ?? 0),
    tmax: warmthAt(site) + OF_YEARS[d],
  }));
  const ofStation = ({ station }) =>
    values.filter((value, site) => labels[site] === station && !Number.isNaN(value));
  assertClose(ofStation(SITES[0]), [warmthAt(SITES[0]) + LEVEL], 1e-9);
  assert.equal(ofStation(SITES[1]).length, 0, "three years at each place are too few");
});

/** The whole model's estimate for 1973 at a place, and those of its two stages fitted apart. */
async function stagesApart(transform) {
  const noise = normals(3);
  const rows = seriesOf(SITES, YEARS, (site, d, i) => ({
    tmax: warmthAt(site) + 2 * Math.sin(7 * i) + d + noise(),
  }));
  const scaled = transform === "sqrt" ? Math.sqrt : (value) => value;
  const apart = SITES.map((site) => {
    const own = rows.filter(({ station }) => station === site.station).map(({ tmax }) => tmax);
    const normal = scaled(mean(own.slice(1, -1)));
    const anomaly = transform === "sqrt" ? scaled(own[2]) / normal : own[2] - normal;
    return { ...site, normal, anomaly };
  });
  const place = [{ lon: 11.3, lat: 46.2, elevation: 700 }];
  const asked = { errors: "model", backTransform: false };
  const { spline, covariates, smoothing } = OPTIONS;
  const plain = await fit(apart, { spline, covariates, smoothing, values: "normal,anomaly" });
  const whole = await fit(rows, { ...OPTIONS, transform });
  const [stages] = await predict(plain, place, asked);
  const [found] = await predict(whole, place, { ...asked, surfaces: "1973" });
  return { ...stages, ...found };
}

Deno.test("differences are added to the normals, and so are their variances", async () => {
  const { normal, normal_se, anomaly, anomaly_se, tmax, tmax_se } = await stagesApart("none");
  assertClose(tmax, normal + anomaly, 1e-6);
  assertClose(tmax_se, Math.hypot(normal_se, anomaly_se), 1e-6);
});

Deno.test("ratios multiply the normals, with the variance of a product", async () => {
  const { normal, normal_se, anomaly, anomaly_se, tmax, tmax_se } = await stagesApart("sqrt");
  assertClose(tmax, normal * anomaly, 1e-6);
  const meanSquare = (normal ** 2 + normal_se ** 2) * (anomaly ** 2 + anomaly_se ** 2);
  assertClose(tmax_se, Math.sqrt(meanSquare - (normal * anomaly) ** 2), 1e-6);
});
