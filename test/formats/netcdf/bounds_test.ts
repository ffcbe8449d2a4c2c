/** Bands that are found by their time bounds. Each band's cells hold its number. */
import assert from "node:assert/strict";
import { Folder, testWith } from "../../support/cli.ts";
import { read, translate, words } from "../raster/gdal.ts";
import { refusal } from "../support.ts";

const PLACE = "lat = 50, 52; lon = 10, 11;";
const ENDS = { time: [31, 60, 91], bounds: [0, 31, 31, 60, 60, 91] };
const BY_STAMPS = { "2000-02": 1, "2000-03-01": 2, "2000-01": 0 };

function write(folder, kind, axis) {
  const {
    time,
    bounds,
    units = "days since 2000-01-01",
    calendar = "standard",
    link = 'time:bounds = "b"',
    declared = "double b(time, nv)",
  } = axis;
  const cells = time.flatMap((_, i) => Array(4).fill(i + 1));
  folder.write(
    "a.cdl",
    `netcdf a { dimensions: time = unlimited; lat = 2; lon = 2; nv = 2; three = 3;
    variables: double time(time); time:units = "${units}"; time:calendar = "${calendar}"; ${link};
    ${declared}; float lat(lat), lon(lon), v(time, lat, lon);
    lat:units = "degrees_north"; lon:units = "degrees_east";
    data: time = ${time}; b = ${bounds}; ${PLACE} v = ${cells}; }`,
  );
  folder.tool("ncgen", "-k", kind, "-o", "a.nc", "a.cdl");
}

/** 0 is a choice that must find no band. */
async function assertBands(folder, file, wanted, label) {
  for (const [choice, band] of Object.entries(wanted)) {
    const reading = read(folder, `${file}#${choice}`);
    if (band === 0) await assert.rejects(reading, refusal(/Cannot find the band/), choice);
    else assert.equal((await reading).cells[0], band, `${label}: ${choice}`);
  }
}

async function check(cases) {
  using folder = new Folder();
  for (const [label, [axis, wanted]] of Object.entries(cases)) {
    for (const kind of ["classic", "nc4"]) {
      write(folder, kind, axis);
      await assertBands(folder, "a.nc#v", wanted, `${label}, ${kind}`);
    }
  }
}

testWith("ncgen", "a step is found by its bounds, wherever its stamp lies", () => {
  const months = { "2000-01": 1, "2000-02-01": 2, "2000-02-29": 2, mar: 3, apr: 0, "2000-04": 0 };
  const days = { "2000-01-01": 1, "2000-01-02T12": 2, "2000-01-03": 0 };
  const units = "hours since 2000-01-01";
  return check({
    "month's end": [ENDS, months],
    "month's middle": [{ ...ENDS, time: [15.5, 45.5, 75.5] }, months],
    "month's start": [{ ...ENDS, time: [0, 31, 60] }, months],
    "later bound first": [{ ...ENDS, bounds: [31, 0, 60, 31, 91, 60] }, months],
    "begun early": [{ ...ENDS, bounds: [-0.02, 31, 31, 60, 60, 91] }, { ...months, "1999": 0 }],
    "last day as bound": [{ ...ENDS, bounds: [0, 30, 31, 59, 60, 90] }, months],
    "noleap": [
      { calendar: "noleap", time: [31, 59, 90], bounds: [0, 31, 31, 59, 59, 90] },
      { feb: 2, "2000-03-01": 3 },
    ],
    "360_day": [
      { calendar: "360_day", time: [30, 60, 90], bounds: [0, 30, 30, 60, 60, 90] },
      { ...months, "2000-02-30": 2 },
    ],
    "in months": [
      { units: "months since 2000-01-01", time: [1, 2, 3], bounds: [0, 1, 1, 2, 2, 3] },
      months,
    ],
    "own units": [{
      time: [31, 60, 91],
      bounds: ENDS.bounds.map((day) => 24 * day),
      declared: `int b(time, nv); b:units = "${units}"`,
    }, months],
    "falling": [{ time: [60, 31], bounds: [60, 31, 31, 0] }, { jan: 2, feb: 1 }],
    "days": [{ time: [1, 2], bounds: [0, 1, 1, 2] }, days],
    "days east of UTC": [{ units, time: [-1, 23], bounds: [-1, 23, 23, 47] }, days],
    "rain days by their start": [{ units, time: [9, 33], bounds: [9, 33, 33, 57] }, days],
    "rain days by their end": [{ units, time: [9, 33], bounds: [-15, 9, 9, 33] }, days],
    "years": [
      { time: [366, 731], bounds: [0, 366, 366, 731] },
      { "2000": 1, "2001": 2, "2001-06": 2, "2001-13": 0, "2002": 0, jan: 0 },
    ],
    "decades": [
      { time: [3653, 7305], bounds: [0, 3653, 3653, 7305] },
      { "2000": 1, "2009": 1, "2010": 2, "2020": 0 },
    ],
    "seasons": [
      { time: [60, 152], bounds: [-31, 60, 60, 152] },
      { "1999-12": 1, "2000-02": 1, "2000-03": 2, "2000-06": 0 },
    ],
    "six hours": [
      { units, time: [18, 24], bounds: [12, 18, 18, 24] },
      { "2000-01-01T12": 1, "2000-01-01T18": 2, "2000-01-01T23": 2, "2000-01-02": 0 },
    ],
    "centred hours": [
      { units, time: [6, 7], bounds: [5.5, 6.5, 6.5, 7.5] },
      { "2000-01-01T06": 1, "2000-01-01T07": 2 },
    ],
  });
});

testWith("ncgen", "a climatology's step is its part of the year", () => {
  // January, February and December of thirty years.
  const last = 29 * 365;
  const axis = {
    calendar: "noleap",
    link: 'time:climatology = "b"',
    bounds: [0, last + 31, 31, last + 59, 334, last + 365],
  };
  const ends = [last + 31, last + 59, last + 365];
  const middles = [(last + 31) / 2, (last + 90) / 2, (last + 699) / 2];
  const months = { jan: 1, feb: 2, dec: 3, mar: 0, jul: 0 };
  return check({
    "first year": [{ ...axis, time: [15, 45, 349] }, { ...months, "2000-02-15": 2 }],
    "last ends": [{ ...axis, time: ends }, { ...months, "2029-12": 3 }],
    "middle of all the years": [{ ...axis, time: middles }, months],
    "year 1": [{ ...axis, time: [0, 31, 334].map((day) => day - 1999 * 365) }, months],
    "plain bounds": [{ ...axis, time: ends, link: 'time:bounds = "b"' }, months],
  });
});

testWith("ncgen", "bounds that cannot date a step leave it to its stamp", () =>
  check({
    "not named": [{ ...ENDS, link: 'time:axis = "T"' }, BY_STAMPS],
    "absent": [{ ...ENDS, link: 'time:bounds = "gone"' }, BY_STAMPS],
    "one each": [{ ...ENDS, declared: "double b(time)", bounds: [0, 31, 60] }, BY_STAMPS],
    "another dimension": [{ ...ENDS, declared: "double b(three, nv)" }, BY_STAMPS],
    "text": [{ ...ENDS, declared: "char b(time, nv)", bounds: '"ab", "cd", "ef"' }, BY_STAMPS],
    "no width": [{ ...ENDS, bounds: [31, 31, 60, 60, 91, 91] }, BY_STAMPS],
    "unwritten": [{ ...ENDS, bounds: "_, _, 31, NaN, 1e30, 91" }, BY_STAMPS],
    "stale": [{ ...ENDS, bounds: ENDS.bounds.map((day) => day + 900) }, BY_STAMPS],
    "one unwritten": [{ ...ENDS, bounds: "0, 31, 31, 60, _, _" }, { jan: 1, feb: 2, apr: 3 }],
    "totals since one start": [{ ...ENDS, bounds: [0, 31, 0, 60, 0, 91] }, BY_STAMPS],
  }));

testWith("ncgen", "a lone step has bounds too, and a refusal gives the dates", async () => {
  using folder = new Folder();
  folder.write(
    "b.cdl",
    `netcdf b { dimensions: lat = 2; lon = 2; nv = 2;
    variables: double time, b(nv); time:units = "days since 2000-01-01"; time:bounds = "b";
    float lat(lat), lon(lon), v(lat, lon); v:coordinates = "time";
    data: time = 31; b = 0, 31; ${PLACE} v = 1, 1, 1, 1; }`,
  );
  for (const kind of ["classic", "nc4"]) {
    folder.tool("ncgen", "-k", kind, "-o", "b.nc", "b.cdl");
    await assertBands(folder, "b.nc#v", { jan: 1, feb: 0 }, kind);
  }
  write(folder, "classic", ENDS);
  await assert.rejects(read(folder, "a.nc"), refusal(/3 bands, from 2000-01 to 2000-03;/));
});

testWith("gdal_translate", "a GeoTIFF has only the stamps", async () => {
  using folder = new Folder();
  write(folder, "classic", ENDS);
  translate(folder, "a.nc a.tif");
  await assertBands(folder, "a.tif", { ...BY_STAMPS, "2000-02-15": 0 }, "GeoTIFF");
});

testWith("cdo", "CDO's means are found, on either of its axes", async () => {
  using folder = new Folder();
  const days = Array.from({ length: 730 }, (_, day) => day);
  write(folder, "classic", {
    units: "days since 2001-01-01",
    time: days.map((day) => day + 1),
    bounds: days.flatMap((day) => [day, day + 1]),
  });
  // The least of a period's cells is the number of its first day.
  const wanted = {
    monmin: { "2001-01": 1, "2001-02": 32, "2002-12": 700, "2003-01": 0 },
    yearmin: { "2001": 1, "2002": 366, "2003": 0 },
    ymonmin: { jan: 1, feb: 32, dec: 335 },
  };
  // CDO itself groups by the stamps, so they go to noon while it does.
  folder.tool("cdo", ...words("-s settime,12:00:00 -shifttime,-1day a.nc noon.nc"));
  for (const [operator, bands] of Object.entries(wanted)) {
    for (const axis of ["-r", "-a"]) {
      folder.tool("cdo", "-s", axis, operator, "-settbounds,day", "noon.nc", "b.nc");
      await assertBands(folder, "b.nc#v", bands, `${operator} ${axis}`);
    }
  }
  folder.tool("cdo", ...words("-s -a copy a.nc b.nc"));
  await assertBands(folder, "b.nc#v", { "2001-01-01": 1, "2002-12-31": 730 }, "absolute");
});
