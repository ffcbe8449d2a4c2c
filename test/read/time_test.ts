import assert from "node:assert/strict";
import { dayOf } from "../../src/data/time_axis.ts";
import { fit, predict, readArchive } from "../../src/mod.ts";
import { refusal } from "../formats/support.ts";
import { Folder } from "../support/cli.ts";
import { jobFrom, network, tidied } from "../support/tables.ts";

const STATIONS = network(12);
const TIME = { time: "date", values: "t" };

/** Twelve stations on each date, or as many as follow it after a bar. */
function long(...dates) {
  const rows = dates.flatMap((item, d) => {
    const [date, count = 12] = item.split("|");
    return STATIONS.slice(0, count).map((row, i) =>
      [...row, date, 10 * d + Math.sin(i * i), i].join()
    );
  });
  return ["id,lon,lat,date,t,u", ...rows];
}

/** One station's days from the first of 2019. Each value is its day of the month, plus 100 a year. */
function days(count, isMissing = () => false) {
  const rows = Array.from({ length: count }, (_, i) => {
    const date = new Date(Date.UTC(2019, 0, 1 + i));
    const iso = date.toISOString().slice(0, 10);
    return `a,${iso},${
      isMissing(iso) ? "" : date.getUTCDate() + 100 * (date.getUTCFullYear() - 2019)
    }`;
  });
  return { "t.csv": ["id,date,t", ...rows] };
}

Deno.test("a thin date is skipped and stays on the axis, with --by too", async () => {
  const files = { "t.csv": long("2020-02-02", "2020-02-01|3", "2020-01-31") };
  const { names, stations, spec, skipped, said } = await jobFrom(files, {
    ...TIME,
    units: "K",
  });
  assert.deepEqual([names, skipped], [["2020-01-31", "2020-02-02"], [{
    name: "2020-02-01",
    points: 3,
  }]]);
  const [start, last, end] = [31, 33, 34].map((day) => dayOf(2020, 1, day));
  assert.deepEqual(spec.time, { unit: "day", naming: "day", start, end });
  assert.deepEqual(stations.surfaces.map(({ measure, step }) => [measure.unit, step.start]), [
    ["K", start],
    ["K", last],
  ]);
  assert.match(said, /Skipped 1 date.*2020-02-01/);
  const by = await jobFrom(files, { by: "date", values: "t" });
  assert.deepEqual([by.names, by.skipped, by.spec.time], [names, skipped, undefined]);
  const inLine = [1, 2, 3, 4, 5].map((i) => `L${i},${-108 + i},39,2020-03-01,${i * i},0`);
  const flat = await jobFrom({ "t.csv": [...files["t.csv"], ...inLine] }, TIME);
  assert.deepEqual(flat.names, names);
});

Deno.test("--by keeps its names, and points to --time", async () => {
  for (
    const [dates, warning] of [
      [["2020-01-30", "30.01.2020"], /are one date.*--time date/],
      [["31/01/2020", "30/01/2020"], /out of order.*--time date/],
      [["2020-01-30 06:00", "2020-01-30 18:00"], /^$/],
    ]
  ) {
    const { names, said } = await jobFrom({ "t.csv": long(...dates) }, { by: "date", values: "t" });
    assert.deepEqual(names, dates);
    assert.match(said, warning);
  }
});

Deno.test("columns of months and a column of years make an axis of months", async () => {
  const files = { "t.csv": "id,year,tmax_nov,tmax_dec\na,1991,3,4\na,1990,1,2\n" };
  const options = { time: "year", values: "tmax_nov:tmax_dec", period: "1990-12:1991" };
  const { header, rows } = await tidied(files, options);
  assert.deepEqual([header, ...rows], [
    "id,date,tmax",
    "a,1990-12,2",
    "a,1991-11,3",
    "a,1991-12,4",
  ]);
});

Deno.test("a total needs every day and a mean four in five, unless told otherwise", async () => {
  // February lacks 5 days of 28, and March 7 of 31.
  const files = days(90, (iso) => /02-0[1-5]|03-0[1-7]/.test(iso));
  const monthly = async (options) =>
    (await tidied(files, { ...TIME, aggregate: "monthly", ...options }, "date,t")).rows;
  assert.deepEqual(await monthly(), ["2019-01,16", "2019-02,17"]);
  assert.deepEqual(await monthly({ sum: true }), ["2019-01,496"]);
  assert.deepEqual(await monthly({ sum: true, coverage: 75 }), [
    "2019-01,496",
    "2019-02,391",
    "2019-03,468",
  ]);
  await assert.rejects(monthly({ aggregate: undefined, sum: true }), refusal(/--aggregate/));
  await assert.rejects(monthly({ period: "2021:2022" }), refusal(/from 2019-01-01 to 2019-03-31/));
});

Deno.test("years and normals are of the months and years that a station has", async () => {
  const files = days(731 + 31, (iso) => iso === "2020-02-29");
  const read = async (options, shown) => (await tidied(files, { ...TIME, ...options }, shown)).rows;
  assert.deepEqual(await read({ aggregate: "yearly", sum: true }, "date,t"), ["2019,5738"]);
  const normals = { aggregate: "normals", period: "2019:2020" };
  assert.deepEqual(await read(normals, "jan,feb"), ["66,64.5"]);
  assert.deepEqual(await read({ ...normals, sum: true }, "jan,feb"), [`${496 + 50 * 31},406`]);
  const firsts = {
    "t.csv": ["id,date,t", ...Array.from({ length: 12 }, (_, m) => `a,2020-${m + 1}-01,${m}`)],
  };
  assert.deepEqual((await tidied(firsts, { ...TIME, aggregate: "yearly" })).rows, ["a,2020,5.5"]);
});

Deno.test("predict writes a row for each site and date, and --surfaces takes spans", async () => {
  using folder = new Folder();
  const names = [
    folder.write("a.csv", long("2020-01-30", "2020-01-31|2")),
    folder.write("b.csv", long("2020-02-02", "2020-02-01")),
  ];
  const options = { spline: "lon,lat", time: "date", values: "t,u" };
  const model = await fit(names, options);
  const sites = [{ lon: -105, lat: 39 }, { lon: -106, lat: 38 }];
  const alone = await fit(names, { ...options, time: undefined, where: 'date == "2020-02-01"' });
  const rows = await predict(model, sites, { surfaces: "2020-01-31:2020-02" });
  assert.deepEqual(rows.map(({ lon, date }) => `${lon} ${date.slice(5)}`), [
    "-105 02-01",
    "-105 02-02",
    "-106 02-01",
    "-106 02-02",
  ]);
  assert.ok(Math.abs(rows[2].t - (await predict(alone, sites))[1].t) < 1e-6);
  const own = await predict(model, [{ ...sites[1], on: "1 Feb 2020" }], {
    time: "on",
    surfaces: "t",
  });
  assert.deepEqual(own, [{ ...sites[1], on: "1 Feb 2020", t: rows[2].t }]);
  await assert.rejects(predict(model, sites, { surfaces: "2020-01-31" }), refusal(/too thin/));
  assert.equal((await readArchive(names, options)).length, 38);

  const flags = ["a.csv", "b.csv", "-s", "lon,lat", "-v", "t", "--time", "date"];
  const skipped = [{ name: "2020-01-31", points: 2 }];
  for (const words of [["fit", "-o", "t.model"], ["validate"], ["compare"], ["screen"]]) {
    assert.deepEqual(JSON.parse(folder.ok(...words, ...flags, "--json")).skippedDates, skipped);
  }
  folder.write("sites.csv", "site,lon,lat\n007,-105,39\n");
  const out = folder.ok(
    "predict",
    "t.model",
    "sites.csv",
    "--errors",
    "model",
    "--surfaces",
    "2020-02",
  );
  assert.match(out, /^site,lon,lat,date,t,t_se\n"007",-105,39,2020-02-01,.*\n.*2020-02-02,.*\n$/);
  folder.refuses(["table", ...flags, "-o", "b.csv"], /b.csv/);
});
