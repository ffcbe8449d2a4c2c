import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { readAsRows } from "../../../src/read/mod.ts";
import { Folder, testWith } from "../../support/cli.ts";
import { refusal } from "../support.ts";
import { assertSurvives, damaged, read } from "./support.ts";

const HEADER = "station,lon,lat,elevation,date,rain";
const ROWS = [
  "007,7.1,46.5,1580,2020-01-01,0.1",
  "007,7.1,46.5,1580,2020-01-02,25.3",
  "Köln,8,47,410,2020-01-02,4",
];
const PLACES = `char name(s, n); name:cf_role = "timeseries_id";
  float a(s); a:units = "degrees_east"; float b(s); b:standard_name = "latitude";
  float c(s); c:standard_name = "surface_altitude"; c:units = "km";`;
const PLACED = 'name = "007", "Köln"; a = 7.1, 8; b = 46.5, 47; c = 1.58, 0.41;';
const DAYS = 'time:units = "days since 2020-01-01";';
const RAIN = 'rain:units = "mm"; rain:_FillValue = -9.f;';

/** Dimensions, variables and data beside the stations' own. */
const FORMS = {
  orthogonal: [
    "time = 2",
    `int time(time); ${DAYS} float rain(s, time); ${RAIN}`,
    "time = 0, 1; rain = 0.1, 25.3, _, 4;",
  ],
  "time first": [
    "time = UNLIMITED",
    `int time(time); ${DAYS} float rain(time, s); ${RAIN}`,
    "time = 0, 1; rain = 0.1, _, 25.3, 4;",
  ],
  incomplete: [
    "o = 2",
    `double time(s, o); ${DAYS} float rain(s, o); ${RAIN}`,
    "time = 0.3, 1.3, 1.4, _; rain = 0.1, 25.3, 4, _;",
  ],
  "incomplete, stations last": [
    "o = 2",
    `int time(o, s); ${DAYS} float rain(o, s); ${RAIN}`,
    "time = 0, 1, 1, _; rain = 0.1, 4, 25.3, _;",
  ],
  contiguous: [
    "o = 4",
    `int k(s); k:sample_dimension = "o"; int time(o); ${DAYS} float rain(o); ${RAIN}`,
    "k = 2, 1; time = 0, 1, 1, _; rain = 0.1, 25.3, 4, _;",
  ],
  indexed: [
    "o = UNLIMITED",
    `int k(o); k:instance_dimension = "s"; int time(o); ${DAYS} float rain(o); ${RAIN}`,
    "k = 0, 1, 0; time = 0, 1, 1; rain = 0.1, 4, 25.3;",
  ],
};

function generate(folder, [dimensions, variables, data], kind = "nc3", name = "a.nc") {
  folder.write(
    "a.cdl",
    `netcdf a { dimensions: ${dimensions}; variables: ${variables} data: ${data} }`,
  );
  folder.tool("ncgen", "-k", kind, "-o", name, "a.cdl");
  return folder.at(name);
}

const placed = (
  [dimensions, variables, data],
) => [`s = 2, n = 6, ${dimensions}`, PLACES + variables, PLACED + data];

/** One station, whose `v` has some attributes, at some times that may have bounds. */
function lone({ units, times, bounds, more = "", values = times.map((_, t) => t + 1), data = "" }) {
  const bounded = bounds ? 'time:bounds = "ends"; double ends(time, two);' : "";
  return [
    `time = ${times.length}, two = 2`,
    `float lon; float lat; double time(time); time:units = "${units}"; ${bounded} short v(time); ${more}`,
    `lon = 7; lat = 46; time = ${times}; v = ${values}; ${
      bounds ? `ends = ${bounds};` : ""
    } ${data}`,
  ];
}

async function datesOf(folder, sample) {
  const { table } = await read(generate(folder, lone(sample)));
  return table.text(table.column("date")).join(" ");
}

testWith("ncgen", "each of CF's forms of time series gives the same table", async () => {
  using folder = new Folder();
  for (const [form, parts] of Object.entries(FORMS)) {
    for (const kind of ["nc3", "nc4"]) {
      const { header, rows, said, table } = await read(generate(folder, placed(parts), kind));
      assert.equal(header, HEADER, `${form}, ${kind}`);
      assert.deepEqual(rows.sort(), ROWS, `${form}, ${kind}`);
      assert.match(said, /^Read \S+ as NetCDF of stations.*: rain \(mm\)\.$/);
      const { label, time, values, units } = table.known;
      assert.deepEqual([label, time, values, units], ["station", ["date"], ["rain"], {
        rain: "mm",
      }]);
    }
  }
  const packed = folder.write("b.nc.gz", gzipSync(folder.bytes("a.nc")));
  assert.deepEqual((await read(packed)).rows.sort(), ROWS);
});

testWith("ncgen", "values are unpacked, and a lone station is named by its file", async () => {
  using folder = new Folder();
  const more = `v:scale_factor = 0.1f; v:add_offset = 273.15f; v:missing_value = 99s; v:units = "1";
    v:valid_range = -500s, 500s; v:cell_methods = "area: mean time: maximum (interval: 1 hr)";
    v:ancillary_variables = "q"; byte q(time); q:flag_values = 0b, 1b; char mark(time);
    float height; height:standard_name = "height";`;
  const sample = { units: "days since 2020-02-28", times: [0, 1, 2, 3], values: [-31, 99, 501, 7] };
  const data = 'q = 0, 0, 0, 1; height = 2; mark = "abcd";';
  const { header, rows, table, said } = await read(
    generate(folder, lone({ ...sample, more, data })),
  );
  assert.equal(header, "station,lon,lat,date,v,q,mark");
  assert.deepEqual(rows, ["a,7,46,2020-02-28,270.05,0,a", "a,7,46,2020-03-02,273.85,1,d"]);
  assert.deepEqual(table.known.units, {});
  assert.deepEqual(table.known.measures, { v: { measure: { statistic: "maximum" } } });
  assert.match(said, /flags \(q\) were not applied[^]*height above the ground/);
});

testWith("ncgen", "bounds, calendars and zones decide the dates", async () => {
  using folder = new Folder();
  const units = "days since 2020-01-01";
  const cases = [
    [{ units, times: [1, 2], bounds: [0, 1, 1, 2] }, "2020-01-01 2020-01-02"],
    [{ units, times: [31, 60], bounds: [0, 31, 31, 60] }, "2020-01 2020-02"],
    [{ units, times: [366], bounds: [0, 366] }, "2020"],
    [{ units, times: [5, 15], bounds: [0, 10, 10, 20] }, "2020-01-01 2020-01-11"],
    [{ units, times: [40, 41], bounds: [10, 40, 11, 41] }, "2020-02-10 2020-02-11"],
    [{ units, times: [58, 59], more: 'time:calendar = "noleap";' }, "2020-02-28 2020-03-01"],
    [{ units: `${units} 00:00:00 +10:00`, times: [0, 1] }, "2020-01-01 2020-01-02"],
    [
      { units: `${units} 00:00 +10:00`, times: [0, 0.0416666] },
      "2019-12-31T14:00Z 2019-12-31T15:00Z",
    ],
  ];
  for (const [sample, dates] of cases) assert.equal(await datesOf(folder, sample), dates);
  const late = await read(generate(folder, lone({ units: `${units} 23:00`, times: [0, 1] })));
  assert.match(late.table.warnings[0], /all 23:00.*local midnight/);
});

testWith(
  "ncgen",
  "an hour's total is dated by its end, and a reading by its own time",
  async () => {
    using folder = new Folder();
    const hours = { units: "hours since 2020-01-01", times: [22, 23], bounds: [22, 23, 23, 24] };
    const sum = 'v:cell_methods = "time: sum";';
    assert.equal(
      await datesOf(folder, { ...hours, more: sum }),
      "2020-01-01T23:00Z 2020-01-02T00:00Z",
    );
    const both = lone({ ...hours, more: `${sum} float t(time);`, data: "t = 8, 9;" });
    const { rows, table } = await read(generate(folder, both));
    assert.equal(table.known.measures.v.measure.statistic, "total");
    assert.deepEqual(rows, [
      "a,7,46,2020-01-01T22:00Z,,8",
      "a,7,46,2020-01-01T23:00Z,1,9",
      "a,7,46,2020-01-02T00:00Z,2,",
    ]);
  },
);

testWith("ncgen", "what cannot be read as stations is refused, with the cause", async () => {
  using folder = new Folder();
  const units = "days since 2020-01-01";
  const [dimensions, variables, data] = placed(FORMS.contiguous);
  const faults = [
    [
      ["lon = 2, lat = 2", "float lon(lon); float lat(lat); float z(lat, lon);", "lon = 1, 2;"],
      /a grid, of lon by lat/,
    ],
    [
      ["i = 2, j = 2", "float lon(j, i); float lat(j, i); float z(j, i);", "z = 1, 2, 3, 4;"],
      /a grid/,
    ],
    [["i = 2", "float z(i);", "z = 1, 2;"], /none of its variables \(z\) is a longitude/],
    [[dimensions, variables, data.replace("k = 2, 1", "k = 2, 3")], /by "k": its item 2 is 3/],
    [placed(["m = 12", "float t(s, m);", ""]), /t\(s, m\), but no times/],
    [
      placed(["time = 2, z = 2", `int time(time); ${DAYS} float t(s, time, z);`, ""]),
      /take one level/,
    ],
    [
      lone({ units, times: [59], more: 'time:calendar = "360_day";' }),
      /2020-02-30, which is no real date/,
    ],
    [lone({ units, times: [1], more: 'time:calendar = "lunar";' }), /no calendar "lunar"/],
    [lone({ units: "moons since 2020-01-01", times: [1] }), /its units are "moons/],
  ];
  for (const [parts, pattern] of faults) {
    await assert.rejects(read(generate(folder, parts)), refusal(pattern));
  }
});

testWith("ncgen", "a folder may have a file for each station, in one unit", async () => {
  using folder = new Folder();
  const inUnit = (unit) =>
    lone({ units: "days since 2020-01-01", times: [0], more: `v:units = "${unit}";` });
  folder.write("in/readme.txt", "");
  for (const name of ["p", "q", "r"]) generate(folder, inUnit("K"), "nc3", `in/${name}.nc`);
  const { rows, notices } = await readAsRows(folder.at("in"), {});
  assert.deepEqual([...rows()].map(([station]) => station), ["p", "q", "r"]);
  assert.equal(notices.length, 1);
  generate(folder, inUnit("degC"), "nc3", "in/s.nc");
  await assert.rejects(read(folder.at("in")), refusal(/"v" is in "degC" here, and in "K" there/));
});

testWith("ncgen", "damaged NetCDF of stations gives a table or our own error", async () => {
  using folder = new Folder();
  const hours = lone({ units: "hours since 2020-01-01", times: [1, 2], bounds: [0, 1, 1, 2] });
  const samples = [FORMS["time first"], FORMS.contiguous, FORMS.indexed].map(placed);
  for (const parts of [...samples, hours]) {
    generate(folder, parts);
    await assertSurvives(
      damaged(folder.bytes("a.nc")),
      (bytes) => read(folder.write("b.nc", bytes)),
    );
  }
});
