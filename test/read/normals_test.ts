/** Normals and yearly means that rest on little, and rain that gathered over several days. */
import assert from "node:assert/strict";
import { Folder } from "../support/cli.ts";
import { assertClose } from "../support/dense.ts";
import { daysFrom, monthsFrom, scatter, seriesOf, toCsv, warmthAt } from "../support/networks.ts";
import { runIn } from "../support/tasks.ts";

const SITES = scatter(20, 4).map((site, i) => ({ ...site, station: `S${i}` }));
const MONTHS = monthsFrom(2001, 12 * 9);
const yearOf = (m) => Math.floor(m / 12);

/** The years warm, and grow wetter. S0 has only the last one, and S1 the last four. */
const RECORD = seriesOf(
  SITES,
  MONTHS,
  (site, m, i) =>
    yearOf(m) >= ([8, 5][i] ?? 0) &&
    { tmax: warmthAt(site) + yearOf(m) - 4, prcp: (50 + i) * (0.6 + yearOf(m) / 10) },
);

async function run(rows, line) {
  using folder = new Folder();
  folder.write("t.csv", toCsv(rows));
  const report = await runIn(
    folder,
    `${line.replace(" ", " ./t.csv ")}${line.startsWith("table") ? " -o ./o.csv" : ""}`,
  );
  const said = report.notices.map(({ level, text }) => `${level}: ${text}`).join("\n");
  const cells = line.startsWith("table")
    ? folder.lines("o.csv").map((each) => each.split(","))
    : [];
  const at = (label, name) =>
    Number(cells.find(([own]) => own === label)?.[cells[0].indexOf(name)]);
  return { ...report, said, at, cells };
}

const NORMALS = "table --time date --aggregate normals";

Deno.test("a normal of few years is named, and --min-years leaves it out", async () => {
  const plain = await run(RECORD, `${NORMALS} --values tmax`);
  assertClose(plain.at("S0", "jan"), warmthAt(SITES[0]) + 4, 1e-6);
  assert.match(
    plain.said,
    /warning: At 1 station, .* third of the 9 years: S0 \(1\).* --min-years 3/,
  );
  const strict = await run(RECORD, `${NORMALS} --values tmax --min-years 5`);
  assert.deepEqual([strict.at("S0", "jan"), strict.at("S1", "jan")], [NaN, NaN]);
  assert.match(strict.said, /under 5 years, at 2 stations: S0 \(1\), S1 \(4\)/);
  assert.doesNotMatch(strict.said, /warning/);
  assert.match(
    (await run(RECORD, `${NORMALS} --values tmax --period 1981:2010`)).said,
    /At 20 stations/,
  );
});

Deno.test("--adjust-years allows for the years that a station lacks, and leaves whole records alone", async () => {
  const { at } = await run(RECORD, `${NORMALS} --values tmax,prcp --adjust-years`);
  for (const i of [0, 1]) {
    assertClose(at(`S${i}`, "tmax_jul"), warmthAt(SITES[i]), 0.05);
  }
  assertClose(at("S1", "prcp_jul") / 51, 1, 0.04);
  assertClose([at("S5", "tmax_jul"), at("S5", "prcp_jul")], [warmthAt(SITES[5]), 55], 1e-6);
});

Deno.test("--auto leaves out the shortest, adjusts the rest, and prints both", async () => {
  const first = await run(RECORD, "fit --auto --values tmax --aggregate normals");
  assert.equal(first.data.surfaces[0].points, 19);
  const { options } = first.data.choice;
  assert.match(options, /--min-years 3 --adjust-years/);
  const again = await run(RECORD, `fit ${options}`);
  assertClose(again.data.surfaces[0].mean, first.data.surfaces[0].mean, 1e-9);
  const plain = await run(RECORD, "fit --auto --values tmax --aggregate normals --no-adjust-years");
  assertClose(plain.data.surfaces[0].mean - first.data.surfaces[0].mean, 2.5 / 19, 0.01);
});

Deno.test("one long record does not make --auto drop all the others", async () => {
  const rows = RECORD.filter(({ station, date }) => station === "S5" || date >= "2008");
  const { data } = await run(rows, "fit --auto --values tmax --aggregate normals");
  assert.equal(data.surfaces[0].points, 20);
});

Deno.test("a yearly mean that lacks June and July draws a warning, and odd days do not", async () => {
  const yearly = "table --time date --values tmax --aggregate yearly";
  const gappy = RECORD.filter(({ station, date }) => station !== "S3" || !/2002-0[67]/.test(date));
  assert.match(
    (await run(gappy, yearly)).said,
    /warning: A month or more is missing .* S3 \(2002\)/,
  );
  const days = seriesOf(SITES.slice(0, 2), daysFrom(2021, 365), (_, d) => d % 9 > 0 && { tmax: 1 });
  assert.doesNotMatch((await run(days, yearly)).said, /warning/);
});

Deno.test("an aggregation that leaves nothing is refused, with the reason", async () => {
  const days = seriesOf(SITES, daysFrom(2021, 10), () => ({ tmax: 1 }));
  await assert.rejects(
    run(days, "table --time date --aggregate monthly"),
    /nothing is left, as it has 20 station-months with under 80%/,
  );
  await assert.rejects(run(RECORD, `${NORMALS} --values tmax --min-years 10`), /needs 10 years/);
});

/** A millimetre a day for three months, but for what `gathers` says: [last day, days, days as written]. */
function gauge(...gathers) {
  return seriesOf(SITES.slice(0, 1), daysFrom(2021, 90), (_, d) => {
    const [last, days, written] = gathers.find(([last, days]) => d <= last && d > last - days) ??
      [];
    if (last === undefined) return { prcp: 1, prcp_gathered: "", prcp_days: "" };
    return d === last && { prcp: "", prcp_gathered: days, prcp_days: written };
  });
}

Deno.test("gathered rain counts in a total that holds all its days, and in no other", async () => {
  const totals = async (rows, kind = "monthly") => {
    const { cells, said } = await run(
      rows,
      `table --time date --values prcp --aggregate ${kind} --sum`,
    );
    return [
      cells.slice(1).filter(({ length }) => length > 1).map((row) => Number(row.at(-1))),
      said,
    ];
  };
  const [whole, said] = await totals(gauge([9, 3, 3], [40, 4, ""], [43, 3, ""]));
  assert.deepEqual(whole, [31, 28, 31]);
  assert.match(said, /Counted 3 totals that gathered over several days/);
  assert.deepEqual((await totals(gauge([33, 3, ""])))[0], [31, 28, 31]);
  for (const written of [4, ""]) {
    const [some, told] = await totals(gauge([32, 4, written]));
    assert.deepEqual(some, [31]);
    assert.match(told, /Left out 1 total that gathered across the start of a month/);
  }
});
