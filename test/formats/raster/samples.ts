/** Small rasters of each format, by name, and the headers that go beside them. */
import { Buffer } from "node:buffer";
import { createRaster } from "../../../src/formats/raster/create.ts";
import { openRaster } from "../../../src/formats/raster/open.ts";
import { Outputs } from "../../../src/io/output.ts";

const FORMATS = {
  "a.tif": "geotiff",
  "b.tif": "geotiff",
  "c.nc": "netcdf",
  "d.flt": "arc",
  "e.rst": "idrisi",
  "f.asc": "arc",
};

/** Writes a grid of each format that needs no other program, and returns their names. */
export async function writeSamples(folder, columns = 6, rows = 5) {
  const geometry = { columns, rows, west: 10, south: 20, cellWidth: 0.01, cellHeight: 0.01 };
  const cells = Float32Array.from({ length: columns * rows }, (_, i) => 900 * Math.sin(i * i));
  for (const [name, format] of Object.entries(FORMATS)) {
    using outputs = new Outputs();
    const text = name.endsWith("asc") ? "(*(g15.7))" : undefined;
    const spec = { format, geometry, title: "", layers: ["z"], noData: -9999, text };
    const writer = await createRaster(outputs, folder.at(name), {
      ...spec,
      bigTiff: name[0] === "b",
    });
    writer.writeRows([cells]);
    writer.finish();
    await outputs.commit();
  }
  // With no NBITS, only the file's size tells that these are bytes.
  folder.write("g.bil", Buffer.alloc(columns * rows * 4, "abc"));
  const size = [`ncols ${columns}`, `nrows ${rows}`, "nbands 4"];
  folder.write("g.hdr", [...size, "ulxmap 0", "ulymap 9", "xdim 0.01", "ydim 0.01"]);
  return [...Object.keys(FORMATS), "g.bil"];
}

/** The cells at a raster's first and last corners, which are all the cells of a small one. */
export async function cornersOf(name) {
  const raster = await openRaster(/\.bil/.test(name) ? `${name}#2` : name);
  try {
    const { geometry } = raster;
    const columns = Math.min(geometry.columns, 40);
    const rows = Math.min(geometry.rows, 40);
    const last = { column: geometry.columns - columns, row: geometry.rows - rows };
    return [
      await raster.readWindow({ column: 0, row: 0, columns, rows }),
      await raster.readWindow({ ...last, columns, rows }),
    ];
  } finally {
    raster.close();
  }
}
