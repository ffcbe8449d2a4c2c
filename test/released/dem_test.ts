/** Everything that reads a DEM must take the cell that a place lies in. Here no two are alike. */
import assert from "node:assert/strict";
import { fit, grid, plot, readRaster, save, screen } from "../../src/mod.ts";
import { Folder, testWith } from "../support/cli.ts";
import { assertClose, range, seeded, table } from "../support/dense.ts";
import { Terminal } from "../support/tmux.ts";

const WEST = 10;
const NORTH = 50;
const SIDE = 8;
const METRES_A_ROW = 400;
const METRES_A_COLUMN = 40;
/** The stations leave this many cells free on each side, so that a slip finds other heights. */
const BORDER = 2;
const VALUE_A_METRE = 0.01;
const NOISE = 0.001;
/** A tenth of the difference between neighbouring cells. */
const TOLERANCE = 0.1 * METRES_A_COLUMN * VALUE_A_METRE;
const NO_DATA = -9999;
const LAPSE = { spline: "lon,lat", covariates: "elevation", values: "z" };

const heightOf = (row, column) => 1000 + METRES_A_ROW * row + METRES_A_COLUMN * column;
const HEIGHTS = table(SIDE, SIDE, heightOf);
const valuesAt = (heights) => heights.flat().map((height) => VALUE_A_METRE * height);

/** Rows run from the north, and the raster is `SIDE` degrees wide. */
function writeRaster(folder, name, rows) {
  const cell = SIDE / rows[0].length;
  return folder.write(name, [
    `ncols ${rows[0].length}`,
    `nrows ${rows.length}`,
    `xllcorner ${WEST}`,
    `yllcorner ${NORTH - cell * rows.length}`,
    `cellsize ${cell}`,
    `NODATA_value ${NO_DATA}`,
    ...rows.map((row) => row.join(" ")),
  ]);
}

/** Four to a cell, one towards each corner. Their values follow their elevations alone. */
function makeStations() {
  const { uniform, normal } = seeded(1);
  const places = range(2 * (SIDE - 2 * BORDER)).map((i) => BORDER + 0.25 + i / 2);
  return places.flatMap((down) =>
    places.map((across) => {
      const cell = heightOf(Math.floor(down), Math.floor(across));
      const elevation = cell + 100 * (uniform() - 0.5);
      const z = VALUE_A_METRE * elevation + NOISE * normal();
      const station = `s${down}-${across}`;
      return { station, lon: WEST + across, lat: NORTH - down, elevation, z, cell };
    })
  );
}

/** A map's legend must run from the stations' lowest cell to their highest. */
function assertLegend(text) {
  const classes = [...text.matchAll(/ ([\d.]+) to ([\d.]+)/g)];
  const [low, high] = [classes.at(-1)[1], classes[0][2]];
  const last = SIDE - BORDER - 1;
  const expected = valuesAt([heightOf(BORDER, BORDER), heightOf(last, last)]);
  assertClose([Number(low), Number(high)], expected, TOLERANCE, "legend");
}

Deno.test("a grid takes each cell's own elevation and mask", async () => {
  using folder = new Folder();
  const model = await fit(makeStations(), LAPSE);
  const dem = writeRaster(folder, "dem.asc", HEIGHTS);
  assert.deepEqual([...(await readRaster(dem)).layers.values], HEIGHTS.flat());

  const isHole = (row, column) => row === 2 && column === 5;
  const holed = table(SIDE, SIDE, (row, column) => isHole(row, column) ? NO_DATA : 1);
  const mask = writeRaster(folder, "mask.asc", holed);
  const kept = table(SIDE, SIDE, (row, column) => isHole(row, column) ? NaN : HEIGHTS[row][column]);
  const { layers } = await grid(model, { with: { elevation: dem }, mask });
  assertClose(layers.z, valuesAt(kept), TOLERANCE);
});

Deno.test("a grid of several bands keeps its rows in step, with the DEM and with latitude", async () => {
  using folder = new Folder();
  const side = 500;
  const valueADegree = 100;
  const stations = makeStations().map((row) => ({ ...row, z: row.z + valueADegree * row.lat }));
  const model = await fit(stations, LAPSE);
  const heights = table(side, side, (row, column) => heightOf(row % SIDE, column % SIDE));
  const dem = writeRaster(folder, "dem.asc", heights);
  const expected = table(side, side, (row, column) => {
    const lat = NORTH - (row + 0.5) * SIDE / side;
    return VALUE_A_METRE * heights[row][column] + valueADegree * lat;
  });
  const { layers } = await grid(model, { with: { elevation: dem } });
  assertClose(layers.z, expected.flat(), TOLERANCE);
});

Deno.test("lapgrd takes each cell's own elevation", async () => {
  using folder = new Folder();
  save(await fit(makeStations(), LAPSE), folder.at("a.sur"));
  writeRaster(folder, "dem.asc", HEIGHTS);
  folder.write("grid.cmd", [
    ...["a.sur", "1", "1", "", "1"],
    ...["1", `${WEST} ${WEST + SIDE} 1`],
    ...["2", `${NORTH - SIDE} ${NORTH} 1`],
    ...["0", "2", "dem.asc"],
    ...["2", NO_DATA, "z.asc", "(100f10.3)"],
  ]);
  folder.ok("lapgrd", "grid.cmd");
  assertClose(folder.cells("z.asc"), valuesAt(HEIGHTS), TOLERANCE);
});

Deno.test("screen lists stations outside the range of the cells around their own", async () => {
  using folder = new Folder();
  const stations = makeStations();
  const rowsOut = new Map([[3, 2], [12, -2], [21, 1], [30, -1], [42, 2], [59, -2]]);
  for (const [i, rows] of rowsOut) {
    stations[i].elevation = stations[i].cell + rows * METRES_A_ROW;
  }
  const dem = writeRaster(folder, "dem.asc", HEIGHTS);
  const { terrainConflicts } = await screen(await fit(stations, LAPSE), { dem });
  const found = terrainConflicts.map(({ label, terrain }) => [label, terrain]);
  const expected = stations
    .filter((_, i) => Math.abs(rowsOut.get(i)) > 1)
    .map(({ station, cell }) => [station, cell]);
  assert.deepEqual(found.sort(), expected.sort());
});

Deno.test("a plotted map shows the cells under the stations", async () => {
  using folder = new Folder();
  const model = await fit(makeStations(), LAPSE);
  const dem = writeRaster(folder, "dem.asc", HEIGHTS);
  const { text } = await plot(model, "map", { dem, ascii: true });
  assertLegend(text);
});

testWith("tmux", "the UI's map shows the cells under the stations", async () => {
  using folder = new Folder();
  save(await fit(makeStations(), LAPSE), folder.at("a.model"));
  writeRaster(folder, "cells.asc", HEIGHTS);
  using ui = new Terminal({ cwd: folder.path, env: { NO_COLOR: "1" } });
  ui.start("inspect", "--ascii", "a.model");
  await ui.waitFor("Nearest");
  ui.press("4");
  await ui.waitFor("held at");
  ui.press("d", "cells.asc", "Enter");
  assertLegend(await ui.waitFor("from cells.asc"));
});
