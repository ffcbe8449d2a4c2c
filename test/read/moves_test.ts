/** Reading stations that move or share a label, and the flags on them. */
import assert from "node:assert/strict";
import { formatFlagFile } from "../../src/formats/stored/flag_file.ts";
import { refusal } from "../formats/support.ts";
import { range, sum } from "../support/dense.ts";
import { daysFrom, monthsFrom, scatter, seriesOf, toCsv, yearsFrom } from "../support/networks.ts";
import { jobFrom } from "../support/tables.ts";

const SITES = scatter(12, 1).map((site, i) => ({ ...site, station: `S${i}` }));
const YEARS = yearsFrom(2001, 4);
const SERIES = { values: "tmax", time: "date" };

/** S0 moves after two years. */
const MOVING = seriesOf(SITES, YEARS, (site, d, i) => ({
  lon: site.lon + (i === 0 && d >= 2 ? 0.01 : 0),
  tmax: i + d,
}));
const ORDERS = [MOVING, MOVING.toReversed()];

const read = (rows, options, files) =>
  jobFrom({ "t.csv": toCsv(rows), ...files }, { ...SERIES, ...options });

const readFlagged = (rows, lines) => read(rows, { flags: "t.flg" }, { "t.flg": lines });

const flaggedIn = ({ stations: { ids, surfaces } }) =>
  surfaces.flatMap(({ name, values, flags }) =>
    ids.flatMap((id, site) => flags?.[site] && !isNaN(values[site]) ? `${id} ${name}` : [])
  );

/** A label's values on one surface, each with its longitude. */
const valuesOf = ({ stations: { ids, surfaces, columns } }, label, s) =>
  ids.flatMap((id, site) =>
    id === label && !isNaN(surfaces[s].values[site])
      ? [[columns[0][site], surfaces[s].values[site]]]
      : []
  );

Deno.test("one label at two places on one date draws a warning, and a move only a note", async () => {
  const namesake = { ...MOVING[5], lon: MOVING[5].lon + 1 };
  const { said, stations } = await read([...MOVING, namesake]);
  assert.match(said, /different places at the same time: S5 \(line 7 at .*; line 50 at /);
  assert.match(said, /1 station has moved: S0\./);
  assert.equal(new Set(stations.stationOf).size, SITES.length + 1);
  assert.doesNotMatch((await read(MOVING)).said, /same time/);
});

Deno.test("a month's total runs across a small move, at the site that saw most of it", async () => {
  const rows = seriesOf(SITES, daysFrom(2021, 31), (site, d, i) => ({
    lon: site.lon + (d < 10 ? 0 : [0.01, 1][i] ?? 0),
    prcp: d + i,
  }));
  for (const ordered of [rows, rows.toReversed()]) {
    const job = await read(ordered, { values: "prcp", aggregate: "monthly", sum: true });
    assert.deepEqual(valuesOf(job, "S0", 0), [[SITES[0].lon + 0.01, sum(range(31))]]);
    assert.deepEqual(valuesOf(job, "S1", 0), [], "neither place has the whole month");
  }
});

Deno.test("--aggregate normals gives one normal across a small move, and two across a large", async () => {
  const rows = seriesOf(SITES, monthsFrom(2001, 36), (site, d, i) => ({
    lon: site.lon + (d < 12 ? 0 : [0.01, 1][i] ?? 0),
    tmax: d,
  }));
  for (const ordered of [rows, rows.toReversed()]) {
    const job = await read(ordered, { aggregate: "normals" });
    assert.deepEqual(valuesOf(job, "S0", 2), [[SITES[0].lon + 0.01, (2 + 14 + 26) / 3]]);
    assert.deepEqual(
      valuesOf(job, "S1", 2).toSorted(([a], [b]) => a - b),
      [[SITES[1].lon, 2], [SITES[1].lon + 1, (14 + 26) / 2]],
    );
  }
});

Deno.test("a flag file has one line a station, which serves in either order of rows", async () => {
  for (const rows of ORDERS) {
    const job = await readFlagged(rows, ["S0 1 0 0 1"]);
    assert.deepEqual(flaggedIn(job), ["S0 2001", "S0 2004"]);
    assert.doesNotMatch(job.said, /have the label/);
    const { stations } = job;
    const observed = stations.surfaces.map(({ flags, values }) =>
      flags.map((flag, site) => isNaN(values[site]) ? 0 : flag)
    );
    assert.equal(formatFlagFile(stations, observed), "S0 1 0 0 1\n");
  }
});

Deno.test("release 1.1's flag files, of a line a site, serve in either order of rows", async () => {
  const files = [
    [["S0 0 1 0 0", "S3 1 0 0 0", "S0 0 0 1 0"], ["S3 2001", "S0 2002", "S0 2003"]],
    [["S0 0 0 0 0", "S0 0 0 0 1"], ["S0 2004"]],
  ];
  for (const rows of ORDERS) {
    for (const [lines, expected] of files) {
      assert.deepEqual(flaggedIn(await readFlagged(rows, lines)), expected);
    }
  }
});

Deno.test("an old line that flags one whole site leaves the station's other site alone", async () => {
  const job = await readFlagged(MOVING, ["S0 1 1 1 1", "S0 0 0 0 0"]);
  assert.deepEqual(flaggedIn(job), ["S0 2001", "S0 2002"]);
});

Deno.test("--leave-out flags a whole station or one value, and adds to a flag file", async () => {
  for (const rows of ORDERS) {
    const whole = await read(rows, { leaveOut: ["S0"] });
    assert.deepEqual(flaggedIn(whole), YEARS.map((year) => `S0 ${year}`));
    const both = await read(rows, { leaveOut: ["S0=2003"], flags: "t.flg" }, {
      "t.flg": ["S2 1 0 0 0"],
    });
    assert.deepEqual(flaggedIn(both), ["S2 2001", "S0 2003"]);
  }
  await assert.rejects(read(MOVING, { leaveOut: ["S99"] }), refusal(/no station has that label/));
  await assert.rejects(read(MOVING, { leaveOut: ["S0=1999"] }), refusal(/no surface .1999/));
});

Deno.test("--auto finds the dates of a short series in which stations move", async () => {
  const rows = MOVING.filter(({ date }) => date === "2002" || date === "2003");
  const { names } = await jobFrom({ "t.csv": toCsv(rows) }, { auto: true, values: "tmax" });
  assert.deepEqual(names, ["2002", "2003"]);
});
