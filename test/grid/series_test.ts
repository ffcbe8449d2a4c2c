/** A model with a time axis, from the command line to what other programs read. */
import assert from "node:assert/strict";
import { FakeSlurm } from "../cluster/fake_slurm.ts";
import { Folder, testWith } from "../support/cli.ts";
import { assertClose, range } from "../support/dense.ts";
import { asciiGrid, scatter, toCsv } from "../support/networks.ts";

const DATES = ["2019-12-30", "2019-12-31", "2020-01-01", "2020-01-02"];
const CELLS = ["--extent", "10,45,14,48", "--cell", "0.5"];
const SERIES = ["-s", "lon,lat", "-v", "tmax", "--time", "date", "--smoothing", "rho=1"];

/** Each date is a plane whose mean over the cells is its number. The second is too thin to fit. */
function withSeries() {
  const folder = new Folder();
  const rows = scatter(30, 1).flatMap((site, i) =>
    DATES.flatMap((date, d) => d === 1 && i > 1 ? [] : [{ ...site, date, tmax: d + site.lon - 12 }])
  );
  folder.write("t.csv", toCsv(rows));
  folder.ok("fit", "t.csv", ...SERIES, "--units", "degC", "-o", "t.model");
  return folder;
}

const cdo = (folder, ...words) => folder.tool("cdo", "-s", ...words).trim().split(/\s+/);

testWith("cdo", "CDO finds the dates, the unit and the values, and none on a skipped date", () => {
  using folder = withSeries();
  folder.write("t.nc.aux.xml", "stale");
  folder.ok("grid", "t.model", ...CELLS, "--errors", "model", "-o", "t.nc");
  assert.deepEqual(cdo(folder, "showdate", "t.nc"), DATES);
  assert.deepEqual(cdo(folder, "showname", "t.nc"), ["tmax", "tmax_se"]);
  assert.deepEqual(cdo(folder, "showunit", "t.nc"), ["degC", "degC"]);
  const means = cdo(folder, "outputf,%g", "-fldmean", "-selname,tmax", "t.nc").map(Number);
  assertClose(means, [0, -9999, 2, 3], 1e-4);
  assert.ok(!folder.has("t.nc.aux.xml"));
});

testWith("cdo", "{year} makes a file a year, here and on Slurm", () => {
  using folder = withSeries();
  using slurm = new FakeSlurm();
  folder.ok("grid", "t.model", ...CELLS, "-o", "here_{year}.nc");
  assert.deepEqual(cdo(folder, "showdate", "here_2020.nc"), DATES.slice(2));

  const submit = (name) => ["grid", "t.model", ...CELLS, "--slurm", "-o", name];
  folder.refuses(submit("t.nc"), /t_\{year\}\.nc/, slurm);
  assert.match(folder.run(submit("t_{year}.nc"), slurm).out, /2 of 2 years/);
  assert.equal(slurm.calls("sbatch").length, 1, "there is no merge");
  const parts = folder.list().find((name) => name.endsWith(".parts"));
  folder.ok("task", "year", parts, "2020");
  assert.deepEqual(cdo(folder, "diffn", "here_2020.nc", "t_2020.nc"), [""]);
  assert.match(folder.run(submit("t_{year}.nc"), slurm).out, /1 of 2 years/);
});

Deno.test("{} gives each date its own raster, in fit and predict", () => {
  using folder = new Folder();
  const cloud = (d) => (lon, lat) => (lon - 9) * (lat - 44) * (d + 1);
  DATES.forEach((date, d) =>
    folder.write(`${date}.asc`, asciiGrid([9, 44, 0.5, 12, 10], cloud(d)))
  );
  const rows = scatter(30, 1).flatMap((site) =>
    DATES.map((date, d) => ({ ...site, date, tmax: 2 * cloud(d)(site.lon, site.lat) }))
  );
  folder.write("t.csv", toCsv(rows));
  const own = ["--surface-covariates", "cloud", "--with", "cloud={}.asc"];
  folder.ok("fit", "t.csv", ...SERIES, ...own, "-o", "t.model");
  folder.write("site.csv", ["lon,lat", "11,46"]);
  folder.ok("predict", "t.model", "site.csv", "-o", "out.csv");
  const values = folder.rows("out.csv").slice(1).map((row) => row.at(-1));
  assertClose(values, range(4).map((d) => 2 * cloud(d)(11, 46)), 1e-3);
});
