import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import { screenValues } from "../../src/assess/mod.ts";
import { placeOf } from "../../src/data/stations.ts";
import { readAsTable } from "../../src/read/mod.ts";
import { refusal } from "../formats/support.ts";
import { Folder, testWith } from "../support/cli.ts";
import { jobFrom, network, tidied } from "../support/tables.ts";

const LIST = { "list.csv": "STAID;lon;lat\n7;1,5;2,5\n12;3,5;4,5\n2020;0,5;0,5\n" };
const JOIN = { stations: "list.csv", time: "date", values: "t" };
const JOINED = ["007,1.5,2020-01-30,1.25", "007,1.5,2020-01-31,2", "12,3.5,2020-01-30,3"];
const joined = (files, options = JOIN, shown = "station,lon,date,t") =>
  tidied({ ...files, ...LIST }, options, shown);
const wide = (header, rows) => ({ "t.csv": [header, ...rows.map((row) => row.join())] });

Deno.test("files are stacked by name, and joined with or without zeros", async () => {
  const files = {
    "a.csv": "station,date,t\n007,2020-01-30,1.25\n99,2020-01-30,5\n99,2020-01-31,5\n",
    "b.csv.gz": gzipSync(
      "T;STATIONS_ID;Date\n2,0;7;31.01.2020\n3;12;30.01.2020\n1,25;7;20200130\n",
    ),
  };
  const { rows, said } = await joined(files);
  assert.deepEqual(rows, JOINED);
  assert.match(said, /2 observations of 1 station .*: 99\./);
  assert.match(said, /1 row that is an exact duplicate: .*b.csv.gz, line 4/);
  const { stations } = await jobFrom({ ...files, ...LIST }, JOIN);
  assert.match(Object.values(placeOf(stations, 0, 1)).join(), /b.csv.gz,2$/);
  const other = await joined({ ...files, "c.csv": "station,date,temp\n12,2020-01-31,1\n" });
  assert.match(other.said, /no column "t" in .*c.csv/);
});

Deno.test("ids may be in the files' names, or in the column names", async () => {
  const named = await joined({
    "t_2020_007.csv": "date,t\n2020-01-30,1.25\n2020-01-31,2\n",
    "t_2020_12.csv": "date,t\n2020-01-30,3\n",
  });
  assert.deepEqual(named.rows, JOINED);
  for (
    const text of [
      "date,007,12\n20200130,1.25,3\n20200131,2,\n",
      "Title\n,X007,X12\n2020-01-30,1.25,3\n2020-01-31,2,NA\n",
    ]
  ) {
    const { rows } = await joined(
      { "t.csv": text },
      { stations: "list.csv" },
      "station,lon,date,value",
    );
    assert.deepEqual(rows, JOINED);
  }
});

Deno.test("a join that could go wrong is refused, in the file that is at fault", async () => {
  const one = { "a.csv": "id,date,t\n7,2020-01-30,1\n" };
  for (
    const [files, reason] of [
      [
        { ...one, "list.csv": "id,lon,lat\n7,1,2\n8,1,2\n7,1,3\n" },
        /list.csv, line 4.*line 2 lists it too/,
      ],
      [{ ...one, "list.csv": "id,lon,lat\n8,1,2\n9,1,2\n7,1,2x\n" }, /list.csv, line 4.*"2x"/],
      [{ ...one, "list.csv": "id,lon,lat\n8,1,2\n" }, /ids such as "7".*ids such as "8"/],
      [{ "7_12.csv": "date,t\n2020-01-30,1\n", ...LIST }, /are both listed/],
      [
        { ...one, "b.csv": "id,date,t\n7,2020-01-30,2\n", ...LIST },
        /b.csv, line 2.*a.csv, line 2 is the other/,
      ],
    ]
  ) await assert.rejects(jobFrom(files, JOIN), refusal(reason));
});

Deno.test("--where tests text, dates and numbers", async () => {
  const files = {
    "t.csv":
      "id,kind,my flag,day,t\n1,PRCP,,30.01.2020,1\n2,PRCP,X,31.01.2020,\n03,TMAX,,01.02.2020,5\n",
  };
  const ids = async (where) => (await tidied(files, { where }, "id")).rows.join();
  assert.equal(await ids('kind == "PRCP" and my flag == ""'), "1");
  assert.equal(await ids("t > 2 or 'X' == `my flag`"), "2,03");
  assert.equal(await ids(['day >= "2020-01-31"', "t != NaN"]), "03");
  assert.equal(await ids('not (id == "3")'), "1,2");
  for (
    const [where, reason] of [['kind == "prcp"', /no row/], ["day > 2020-01-30", /quotes/], [
      "t = 1",
      /==/,
    ]]
  ) {
    await assert.rejects(ids(where), refusal(reason));
  }
  const values = await tidied(files, { values: 'kind == "TMAX" ? t : NaN' });
  assert.deepEqual(values.rows.map((row) => row.split(",").at(-1)), ["", "", "5"]);
});

Deno.test("traces are 0 and declared text is missing, but not in a position or a label", async () => {
  const cells = ["T", "trace", "<0.1", "32700", "m", "2.5"];
  const files = wide(
    "id,lon,lat,p",
    network(6).map((row, i) => [i ? row[0] : "M", ...row.slice(1), cells[i]]),
  );
  const options = { values: "p", trace: 32700, missing: "M" };
  const { stations, said } = await jobFrom(files, options);
  assert.deepEqual([stations.ids[0], ...stations.surfaces[0].values], ["M", 0, 0, 0, 0, NaN, 2.5]);
  assert.match(said, /Took 4 traces as 0/);
  files["t.csv"][1] = "M,T,37,1";
  await assert.rejects(jobFrom(files, options), refusal(/line 2.*"lon".*"T"/));
});

Deno.test("minutes are noticed, and converted outside the model", async () => {
  const places = Array.from(
    { length: 30 },
    (_, i) => [-10500 - 100 * (i % 3) - i, 3600 + 100 * (i % 4) + 59 - i],
  );
  for (const [coordinates, divisor] of [["dd.mm", 100], ["ddmm", 1]]) {
    const files = wide("lon,lat,t", places.map(([x, y], i) => [x / divisor, y / divisor, i]));
    assert.ok(
      (await jobFrom(files, { values: "t" })).said.includes(`--coordinates ${coordinates}.`),
    );
    const { spec, stations, said } = await jobFrom(files, { values: "t", coordinates });
    assert.deepEqual([said, spec.variables[0].expression, stations.columns[0][15]], [
      "",
      "lon",
      -105.25,
    ]);
  }
  const decimal = wide("id,lon,lat,t", network(30).map((row, i) => [...row, i]));
  assert.equal((await jobFrom(decimal, { values: "t" })).said, "");
  await assert.rejects(
    jobFrom(decimal, { values: "t", coordinates: "dd.mm" }),
    refusal(/line \d+.*60 minutes/),
  );
});

Deno.test("a lost station is named, and screening blames its position", async () => {
  const rows = network(40).map((row, i) => [...row, 40 + row[1] / 10 + Math.sin(i * i) / 3]);
  for (const place of [[0, 0], [-10.5, 39]]) {
    const job = await jobFrom(wide("id,lon,lat,o3", [...rows, ["LOST", ...place, 1.2]]), {
      values: "o3",
    });
    assert.match(job.said, /far from all the others: LOST at .* \(line 42\)/);
    const [{ point, explanations }] = screenValues(job).suspects;
    assert.deepEqual([point, explanations], [40, [{ kind: "position", recorded: place }]]);
  }
  rows[5][3] /= 25.4;
  const slipIn = async (name) => {
    const { values, suspects } = screenValues(
      await jobFrom(wide(`id,lon,lat,${name}`, rows), { values: name }),
    );
    return JSON.stringify([values, suspects]).includes("inches");
  };
  assert.deepEqual([await slipIn("rain"), await slipIn("ozone")], [true, false]);
});

Deno.test("wind directions are noticed, and rain is not taken for them", async () => {
  const said = async (name, value) =>
    (await jobFrom(wide(`id,lon,lat,${name}`, network(40).map((row, i) => [...row, value(i)])), {
      values: name,
    })).said;
  assert.match(await said("v", (i) => (330 + 2 * i) % 360), /wind directions.*components/);
  assert.match(await said("wdir", (i) => 200 + i), /wind directions/);
  assert.equal(await said("v", (i) => 350 * (i / 39) ** 6), "");
});

Deno.test("ids are labels, and files that release 1 keyed by row select the same rows", async () => {
  const table = (name) =>
    wide(
      `${name},lon,lat,t`,
      network(6).map(([, x, y], i) => [[3, 40, 50, 60, 70, 80][i], x, y, i]),
    );
  const read = async (name, text, options) => {
    const { stations } = await jobFrom({ ...table(name), "f": text }, {
      values: "t",
      flags: "f",
      ...options,
    });
    return stations.ids.filter((_, i) => stations.surfaces[0].flags[i]).join();
  };
  assert.equal(await read("other", "2 1\n#4 1\n"), "#2,#4");
  for (const name of ["STATIONS_ID", "STAID", "Bureau station number"]) {
    assert.equal(await read(name, "2 1\n3 1\n"), "40,50");
    assert.equal(await read(name, "3 1\n60 1\n"), "3,60");
    await assert.rejects(read(name, "3 1\n"), refusal(/"3".*--label/));
    assert.equal(await read(name, "3 1\n", { label: name }), "3");
    assert.equal(await read(name, "3 1\n", { label: "#" }), "#3");
  }
  const knots = async (name, text) =>
    (await jobFrom({ ...table(name), "k": text }, { values: "t", knots: "k" })).stations.knots;
  for (const name of ["other", "STAID"]) assert.deepEqual(await knots(name, "2 2\n3 3\n"), [1, 2]);
  await assert.rejects(knots("STAID", "3 3\n"), refusal(/--label/));
});

testWith("python3", "a workbook's sheet is chosen, and its dates are dates", async () => {
  using folder = new Folder();
  const xml = (tag, inside) =>
    `<${tag} xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main" xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships">${inside}</${tag}>`;
  const word = (at, text) => `<c r="${at}" t="inlineStr"><is><t>${text}</t></is></c>`;
  const links = [1, 2].map((n) =>
    `<Relationship Id="r${n}" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet" Target="s${n}.xml"/>`
  );
  folder.write(
    "xl/workbook.xml",
    xml(
      "workbook",
      '<sheets><sheet name="Old" sheetId="1" r:id="r1"/><sheet name="New" sheetId="2" r:id="r2"/></sheets>',
    ),
  );
  folder.write("xl/_rels/workbook.xml.rels", `<Relationships>${links.join("")}</Relationships>`);
  for (const n of [1, 2]) {
    const names = word("A2", "id") + word("B2", "day") + word("C2", "t");
    const cells = `${word("A3", "a, b")}<c r="B3"><v>43860</v></c><c r="C3"><v>${n}.5</v></c>`;
    folder.write(
      `xl/s${n}.xml`,
      xml("worksheet", `<sheetData><row r="2">${names}</row><row r="3">${cells}</row></sheetData>`),
    );
  }
  folder.tool("python3", "-m", "zipfile", "-c", "t.xlsx", "xl");
  const read = (sheet) =>
    tidied({ "t.xlsx": folder.bytes("t.xlsx") }, { sheet, time: "day", values: "t" });
  const first = await read();
  assert.deepEqual([first.rows, (await read("new")).rows], [["a, b,2020-01-30,1.5"], [
    "a, b,2020-01-30,2.5",
  ]]);
  assert.match(first.said, /"Old". For New, give --sheet/);
  await assert.rejects(read("x"), refusal(/sheets are Old, New/));
});

Deno.test("a file past the limits is refused before it is read", async () => {
  using folder = new Folder();
  const path = folder.write("t.csv", Buffer.from(`a,b\n${"1,2\n".repeat(300_000)}`));
  for (const size of [1e9, 5e9]) {
    Deno.truncateSync(path, size);
    await assert.rejects(readAsTable(path), refusal(/limits are 50 million rows/));
  }
});

Deno.test("a tidy table has plain numbers, and leaves flags, times and codes as they were", async () => {
  const text = "id;lon;p;kind;at;wmo\n007;109°06′W;1,5;T;07:30;0123\n008;-1,25;T;;08:00;0124\n";
  const { rows } = await tidied({ "t.csv": text });
  assert.deepEqual(rows, ["007,-109.1,1.5,T,07:30,0123", "008,-1.25,0,,08:00,0124"]);
});
