import assert from "node:assert/strict";
import { chooseBand, dateIn } from "../../../src/formats/raster/read/band_choice.ts";
import { openRaster } from "../../../src/formats/raster/open.ts";
import { Folder, testWith } from "../../support/cli.ts";
import { range } from "../../support/dense.ts";
import { refusal } from "../support.ts";
import { read, translate, words, writeGrid } from "./gdal.ts";

const CELL = { columns: 2, rows: 2, west: 0, south: 0, cell: 1 };

/** A GeoTIFF with these band names, whose cells hold the band's number. */
function writeStack(folder, name, names) {
  writeGrid(folder, "zero.asc", CELL, () => 0);
  const bands = names.map((text, i) =>
    `<VRTRasterBand dataType="Int16" band="${i + 1}"><Description>${text}</Description>
    <ComplexSource><SourceFilename>zero.asc</SourceFilename><ScaleOffset>${i + 1}</ScaleOffset>
    </ComplexSource></VRTRasterBand>`
  );
  const start =
    '<VRTDataset rasterXSize="2" rasterYSize="2"><GeoTransform>0,1,0,2,0,-1</GeoTransform>';
  folder.write("stack.vrt", [start, ...bands, "</VRTDataset>"]);
  translate(folder, `stack.vrt ${name}`);
}

testWith("gdalinfo", "a GeoTIFF's band is chosen by number, name, date or month", async () => {
  using folder = new Folder();
  const band = async (name) => (await read(folder, name)).cells[0];
  const names = ["R&amp;D é", "t_2020-01-30", "X2020.01.31", "20200201", "rain_2021"];
  writeStack(folder, "a#1.tif", names);
  writeStack(folder, "aux.tif", names.map(() => ""));
  const described = names.map((name, i) =>
    `<PAMRasterBand band="${i + 1}"><Description>${name}</Description></PAMRasterBand>`
  );
  folder.write("aux.tif.aux.xml", ["<PAMDataset>", ...described, "</PAMDataset>"]);
  const choices = { "2": 2, "r&d É": 1, "2020-01-30": 2, "2020-01-31": 3, "2020-02": 4, "2021": 5 };
  for (const [text, number] of Object.entries(choices)) {
    assert.equal(await band(`a#1.tif#${text}`), number, text);
    assert.equal(await band(`aux.tif#${text}`), number, text);
  }
  await assert.rejects(band("aux.tif#2020-01"), refusal(/2 match \(2020-01-30, 2020-01-31\)/));
  await assert.rejects(band("aux.tif#6"), refusal(/Cannot find the band "6": it has 5 bands/));
  await assert.rejects(band("none.tif#2"), refusal(/Cannot find the file \S*none\.tif;/));
  writeStack(folder, "year.tif", range(12).map(() => ""));
  assert.equal(await band("year.tif#jul"), 7);
});

Deno.test("a month follows the bands' labels, and their order only if twelve have none", () => {
  const fromJuly = range(12).map((i) => ({
    date: `2020-${`${(i + 6) % 12 + 1}`.padStart(2, "0")}-15`,
  }));
  assert.equal(chooseBand(fromJuly, "jan", "a"), 6);
  assert.equal(chooseBand([{ name: "tmax_Feb" }, { name: "tmax_January" }], "jan", "a"), 1);
  const years = range(12).map((i) => ({ date: `${2000 + i}` }));
  for (const bands of [years, range(13).map(() => ({}))]) {
    assert.throws(() => chooseBand(bands, "jan", "a"), refusal(/Cannot find the band "jan"/));
  }
  const many = range(3000).map((i) => ({ date: `${1000 + i}` }));
  assert.deepEqual(["2020", "date=2020"].map((text) => chooseBand(many, text, "a")), [2019, 1020]);
  assert.deepEqual(
    ["Band 2020", "1991-2020", "wc2.1_30s_01"].map(dateIn),
    range(3).map(() => undefined),
  );
});

testWith(
  "cdo",
  "a thousand bands share one open file, and keep their dates through GDAL",
  async () => {
    using folder = new Folder();
    const series = "-settaxis,2019-01-01,12:00:00,1day -remapnn,r4x3 -seq,1,1000";
    folder.tool("cdo", ...words(`-s -f nc ${series} a.nc`));
    folder.tool("cdo", ...words("-s -f nc4 -z zip copy a.nc b.nc"));
    translate(folder, "a.nc c.tif");
    const handles = () =>
      Deno.build.os === "linux" ? [...Deno.readDirSync("/proc/self/fd")].length : 0;
    for (const name of ["a.nc", "b.nc", "c.tif"]) {
      const before = handles();
      const dates = range(1000).map((i) =>
        new Date(Date.UTC(2019, 0, 1 + i)).toISOString().slice(0, 10)
      );
      const readers = await Promise.all(
        dates.map((date) => openRaster(folder.at(`${name}#${date}`))),
      );
      assert.ok(handles() < before + 10, name);
      for (const [i, reader] of readers.entries()) {
        assert.equal((await reader.readRows(1, 1))[2], i + 1, name);
        reader.close();
        reader.close();
      }
    }
  },
);

Deno.test("a file that has changed is read afresh", async () => {
  using folder = new Folder();
  for (const value of [1, 2, 3]) {
    Deno.utimeSync(writeGrid(folder, "a.asc", CELL, () => value), value, value);
    assert.equal((await read(folder, "a.asc")).cells[0], value);
  }
  const scale = '<PAMRasterBand band="1"><Scale>2</Scale></PAMRasterBand>';
  folder.write("a.asc.aux.xml", `<PAMDataset>${scale}</PAMDataset>`);
  assert.equal((await read(folder, "a.asc")).cells[0], 6);
});
