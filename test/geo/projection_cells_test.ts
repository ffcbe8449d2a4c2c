import assert from "node:assert/strict";
import { crsOfEpsg, crsOfWkt } from "../../src/geo/crs/crs.ts";
import { centreX, centreY } from "../../src/geo/geometry.ts";
import { projector } from "../../src/geo/projection/projection.ts";
import { cellProjector } from "../../src/geo/projection/cells.ts";

const WGS84 = crsOfEpsg(4326);
const MOLLWEIDE = crsOfWkt(`PROJCS["w",${WGS84.wkt},PROJECTION["Mollweide"],UNIT["metre",1]]`);

function grid(crs, west, south, cell, columns = 301, rows = 203) {
  return { crs, west, south, cellWidth: cell, cellHeight: cell, columns, rows };
}

const CASES = {
  "fine cells": [grid(crsOfEpsg(32613), 4e5, 43e5, 30), WGS84],
  "a continent": [grid(crsOfEpsg(5070), -24e5, 2e5, 15e3), WGS84],
  "a pole": [grid(crsOfEpsg(3413), -1e6, -7e5, 7e3), WGS84],
  "180°": [grid(crsOfEpsg(3832), 3e6, -2e6, 2e3), WGS84],
  "the edge of the map": [grid(MOLLWEIDE, -19e6, -1e7, 1e5, 380, 200), WGS84],
  "a change of datum shift": [grid(crsOfEpsg(4267), -105.01, 49.04, 1e-4), WGS84],
  "degrees to a cone": [grid(WGS84, -180, -90, 1, 360, 180), crsOfEpsg(2263)],
  "one cell": [grid(crsOfEpsg(27700), 4e5, 3e5, 1e3, 1, 1), WGS84],
  "the same system": [grid(WGS84, 0, 0, 0.1), WGS84],
};

/** The exact images of the cells' centres, each moved by a share of a cell. */
async function exact(geometry, to, east, south) {
  const { columns, rows } = geometry;
  const cells = { length: columns * rows };
  const x = Float64Array.from(cells, (_, i) => centreX(geometry, i % columns + east));
  const y = Float64Array.from(cells, (_, i) => centreY(geometry, Math.floor(i / columns) + south));
  (await projector(geometry.crs, to))(x, y);
  return { x, y };
}

for (const [name, [geometry, to]] of Object.entries(CASES)) {
  Deno.test(`cells are within 0.002 of a cell, in any band: ${name}`, async () => {
    const { columns, rows } = geometry;
    const project = await cellProjector(geometry, to);
    const whole = project(0, rows);
    const truth = await exact(geometry, to, 0, 0);
    const nudged = [await exact(geometry, to, 2e-3, 0), await exact(geometry, to, 0, 2e-3)];
    const gap = (other, i) => Math.hypot(other.x[i] - truth.x[i], other.y[i] - truth.y[i]);
    const wrong = truth.x.findIndex((x, i) =>
      Number.isNaN(x) !== Number.isNaN(whole.x[i]) ||
      nudged.every((other) => gap(whole, i) > gap(other, i))
    );
    assert.equal(wrong, -1);
    assert.ok(truth.x.some(Number.isFinite));
    for (const [first, count] of [[rows - 1, 1], [rows >> 1, rows >> 2], [0, 1]]) {
      const band = project(first, count);
      const cut = (values) => values.slice(first * columns, (first + count) * columns);
      assert.deepEqual(band, { x: cut(whole.x), y: cut(whole.y) });
    }
  });
}
