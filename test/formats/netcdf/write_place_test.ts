import assert from "node:assert/strict";
import { createSeries } from "../../../src/formats/netcdf/write/series.ts";
import { createNetCdf } from "../../../src/formats/netcdf/write/classic.ts";
import { crsOfEpsg, unknownCrs } from "../../../src/geo/crs/crs.ts";
import { Outputs } from "../../../src/io/output.ts";
import { Folder, testWith } from "../../support/cli.ts";
import { assertClose, range } from "../../support/dense.ts";

const FILES = ["layer.nc", "series.nc"];
const CELLS = Float64Array.from(range(30));
const numbersIn = (text) => text.trim().split(/[\s,]+/).map(Number);
const gridAt = (crs, west, south, cell) => (
  { columns: 6, rows: 5, west, south, cellWidth: cell, cellHeight: cell, crs }
);

/** Writes the same cells in both formats, two rows at a time, and returns the warnings. */
async function writeBoth(folder, geometry) {
  using outputs = new Outputs();
  const spec = { geometry, title: "T", noData: -9999 };
  const layer = await createNetCdf(outputs, folder.at(FILES[0]), { ...spec, layers: ["t"] });
  const series = await createSeries(outputs, folder.at(FILES[1]), {
    ...spec,
    history: "",
    rowsPerBand: 2,
    steps: [{ start: 0, end: 31 }],
    variables: [{ name: "t" }],
  });
  for (const row of [0, 2, 4]) {
    layer.writeRows([CELLS.subarray(6 * row, 6 * row + 12)]);
    series.write(0, 0, row, CELLS.subarray(6 * row, 6 * row + 12));
  }
  const warnings = [...layer.finish(), ...await series.finish()];
  outputs.commit();
  return warnings;
}

function dumped(folder, file, variable) {
  const text = folder.tool("ncdump", "-p", "9,17", "-v", variable, file);
  return numbersIn(/data:[^=]*=([^;]*);/.exec(text)[1]);
}

testWith("gdalinfo", "GDAL finds the true system and place in both formats", async () => {
  using folder = new Folder();
  const systems = [[4267, -100, 40, 1], [2232, 3e6, 1.6e6, 5000], [2222, 7e5, 4e5, 5000]];
  for (const [code, west, south, cell] of systems) {
    await writeBoth(folder, gridAt(crsOfEpsg(code), west, south, cell));
    const expected = folder.tool("gdalsrsinfo", "-o", "proj4", `EPSG:${code}`);
    for (const file of FILES) {
      assert.equal(folder.tool("gdalsrsinfo", "-o", "proj4", file), expected);
      const { geoTransform } = JSON.parse(folder.tool("gdalinfo", "-json", file));
      assertClose(geoTransform, [west, cell, 0, south + 5 * cell, 0, -cell], 1e-6, file);
    }
  }
});

testWith(
  "ncdump",
  "axes have their own unit, and a system that we cannot project is told",
  async () => {
    using folder = new Folder();
    for (const [code, units] of [[32613, "m"], [2232, "US_survey_foot"], [2222, "ft"]]) {
      assert.deepEqual(await writeBoth(folder, gridAt(crsOfEpsg(code), 5e5, 5e5, 100)), []);
      for (const file of FILES) {
        assert.ok(folder.tool("ncdump", "-h", file).includes(`x:units = "${units}"`), units);
      }
    }
    for (const crs of [undefined, unknownCrs("site grid")]) {
      const warnings = await writeBoth(folder, gridAt(crs, 0, 0, 1));
      assert.equal(warnings.filter((text) => text.includes("site grid")).length, crs ? 2 : 0);
      for (const file of FILES) assert.doesNotMatch(folder.tool("ncdump", "-h", file), /lat|"m"/);
    }
  },
);

testWith(
  "cdo",
  "a projected grid has PROJ's longitudes and latitudes, and CDO remaps it",
  async () => {
    using folder = new Folder();
    await writeBoth(folder, gridAt(crsOfEpsg(32613), 4e5, 43e5, 1e4));
    const input = range(30).map((i) =>
      `${405e3 + i % 6 * 1e4} ${4345e3 - Math.floor(i / 6) * 1e4}\n`
    )
      .join("");
    const words = ["-s_srs", "EPSG:32613", "-t_srs", "EPSG:4326", "-output_xy"];
    const pairs = numbersIn(folder.spawn("gdaltransform", words, { input }).out);
    const [lon, lat] = [0, 1].map((k) => range(30).map((i) => pairs[2 * i + k]));
    const between = `-remapbil,lon=${(lon[14] + lon[15]) / 2}_lat=${(lat[14] + lat[15]) / 2}`;
    for (const file of FILES) {
      assertClose(dumped(folder, file, "lon"), lon, 5e-5, file);
      assertClose(dumped(folder, file, "lat"), lat, 5e-5, file);
      assertClose(Number(folder.tool("cdo", "-s", "outputf,%g", between, file)), 14.5, 0.01, file);
    }
  },
);
