import assert from "node:assert/strict";
import * as d3 from "d3";
import fc from "fast-check";
import {
  classesOf,
  classOf,
  countClasses,
  sharedClasses,
} from "../../../src/formats/figure/classes.ts";
import { coloursOf } from "../../../src/formats/figure/colours.ts";
import { mapFrame } from "../../../src/formats/figure/maps.ts";
import { fitted, widthOfText } from "../../../src/formats/figure/markup.ts";
import { ticksOf } from "../../../src/formats/figure/ticks.ts";
import { crsOfEpsg } from "../../../src/geo/crs/crs.ts";
import { Folder, testWith, TMAX } from "../../support/cli.ts";

const SEQUENTIAL = ["temperature", "rain", "other", "error"];
const textsOf = (axis, length = 400) => ticksOf(axis, length, "across").map(({ text }) => text);

Deno.test("every value falls in a class whose edges hold it", () => {
  const lists = fc.array(fc.integer({ min: -5000, max: 5000 }), { minLength: 1, maxLength: 300 });
  const palettes = fc.constantFrom(...SEQUENTIAL, "difference");
  const property = (whole, power, palette) => {
    const values = whole.map((each) => (palette === "rain" ? each ** 4 : each) * 10 ** power);
    const classes = classesOf([[...values, NaN]], palette, "");
    const { breaks, open } = classes;
    const edges = [...open[0] ? [-Infinity] : [], ...breaks, ...open[1] ? [Infinity] : []];
    assert.equal(countClasses(classes), edges.length - 1);
    assert.ok(edges.length > 1 && edges.length < 26);
    for (const value of values) {
      const k = classOf(classes, value);
      assert.ok(edges[k] <= value && value <= edges[k + 1], `${value} in ${edges}`);
    }
  };
  fc.assert(fc.property(lists, fc.integer({ min: -9, max: 6 }), palettes, property), { seed: 1 });
});

Deno.test("edges are round, a stray value gets an open class, and differences centre on 0", () => {
  const values = d3.range(1000).map((i) => 0.7286 + i / 1300);
  assert.deepEqual(classesOf([values], "other", "").breaks.slice(0, 3), [0.7, 0.75, 0.8]);
  const strayed = classesOf([[...values, 90]], "other", "");
  assert.deepEqual([strayed.breaks.at(-1), strayed.open], [1.5, [false, true]]);
  const { breaks } = classesOf([[-0.3, 1.9]], "difference", "");
  assert.deepEqual([breaks[0], breaks.at(-1)], [-2, 2]);
});

Deno.test("layers share a legend only if they are alike", () => {
  const look = { palette: "other", label: "Value" };
  const layers = [[0, 10], [1, 11], [0, 10]];
  const [a, b, c] = sharedClasses(layers, [look, look, { ...look, palette: "error" }]);
  assert.ok(a === b && a !== c);
  assert.notEqual(...sharedClasses([[0, 10], [100, 110]], [look, look]));
});

Deno.test("colours keep their order in grey", () => {
  for (const palette of SEQUENTIAL) {
    const colours = coloursOf({ palette, breaks: d3.range(21), open: [false, false] });
    const steps = d3.pairs(colours.map((colour) => d3.lab(colour).l), (a, b) => Math.sign(b - a));
    assert.equal(Math.abs(d3.sum(steps)), 19, palette);
  }
});

Deno.test("ticks cross the date line, give kilometres and dates, and thin out to fit", () => {
  const pacific = mapFrame([160, 200], [55, 65], { geographic: true });
  assert.deepEqual(textsOf(pacific.x, 280), ["160°E", "170°E", "180°", "170°W", "160°W"]);
  assert.ok(Math.abs(pacific.aspect - 2) < 1e-9);
  const utm = mapFrame([4e5, 6e5], [5e6, 5.1e6], crsOfEpsg(32633));
  assert.deepEqual([utm.x.label, textsOf(utm.x)[0], utm.aspect], ["Easting (km)", "400", 2]);
  assert.deepEqual(textsOf({ kind: "date", range: [-10, 1200] }, 280).slice(0, 2), [
    "1970",
    "1971",
  ]);
  assert.deepEqual(textsOf({ range: [-1, 1] }, 280), ["−1.0", "−0.5", "0.0", "0.5", "1.0"]);
  const names = ["January", "February", "March", "April"];
  assert.deepEqual(textsOf({ names, range: [-0.5, 3.5] }, 150), ["January", "March"]);
});

Deno.test("a long label is set smaller before it loses any words", () => {
  const label = "Root mean square error";
  const within = (share) => fitted(label, share * widthOfText(label), {});
  assert.equal(within(1), `<text>${label}</text>`);
  assert.equal(within(0.88), `<text font-size="10.5">${label}</text>`);
  assert.match(within(0.5), /^<text font-size="9.6">Root mean[^<]*…</);
});

testWith(
  "gdal_translate",
  "a grid's PNG has its shape, with north up and high values bright",
  () => {
    using folder = new Folder("colorado");
    folder.ok("fit", "tmax.csv", ...TMAX, "-v", "jul", "--units", "degC", "-o", "a.model");
    // Only the north-west quarter is high, and so cold.
    const header = "ncols 2\nnrows 2\nxllcorner -107\nyllcorner 37\ncellsize 2\n";
    folder.write("four.asc", `${header}4000 0\n0 0\n`);
    folder.ok("grid", "a.model", "--dem", "four.asc", "-o", "a.png");
    folder.tool("gdal_translate", "-q", "-of", "ENVI", "-co", "INTERLEAVE=BIP", "a.png", "a.raw");
    const width = JSON.parse(folder.tool("gdalinfo", "-json", "a.png")).size[0];
    assert.equal(width, 2006);
    const pixels = folder.bytes("a.raw");
    const dark = d3.rgb(
      coloursOf({ palette: "temperature", breaks: [0, 1, 2], open: [false, false] })[0],
    );
    const isCold = (i) => [dark.r, dark.g, dark.b].every((each, c) => pixels[3 * i + c] === each);
    // The legend, on the right, has this colour too.
    const cold = d3.range(pixels.length / 3).filter((i) => i % width < 0.8 * width && isCold(i));
    const [left, right] = d3.extent(cold, (i) => i % width);
    const [top, bottom] = d3.extent(cold, (i) => Math.floor(i / width));
    assert.ok(right < 0.6 * width && bottom < 0.6 * pixels.length / 3 / width);
    assert.ok(Math.abs((right - left) / (bottom - top) - Math.cos(39 * Math.PI / 180)) < 0.01);
  },
);
