/** What only a record shows. */
import assert from "node:assert/strict";
import { Folder } from "../support/cli.ts";
import { range } from "../support/dense.ts";
import { daysFrom, normals, scatter, seriesOf, toCsv, warmthAt } from "../support/networks.ts";
import { runIn } from "../support/tasks.ts";

const SITES = scatter(30, 3, [10, 45, 2, 1.5]).map((site, i) => ({ ...site, station: `S${i}` }));
const DAYS = daysFrom(2021, 240);
const WEATHER = range(DAYS.length + 1).map(normals(7));

/** `spoil` is given S4's values, and changes them. */
function record(name, valueOf, spoil, cellsOf = () => ({})) {
  const noise = normals(1);
  const all = SITES.map((site) => DAYS.map((_, d) => Number(valueOf(site, d, noise()).toFixed(1))));
  all[4] = all[4].map(spoil);
  return seriesOf(SITES, DAYS, (site, d, i) => ({ ...cellsOf(site, d, i), [name]: all[i][d] }));
}

const warmth = (...changes) =>
  record("tmax", (site, d, noise) => warmthAt(site) + 3 * WEATHER[d] + 0.5 * noise, ...changes);
const rain = (spoil) =>
  record("rain", (_, d, noise) => Math.max(0, 2.5 * WEATHER[d] + 0.4 * noise) ** 2, spoil);

async function run(rows, command = "screen") {
  using folder = new Folder();
  folder.write("t.csv", toCsv(rows));
  return await runIn(folder, `${command} ./t.csv --auto`);
}

const briefly = (records) => records.map(({ label, kind, from, to }) => [label, kind, from, to]);

Deno.test("a stuck thermometer is one finding, and not a list of its values", async () => {
  const { data, text } = await run(warmth((value, d, all) => d >= 31 && d < 45 ? all[31] : value));
  assert.deepEqual(briefly(data.records), [["S4", "repeats", "2021-02-01", "2021-02-14"]]);
  assert.ok(data.values.some(({ label }) => label === "S4"));
  assert.equal(text.match(/S4:/g).length, 1);
  assert.match(text, /is repeated 14 times, from 2021-02-01 to 2021-02-14/);
});

Deno.test("a month of false zeros is found, and a dry spell that all share is not", async () => {
  const { data } = await run(rain((value, d) => DAYS[d].startsWith("2021-03") ? 0 : value));
  assert.deepEqual(data.records.map(({ label, kind }) => [label, kind]), [["S4", "false-zeros"]]);
  assert.deepEqual([data.records[0].from, data.records[0].to], ["2021-03-01", "2021-03-31"]);
  const drought = rain((value) => value).map((row) =>
    row.date.startsWith("2021-03") ? { ...row, rain: 0 } : row
  );
  assert.deepEqual((await run(drought)).data.records, []);
});

Deno.test("a record that is a day late or early is found, wholly or in part", async () => {
  const late = await run(rain((value, d, all) => all[d - 1] ?? value));
  assert.deepEqual(briefly(late.data.records), [["S4", "day-late", DAYS[0], DAYS.at(-1)]]);
  const early = await run(
    warmth((value, d, all) => d >= 90 && d < 180 ? all[d + 1] : value),
    "fit",
  );
  const [found, ...others] = early.data.cleaning.records;
  assert.deepEqual([found.label, found.kind, others], ["S4", "day-early", []]);
  assert.ok(
    Math.abs(DAYS.indexOf(found.from) - 90) <= 3 && Math.abs(DAYS.indexOf(found.to) - 179) <= 3,
  );
});

Deno.test("a step is dated and sized, laid on no neighbour, and left in the fit", async () => {
  const lift = (value, d) => d >= 120 ? value + 2.5 : value;
  const { data } = await run(warmth(lift), "fit");
  assert.deepEqual(briefly(data.cleaning.records), [["S4", "step", "2021-05-01", DAYS.at(-1)]]);
  assert.match(data.cleaning.records[0].text, /steps up by 2\.[3-7].* may have moved/);
  assert.equal(data.cleaning.setAside, 0);
  const moved = warmth(lift, ({ lon }, d, i) => ({ lon: i === 4 && d >= 120 ? lon + 0.01 : lon }));
  assert.match((await run(moved)).data.records[0].text, /at 2021-05-01: it moved then/);
});
