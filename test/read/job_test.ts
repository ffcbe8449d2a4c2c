import assert from "node:assert/strict";
import { textsOf } from "../../src/base/notice.ts";
import { expressionFor } from "../../src/data/expression.ts";
import { parseTable } from "../../src/formats/tables/read_table.ts";
import { fit } from "../../src/mod.ts";
import { toFitJob } from "../../src/model/fit_job.ts";
import { readJob } from "../../src/read/mod.ts";
import { refusal, scratch } from "../formats/support.ts";
import { scatter, toCsv } from "../support/networks.ts";
import { jobFrom } from "../support/tables.ts";

const WIDE = `Station,lon,lat,elev,jan,feb,t_jan,t_feb,n1,n2
007,1,2,1000,10,20,0.1,0.2,5,10
b,3,4,2000,,40,,0.4,,20
c,5,7,3000,50,60,0.5,0.6,2,4
`;
const LONG = `station,lon,lat,elev,month,rain,t,n
b,3,4,2000,feb,40,0.4,20
007,1,2,1000,feb,20,0.2,10
007,1,2,1000,jan,10,0.1,5
c,5,7,3000,Jan,50,0.5,2
c,5,7,3000,feb,60,0.6,4
`;

async function make(text, options = {}) {
  const { job, inputs, notices } = await readJob(parseTable(text, "t.csv"), {
    spline: "lon,lat",
    values: "jan:feb",
    ...options,
  });
  return {
    job: toFitJob(job),
    inputs,
    warnings: textsOf(notices, "warning"),
    notes: textsOf(notices, "note"),
  };
}

/** What the fit sees of each station, whatever their order. */
function byStation({ labels, columns, surfaces }) {
  return Object.fromEntries(labels.map((label, i) => [label, [
    ...columns.flat().map((values) => values[i]),
    ...surfaces.flatMap(({ name, values, variances }) => [name, values[i], variances?.[i]]),
  ]]));
}

Deno.test("wide and long tables give the same job", async () => {
  const covariates = "elev/1000";
  const expected = {
    "007": [1, 2, 1, 0.1, 0.2, "jan", 10, 0.2, "feb", 20, 0.1],
    b: [3, 4, 2, NaN, 0.4, "jan", NaN, NaN, "feb", 40, 0.05],
    c: [5, 7, 3, 0.5, 0.6, "jan", 50, 0.5, "feb", 60, 0.25],
  };
  const long = await make(LONG, {
    covariates,
    values: "rain",
    by: "month",
    surfaceCovariates: "t",
    variances: "1/n",
  });
  assert.deepEqual([byStation(long.job), long.warnings], [expected, []]);
  for (const surfaceCovariates of ["t_{}", "t_jan:t_feb"]) {
    const { job, warnings } = await make(WIDE, {
      covariates,
      surfaceCovariates,
      variances: "1/n1,1/n2",
    });
    assert.deepEqual([byStation(job), warnings], [expected, []]);
    assert.deepEqual(job.variables.map(({ name }) => expressionFor(name, "feb")), [
      "lon",
      "lat",
      "elev/1000",
      "t_feb",
    ]);
  }
});

Deno.test("a range runs from its first name to its last, in either direction", async () => {
  const { job } = await make(WIDE, { values: "T_JAN:jan" });
  assert.deepEqual(job.surfaces.map(({ name }) => name), ["t_jan", "feb", "jan"]);
});

Deno.test("options reach the job", async () => {
  using folder = scratch({ "bad.flg": "c 0 1\n" });
  const { job, inputs, warnings } = await make(WIDE, {
    spline: ["lon", "lat,max(elev, 0)/1000"],
    transform: "sqrt",
    order: 3,
    smoothing: "rho=0.5,signal=4",
    limits: "LON=2:9:0.5,elev=0:4000:100:500",
    units: "mm,lat=degrees",
    anisotropy: [30, 2],
    missing: 60,
    missingBelow: 10,
    flags: `${folder.path}/bad.flg`,
  });
  assert.deepEqual([job.transformation, job.order, job.unit], ["sqrt", 3, 7]);
  assert.deepEqual(
    job.surfaces.map(({ smoothing, values, flags }) => [smoothing, [...values], [...flags]]),
    [
      [{ method: "rho", rho: 0.5 }, [NaN, NaN, 50], [0, 0, 0]],
      [{ method: "signal", signal: 4 }, [20, 40, NaN], [0, 0, 1]],
    ],
  );
  assert.deepEqual(
    job.variables.map((
      { limits, transform, unit },
    ) => [limits && Object.values(limits), transform, unit]),
    [
      [[2, 9, 0.5, 0.5], { kind: "angle", a: 30 }, undefined],
      [undefined, { kind: "factor", a: 2 }, 5],
      [[0, 4, 0, 0.5], undefined, undefined],
    ],
  );
  assert.deepEqual(inputs, ["t.csv", `${folder.path}/bad.flg`]);
  assert.match(warnings.join(), /beyond the limits at 1 point: 007 \(line 2\)/);
});

Deno.test("what is left out or suspect is reported", async () => {
  for (
    const [text, options, warning] of [
      [WIDE.replace(",40,", ",-9999,"), {}, /-9999.*b, line 3 \(feb\).*--missing -9999/],
      [WIDE.replace("2000", "-9999"), { covariates: "elev/1000" }, /-9999.*\(elev\)/],
      [WIDE.replace("b,3", "b,NA"), {}, /variable is missing.*b \(line 3\)/],
      [WIDE.replace(",40,", ",0,"), { transform: "log" }, /0 or less.*b \(line 3\)/],
      [LONG.replace(/b,.*\n/, ""), { values: "rain" }, /4 rows are at only 2 places.*--by/],
    ]
  ) assert.match((await make(text, options)).warnings.join(), warning);
  assert.deepEqual(
    (await make(WIDE.replace(",40,", ",-9999,"), { missing: "-9999" })).warnings,
    [],
  );
});

Deno.test("slips in the options or the table are refused", async () => {
  for (
    const [text, options, reason] of [
      [WIDE, { spline: "long,lat" }, /"long"; the columns are Station, lon/],
      [WIDE, { spline: undefined }, /--spline lon,lat/],
      [WIDE, { values: "lat:feb" }, /lat twice/],
      [WIDE, { variances: "n1" }, /line 3.*"feb" by "n1".*no value/],
      [WIDE, { smoothing: "gcv,gcv,gml" }, /3 items for 2 surfaces/],
      [WIDE, { smoothing: "rho" }, /rho=0.1/],
      [WIDE, { limits: "lon=5:1" }, /low below high/],
      [WIDE, { limits: "elev=0:1" }, /variables are lon, lat/],
      [WIDE, { knots: 2.5 }, /--knots/],
      [
        LONG.replace("Jan", "feb"),
        { values: "rain", by: "month" },
        /line 6.*"c" and "feb": line 5/,
      ],
    ]
  ) await assert.rejects(make(text, options), refusal(reason));
});

Deno.test("large data get knots, and are told so", async () => {
  const rows = Array.from({ length: 4500 }, (_, i) => `${i * 0.618034 % 1},${i / 4500},${i % 7}\n`);
  const text = `lon,lat,z\n${rows.join("")}`;
  const { job, notes } = await make(text, { values: "z" });
  assert.equal(new Set(job.knots).size, 2000);
  assert.match(notes[0], /2000 knots.*4500 points/);
  assert.equal((await make(text, { values: "z", knots: "all" })).job.knots, undefined);
  assert.equal((await make(text, { values: "z", limits: "lat=0:0.5" })).job.knots, undefined);
  assert.equal((await make(text, { values: "z", knots: "50" })).job.knots.length, 50);
});

Deno.test("--knots points= counts the points from 1, and refuses what is no point", async () => {
  const files = { "t.csv": toCsv(scatter(20, 1)) };
  const knotted = (knots) => jobFrom(files, { values: "elevation", knots });
  assert.deepEqual((await knotted("points=1,5,9,12,20")).stations.knots, [0, 4, 8, 11, 19]);
  for (const knots of ["points=", "points=0,1,2,3,4", "points=1,2,3,4.5"]) {
    await assert.rejects(knotted(knots), refusal(/--knots/), knots);
  }
  const beyond = { spline: "lon,lat", values: "elevation", knots: "points=1,5,9,12,21" };
  await assert.rejects(fit(scatter(20, 1), beyond), refusal(/21/));
});
