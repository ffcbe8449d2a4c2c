/** What a NetCDF file says of its values and its time, as other programs read it. */
import assert from "node:assert/strict";
import { fit, saveGrid } from "../../src/mod.ts";
import { refusal } from "../formats/support.ts";
import { Folder, testWith } from "../support/cli.ts";
import { assertClose, range } from "../support/dense.ts";
import { daysFrom, monthsFrom, scatter, seriesOf } from "../support/networks.ts";

const SITES = scatter(12, 1);
const CELLS = { extent: "10,45,14,48", cell: 1 };

/** Each date is a plane whose mean over the cells is 10 more than its number. */
function fitDates(dates, values, options, isReported = () => true) {
  const rows = seriesOf(SITES, dates, ({ lon }, d) => isReported(d) && { [values]: d + lon - 2 });
  return fit(rows, { spline: "lon,lat", values, time: "date", smoothing: "rho=1", ...options });
}

async function gridded(model, options) {
  const folder = new Folder();
  await saveGrid(await model, { ...CELLS, output: folder.at("t.nc"), ...options });
  return folder;
}

const cdo = (folder, ...words) => folder.tool("cdo", "-s", ...words, "t.nc").trim().split(/\s+/);
const meansIn = (folder) => cdo(folder, "outputf,%g", "-fldmean").map(Number);

/** By `variable:attribute`. */
function attributesIn(folder) {
  const found = folder.tool("ncdump", "-h", "t.nc").matchAll(/(\w+:\w+) = "(.*)" ;/g);
  return Object.fromEntries([...found].map(([, name, text]) => [name, text]));
}

function boundsIn(folder, variable) {
  const dump = folder.tool("ncdump", "-v", variable, "t.nc");
  const days = dump.slice(dump.lastIndexOf(`${variable} =`)).match(/-?\d+/g);
  return days.map((day) => new Date(day * 864e5).toISOString().slice(0, 10));
}

testWith("ncdump", "a month's bounds run from its first day to the next month's", async () => {
  const edges = ["2004-01-01", "2004-02-01", "2004-03-01", "2004-04-01"];
  const models = [
    fitDates(monthsFrom(2004, 3), "tmax"),
    fitDates(["2004-01-31", "2004-02-29", "2004-03-31"], "tmax"),
    fitDates(daysFrom(2004, 91), "tmax", { aggregate: "monthly" }),
  ];
  for (const model of models) {
    using folder = await gridded(model);
    const bounds = boundsIn(folder, attributesIn(folder)["time:bounds"]);
    assert.deepEqual(bounds, range(3).flatMap((m) => edges.slice(m, m + 2)));
  }
});

testWith(
  "ncdump",
  "a month's total and its mean are told apart, and errors are tied to them",
  async () => {
    const amount = "lwe_thickness_of_precipitation_amount";
    for (const [sum, method, name] of [[true, "sum", amount], [false, "mean", undefined]]) {
      const model = fitDates(daysFrom(2004, 60), "prcp", {
        aggregate: "monthly",
        units: "mm",
        sum,
      });
      using folder = await gridded(model, { errors: "model" });
      const attributes = attributesIn(folder);
      assert.equal(attributes["prcp:cell_methods"], `time: ${method}`);
      assert.equal(attributes["prcp:ancillary_variables"], "prcp_se");
      assert.equal(attributes["prcp:standard_name"], name);
      assert.equal(attributes["prcp_se:standard_name"], name && `${name} standard_error`);
    }
  },
);

testWith(
  "ncdump",
  "a standard name and a method are written only where they are sure",
  async () => {
    const cases = [
      [daysFrom(2004, 3), "tmax", "degC", "air_temperature", "time: maximum"],
      [monthsFrom(2004, 3), "tmax", "degC", "air_temperature", undefined],
      [daysFrom(2004, 3), "tmax", undefined, undefined, "time: maximum"],
      [daysFrom(2004, 3), "soil_temp", "degC", undefined, undefined],
    ];
    for (const [dates, values, units, ...expected] of cases) {
      using folder = await gridded(fitDates(dates, values, { units }));
      const attributes = attributesIn(folder);
      const found = ["standard_name", "cell_methods"].map((name) =>
        attributes[`${values}:${name}`]
      );
      assert.deepEqual(found, expected, `${values} in ${units} from ${dates[0]}`);
      assert.equal(attributes[`${values}:ancillary_variables`], undefined);
    }
  },
);

testWith("cdo", "a date with no rows is an empty step", async () => {
  for (const dates of [daysFrom(2004, 5), monthsFrom(2004, 5)]) {
    using folder = await gridded(fitDates(dates, "tmax", {}, (d) => d !== 2));
    assert.deepEqual(cdo(folder, "showdate").map((day) => day.slice(0, dates[0].length)), dates);
    assertClose(meansIn(folder), [10, 11, -9999, 13, 14], 1e-4);
  }
});

testWith("cdo", "reversed surfaces are written on their own dates", async () => {
  const { job } = await fitDates(daysFrom(2004, 3), "tmax");
  using folder = await gridded(fit({ ...job, surfaces: job.surfaces.toReversed() }));
  assert.deepEqual(cdo(folder, "showdate"), daysFrom(2004, 3));
  assertClose(meansIn(folder), [10, 11, 12], 1e-4);
});

const fitNormals = () => fitDates(monthsFrom(2001, 36), "tmean", { aggregate: "normals" });

testWith("cdo", "CDO sees twelve steps in a climatology", async () => {
  using folder = await gridded(fitNormals(), { climatology: true });
  assert.deepEqual(cdo(folder, "showname"), ["tmean"]);
  assert.deepEqual(cdo(folder, "showmon").map(Number), range(12).map((m) => m + 1));
  assertClose(meansIn(folder), range(12).map((m) => 10 + m + 12), 1e-4);
});

testWith("ncdump", "a climatology's bounds span its years, which the user may give", async () => {
  for (const [climatology, first, last] of [[true, 2001, 2003], ["1961:1990", 1961, 1990]]) {
    using folder = await gridded(fitNormals(), { climatology });
    const attributes = attributesIn(folder);
    assert.equal(attributes["tmean:cell_methods"], "time: mean within years time: mean over years");
    assert.equal(attributes["time:bounds"], undefined);
    const bounds = boundsIn(folder, attributes["time:climatology"]);
    assert.deepEqual(bounds.slice(0, 2), [`${first}-01-01`, `${last}-02-01`]);
    assert.deepEqual(bounds.slice(22), [`${first}-12-01`, `${last + 1}-01-01`]);
  }
});

Deno.test("--climatology needs normals, and a period", async () => {
  using folder = new Folder();
  const asked = { ...CELLS, output: folder.at("t.nc"), climatology: true };
  const series = await fitDates(monthsFrom(2004, 3), "tmax");
  await assert.rejects(saveGrid(series, asked), refusal(/is no month's normal/));
  const rows = SITES.map((site) => ({ ...site, jan: site.lon, feb: site.lat }));
  const wide = await fit(rows, { spline: "lon,lat", values: "jan,feb", smoothing: "rho=1" });
  await assert.rejects(saveGrid(wide, asked), refusal(/does not know its normals' period/));
  const backwards = { ...asked, climatology: "1990:1961" };
  await assert.rejects(saveGrid(wide, backwards), refusal(/first and last year/));
  assert.deepEqual(folder.list(), []);
});
