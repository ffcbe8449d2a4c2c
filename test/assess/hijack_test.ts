/** Stations that bend a fit to themselves, and elevations in feet. */
import assert from "node:assert/strict";
import { join } from "node:path";
import { fit, grid, predict, readStations } from "../../src/mod.ts";
import { Folder, root, TMAX } from "../support/cli.ts";
import { assertClose } from "../support/dense.ts";
import { toCsv } from "../support/networks.ts";
import { noticesOf, runIn } from "../support/tasks.ts";

const COLORADO = readStations(join(root, "fixtures/colorado/tmax.csv")).map((row) => ({ ...row }));
const DEM = join(root, "fixtures/colorado/dem.asc");
const PLAIN = { spline: "lon,lat", covariates: "elevation/1000", values: "jul" };
const SUMMIT = [{ lon: -105.04, lat: 38.84, elevation: 4300 }];

const inFeet = (isChosen, rows = COLORADO) =>
  rows.map((row) =>
    isChosen(row) ? { ...row, elevation: Math.round(row.elevation / 0.3048) } : row
  );
const ALL_FEET = inFeet(() => true);
const textsOf = (notices, code) =>
  notices.filter((each) => each.code === code).map(({ text }) => text);

async function fitPlain(rows) {
  using folder = new Folder();
  folder.write("t.csv", toCsv(rows));
  return await runIn(folder, `fit ./t.csv ${TMAX.join(" ")} --values jan:dec`);
}

Deno.test("a plain fit names its hijacker, keeps it, and shows the left-out error", async () => {
  const { notices, data, text } = await fitPlain(inFeet(({ station }) => station === "054742"));
  const [warning, ...others] = textsOf(notices, "hijacked");
  assert.match(warning, /Station 054742 has hijacked the fit.* in feet: 2,593 m/);
  assert.deepEqual(others, []);
  assert.equal(data.surfaces[6].points, (await fitPlain(COLORADO)).data.surfaces[6].points);
  assert.ok(data.surfaces[6].leftOutRmse > 2 * data.surfaces[6].rtgcv);
  assert.match(text, /RTGCV +Left out/);
});

Deno.test("a sound fit has no such warning or column", async () => {
  const { notices, text } = await fitPlain(COLORADO);
  assert.deepEqual(textsOf(notices, "hijacked"), []);
  assert.doesNotMatch(text, /Left out/);
});

Deno.test("hijackers that vouch for each other are named too", async () => {
  const labels = ["054742", "051959", "050130"];
  const { notices } = await fitPlain(inFeet(({ station }) => labels.includes(station)));
  const named = textsOf(notices, "hijacked").map((text) => text.split(" ")[1]);
  assert.deepEqual(named.sort(), labels.sort());
});

Deno.test("one station far above the rest does not choose elevation's scale, and is mentioned", async () => {
  using folder = new Folder();
  const rain = readStations(join(root, "fixtures/colorado/rain.csv")).map((row) => ({ ...row }));
  const lifted = rain.with(4, { ...rain[4], elevation: 8500 });
  const reports = [];
  for (const rows of [rain, lifted]) {
    folder.write("rain.csv", toCsv(rows));
    reports.push(await runIn(folder, "fit ./rain.csv --auto --no-clean"));
  }
  const [sound, spoilt] = reports.map(({ data }) =>
    data.choice.trials.find(({ chosen }) => chosen)
  );
  assert.ok(spoilt.rmse < 1.1 * sound.rmse);
  assert.match(
    textsOf(reports[1].notices, "lone-summit")[0],
    /at 8,500 m, is [\d,]+ m above any other/,
  );
});

Deno.test("--auto converts a table in feet, by the DEM or by its impossible heights", async () => {
  const [{ jul }] = await predict(await fit(COLORADO, { auto: true, values: "jul" }), SUMMIT);
  for (const options of [{ dem: DEM, valley: false }, {}]) {
    let model;
    const said = await noticesOf(async () =>
      model = await fit(ALL_FEET, { auto: true, values: "jul", ...options })
    );
    assert.match(textsOf(said, "feet")[0], /taken for feet.* and converted/);
    const told = await noticesOf(async () =>
      assertClose((await predict(model, SUMMIT))[0].jul, jul, 1e-3)
    );
    assert.match(textsOf(told, "feet")[0], /elevation is taken in metres/);
  }
});

Deno.test("a plain fit, a grid and a prediction warn of feet, and --feet ends it", async () => {
  const low = inFeet(() => true, COLORADO.filter(({ elevation }) => elevation < 2500));
  const feetIn = async (work) => textsOf(await noticesOf(work), "feet").join();
  assert.match(await feetIn(() => fit(low, { ...PLAIN, dem: DEM })), /seem to be in feet.* --feet/);
  assert.match(await feetIn(() => fit(ALL_FEET, PLAIN)), /higher than any mountain/);
  const model = await fit(low, PLAIN);
  assert.match(await feetIn(() => grid(model, { dem: DEM })), /seem to be in feet/);
  assert.match(await feetIn(() => grid(model, { with: { elevation: DEM } })), /seem to be in feet/);
  assert.match(
    await feetIn(() => predict(model, [{ lon: -105, lat: 39 }], { dem: DEM })),
    /in feet/,
  );
  const converted = await fit(low, { ...PLAIN, feet: true });
  assert.equal(await feetIn(() => grid(converted, { dem: DEM })), "");
  assert.equal(
    await feetIn(() =>
      fit(low, { ...PLAIN, covariates: "elevation", dem: DEM, units: "elevation=ft" })
    ),
    "",
  );
  assert.equal(await feetIn(() => fit(COLORADO, { ...PLAIN, dem: DEM })), "");
});

Deno.test("a table that mixes feet and metres is not converted, but draws a warning", async () => {
  const mixed = inFeet(({ station }) => !station.startsWith("05"));
  const said = await noticesOf(() => fit(mixed, { auto: true, values: "jul", dem: DEM }));
  assert.match(
    textsOf(said, "feet").join(),
    /^\d+ stations' elevations match the DEM only if they are in feet/,
  );
});

Deno.test("feet that the user has converted are neither converted again nor set aside", async () => {
  const options = { auto: true, values: "jul", covariates: "elevation/3280.84" };
  let model;
  const said = await noticesOf(async () => model = await fit(ALL_FEET, options));
  assert.deepEqual(textsOf(said, "feet"), []);
  assert.equal(model.statistics[0].points, (await fit(COLORADO, PLAIN)).statistics[0].points);
});
