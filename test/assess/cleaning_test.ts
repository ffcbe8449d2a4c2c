/** Setting aside gross errors, and sparing real extremes. */
import assert from "node:assert/strict";
import { fit, load, predict, save, screen } from "../../src/mod.ts";
import { Folder } from "../support/cli.ts";
import { assertClose, range, seeded } from "../support/dense.ts";
import { daysFrom, normals, scatter, seriesOf, toCsv, warmthAt } from "../support/networks.ts";
import { commandIn, noticesOf, runIn, runLine, wordsOf } from "../support/tasks.ts";

const SITES = scatter(60, 3).map((site, i) => ({ ...site, station: `S${i}` }));
const rounded = (value) => Number(value.toFixed(1));

function warmDays(count = 60) {
  const noise = normals(1);
  return seriesOf(SITES, daysFrom(2020, count), (site, d) => ({
    tmax: rounded(warmthAt(site) + 3 * Math.sin(d + site.lon) + 0.5 * noise()),
  }));
}

function showers(count = 200) {
  const noise = normals(2);
  return seriesOf(SITES, daysFrom(2020, count), ({ lon, lat }, d) => ({
    rain: rounded(
      Math.max(0, 3 * Math.sin(2.4 * d) + Math.sin(lon + lat + d) + 0.5 * noise()) ** 2,
    ),
  }));
}

/** The rows with some changed: `change` gives the cells of any that it spoils. */
const spoilt = (rows, change) => rows.map((row, k) => ({ ...row, ...change(row, k) }));
const at = (station, date, cells) => (row) => row.station === station && row.date === date && cells;

async function run(rows, line = "fit ./t.csv --auto") {
  using folder = new Folder();
  folder.write("t.csv", toCsv(rows));
  return await runIn(folder, line);
}

const namesOf = ({ values }) => values.map(({ label, surface }) => `${label} ${surface}`);
const textOf = ({ notices }, code) => notices.find((notice) => notice.code === code)?.text;

Deno.test("clean data lose nothing", async () => {
  for (const rows of [warmDays(), showers()]) {
    const { data, text } = await run(rows);
    assert.equal(data.cleaning.setAside, 0);
    assert.deepEqual(data.cleaning.records, []);
    assert.match(text, /Cleaning found no gross error in [\d,]+ values/);
  }
});

Deno.test("a code, a lost sign and a misplaced point are set aside, worst first", async () => {
  const slips = { 70: () => 5537.7, 500: (t) => -t, 900: (t) => 10 * t };
  const rows = spoilt(warmDays(), ({ tmax }, k) => slips[k] && { tmax: slips[k](tmax) });
  const { data, text } = await run(rows);
  assert.deepEqual(namesOf(data.cleaning), ["S10 2020-01-02", "S0 2020-01-16", "S20 2020-01-09"]);
  assert.deepEqual(data.cleaning.values.map(({ cause }) => cause), [
    undefined,
    "ten-times",
    "sign",
  ]);
  assertClose(data.cleaning.values[0].expected, warmDays()[70].tmax, 1);
  assert.match(text, /set aside 3 of 3,600 values/);
  assert.match(text, /S10: 2020-01-02 is 5537.7, where/);
  assert.equal((await run(rows, "fit ./t.csv --auto --no-clean")).data.cleaning, undefined);
});

Deno.test("a station with a wrong elevation, position or unit goes whole, and is explained", async () => {
  const high = SITES.toSorted((a, b) => b.elevation - a.elevation)[9].station;
  const faults = {
    "feet": ({ elevation }) => ({ elevation: elevation / 0.3048 }),
    "swapped": ({ lon, lat }) => ({ lon: lat, lat: lon }),
    "fahrenheit": ({ tmax }) => ({ tmax: 32 + 1.8 * tmax }),
    "ten-times": ({ tmax }) => ({ tmax: 10 * tmax }),
  };
  for (const [cause, change] of Object.entries(faults)) {
    const { data } = await run(spoilt(warmDays(12), (row) => row.station === high && change(row)));
    const { stations, values } = data.cleaning;
    assert.deepEqual(stations.map((each) => [each.label, each.cause, each.values]), [[
      high,
      cause,
      12,
    ]]);
    assert.deepEqual(values, []);
  }
});

Deno.test("a frost hollow and a lone storm are spared", async () => {
  const hollow = spoilt(
    warmDays(),
    ({ station, tmax }, k) => station === "S5" && { tmax: tmax - 2 - k % 7 / 3 },
  );
  assert.equal((await run(hollow)).data.cleaning.setAside, 0);
  const dry = showers();
  const date =
    dry.find((row) => dry.every((each) => each.date !== row.date || each.rain === 0)).date;
  assert.equal((await run(spoilt(dry, at("S5", date, { rain: 20 })))).data.cleaning.setAside, 0);
  const absurd = await run(spoilt(dry, at("S5", date, { rain: 900 })));
  assert.deepEqual(namesOf(absurd.data.cleaning), [`S5 ${date}`]);
});

Deno.test("a slip that a record makes often is found in its milder cases too", async () => {
  const rows = showers();
  const wet = range(rows.length).filter((k) => rows[k].rain > 2 && k % 29 === 0);
  const mild = wet.find((k) => rows[k].rain > 4 && rows[k].rain < 5);
  const isFound = async (some) => {
    const { data } = await run(
      spoilt(rows, ({ rain }, k) => some.includes(k) && { rain: 10 * rain }),
    );
    return namesOf(data.cleaning).includes(`${rows[mild].station} ${rows[mild].date}`);
  };
  assert.deepEqual([await isFound([mild]), await isFound(wet)], [false, true]);
});

Deno.test("the printed options, the flag file and the report's command all give the same model", async () => {
  using folder = new Folder();
  const rows = spoilt(
    warmDays(12),
    (row, k) => row.station === "S3" ? { tmax: row.tmax + 40 } : k === 200 && { tmax: -88 },
  );
  folder.write("t.csv", toCsv(rows));
  const first = await runIn(folder, "fit ./t.csv --auto -o ./a.model --flags-out ./a.flg");
  const { options } = first.data.choice;
  assert.match(options, /--clean/);
  const again = await runIn(folder, `fit ./t.csv ${options}`);
  const signalsOf = ({ data }) => data.surfaces.map(({ signal }) => signal);
  assertClose(signalsOf(again), signalsOf(first), 1e-6);
  assert.deepEqual(again.data.cleaning, first.data.cleaning);
  const flags = Deno.readTextFileSync(folder.at("a.flg"));
  assert.match(flags, /^S3( +1){12}$/m);
  assert.match(flags, /^S20( +0){3} +1/m);

  await runIn(folder, "report ./a.model --screening none -o ./a.html");
  const html = Deno.readTextFileSync(folder.at("a.html"));
  assert.match(wordsOf(html), /set aside 13 of 720 values: 1 station and 1 single value/);
  assert.match(commandIn(html), /--auto/);
  const validated = await runIn(folder, "validate ./a.model");
  assert.equal(validated.data.setAside, 13);
  assert.equal(validated.data.overall.points, 720 - 13);
  assert.match(validated.text, /Not scored: 13 values/);
});

Deno.test("a value that is put back stays back in the command", async () => {
  using folder = new Folder();
  const table = folder.write(
    "t.csv",
    toCsv(spoilt(warmDays(12), (_, k) => [70, 200].includes(k) && { tmax: -60 })),
  );
  const { job } = await fit(table, { auto: true });
  const edited = await fit({
    ...job,
    surfaces: job.surfaces.with(1, { ...job.surfaces[1], flags: undefined }),
  });
  save(edited, folder.at("e.model"));
  await runIn(folder, "report ./e.model --screening none -o ./e.html");
  const command = commandIn(Deno.readTextFileSync(folder.at("e.html")));
  assert.doesNotMatch(command, /--clean|--auto/);
  assert.equal(edited.cleaning.setAside, 2);
  const words = wordsOf(Deno.readTextFileSync(folder.at("e.html")));
  assert.match(words, /1 of them has been put back since/);
  assert.match(words, /Values set aside\s*S20/);
  await runLine(folder, command.replace(/-o \S+$/, `-o '${folder.at("again.model")}'`));
  const [a, b] = await Promise.all(
    [edited, load(folder.at("again.model"))].map((model) => predict(model, [SITES[10]])),
  );
  assertClose(
    a.map(({ value, tmax = value }) => tmax),
    b.map(({ value, tmax = value }) => tmax),
    1e-6,
  );
});

Deno.test("the order of the rows changes nothing", async () => {
  const random = seeded(5).uniform;
  const rows = spoilt(warmDays(), ({ tmax }) => random() < 0.005 && { tmax: -tmax });
  const [forwards, backwards] = await Promise.all(
    [rows, rows.toReversed()].map((each) => run(each)),
  );
  assert.ok(forwards.data.cleaning.setAside > 10);
  assert.deepEqual(namesOf(backwards.data.cleaning), namesOf(forwards.data.cleaning));
});

Deno.test("a bad day is set aside before it can hide in its month", async () => {
  const rows = spoilt(warmDays(), (row) => at("S5", "2020-01-10", { tmax: -row.tmax })(row));
  const { data, text } = await run(rows, "fit ./t.csv --auto --aggregate monthly");
  assert.deepEqual(namesOf(data.cleaning), ["S5 2020-01-10"]);
  assert.deepEqual(data.surfaces.map(({ points }) => points), [60, 60]);
  assert.match(text, /Before aggregating, cleaning set aside 1 of 3,600 values/);
});

Deno.test("setting much aside draws a warning with its likely cause", async () => {
  const coded = await run(spoilt(warmDays(), (_, k) => k % 23 === 0 && { tmax: 777.7 }));
  assert.match(textOf(coded, "much-set-aside"), /4\.4% .* Most are 777.7, .* --missing=777.7/);
  const mixed = await run(
    spoilt(
      warmDays(),
      ({ station, tmax }) => /^S[1-4]$/.test(station) && { tmax: 32 + 1.8 * tmax },
    ),
  );
  assert.match(textOf(mixed, "much-set-aside"), /6\.7% .* Fahrenheit/);
});

Deno.test("a date that cleaning leaves too thin is skipped, and said to be", async () => {
  const thin = warmDays(12).filter(({ date, station }) =>
    date !== "2020-01-05" || /^S[0-4]$/.test(station)
  );
  const report = await run(
    spoilt(
      thin,
      ({ date, station }) => date === "2020-01-05" && station > "S1" && { tmax: 9999.9 },
    ),
  );
  assert.deepEqual(report.data.cleaning.skipped, ["2020-01-05"]);
  assert.match(textOf(report, "thin-dates"), /2020-01-05 \(2\)/);
});

Deno.test("screen --auto still lists what cleaning would set aside", async () => {
  const rows = spoilt(warmDays(12), (_, k) => k === 70 && { tmax: 5537.7 });
  const { data } = await run(rows, "screen ./t.csv --auto");
  assert.deepEqual(namesOf(data), ["S10 2020-01-02"]);
});

Deno.test("occurrence cannot be cleaned, and --auto does not try", async () => {
  const options = { values: "rain", time: "date", transform: "occurrence" };
  await assert.rejects(
    fit(showers(8), { ...options, spline: "lon,lat", clean: true }),
    /Cannot clean occurrence/,
  );
  const notices = await noticesOf(() => fit(showers(8), { ...options, auto: true }));
  assert.deepEqual(notices.filter(({ level }) => level === "warning"), []);
});

Deno.test("screening offers a slip only where it is far likelier than chance", async () => {
  const noise = normals(4);
  const rows = SITES.map((site) => ({ ...site, jan: rounded(-0.7 + 0.5 * noise()) }));
  const slipOf = async (jan) => {
    const model = await fit(rows.with(7, { ...rows[7], jan }), {
      spline: "lon,lat",
      values: "jan",
    });
    const { values, suspects } = await screen(model);
    assert.equal(values.length + suspects.length > 0, true);
    return values[0]?.slip ?? suspects[0]?.explanations[0]?.kind;
  };
  assert.deepEqual([await slipOf(-3.7), await slipOf(-15)], [undefined, "ten-times"]);
});

Deno.test("screening rain raises few alarms, and ranks by harm", async () => {
  const dry = showers(60);
  const date =
    dry.find((row) => dry.every((each) => each.date !== row.date || each.rain === 0)).date;
  const { data } = await run(spoilt(dry, at("S5", date, { rain: 85 })), "screen ./t.csv --auto");
  assert.equal(namesOf(data)[0], `S5 ${date}`);
  assert.ok(data.flagged < 0.003 * data.screened);
});

Deno.test("a latitude beyond the pole goes, on the sphere too, and hides no other fault", async () => {
  const faults = { S3: { lat: -105 }, S9: { lon: -SITES[9].lon } };
  const rows = spoilt(warmDays(12), (row, k) => faults[row.station] ?? (k === 70 && { tmax: 150 }));
  for (const options of ["", "--sphere", "--sphere --knots 20"]) {
    const { data } = await run(rows, `fit ./t.csv --auto ${options}`);
    assert.deepEqual(data.cleaning.stations.map(({ label }) => label).sort(), ["S3", "S9"]);
    assert.deepEqual(namesOf(data.cleaning), ["S10 2020-01-02"]);
    assert.equal(/--sphere/.test(data.choice.options), options !== "");
  }
});

Deno.test("eight stations are enough to judge a value, and five are said not to be", async () => {
  const among = (count) =>
    spoilt(warmDays(12), at("S2", "2020-01-05", { tmax: 171 }))
      .filter(({ station }) => Number(station.slice(1)) < count);
  assert.deepEqual(namesOf((await run(among(8))).data.cleaning), ["S2 2020-01-05"]);
  const plain = "fit ./t.csv --spline lon,lat --values tmax --time date --clean";
  assert.match((await run(among(5), plain)).text, /too few stations/);
});

Deno.test("a unit that changes part of the way costs only that part", async () => {
  const rows = spoilt(
    warmDays(),
    ({ station, date, tmax }) =>
      station === "S5" && date >= "2020-01-25" && { tmax: 32 + 1.8 * tmax },
  );
  const { stations, values } = (await run(rows)).data.cleaning;
  assert.deepEqual(stations, []);
  assert.equal(
    values.filter(({ label, surface }) => label === "S5" && surface >= "2020-01-25").length,
    36,
  );
  assert.equal(values.length, 36);
});

Deno.test("a daily gauge in inches is known by its catch", async () => {
  const rows = spoilt(showers(), ({ station, rain }) => station === "S5" && { rain: rain / 25.4 });
  const { stations } = (await run(rows)).data.cleaning;
  assert.deepEqual(stations.map(({ label, cause }) => [label, cause]), [["S5", "inches"]]);
});

Deno.test("a place that is wrong for some dates is flagged in their means", async () => {
  using folder = new Folder();
  const rows = spoilt(warmDays(), (row, k) => {
    if (row.station === "S5" && row.date >= "2020-02") return { lon: 0, lat: 0 };
    return k === 70 && { tmax: -99 };
  });
  folder.write("t.csv", toCsv(rows));
  const report = await runIn(folder, "fit ./t.csv --auto --aggregate monthly --flags-out ./t.flg");
  assert.deepEqual(report.data.surfaces.map(({ points }) => points), [60, 59]);
  assert.match(report.text, /S5: from 2020-02-01 to 2020-02-29, its position/);
  assert.match(textOf(report, "unflagged"), /cannot hold the 1 value/);
});

Deno.test("a station that is in the table twice goes once, and a plain fit warns of it", async () => {
  const rows = warmDays(12);
  const copies = rows.filter(({ station }) => station === "S5").map((row) => ({
    ...row,
    station: "T5",
  }));
  const { data } = await run([...copies, ...rows]);
  assert.deepEqual(data.cleaning.stations.map(({ label, cause }) => [label, cause]), [[
    "T5",
    "copy",
  ]]);
  assertClose(data.surfaces[0].rtgcv, (await run(rows)).data.surfaces[0].rtgcv, 0.01);
  const plain = await run(
    [...copies, ...rows],
    "fit ./t.csv --spline lon,lat --values tmax --time date",
  );
  assert.match(textOf(plain, "hijacked"), /T5 .* a copy of S5/);
  const twin = copies.map((row, k) => ({ ...row, tmax: row.tmax + k % 2 / 10 }));
  assert.equal((await run([...twin, ...rows])).data.cleaning.setAside, 0);
});

Deno.test("a summit is spared where the lapse rate bends, as pressure's does", async () => {
  const noise = normals(3);
  const sites = SITES.map((site, i) => ({
    ...site,
    elevation: i === 0 ? 1700 : site.elevation / 2,
  }));
  const rows = seriesOf(sites, daysFrom(2020, 20), ({ elevation, lon }) => ({
    pressure: 1013 * Math.exp(-elevation / 8000) + Math.sin(lon) + 0.05 * noise(),
  }));
  assert.equal((await run(rows)).data.cleaning.setAside, 0);
});
