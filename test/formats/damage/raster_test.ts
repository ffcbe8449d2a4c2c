import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { Folder, testWith } from "../../support/cli.ts";
import { cornersOf, writeSamples } from "../raster/samples.ts";
import { refusal } from "../support.ts";
import { damage } from "./damage.ts";

const TILES = "-co TILED=YES -co BLOCKXSIZE=16 -co BLOCKYSIZE=16";
const TIFFS = [
  "-ot Int16 -co ENDIANNESS=BIG -co COMPRESS=LZW -co PREDICTOR=2 -a_srs EPSG:32613",
  `-co COMPRESS=ZSTD -co PREDICTOR=3 ${TILES} -a_srs EPSG:4326`,
  "-co COMPRESS=PACKBITS --config GDAL_TIFF_INTERNAL_MASK YES -mask mask,1",
  "-co COMPRESS=LERC",
  "-ot UInt16 -a_nodata 0 -co NBITS=11",
];

const SERIES = `netcdf series {
  dimensions: time = UNLIMITED; lat = 2; lon = 3;
  variables:
    int time(time); time:units = "days since 2020-01-01";
    float lat(lat); lat:units = "degrees_north";
    double lon(lon); lon:units = "degrees_east";
    short rain(time, lat, lon); rain:scale_factor = 0.5; rain:_FillValue = -1s;
  data: time = 0, 1; lat = 5, 6; lon = 1, 2, 3; rain = 1, 2, 3, 4, 5, _, 7, 8, 9, 10, 11, 12;
}`;

Deno.test("damaged rasters and their headers are refused or read", async (test) => {
  using folder = new Folder();
  const names = await writeSamples(folder);
  const headers = [["d.hdr", "d.flt"], ["e.rdc", "e.rst"], ["g.hdr", "g.bil"]];
  for (const [damaged, name = damaged] of [...names.map((name) => [name]), ...headers]) {
    const runs = /tif|nc/.test(name) ? 200 : 40;
    await test.step(
      damaged,
      () => damage(folder.at(damaged), () => cornersOf(folder.at(name)), { runs }),
    );
  }
});

Deno.test("a damaged gzipped raster is refused, or gives the same cells", async () => {
  using folder = new Folder();
  await writeSamples(folder);
  const path = folder.write("a.tif.gz", gzipSync(folder.bytes("a.tif")));
  await damage(path, () => cornersOf(path), { runs: 40, check: assert.deepEqual });
});

testWith(
  "gdal_translate",
  "damaged TIFFs of each compression are refused or read",
  async (test) => {
    using folder = new Folder();
    await writeSamples(folder);
    for (const options of TIFFS) {
      folder.tool("gdal_translate", ...options.split(" "), "a.tif", "other.tif");
      const path = folder.at("other.tif");
      await test.step(options, () => damage(path, () => cornersOf(path), { runs: 150 }));
    }
  },
);

for (const kind of ["nc3", "nc5", "nc4"]) {
  testWith("ncgen", `a damaged NetCDF series (${kind}) is refused or read`, async () => {
    using folder = new Folder();
    folder.tool("ncgen", "-k", kind, "-o", "a.nc", folder.write("a.cdl", SERIES));
    await damage(folder.at("a.nc"), () => cornersOf(folder.at("a.nc#rain#2")), { runs: 150 });
  });
}

testWith("ncgen", "a NetCDF-4 heap on which the library would loop is refused", async () => {
  using folder = new Folder();
  folder.tool("ncgen", "-k", "nc4", "-o", "a.nc", folder.write("a.cdl", SERIES));
  const bytes = folder.bytes("a.nc");
  const firstObject = bytes.indexOf("GCOL") + 16;
  folder.write("a.nc", bytes.fill(0, firstObject, firstObject + 16));
  await assert.rejects(cornersOf(folder.at("a.nc#rain#2")), refusal(/NetCDF-4.*damaged/));
});
