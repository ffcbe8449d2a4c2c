import assert from "node:assert/strict";
import { fit, grid, predict } from "../../src/mod.ts";
import { assertClose } from "../support/dense.ts";
import { normals, scatter } from "../support/networks.ts";

Deno.test("a row's own jan is kept as jan_observed, however often it is predicted", async () => {
  const rows = scatter(20, 1).map((site) => ({ ...site, jan: 2 * site.lon }));
  const model = await fit(rows, { spline: "lon,lat", values: "jan", smoothing: "rho=1" });
  const sites = [{ lon: 11, lat: 46, jan: -3 }, { lon: 12, lat: 46, jan: 0 }];
  const once = await predict(model, sites);
  for (const found of [once, await predict(model, once)]) {
    assertClose(found.map(({ jan }) => jan), [22, 24], 1e-9);
    assert.deepEqual(found.map(({ jan_observed }) => jan_observed), [-3, 0]);
  }
  assert.deepEqual(sites[0], { lon: 11, lat: 46, jan: -3 });
  const [bare] = await predict(model, [{ lon: 11, lat: 46 }]);
  assert.deepEqual(Object.keys(bare), ["lon", "lat", "jan"]);
});

Deno.test("--max-error blanks the probability with the value, at sites and on grids", async () => {
  const noise = normals(1);
  const rows = scatter(50, 1).map((site) => ({
    ...site,
    rain: Math.max(0, 2 + 3 * Math.sin(2 * site.lon) + 0.3 * noise()) ** 2,
  }));
  const model = await fit(rows, {
    spline: "lon,lat",
    values: "rain",
    transform: "sqrt",
    dryDays: true,
  });
  const sites = [{ lon: 12.5, lat: 46.5 }, { lon: 19.5, lat: 46.5 }];
  const [near, far] = await predict(model, sites, { errors: "model", backTransform: false });
  const asked = { probability: true, maxError: (near.rain_se + far.rain_se) / 2 };
  const [whole] = await predict(model, sites, { probability: true });
  const found = await predict(model, sites, asked);
  const { layers } = await grid(model, { ...asked, extent: "12,46,20,47", cell: 1 });
  const names = Object.keys(layers);
  assert.equal(names.length, 2);
  for (const name of names) {
    assertClose(found.map((row) => row[name]), [whole[name], NaN], 1e-9, name);
    assertClose([layers[name][0], layers[name][7]], [whole[name], NaN], 1e-3, name);
  }
});
