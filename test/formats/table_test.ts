import assert from "node:assert/strict";
import * as math from "mathjs";
import { compileExpression, evaluateColumn, expressionFor } from "../../src/data/expression.ts";
import { csvLine } from "../../src/formats/tables/csv_output.ts";
import { parseTable } from "../../src/formats/tables/read_table.ts";
import { refusal } from "./support.ts";

const CLEAN = "id,lon,z,jan\n007,-109.1,1580,4.66\n050,-103.15,1385,\n051,-103.2,900,-3.5\n";
const EUROPEAN = CLEAN.replaceAll(",", ";").replaceAll(".", ",");

function contents(text, options) {
  const table = parseTable(text, "t.csv", options);
  return [
    table.text(table.column("id")),
    ...["lon", "z", "jan"].map((name) => [...table.numbers(table.column(name))]),
  ];
}

Deno.test("a table reads the same however it was saved", () => {
  const expected = [["007", "050", "051"], [-109.1, -103.15, -103.2], [1580, 1385, 900], [
    4.66,
    NaN,
    -3.5,
  ]];
  for (
    const [name, text] of Object.entries({
      clean: CLEAN,
      european: EUROPEAN,
      tabs: CLEAN.replaceAll(",", "\t"),
      quotedTabs: CLEAN.replace(/[^,\n]+/g, '"$&"').replaceAll(",", "\t"),
      blanks: CLEAN.replace(",\n", ",NA\n").replaceAll(",", "   "),
      padded: CLEAN.toUpperCase().replaceAll(",", " , "),
      quotedCommas: EUROPEAN.replace(/[^;\n]+/g, '"$&"').replaceAll(";", ","),
      declared: `sep=;\n${EUROPEAN}`,
      titled: `Colorado, 1961, maxima, by month, draft\n,,,\nMeans,,,\n${CLEAN}`,
      units: CLEAN.replace("\n", "\n,deg,m,C\n"),
      notes: `# made by hand\n${CLEAN}\n,,,\nSource: a survey\n`,
      joined: CLEAN.replace("051", "id,lon,z,jan\n051"),
      emptyColumns: CLEAN.replaceAll("\n", ",,\n"),
      thousands: CLEAN.replace("1580", '"1,580"').replace("1385", "1 385"),
      grouped: EUROPEAN.replace("1580", "1.580,0"),
      guarded: CLEAN.replace("007", '="007"').replace("050", "'050"),
      typographic: CLEAN.replaceAll("-", "−"),
    })
  ) assert.deepEqual(contents(text), expected, name);
});

Deno.test("years can be column names", () => {
  const table = parseTable("Rain\nlon,lat,1961,1962,1963\n1.5,2.5,3,4,5\n2.5,3.5,6,7,8\n", "t.csv");
  assert.deepEqual([[...table.numbers(table.column("1962"))], [...table.lines]], [[4, 7], [3, 4]]);
});

Deno.test("what could be misread is refused by line and cause", () => {
  for (
    const [text, reason] of [
      [CLEAN.replace("4.66", "4.6O"), /line 2.*"jan".*"4.6O"/],
      [CLEAN.replace("4.66", "wet"), /line 2.*"wet".*--missing/],
      [CLEAN.replace("-3.5", "-3,5"), /line 4.*5 cells under 4/],
      [CLEAN.slice(0, -7), /line 4.*3 cells under 4/],
      [CLEAN.replace("050", '"050'), /line 3.*not closed/],
      [CLEAN.replace("007", '"007').replace("051", '051"'), /line 2.*not closed/],
      [EUROPEAN.replace("1580", "1.580"), /line 2.*thousands.*--decimal/],
      [CLEAN.replace("z", "lon"), /columns 2 and 3/],
      [CLEAN.replace("jan", "feb"), /"jan".*id, lon, z, feb/],
      [CLEAN.slice(13), /first row holds numbers/],
      [CLEAN.slice(0, 13), /no rows/],
      ["\n", /empty/],
    ]
  ) assert.throws(() => contents(text), refusal(reason), text);
  assert.equal(contents(EUROPEAN.replace("1580", "1.580"), { decimal: "comma" })[2][0], 1580);
});

Deno.test("labels stay text in the CSV that we write", () => {
  const labels = ["007", "=1+1", "-a", "@b", 'say "x", y', "1.10"];
  assert.equal(
    csvLine([...labels, -1.5, NaN, "\x1b[m"]),
    `"007","'=1+1","'-a","'@b","say ""x"", y",1.10,-1.5,,\\x1b[m\n`,
  );
  const text = csvLine(["id", "z"]) + labels.map((label) => csvLine([label, 1])).join("");
  assert.deepEqual(parseTable(text, "t.csv").text(0), labels);
  assert.equal(
    csvLine(parseTable(EUROPEAN, "t.csv").cellsForOutput(0)),
    '"007",-109.1,1580,4.66\n',
  );
});

Deno.test("expressions agree with mathjs", async () => {
  const scope = { a: [0.3, 12.5, 80], b: [2, -7, 0.5] };
  for (
    const text of [
      "a",
      "a/1000",
      "0.5 * a",
      "a - 1e2",
      "2*tanh(a/50)",
      "-a^2 + 2b",
      "log(a, 10) mod 1",
      "a > 1 and b < 0 ? pi : e^b",
      "max(a, b, 1) + erf(b)",
      "round(a/7, 1)",
    ]
  ) {
    const { columns, evaluate } = await compileExpression(text);
    evaluate(columns.map((name) => scope[name])).forEach((value, i) => {
      const expected = math.evaluate(text, { a: scope.a[i], b: scope.b[i] });
      assert.ok(
        Math.abs(value - expected) <= 1e-13 * Math.abs(expected),
        `${text}: ${value}, ${expected}`,
      );
    });
  }
});

Deno.test("missing inputs and impossible results are NaN", async () => {
  const { evaluate } = await compileExpression("x > 5 ? 1 : log(x)");
  assert.deepEqual([...evaluate([[NaN, 0, -1, 1]])], [NaN, NaN, NaN, 0]);
});

Deno.test("columns may have odd names, or names that mathjs knows", async () => {
  const table = parseTable("Elev (m),max,in,E,höhe\n1500,2,3,4,5\n", "t.csv");
  assert.deepEqual([...await evaluateColumn(table, "elev (M)/1000 + MAX*in + e + Höhe")], [16.5]);
  const { text } = await compileExpression("Elev (m)/1000", table.header);
  assert.deepEqual((await compileExpression(text)).columns, ["Elev (m)"]);
  assert.equal(expressionFor("t_{}/10", "1961-01"), "`t_1961-01`/10");
  assert.equal(expressionFor("{jan=t1;feb=t2}/10", "feb"), "t2/10");
});

Deno.test("only arithmetic is accepted", async () => {
  for (
    const text of [
      "x = 1",
      "evaluate(x)",
      "random() + x",
      "x[1]",
      "[x]",
      "x +",
      "sqrt(x, 2)",
      "1 + 2",
      "",
    ]
  ) {
    await assert.rejects(compileExpression(text), refusal(/Cannot use/), text);
  }
});

Deno.test("a name or a scaled name does not load mathjs", async () => {
  // Under this import map, loading mathjs fails.
  const imports = { "npm:mathjs@15.3.0": "data:text/javascript,throw 0" };
  const importMap = `data:application/json,${encodeURIComponent(JSON.stringify({ imports }))}`;
  const script = `
    import { compileExpression } from "${import.meta.resolve("../../src/data/expression.ts")}";
    for (const text of ["z", "z/1000", "z*z"]) {
      console.log(await compileExpression(text).then(({ evaluate }) => String(evaluate([[1500]])), () => "needs mathjs"));
    }`;
  const { stdout } = await new Deno.Command(Deno.execPath(), {
    args: ["eval", "--no-config", `--import-map=${importMap}`, script],
  }).output();
  assert.equal(new TextDecoder().decode(stdout), "1500\n1.5\nneeds mathjs\n");
});
