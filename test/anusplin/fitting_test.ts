import assert from "node:assert/strict";
import fc from "fast-check";
import { advise } from "../../src/assess/advice.ts";
import { InputError } from "../../src/base/errors.ts";
import { textsOf } from "../../src/base/notice.ts";
import { parseRanking } from "../../src/formats/stored/ranked_residuals.ts";
import { estimatorOf } from "../../src/model/kinds.ts";
import { selectKnots } from "../../src/spline/knots/knots.ts";
import { Folder, tableIn } from "../support/cli.ts";
import { assertClose, range } from "../support/dense.ts";
import { coloradoJob, fitOfJob, randomJob } from "../support/jobs.ts";

/** Two months of the temperature example, up to the data format. */
const head = (smoothing = [1, 1]) => [
  "T",
  "5 -99",
  2,
  1,
  0,
  0,
  "-110 -100 0 5",
  "36 42 0 5",
  "0 5000 1 1",
  1000,
  0,
  2,
  2,
  0,
  ...smoothing,
  "wrong.dat",
  300,
  6,
  "(a6,f9.3,f8.3,f7.0,48x,2f8.2)",
];
const OUTPUTS = ["a.res", "a.opt", "a.sur", "a.lis", "a.cov", ""];
const TAILS_44 = [
  60,
  "a.not",
  "",
  "a.flg",
  "a.res",
  "a.rcv",
  "a.opt",
  "a.sur",
  "a.cov",
  "a.lis",
  "a.crv",
  "",
];

Deno.test("each dialect is told by its lines, and writes each file under its own name", async () => {
  using folder = new Folder("examples/temperature");
  folder.write("k.not", range(50).map((i) => 4 * i + 1));
  const cases = [
    ["splina", "splina-4.36", OUTPUTS],
    ["splina", "splina-4.36", ["", "", "a.sur", "", "a.cov"]],
    ["splina", "splina-4.37", ["", "a.flg", ...OUTPUTS]],
    ["splina", "splina-4.37", ["", "", "", "", "a.sur", "", "a.cov", "", "", ""]],
    ["splina", "spline-4.4", TAILS_44],
    ["splinb", "splinb-old", ["k.not", 50, ...OUTPUTS]],
    ["splinb", "splinb-4.37", ["k.not", 50, "", "", ...OUTPUTS]],
    ["spline", "spline-4.4", [0, "K.NOT", ...TAILS_44.slice(2)]],
  ];
  for (const [program, dialect, tail] of cases) {
    const { log } = await folder.program(program, [...head(), ...tail]);
    assert.match(log, new RegExp(`Dialect +${dialect}`));
    assert.match(
      folder.text("a.sur") + folder.text("a.cov"),
      /^CLIMSPLINE SURFACE[^]*CLIMSPLINE COVARIANCE/,
    );
    for (const name of ["a.sur", "a.cov"]) Deno.removeSync(folder.at(name));
  }
});

Deno.test("two plausible dialects are refused until one is named", () => {
  using folder = new Folder("examples/temperature");
  const input = [...head(), "", "", "first", "", "", "", "", ""].join("\n");
  folder.refuses(
    ["splina"],
    /splina-4.37: large residual file "first"\n.*splina-4.36: surface file "first"/,
    { input },
  );
  assert.equal(folder.run(["splina"], { input, env: { CLIMSPLINE_DIALECT: "4.36" } }).code, 0);
  assert.match(folder.text("first"), /^CLIMSPLINE SURFACE/);
  assert.equal(
    folder.run(["splina", "--dialect", "4.37"], { input, env: { CLIMSPLINE_DIALECT: "4.36" } })
      .code,
    0,
  );
  assert.equal(folder.lines("first").length, 219);
});

Deno.test("4.4 lists leave-one-out values, their statistics and nearest neighbours", async () => {
  using folder = new Folder("examples/temperature");
  const { log, fit } = await folder.program("spline", [...head(), ...TAILS_44]);
  const held = estimatorOf(fit).holdOut().map(({ values }) => values);
  assertClose(folder.rows("a.crv")[2], held.map((values) => values[0]), 0.0006);
  const misses = [...held[0]].map((value, i) => value - fit.results[0].data[i]).filter(
    Number.isFinite,
  );
  assertClose(
    tableIn(log, "CROSS VALIDATION STATISTICS")[0][4],
    Math.hypot(...misses) / Math.sqrt(misses.length),
    0.005,
  );
  const [index, , , neighbour, , distance] = folder.rows("a.rcv")[0];
  const [x, y] = fit.stations.columns;
  const point = Math.abs(index) - 1;
  const distances = [...x].map((_, i) =>
    i === point ? Infinity : Math.hypot(x[i] - x[point], y[i] - y[point])
  );
  assertClose([neighbour, distance], [
    Number(fit.stations.ids[distances.indexOf(Math.min(...distances))]),
    Math.min(...distances),
  ], 0.001);
  assert.deepEqual(parseRanking(log, "a.log").tables.map(({ rows }) => rows.length), [
    100,
    100,
    100,
  ]);
  assert.deepEqual(
    parseRanking(log, "a.log").tables[0].rows,
    parseRanking(folder.text("a.res"), "a.res").tables[0].rows.slice(0, 100),
  );
  // Its flags, read back, take the wrong stations out.
  const again = await folder.program("splina", [...head(), "a.flg", "b.flg"]);
  assert.ok(again.fit.results[0].statistics.gcv < 0.8 * fit.results[0].statistics.gcv);
});

Deno.test("smoothing values come on the same line or the next, one for all or one each", async () => {
  using folder = new Folder("examples/temperature");
  const cases = [
    [[1, "0 0.5"], [0.5, 0.5]],
    [[1, "0 ! fixed", "0.5D0, 2"], [0.5, 2]],
    [[1, 0, 0.5, 2], [0.5, 2]],
    [[1, "0 2*3"], [3, 3]],
    [[2, "0 1", 0, 4], [1, 4]],
  ];
  for (const [lines, rhos] of cases) {
    assert.deepEqual(
      (await folder.program("splina", head(lines))).fit.surfaces.map(({ rho }) => rho),
      rhos,
    );
  }
});

Deno.test("--check reports every problem at once and writes nothing; --help lists the directives", () => {
  using folder = new Folder("examples/temperature");
  folder.write(
    "wrong.dat",
    folder.text("wrong.dat").replace("33.98", "33.9B").replace("31.09", "3l.09"),
  );
  const lines = [...head(), "", "", "nowhere/a.res", "", "wrong.dat", "", "", ""].with(11, 1);
  folder.write("job.cmd", lines);
  const wanted =
    /line 12: .*order of 2[^]*line 23: .*no folder[^]*line 25: .*overwrite[^]*line 1: .*33\.9B[^]*line 3: .*3l\.09[^]*5 problems/;
  folder.refuses(["splina", "--check", "job.cmd"], wanted);
  assert.match(folder.ok("selnot", "--check", "08-selnot.cmd"), /No problems/);
  assert.ok(!folder.has("tmax.not"));
  assert.match(
    folder.ok("lapgrd", "--help"),
    /1\. Surface file[^]*Grid position[^]*Format of the error grids[^]*Examples:/,
  );
});

Deno.test("a stale knot file, and a command file named as an output, are refused", async () => {
  using folder = new Folder("examples/temperature");
  folder.write("k.not", ["1 028468", "2 999999"]);
  await assert.rejects(
    folder.program("splinb", [...head(), "k.not", 9]),
    /k\.not, line 2: .*"999999" here but "050109"/,
  );
  folder.write("job.cmd", [...head(), "", "", "job.cmd", "a.opt", "a.sur"]);
  folder.refuses(["splina", "job.cmd"], /overwrite/);
});

Deno.test("a mangled command file gives a result or our own error, in every program", async () => {
  using folder = new Folder("examples/temperature");
  const files = folder.list().filter((name) => name.endsWith(".cmd"));
  for (const name of files) await folder.program(/-(\w+)/.exec(name)[1], name);
  const junk = fc.oneof(
    fc.constantFrom(
      "",
      "-1",
      "0",
      "3",
      "1e9",
      "1.5",
      "(",
      "(999999999(999999999f8.2))",
      ".",
      "tmax.dat",
      "exact.sur",
      "9*9",
    ),
    fc.string({ maxLength: 6 }),
  );
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...files),
      fc.nat(),
      fc.option(junk),
      async (name, place, text) => {
        const lines = folder.text(name).split("\n");
        const mangled = lines.toSpliced(place % lines.length, 1, ...text === null ? [] : [text]);
        const { problems } = await folder.program(/-(\w+)/.exec(name)[1], mangled, { check: true });
        assert.ok(problems.every((problem) => problem instanceof InputError));
      },
    ),
    { seed: 3, numRuns: 400 },
  );
});

const adviceOn = (fit) => textsOf(advise(fit));

Deno.test("each piece of advice appears where it applies, and none where none does", () => {
  const july = (change, role) =>
    adviceOn(fitOfJob({ ...coloradoJob("tmax.csv", ["jul"], role), ...change })).join("\n");
  assert.equal(july({}), "");
  assert.match(
    adviceOn(fitOfJob(coloradoJob("tmax.csv", ["jan", "jul"]))).join(),
    /above half the points for jan\./,
  );
  assert.match(july({ knots: range(6).map((i) => 35 * i) }), /within 10% of the 6 knots/);
  const { variables } = coloradoJob("tmax.csv", [], "spline");
  assert.match(
    july({ variables: variables.with(2, { name: "elevation", role: "spline" }) }),
    /elevation in metres/,
  );
  assert.match(adviceOn(fitOfJob(randomJob({ d: 1, noise: 0 }))).join(), /rough boundary/);
  const fit = fitOfJob(randomJob());
  assert.match(
    adviceOn({ ...fit, results: [{ ...fit.results[0], otherMinima: [-3], boundary: "smooth" }] })
      .join(),
    /smooth boundary.*several minima/,
  );
});

Deno.test("each rejected point was one of the closest pair then left", () => {
  const job = randomJob({ points: 150, d: 3 });
  for (const column of job.columns) column.fill(column[0], 0, 4);
  const { knots, rejected } = selectKnots(job, 20);
  const left = new Set(range(150));
  const between = (i, j) => Math.hypot(...job.columns.map((column) => column[i] - column[j]));
  const nearest = (i, among) =>
    Math.min(...[...among].filter((j) => j !== i).map((j) => between(i, j)));
  for (const { point, closest } of rejected.toReversed()) {
    assertClose(nearest(point, left), Math.min(...[...left].map((i) => nearest(i, left))), 1e-12);
    assertClose(between(point, closest), nearest(point, knots), 1e-12);
    left.delete(point);
  }
  assert.deepEqual([...left], knots);
});

Deno.test("a decimal comma in a directive is blamed on its own line", async () => {
  using folder = new Folder("examples/temperature");
  const lines = [...head(), ...OUTPUTS].map((line) => line === "36 42 0 5" ? "36 42,5 0 5" : line);
  await assert.rejects(folder.program("splina", lines), (error) => {
    assert.match(error.message, /line 8\b.*42,5/);
    return true;
  });
});

Deno.test("a format with too few fields is blamed for their count", async () => {
  using folder = new Folder("examples/temperature");
  const lines = [...head(), ...OUTPUTS].map((line) => String(line).replace("2f8.2", "f8.2"));
  await assert.rejects(folder.program("splina", lines), /fields for 4 numbers.*need 5/);
});
