/** What the values are, and how long each date lasts, are settled as they are read. */
import assert from "node:assert/strict";
import { fit, grid } from "../../src/mod.ts";
import { seeded } from "../support/dense.ts";
import { daysFrom, monthsFrom, scatter, seriesOf, toCsv, warmthAt } from "../support/networks.ts";
import { jobFrom } from "../support/tables.ts";

const SITES = scatter(30, 1);

const datesOf = (dates, options, cellsOf = (site) => ({ tmax: warmthAt(site) })) =>
  jobFrom({ "t.csv": toCsv(seriesOf(SITES, dates, cellsOf)) }, {
    values: "tmax",
    time: "date",
    ...options,
  });

const lengthsOf = ({ stations }) => stations.surfaces.map(({ step }) => step.end - step.start);

Deno.test("rain stays rain when its normals lie in the range of temperatures", async () => {
  const { uniform } = seeded(1);
  const rows = seriesOf(SITES, monthsFrom(2001, 24), (site) => ({
    prcp: 10 + warmthAt(site) + uniform(),
  }));
  const { job } = await fit(rows, { auto: true, values: "prcp", aggregate: "normals" });
  assert.equal(job.transformation, "sqrt");
  assert.equal(job.surfaces.length, 12);
});

Deno.test("one stray negative does not make rain a temperature, nor its grid negative", async () => {
  const rows = scatter(60, 2).map((site, i) => ({
    ...site,
    amount: i === 7 ? -0.1 : Math.max(0, 20 * Math.sin(2 * site.lon)),
  }));
  const model = await fit(rows, { auto: true });
  assert.equal(model.job.transformation, "sqrt");
  const { layers } = await grid(model, {
    with: { elevation: 500 },
    extent: "10,45,14,48",
    cell: 0.2,
  });
  assert.equal(Math.min(...layers.amount), 0);
});

Deno.test("--auto finds the dates for --period", async () => {
  const days = daysFrom(2021, 6);
  const rows = seriesOf(SITES, days, (site, d) => ({ tmax: warmthAt(site) + d }));
  const model = await fit(rows, { auto: true, values: "tmax", period: `${days[1]}:${days[3]}` });
  assert.deepEqual(model.surfaces, days.slice(1, 4));
});

Deno.test("values dated by a year's first or last day are years", async () => {
  for (const day of ["01-01", "12-31"]) {
    const dates = [2003, 2004, 2005].map((year) => `${year}-${day}`);
    assert.deepEqual(lengthsOf(await datesOf(dates)), [365, 366, 365]);
    const { names } = await datesOf(dates, { aggregate: "yearly" });
    assert.deepEqual(names, ["2003", "2004", "2005"]);
  }
});

Deno.test("values dated by a month's first, middle or last day are months", async () => {
  for (const days of [["01", "01", "01"], [15, 15, 15], [31, 29, 31]]) {
    const dates = days.map((day, m) => `2004-0${m + 1}-${day}`);
    assert.deepEqual(lengthsOf(await datesOf(dates)), [31, 29, 31], String(days));
  }
  assert.deepEqual(lengthsOf(await datesOf(["2004-01-31", "2004-02-28", "2004-03-31"])), [1, 1, 1]);
});

Deno.test("days that --where picks a month apart are still days", async () => {
  const cellsOf = (site, d) => {
    const [year, month, day] = daysFrom(2004, d + 1).at(-1).split("-").map(Number);
    return { year, month, day, tmax: warmthAt(site) };
  };
  for (const time of ["date", "year,month,day"]) {
    const job = await datesOf(daysFrom(2004, 62), { time, where: "day == 1" }, cellsOf);
    assert.deepEqual(job.names, ["2004-01-01", "2004-02-01", "2004-03-01"]);
    assert.deepEqual(lengthsOf(job), [1, 1, 1], time);
  }
});
