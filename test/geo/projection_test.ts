import assert from "node:assert/strict";
import { InputError } from "../../src/base/errors.ts";
import { cfGridMapping, crsOfCfMapping } from "../../src/geo/crs/cf_mapping.ts";
import {
  crsOfEpsg,
  crsOfGeoKeys,
  crsOfWkt,
  geographicOf,
  linearUnitOf,
  wktOf,
} from "../../src/geo/crs/crs.ts";
import { projector } from "../../src/geo/projection/projection.ts";
import { testWith } from "../support/cli.ts";
import { assertClose } from "../support/dense.ts";
import { askProj, projected, worstError } from "./projection_support.ts";

const WGS84 = crsOfEpsg(4326);
const CENTIMETRE = 0.01;
const SHIFT_METRES = 5;
/** Set to 1 to try every system that GDAL knows. */
const EVERY = Number(Deno.env.get("CLIMSPLINE_TEST_EVERY") ?? 12);

/** Each method, unit, prime meridian and direction of axes, and some datums that want a grid. */
const CHOSEN = `27700 31467 26713 3413 3031 5041 2056 23700 3857 3395 3388 3832 27572 4807 2263 2314
  5514 3375 3078 29873 2053 6933 3035 5070 3577 28992 6244 8857 27200 8441 5880 4087 3295 31370
  4547 6365 4230 2193 21781 31287`.split(/\s+/).map((code) => ({ system: `EPSG:${code}` }));

const NORTH = [-150, 45, -50, 85];
const MIDDLE = [-120, 25, -80, 50];
const WORLD = [-180, -85, 180, 85];
const CUSTOM = [
  ["lcc +lat_1=25 +lat_2=60 +lat_0=42.5 +lon_0=-100 +units=km", MIDDLE],
  ["lcc +lat_1=38.5 +lat_2=38.5 +lat_0=38.5 +lon_0=262.5", MIDDLE],
  ["lcc +lat_1=30 +lat_2=60 +lat_0=0 +lon_0=-100 +x_0=5000 +units=us-ft", MIDDLE],
  ["lcc +lat_1=-10 +lat_2=-40 +lat_0=-25 +lon_0=170", [150, -45, -170, -5]],
  ["lcc +lat_1=0 +lat_2=40 +lat_0=20 +lon_0=-96", MIDDLE],
  ["lcc +lat_1=-40 +lat_2=0 +lat_0=-20 +lon_0=20", [0, -45, 40, 5]],
  ["eqdc +lat_1=0 +lat_2=40 +lat_0=20 +lon_0=-96", MIDDLE],
  ["aea +lat_1=0 +lat_2=40 +lat_0=20 +lon_0=-96", MIDDLE],
  ["aea +lat_1=-40 +lat_2=0 +lat_0=-20 +lon_0=20", [0, -45, 40, 5]],
  ["eqdc +lat_1=33 +lat_2=45 +lat_0=39 +lon_0=-96", MIDDLE],
  ["laea +lat_0=45 +lon_0=-100", MIDDLE],
  ["laea +lat_0=90", NORTH],
  ["laea +lat_0=-90", [-180, -89, 180, -50]],
  ["laea +lat_0=0 +lon_0=20", [0, -30, 40, 30]],
  ["aeqd +lat_0=40 +lon_0=-100", MIDDLE],
  ["aeqd +lat_0=90", NORTH],
  ["stere +lat_0=40 +lon_0=-100 +k=0.99 +x_0=100 +y_0=200", MIDDLE],
  ["stere +lat_0=0 +lon_0=20 +y_0=200", [0, -30, 40, 30]],
  ["stere +lat_0=90 +lat_ts=60 +lon_0=-105", NORTH],
  ["stere +lat_0=-90 +lat_ts=-60 +lon_0=20", [-180, -89, 180, -50]],
  ["stere +lat_0=90 +k=0.97 +lon_0=-105", NORTH],
  ["sterea +lat_0=40 +lon_0=-100 +k=0.99", MIDDLE],
  ["tmerc +lat_0=10 +lon_0=-100 +k=0.999", MIDDLE],
  ["merc +lat_ts=20 +lon_0=150", WORLD],
  ["merc +k=0.99", WORLD],
  ["cea +lat_ts=30", WORLD],
  ["eqc +lat_ts=30 +lon_0=10", WORLD],
  ["cass +lat_0=40 +lon_0=-100", [-102, 35, -98, 45]],
  ["poly +lat_0=30 +lon_0=-100", MIDDLE],
  ["omerc +lat_0=40 +lonc=-100 +alpha=30 +gamma=30", MIDDLE],
  ["sinu +lon_0=10", WORLD],
  ["moll +lon_0=10", WORLD],
  ["eqearth +lon_0=10", WORLD],
].flatMap(([words, area]) =>
  ["+datum=WGS84", "+R=6371229"].map((shape) => ({ system: `+proj=${words} ${shape}`, area }))
);

/** A system in each of GDAL's spellings, and again in each of ours. */
function spellingsOf({ system, texts, keys }) {
  const spelt = new Map(Object.entries(texts).map(([name, text]) => [name, crsOfWkt(text)]));
  for (const [name, each] of Object.entries(keys)) spelt.set(name, crsOfGeoKeys(each));
  if (system.startsWith("EPSG")) spelt.set("code", crsOfEpsg(Number(system.slice(5))));
  const nameless = { wkt: texts.WKT2_2019.replace(/"[^"]*"/, '"own"') };
  spelt.set("our WKT", crsOfWkt(wktOf(nameless)));
  const { crs_wkt: _, ...mapping } = cfGridMapping(nameless);
  const again = crsOfCfMapping(mapping, linearUnitOf(nameless)?.metres);
  return again ? spelt.set("our CF", again) : spelt;
}

/** Sorts each spelling of each system into right, wrong and refused. */
async function judge(answers, limit, errorOf) {
  const verdicts = { right: [], wrong: [], refused: [] };
  for (const answer of answers) {
    for (const [name, crs] of spellingsOf(answer)) {
      const label = `${answer.system} as ${name}`;
      try {
        const error = await errorOf(crs, answer);
        verdicts[error < limit ? "right" : "wrong"].push(`${label}: ${error} m`);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        verdicts.refused.push(label);
      }
    }
  }
  return verdicts;
}

function unshiftedError(crs, { places, unshifted }) {
  return worstError(geographicOf(crs), crs, places, unshifted);
}

testWith("gdalinfo", "EPSG's systems agree with PROJ to 1 cm in every spelling", async () => {
  const answers = askProj({ every: EVERY });
  const { right, wrong, refused } = await judge(answers, CENTIMETRE, unshiftedError);
  // These point south and west, which keys cannot say.
  assert.deepEqual(wrong.filter((label) => !/^EPSG:804[45] as user-defined/.test(label)), []);
  assert.ok(answers.filter(({ unshifted }) => unshifted.every(Boolean)).length > 400);
  assert.ok(refused.length < 0.02 * right.length, `${refused}`);
});

testWith("gdalinfo", "each method is right, on ellipsoids and spheres", async () => {
  const answers = askProj([...CHOSEN, ...CUSTOM]);
  assert.deepEqual(answers.filter(({ unshifted }) => unshifted.includes(null)), []);
  const { wrong, refused } = await judge(answers, CENTIMETRE, unshiftedError);
  assert.deepEqual({ wrong, refused }, { wrong: [], refused: [] });
});

testWith("gdalinfo", "datum shifts agree with PROJ to 5 m", async () => {
  const own = ["446,-125,542,0.15,0.25,0.84,-20.5", "375,-111,431"].map((shift) => ({
    system: `+proj=tmerc +lon_0=-2 +ellps=airy +towgs84=${shift}`,
    area: [-6, 50, 2, 58],
  }));
  const shiftedError = (crs, { places, shifted }) => worstError(WGS84, crs, places, shifted);
  // Debian's PROJ has a grid for the first, and chooses otherwise among the second's many shifts.
  const isRough = ({ system }) => /:(27200|4230)$/.test(system);
  const answers = askProj([...CHOSEN, ...own]);
  assert.deepEqual((await judge(answers.filter(isRough), 20, shiftedError)).wrong, []);
  const smooth = answers.filter((answer) => !isRough(answer));
  const { right, wrong, refused } = await judge(smooth, SHIFT_METRES, shiftedError);
  assert.deepEqual(wrong, []);
  // Esri's WKT has no place for a shift.
  assert.deepEqual(refused.filter((label) => !/towgs84.* as WKT1_ESRI/.test(label)), []);
  assert.ok(right.length > 300);
});

Deno.test("a point with no image becomes NaN, and spoils no other", async () => {
  const world = (name) =>
    crsOfWkt(`PROJCS["w",${WGS84.wkt},PROJECTION["${name}"],UNIT["metre",1]]`);
  const lost = [NaN, NaN];
  for (const name of ["Mollweide", "Sinusoidal", "Equal_Earth", "Lambert_Azimuthal_Equal_Area"]) {
    const points = [[1.7e7, 8e6], [0, 0], [0, 3e7], [NaN, 0], [0, Infinity]];
    const images = await projected(world(name), WGS84, points);
    assertClose(images.flat(), [...lost, 0, 0, ...lost, ...lost, ...lost], 1e-9, name);
  }
  assert.deepEqual(await projected(WGS84, crsOfEpsg(3857), [[0, 90], [0, 91]]), [lost, lost]);
  assert.deepEqual(await projected(WGS84, crsOfEpsg(32631), [[93, 0]]), [lost]);
  assert.deepEqual(await projected(WGS84, crsOfEpsg(3413), [[10, -90]]), [lost]);
  assertClose((await projected(WGS84, crsOfEpsg(3413), [[10, 90]]))[0], [0, 0], 1e-6);
  assertClose([(await projected(crsOfEpsg(3031), WGS84, [[0, 0]]))[0][1]], [-90], 1e-9);
});

Deno.test("longitudes may be in either convention, and grids may run past 180°", async () => {
  const [west, east] = await projected(WGS84, crsOfEpsg(26713), [[-105, 40], [255, 40]]);
  assertClose(east, west, 1e-6);
  assertClose((await projected(WGS84, crsOfEpsg(4267), [[255, 40]]))[0], [255, 40], 1e-3);
  const past = 6378137 * 190 * Math.PI / 180;
  assertClose((await projected(crsOfEpsg(3857), WGS84, [[past, 0]]))[0], [-170, 0], 1e-9);
});

Deno.test("a datum shift goes on beyond the area that EPSG gives it", async () => {
  const [[inside], [outside]] = await projected(WGS84, crsOfEpsg(4277), [[1, 52], [5, 52]]);
  assert.ok(inside - 1 > 1e-3);
  assertClose([outside - 5], [inside - 1], 5e-4);
});

Deno.test("longitudes on no stated datum share a geographic one, and are otherwise WGS 84", async () => {
  const bare = { geographic: true };
  const place = [[-105, 40]];
  assert.deepEqual(await projected(bare, crsOfEpsg(4267), place), place);
  const utm = crsOfEpsg(26713);
  assert.deepEqual(await projected(bare, utm, place), await projected(WGS84, utm, place));
});

Deno.test("what cannot be done right is refused by name", async () => {
  const utm = crsOfEpsg(32613).wkt;
  const cases = [
    [crsOfEpsg(2218), /cannot do the projection Lambert.*West.*gdalwarp/],
    [crsOfEpsg(5513), /Krovak with axes that point south and west/],
    [crsOfEpsg(9311), /Spherical/],
    [crsOfEpsg(2378), /no shift between the datum Xian_1980.*EPSG:4610/],
    [crsOfWkt(utm.replace("scale_factor", "tilt")), /with the parameter tilt/],
    [crsOfWkt(utm.replace("false_northing", "azimuth").replace('"azimuth",0', '"azimuth",9')), /9/],
    [crsOfWkt(utm.replace("-105", "west")), /lon_0 = NaN/],
    [crsOfWkt(utm.slice(0, 200)), /cannot tell what/],
    [crsOfCfMapping({ grid_mapping_name: "rotated_latitude_longitude" }), /rotated_latitude/],
    [{ epsg: 31, geographic: false }, /cannot tell what EPSG:31 is/],
  ];
  for (const [crs, message] of cases) {
    await assert.rejects(projector(crs, WGS84), { name: "InputError", message });
    await assert.rejects(projector(WGS84, crs), { name: "InputError", message });
    assert.deepEqual(await projected(crs, { ...crs }, [[1, 2]]), [[1, 2]]);
  }
});
