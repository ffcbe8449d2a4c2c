import assert from "node:assert/strict";
import { join } from "node:path";
import { shellWord } from "../../src/base/text.ts";
import { fit, load, report, save, saveFigure, validate } from "../../src/mod.ts";
import { COMMAND, Folder, root, TMAX } from "../support/cli.ts";
import { wordsOf } from "../support/tasks.ts";

/** A smooth field with a little noise, as rows of a long table. */
function series(stations, dates, value) {
  return dates.flatMap((date, d) =>
    Array.from({ length: stations }, (_, i) => {
      const [u, v, w] = [0.7548777, 0.5698403, 0.41421].map((step) => i * step % 1);
      const noise = Math.sin(12.9898 * i + 78.233 * d) / 2;
      const field = Math.sin(3 * u + d) + Math.cos(2 * v - d) + noise;
      const place = { station: `S${i}`, lon: 10 + 4 * u, lat: 45 + 3 * v, elevation: 2000 * w };
      return { ...place, date, ...value(field, w) };
    })
  );
}

const days = (length) =>
  Array.from({ length }, (_, d) => new Date(Date.UTC(2020, 0, d + 1)).toISOString().slice(0, 10));

async function pageOf(model, options) {
  using folder = new Folder();
  await report(model, { output: folder.at("a.html"), ...options });
  const html = folder.text("a.html");
  assert.doesNotMatch(html.replace(/base64,[^"]+/g, ""), /NaN|undefined|Infinity/);
  return { html, words: wordsOf(html) };
}

Deno.test("the page has validate's errors and a planted fault, and its command remakes the model", () => {
  using folder = new Folder("colorado");
  folder.write(
    "tmax.csv",
    folder.text("tmax.csv").replace("-103.15,40.15,1385", "-103.15,40.15,2385"),
  );
  folder.ok("fit", "tmax.csv", "--auto", "--dem", "dem.asc", "--units", "degC", "-o", "a.model");
  assert.match(folder.ok("report", "a.model", "-o", "a.html"), /Wrote a\.html\.\n$/);
  const words = wordsOf(folder.text("a.html"));
  const { rmse, coverage } = JSON.parse(folder.ok("validate", "a.model", "--json")).overall;
  assert.ok(words.includes(`root mean square ${rmse.toPrecision(3)} °C`));
  assert.ok(words.includes(`${(100 * coverage).toFixed(1)}% of the values`));
  assert.match(words, /050109: [\d.]+ too high; .*1,385|050109: [\d.]+ too high; .*2,385/);
  assert.match(words, /What --auto tried.*chosen/);
  assert.match(words, /\(Wahba, 1985\).*Annals of Statistics/);
  assert.doesNotMatch(words, /Craven|Willmott|for want of a raster/);
  for (const file of ["tmax.csv", "dem.asc", "a.model"]) {
    assert.ok(words.includes(`${file}: ${folder.tool("sha256sum", file).slice(0, 64)}`), file);
  }
  Deno.renameSync(folder.at("a.model"), folder.at("b.model"));
  const [, flags] = /climspline (fit .*?) SHA-256/.exec(words.replace("SHA-256", " SHA-256"));
  folder.tool("sh", "-c", `${COMMAND.map(shellWord).join(" ")} ${flags}`);
  assert.ok(folder.bytes("a.model").equals(folder.bytes("b.model")));

  Deno.renameSync(folder.at("dem.asc"), folder.at("moved.asc"));
  const { err } = folder.run(["report", "a.model", "--screening", "none", "-o", "a.html"]);
  assert.match(err, /Cannot find \S*dem\.asc/);
  assert.match(wordsOf(folder.text("a.html")), /for want of a raster: elevation \d+ m/);
});

Deno.test("a changed model has the command of what it is now, and one of format 1 has none", async () => {
  using folder = new Folder("colorado");
  folder.ok("fit", "tmax.csv", ...TMAX, "-v", "jul", "-o", "a.model");
  const saved = await load(folder.at("a.model"));
  assert.match((await pageOf(saved)).words, /climspline fit tmax.csv --spline/);
  save(await fit({ ...saved.job, order: 3 }), folder.at("b.model"));
  const { words } = await pageOf(await load(folder.at("b.model")));
  assert.match(words, /Changed the order by a script.*climspline fit tmax.csv .*--order 3/);
  const old = await load(join(root, "fixtures/stored/1/patches.model"));
  assert.match((await pageOf(old)).words, /No command can make it again/);
});

Deno.test("every kind of model gets a page that describes it", async () => {
  const long = { spline: "lon,lat", time: "date" };
  const rain = series(50, days(6), (field) => ({ rain: Math.max(0, field) ** 2 }));
  const months = Array.from({ length: 6 }, (_, y) => `${2000 + y}-01`);
  const warmth = (field, w) => ({ tmax: 20 + field - 13 * w, wind: 500 + 100 * field });
  const cases = [
    [rain, { ...long, values: "rain", transform: "sqrt", dryDays: true }, /wet \(1\) or dry/],
    [rain, { ...long, values: "rain", transform: "occurrence" }, /Cannot screen occurrence/],
    [series(50, months, warmth), { ...long, values: "tmax", anomalies: "2000:2005" }, /Willmott/],
    [series(50, days(3), warmth), { ...long, values: "tmax,wind" }, /For tmax.*For wind/],
    [series(50, days(1), warmth), { spline: "lon,lat", sphere: true, values: "tmax" }, /chords/],
    [series(50, days(1), warmth), { spline: "elevation", values: "tmax" }, /interval of the curve/],
    [series(50, days(1), () => ({ flat: 7 })), { spline: "lon,lat", values: "flat" }, /Figure 1/],
  ];
  for (const [rows, options, expected] of cases) {
    assert.match((await pageOf(await fit(rows, options))).words, expected);
  }
});

Deno.test("a page does not grow with the length of a series", async () => {
  const sizes = [];
  for (const length of [400, 1200]) {
    const rows = series(30, days(length), (field) => ({ tmax: field }));
    const model = await fit(rows, { spline: "lon,lat", time: "date", values: "tmax" });
    const { html, words } = await pageOf(model, { screening: "none" });
    assert.ok(words.includes(`root mean square ${validate(model).overall.rmse.toPrecision(3)}`));
    assert.match(words, length > 400 ? /Errors by month/ : /Errors by day/);
    sizes.push(html.length);
  }
  assert.ok(sizes[1] < sizes[0] && sizes[0] < 300_000, String(sizes));
});

Deno.test("a figure's stations lie where a raster in another system has them", async () => {
  using folder = new Folder("colorado");
  const options = { spline: "lon,lat", covariates: "elevation/1000", values: "jul" };
  const model = await fit(folder.at("tmax.csv"), options);
  folder.ok("fit", "tmax.csv", "-s", "lon,lat", "-v", "elevation", "-o", "z.model");
  folder.ok("grid", "z.model", "--like", "dem.asc", "--to-crs", "EPSG:32613", "-o", "utm.tif");
  await saveFigure(model, "map", { dem: folder.at("utm.tif"), output: folder.at("a.svg") });
  const svg = folder.text("a.svg");
  assert.match(svg, /Easting \(km\).*UTM zone 13N/);
  // 105°W is the zone's 500 km line, and the station at 103.15°W lies 157.6 km east of it.
  const tick = (km) => Number(new RegExp(`translate\\(([\\d.]+),[\\d.]+\\)">${km}<`).exec(svg)[1]);
  const [, second] = [...svg.matchAll(/<circle cx="([\d.]+)" cy/g)].map(([, x]) => Number(x));
  const east = 100 * (second - tick(500)) / (tick(600) - tick(500));
  assert.ok(Math.abs(east - 157.6) < 1, String(east));
});

Deno.test("wrong names and requests are refused, and nothing is written", () => {
  using folder = new Folder("colorado");
  folder.ok("fit", "tmax.csv", "-s", "lon,lat", "-v", "jul", "-o", "a.model");
  folder.refuses(["report", "a.model", "-o", "tmax.csv"], /end the name in \.html/);
  folder.refuses(["report", "a.model", "--dem", "none.tif", "-o", "a.html"], /none\.tif/);
  folder.refuses(["report", "a.model", "-w", "slope=1", "-o", "a.html"], /inputs are lon, lat/);
  folder.refuses(["plot", "a.model", "-o", "a.pdf"], /\.svg or \.png/);
  folder.refuses(["plot", "a.model", "heldout"], /add -o/);
  folder.refuses(["plot", "a.model", "elevation", "-o", "a.svg"], /has no elevation/);
  folder.refuses(["plot", "a.model", "--width", "2000", "-o", "a.png"], /millimetres/);
});
