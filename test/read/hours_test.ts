/** Hours, dekads and seasons, as a time axis and aggregated. */
import assert from "node:assert/strict";
import { fit, predict, readArchive } from "../../src/mod.ts";
import { Folder, testWith } from "../support/cli.ts";
import { assertClose, range } from "../support/dense.ts";
import { daysFrom, monthsFrom, scatter, seriesOf, toCsv } from "../support/networks.ts";
import { noticesOf, runIn } from "../support/tasks.ts";

const HOUR = 3_600_000;
const START = Date.UTC(2020, 2, 1);
const stamps = (count, step = 1) =>
  range(count).map((k) => new Date(START + k * step * HOUR).toISOString().slice(0, 16));
const ONE = [{ station: "A", lon: 10, lat: 45 }];
/** Each hour's value is its number, from 0 at the first midnight. */
const HOURS = seriesOf(ONE, stamps(49), (_, k) => ({ temp: k, rain: k }));
const sumTo = (first, last) => (first + last) * (last - first + 1) / 2;

/** The rows of `table`, as "date value", and what it said. */
async function read(rows, options) {
  using folder = new Folder();
  const file = folder.write("t.csv", typeof rows[0] === "string" ? rows : toCsv(rows));
  let found;
  const notices = await noticesOf(async () =>
    found = await readArchive(file, { time: "date", ...options })
  );
  const name = options.values?.split(",")[0];
  const lines = found.map((row) => `${row.date} ${row[name] ?? row.value}`);
  return { lines, said: notices.map(({ text }) => text).join("\n") };
}

const daily = (rows, options) => read(rows, { aggregate: "daily", ...options });

Deno.test("hours give a day's mean, least and most; a total's stamp is its end", async () => {
  const linesOf = async (options) => (await daily(HOURS, options)).lines;
  assert.deepEqual(await linesOf({ values: "temp" }), ["2020-03-01 11.5", "2020-03-02 35.5"]);
  assert.deepEqual(await linesOf({ values: "temp", statistic: "min" }), [
    "2020-03-01 0",
    "2020-03-02 24",
  ]);
  assert.deepEqual(await linesOf({ values: "temp", statistic: "max" }), [
    "2020-03-01 23",
    "2020-03-02 47",
  ]);
  assert.deepEqual(await linesOf({ values: "rain", sum: true }), [
    `2020-03-01 ${sumTo(1, 24)}`,
    `2020-03-02 ${sumTo(25, 48)}`,
  ]);
  assert.deepEqual(await linesOf({ values: "rain", statistic: "max" }), [
    "2020-03-01 24",
    "2020-03-02 48",
  ]);
  assert.equal(
    (await linesOf({ values: "rain", sum: true, stamps: "start" }))[0],
    `2020-03-01 ${sumTo(0, 23)}`,
  );
});

Deno.test("a day may end at 09:00, in a local time, and a period keeps all of its hours", async () => {
  const rain = { values: "rain", sum: true };
  const morning = await daily(HOURS, { ...rain, dayEnds: "09:00", period: "2020-03-02" });
  assert.deepEqual(morning.lines, [`2020-03-02 ${sumTo(10, 33)}`]);
  assert.match(morning.said, /24 hours to 09:00/);
  assert.deepEqual((await daily(HOURS, { ...rain, utcOffset: "+10" })).lines, [
    `2020-03-02 ${sumTo(15, 38)}`,
  ]);
  assert.deepEqual((await daily(HOURS, { ...rain, utcOffset: -3 })).lines, [
    `2020-03-01 ${sumTo(4, 27)}`,
  ]);
  assert.deepEqual((await daily(HOURS, { ...rain, period: "2020-03-01" })).lines, [
    `2020-03-01 ${sumTo(1, 24)}`,
  ]);
});

Deno.test("a time is the same however it is spelt, in one column or several", async () => {
  const parts = (iso) => iso.split(/\D/).map(Number);
  const spellings = [
    ["date", (iso) => ({ date: iso.replace(/\D/g, "").slice(0, 10) })],
    ["date", (iso) => ({ date: iso.replace(/\D/g, "") })],
    ["date", (iso) => ({ date: `${iso.replace("T", " ")}:00+00:00` })],
    ["date", (iso) => ({ date: Date.parse(`${iso}Z`) / 1000 })],
    ["date", (iso) => ({ date: Date.parse(`${iso}Z`) })],
    ["date", (iso) => ({ date: (Date.parse(`${iso}Z`) / HOUR / 24 + 25569).toFixed(6) })],
    [
      "date",
      (iso) => ({
        date: `${iso.slice(0, 10)} ${parts(iso)[3] % 12 || 12}:00 ${
          parts(iso)[3] < 12 ? "AM" : "PM"
        }`,
      }),
    ],
    [
      "date,hora",
      (iso) => ({
        date: iso.slice(0, 10).replaceAll("-", "/"),
        hora: `${iso.slice(11, 13)}00 UTC`,
      }),
    ],
    ["date,hhmm", (iso) => ({ date: iso.slice(0, 10), hhmm: 100 * parts(iso)[3] })],
    ["date,HH", (iso) => {
      const before = new Date(Date.parse(`${iso}Z`) - HOUR);
      return {
        date: before.toISOString().slice(0, 10).replaceAll("-", ""),
        HH: before.getUTCHours() + 1,
      };
    }],
    ["year,month,day,hour", (iso) => {
      const [year, month, day, hour] = parts(iso);
      return { year, month, day, hour, date: "" };
    }],
  ];
  for (const [time, spell] of spellings) {
    const rows = HOURS.map((row) => ({ ...row, ...spell(row.date) }));
    const { lines } = await daily(rows, { time, values: "rain", sum: true });
    assert.deepEqual(
      lines,
      [`2020-03-01 ${sumTo(1, 24)}`, `2020-03-02 ${sumTo(25, 48)}`],
      JSON.stringify(rows[1]),
    );
  }
});

Deno.test("summer time neither repeats an hour nor skips one", async () => {
  const rows = HOURS.map((row, k) => {
    const ahead = k < 20 ? 2 : 1;
    const local = new Date(START + (k + ahead - 1) * HOUR).toISOString().slice(0, 16);
    return { ...row, date: `${local}+0${ahead}:00` };
  });
  const { lines, said } = await daily(rows, { values: "temp" });
  assert.deepEqual(lines, ["2020-03-01 11.5", "2020-03-02 35.5"]);
  assert.match(said, /several zones, and were all put in UTC\+01:00/);
});

Deno.test("equal hours are all counted, and so are steps of other lengths", async () => {
  const ones = (dates) => seriesOf(ONE, dates, () => ({ rain: 1 }));
  const first = async (dates) => (await daily(ones(dates), { values: "rain", sum: true })).lines[0];
  assert.equal(await first(stamps(25)), "2020-03-01 24");
  assert.equal(await first(stamps(9, 3)), "2020-03-01 8");
  assert.equal(await first(stamps(145, 1 / 6)), "2020-03-01 144");
  assert.equal(await first(stamps(72).filter((iso) => /T(07|14|21)/.test(iso))), "2020-03-01 3");
  const late = stamps(25).map((iso, k) =>
    new Date(Date.parse(`${iso}Z`) - (7 + k % 3) * 60_000).toISOString()
  );
  assert.equal(await first(late), "2020-03-01 24");
  const synoptic = await daily(ones(stamps(72).filter((iso) => /T(06|18)/.test(iso))), {
    values: "rain",
    sum: true,
  });
  assert.match(synoptic.said, /runs across the end of a day.*--day-ends 06:00/);
});

Deno.test("one time of day for each date is a daily table, and a local midnight draws a warning", async () => {
  const sites = scatter(3, 1);
  const at = (timeOf) =>
    seriesOf(
      sites,
      daysFrom(2020, 3),
      (_, d, i) => ({ date: `2020-01-0${d + 1}T${timeOf(d, i)}`, tmax: d }),
    );
  const own = await read(at((_, i) => `0${7 + i}:00`), { values: "tmax" });
  assert.deepEqual([own.lines[0], own.said], ["2020-01-01 0", ""]);
  const midnights = at((d) => d < 2 ? "23:00Z" : "22:00Z");
  const asWritten = await read(midnights, { values: "tmax" });
  assert.equal(asWritten.lines[0], "2020-01-01 0");
  assert.match(asWritten.said, /local midnight .* --utc-offset \+02:00/);
  const local = await read(midnights, { values: "tmax", utcOffset: "+02:00" });
  assert.deepEqual([local.lines.slice(0, 3), local.said], [[
    "2020-01-02 0",
    "2020-01-03 1",
    "2020-01-04 2",
  ], ""]);
});

Deno.test("hours in a column that was not named are told how to name it", async () => {
  const rows = HOURS.map((row) => ({
    ...row,
    date: row.date.slice(0, 10),
    hour: row.date.slice(11, 13),
  }));
  await assert.rejects(
    read(rows, { values: "temp" }),
    /give --time date,hour, and for days --aggregate daily/,
  );
  await assert.rejects(
    read(rows.filter(({ hour }) => hour === "00"), {
      values: "temp",
      aggregate: "daily",
      dayEnds: 9,
    }),
    /it is for hours/,
  );
});

Deno.test("dekads are known by their digits, their days or their column", async () => {
  const rowsAt = (dates) => seriesOf(ONE, dates, (_, k) => ({ rain: k + 1 }));
  const digits = rowsAt(["2020111", "2020112", "2020113", "2020121"]);
  const { lines, said } = await read(digits, { values: "rain" });
  assert.deepEqual(lines, ["2020-11-D1 1", "2020-11-D2 2", "2020-11-D3 3", "2020-12-D1 4"]);
  assert.match(said, /taken for dekads/);
  assert.equal((await read(digits, { values: "rain", dateOrder: "doy" })).lines[0], "2020-04-20 1");
  assert.equal(
    (await read(rowsAt(["2020111", "2020114"]), { values: "rain" })).lines[0],
    "2020-04-20 1",
  );
  const monthly = { values: "rain", aggregate: "monthly", sum: true };
  const numbered = range(3).map((k) => ({ ...ONE[0], year: 2020, dekad: 31 + k, rain: k + 1 }));
  for (
    const [rows, time] of [[digits], [rowsAt(["2020-11-01", "2020-11-11", "2020-11-21"])], [
      rowsAt(["2020-11-10", "2020-11-20", "2020-11-30"]),
    ], [numbered, "year,dekad"]]
  ) {
    assert.deepEqual((await read(rows, { ...monthly, time: time ?? "date" })).lines, ["2020-11 6"]);
  }
  const days = seriesOf(ONE, daysFrom(2020, 60), () => ({ rain: 1 }));
  const dekads = await read(days, { ...monthly, aggregate: "dekadal" });
  assert.deepEqual(dekads.lines.map((line) => line.split(" ")[1]).join(), "10,10,11,10,10,9");
});

Deno.test("a winter has the December before it, and can be read back", async () => {
  const months = seriesOf(ONE, monthsFrom(2019, 18), (_, m) => ({ tmax: m }));
  const { lines } = await read(months, { values: "tmax", aggregate: "seasonal" });
  assert.deepEqual(lines, ["2019-MAM 3", "2019-JJA 6", "2019-SON 9", "2020-DJF 12", "2020-MAM 15"]);
  const again = lines.map((line) => ({
    ...ONE[0],
    date: line.split(" ")[0],
    tmax: line.split(" ")[1],
  }));
  assert.deepEqual((await read(again, { values: "tmax" })).lines, lines);
});

Deno.test("columns 1 to 31 beside a year and a month are days", async () => {
  const rows = [1, 2].map((month) =>
    [10, 45, 2021, month, ...range(31).map((d) => 100 * month + d + 1)].join()
  );
  const header = ["lon,lat,year,month", ...range(31).map((d) => d + 1)].join();
  const { lines, said } = await read([header, ...rows], { time: "year,month", values: "1:31" });
  assert.deepEqual([lines.length, lines[0], lines[31], lines[58]], [
    59,
    "2021-01-01 101",
    "2021-02-01 201",
    "2021-02-28 228",
  ]);
  assert.match(said, /Left out the values of 3 days that the calendar does not have/);
});

const SITES = scatter(20, 2);
const NETWORK = seriesOf(SITES, stamps(6), ({ lon }, k) => ({ temp: k + lon, rain: 2 * k + lon }));
const PLANE = { spline: "lon,lat", values: "temp,rain", time: "date", smoothing: "rho=1" };

Deno.test("hours are surfaces that can be chosen, and predicted at each row's own", async () => {
  const model = await fit(NETWORK, PLANE);
  assert.deepEqual([model.surfaces[1], model.surfaces[7]], [
    "temp_2020-03-01T01:00",
    "rain_2020-03-01T01:00",
  ]);
  const site = { lon: 11, lat: 46 };
  const some = await predict(model, [site], { surfaces: "2020-03-01T02:00:2020-03-01T03:00" });
  assert.deepEqual(some.map(({ date }) => date), ["2020-03-01T02:00", "2020-03-01T03:00"]);
  assertClose(some.flatMap(({ temp, rain }) => [temp, rain]), [13, 15, 14, 17], 1e-6);
  const [own] = await predict(model, [{ ...site, when: "2020-03-01 04:00" }], { time: "when" });
  assertClose([own.temp, own.rain], [15, 19], 1e-6);
  const [edited] = (await fit({ ...model.job, surfaces: model.job.surfaces.slice(7, 9) })).surfaces;
  assert.equal(edited, "rain_2020-03-01T01:00");
});

testWith(
  "ncdump",
  "an hourly NetCDF has each total's stamp and bounds, and a step for a missing hour",
  async () => {
    using folder = new Folder();
    folder.write("t.csv", toCsv(NETWORK.filter(({ date }) => !date.endsWith("02:00"))));
    await runIn(folder, "fit ./t.csv --auto --values rain -o ./m.model");
    await runIn(
      folder,
      "grid ./m.model --with elevation=0 --extent 10,45,11,46 --cell 0.5 -o ./m.nc",
    );
    const dump = folder.tool("ncdump", "-v", "time,time_bnds", "m.nc").replace(/\s+/g, " ");
    const first = START / HOUR;
    assert.match(dump, /hours since 1970/);
    assert.ok(dump.includes(`time = ${range(6).map((k) => first + k).join(", ")} ;`));
    assert.ok(dump.includes(`time_bnds = ${first - 1}, ${first}, ${first}, ${first + 1},`));
  },
);

Deno.test("an hour's maximum looks back, and its mean draws a warning", async () => {
  const rows = HOURS.map(({ temp, ...row }) => ({ ...row, tmax: temp }));
  assert.equal((await daily(rows, { values: "tmax", statistic: "max" })).lines[0], "2020-03-01 24");
  assert.match((await daily(rows, { values: "tmax" })).said, /--statistic max/);
  assert.match(
    (await daily(HOURS, { values: "temp", sum: true })).said,
    /temp is a temperature, and was added up/,
  );
});

Deno.test("a time that names its zone is put in the model's", async () => {
  const model = await fit(NETWORK, { ...PLANE, utcOffset: 10 });
  const times = ["2020-03-01T02:00Z", "2020-03-01T12:00+10:00", "2020-03-01 12:00"];
  const found = await predict(model, times.map((when) => ({ lon: 11, lat: 46, when })), {
    time: "when",
  });
  assertClose(found.map(({ temp }) => temp), [13, 13, 13], 1e-6);
});

Deno.test("an hourly total takes the band of its own hour from a raster with bounds", async () => {
  using folder = new Folder();
  const rows = seriesOf(
    SITES,
    stamps(4),
    ({ lon, lat }, k) => ({ rain: (k + 1) * (2 + Math.sin(2 * lon) * Math.cos(2 * lat)) }),
  );
  folder.write("t.csv", toCsv(rows));
  const line = "fit ./t.csv --time date --spline lon,lat --values rain";
  await runIn(folder, `${line} --smoothing rho=1e-7 -o ./m.model`);
  await runIn(folder, "grid ./m.model --extent 9.9,44.9,14.1,48.1 --cell 0.02 -o ./m.nc");
  const { data } = await runIn(
    folder,
    `${line} --smoothing rho=1 --surface-covariates q --with 'q=${folder.at("m.nc")}#{}'`,
  );
  assertClose(data.surfaces.map(({ covariates }) => covariates[0].coefficient), [1, 1, 1, 1], 0.01);
});

testWith("ncdump", "a day's bounds end when it does, and the axis names its zone", async () => {
  using folder = new Folder();
  folder.write("t.csv", toCsv(seriesOf(SITES, stamps(48), ({ lon }) => ({ rain: lon }))));
  await runIn(
    folder,
    "fit ./t.csv --time date --spline lon,lat --values rain --aggregate daily --sum --day-ends 09:00 --utc-offset +10 -o ./m.model",
  );
  await runIn(folder, "grid ./m.model --extent 10,45,11,46 --cell 0.5 -o ./m.nc");
  const dump = folder.tool("ncdump", "-v", "time,time_bnds", "m.nc").replace(/\s+/g, " ");
  const first = START / HOUR;
  assert.ok(
    dump.includes(`time = ${first + 24}, ${first + 48} ; time_bnds = ${first + 9}, ${first + 33},`),
    dump,
  );
  assert.match(dump, /Local time, UTC\+10:00/);
});
