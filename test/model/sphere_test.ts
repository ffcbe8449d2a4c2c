import assert from "node:assert/strict";
import { meridianToJoin } from "../../src/geo/longitude.ts";
import { fit, predict, validate } from "../../src/mod.ts";
import { assertClose, range, seeded } from "../support/dense.ts";
import { normals, rmse, scatter } from "../support/networks.ts";

const RADIANS = Math.PI / 180;
const toSpace = ({ lon, lat }) => [
  Math.cos(lat * RADIANS) * Math.cos(lon * RADIANS),
  Math.cos(lat * RADIANS) * Math.sin(lon * RADIANS),
  Math.sin(lat * RADIANS),
];
const truth = (site) => {
  const [x, y, z] = toSpace(site);
  return 10 * Math.sin(3 * x) + 8 * y * z + 5 * z;
};
function globe(count, seed) {
  const random = seeded(seed).uniform;
  const noise = normals(seed + 100);
  return range(count).map(() => {
    const site = { lon: 360 * random() - 180, lat: Math.asin(2 * random() - 1) / RADIANS };
    return { ...site, elevation: 2000 * random(), t: truth(site) + 0.2 * noise() };
  });
}
const SPHERE = { spline: "lon,lat", values: "t", sphere: true };
const valuesAt = async (model, sites) =>
  (await predict(model, sites.map(({ t: _, ...site }) => site), { exact: true })).map(({ t }) => t);

for (
  const [name, more] of Object.entries({
    "order 2": {},
    "order 3": { order: 3 },
    "the linear kernel": { kernel: "linear" },
    "elevation": { spline: "lon,lat,elevation/1000" },
    "knots": { knots: 120 },
    "patches": { patches: 80 },
  })
) {
  Deno.test(`the sphere has no seam or pole, with ${name}`, async () => {
    const model = await fit(globe(400, 1), { ...SPHERE, ...more });
    const at = (places) =>
      valuesAt(model, places.map(([lon, lat]) => ({ lon, lat, elevation: 9 })));
    assertClose(
      await at([[179.9999, 20], [190, -40]]),
      await at([[-179.9999, 20], [-170, -40]]),
      1e-3,
    );
    assertClose(await at([[0, 90], [33, -90]]), await at([[120, 90], [-100, -90]]), 1e-6);
    const sites = globe(200, 2);
    const errors = (await valuesAt(model, sites)).map((t, i) => t - truth(sites[i]));
    assert.ok(rmse(errors) < 0.5, `${rmse(errors)}`);
  });
}

Deno.test("turning the globe turns the surface with it", async () => {
  const turned = (site) => {
    const [x, y, z] = toSpace(site);
    return { ...site, lon: Math.atan2(z, y) / RADIANS, lat: Math.asin(x) / RADIANS };
  };
  const [stations, sites] = [globe(150, 3), globe(20, 4)];
  const before = await valuesAt(await fit(stations, SPHERE), sites);
  const after = await valuesAt(await fit(stations.map(turned), SPHERE), sites.map(turned));
  assertClose(after, before, 1e-4);
});

Deno.test("on a globe, the sphere predicts better than the plane", async () => {
  const score = async (sphere) =>
    (await validate(await fit(globe(300, 5), { ...SPHERE, sphere }))).overall.rmse;
  assert.ok(await score(true) < 0.8 * await score(false));
});

Deno.test("a network across 180° is the same in any convention", async () => {
  const stations = scatter(60, 6, [177, -20, 6, 4]).map((site) => ({ ...site, t: truth(site) }));
  const west = (site) => ({ ...site, lon: site.lon > 180 ? site.lon - 360 : site.lon });
  const sites = scatter(10, 7, [177, -20, 6, 4]);
  const options = { spline: "lon,lat", values: "t", smoothing: "rho=0.01" };
  const expected = await valuesAt(await fit(stations, options), sites);
  const model = await fit(stations.map(west), options);
  assertClose(await valuesAt(model, sites), expected, 1e-8);
  assertClose(await valuesAt(model, sites.map(west)), expected, 1e-8);
});

Deno.test("a longitude that has lost its sign does not move the network", () => {
  const joined = (...longitudes) => meridianToJoin(Float64Array.from(longitudes));
  assert.equal(joined(-109, -107, -105, -104, -102, 105), undefined);
  assertClose(joined(170, 172, 175, 178, -176), 177, 1e-9);
  assertClose(joined(355, 358, 1, 5), 0, 1e-9);
});
