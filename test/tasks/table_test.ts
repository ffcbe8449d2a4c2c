/** `table -o` says what its values are in a file beside the CSV. */
import assert from "node:assert/strict";
import { crsOfEpsg } from "../../src/geo/crs/crs.ts";
import { readJob } from "../../src/read/mod.ts";
import { refusal } from "../formats/support.ts";
import { Folder } from "../support/cli.ts";
import { monthsFrom, scatter, seriesOf, toCsv } from "../support/networks.ts";
import { runIn } from "../support/tasks.ts";

const METADATA = "tidy.csv-metadata.json";
const TIDY = "table ./t.csv -v heat --time date -o ./tidy.csv";

function withMonths() {
  const folder = new Folder();
  const rows = seriesOf(scatter(8, 1), monthsFrom(2001, 24), (_, d, i) => ({ heat: d + i }));
  folder.write("t.csv", toCsv(rows));
  return folder;
}

async function firstSurface(folder, options = { values: "heat", time: "date" }) {
  const { job } = await readJob([folder.at("tidy.csv")], { spline: "lon,lat", ...options });
  return job.stations.surfaces[0];
}

Deno.test("the unit reaches a fit through table, whose columns stay as they were", async () => {
  using folder = withMonths();
  await runIn(folder, TIDY);
  const plain = folder.text("tidy.csv");
  await runIn(folder, `${TIDY} --units degC`);
  assert.equal(folder.text("tidy.csv"), plain);
  assert.equal(folder.lines("tidy.csv")[0], "station,lon,lat,elevation,date,heat");
  assert.equal((await firstSurface(folder)).measure.unit, "degC");
  const overruled = await firstSurface(folder, { values: "heat", time: "date", units: "K" });
  assert.equal(overruled.measure.unit, "K");
  const converted = await firstSurface(folder, { values: "heat*1.8+32", time: "date" });
  assert.equal(converted.measure.unit, undefined);
});

Deno.test("normals keep their unit and their period through table", async () => {
  using folder = withMonths();
  await runIn(folder, `${TIDY} --units degC --aggregate normals`);
  const { measure, step } = await firstSurface(folder, { values: "jan:dec" });
  assert.deepEqual([measure.name, measure.unit, step.normal.years], ["heat", "degC", [2001, 2002]]);
});

Deno.test("metadata that no longer apply are removed, but another program's are left", async () => {
  using folder = withMonths();
  await runIn(folder, `${TIDY} --units degC`);
  assert.ok(folder.has(METADATA));
  await runIn(folder, "table ./t.csv -o ./tidy.csv");
  assert.deepEqual(folder.list(), ["t.csv", "tidy.csv"]);
  folder.write(METADATA, '{"url": "tidy.csv"}');
  await runIn(folder, `${TIDY} --units degC`);
  assert.equal(folder.text(METADATA), '{"url": "tidy.csv"}');
  assert.equal((await firstSurface(folder)).measure.unit, undefined);
});

Deno.test("damaged metadata are refused by name", async () => {
  using folder = withMonths();
  await runIn(folder, `${TIDY} --units degC`);
  const sound = folder.text(METADATA);
  const damages = [
    [sound.slice(0, -20), /mend it, or delete it/],
    [sound.replace('"degC"', "5"), /mend it, or delete it/],
    [sound.replace("degC", "warmish"), /unit .warmish/],
  ];
  for (const [text, reason] of damages) {
    folder.write(METADATA, text);
    await assert.rejects(firstSurface(folder), refusal(reason));
    await assert.rejects(firstSurface(folder), refusal(/tidy\.csv-metadata\.json/));
  }
});

Deno.test("table does not replace the .prj that --crs names", async () => {
  using folder = withMonths();
  const { wkt } = crsOfEpsg(4326);
  folder.write("stations.prj", wkt);
  await assert.rejects(
    runIn(folder, "table ./t.csv --crs ./stations.prj -o ./stations.prj"),
    refusal(/would overwrite the input file/),
  );
  assert.equal(folder.text("stations.prj"), wkt);
});
