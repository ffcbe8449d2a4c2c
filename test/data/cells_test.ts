import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import fc from "fast-check";
import { parseAngle, unpackAngle } from "../../src/data/angles.ts";
import { ColumnBuilder } from "../../src/data/coded.ts";
import { compileExpression } from "../../src/data/expression.ts";
import { findMissingCodes } from "../../src/data/missing_codes.ts";
import { unitNamed } from "../../src/data/units.ts";
import { parseStations } from "../../src/formats/fortran/stations.ts";
import { csvLine } from "../../src/formats/tables/csv_output.ts";
import { parseTable, readTable } from "../../src/formats/tables/read_table.ts";
import { decodeText } from "../../src/io/decode.ts";
import { raw, refusal } from "../formats/support.ts";
import { Folder } from "../support/cli.ts";

Deno.test("angles are read in degrees, minutes and seconds, and nothing else is", () => {
  for (
    const text of [
      "109°06′W",
      "109.1W",
      "W109.1",
      "-109:06:00",
      `109° 6' 0" W`,
      "109 06 W",
      "-109,1°",
    ]
  ) {
    assert.equal(parseAngle(text, "x").toFixed(9), "-109.100000000", text);
  }
  assert.equal(parseAngle("-000:30:00"), -0.5);
  for (const text of ["36°54′N", "109°75′W", "-109.1E", "1 580", "2020-01-30", "109.5°30′", "W"]) {
    assert.equal(parseAngle(text, "x"), undefined, text);
  }
  const packed = [[-31.54, "dd.mm"], [-3154, "ddmm"], [-31.54, "dd.mmss"], [-315400, "ddmmss"]];
  for (const [value, packing] of packed) assert.equal(unpackAngle(value, packing), -31.9);
  assert.equal(unpackAngle(31.75, "dd.mm"), undefined);
});

Deno.test("codes of the whole kind are spotted, but not among values like them", () => {
  const found = (...values) =>
    findMissingCodes([Float64Array.from(values)]).map(({ value }) => value);
  for (const code of [32700, 32744, 3276.6, 3270, 999990, 999017, 9998, -888.8, 65535, -99, 1e36]) {
    assert.deepEqual(found(1, 30, code), [code]);
  }
  assert.deepEqual(found(990, 999.3, 1030), []);
  assert.deepEqual(found(1, 30, 500), []);
});

Deno.test("any CF unit is taken, and a slip is not", () => {
  for (
    const unit of [
      "degC",
      "K",
      "ppb",
      "kg m-2 s-1",
      "mm/day",
      "W/m^2",
      "%",
      "ug m-3",
      "hPa",
      "1e-9",
    ]
  ) {
    assert.equal(unitNamed(unit), unit);
  }
  assert.deepEqual(["°C", "metres", "degrees C", "rain"].map(unitNamed), [
    "degC",
    "m",
    "degC",
    undefined,
  ]);
});

Deno.test("an expression can give NaN, and test for it", async () => {
  const of = async (text) => [...(await compileExpression(text)).evaluate([[1, 9, NaN]])];
  assert.deepEqual(await of("x > 5 ? NaN : x"), [1, NaN, NaN]);
  assert.deepEqual(await of("x == NaN ? 0 : x"), [1, 9, 0]);
});

Deno.test("summaries and footers are skipped, and a station named Max is not", () => {
  const body =
    "id,lon,lat,t\na,1.5,2,3\nb,2.5,3,4\nc,3.5,4,5\nd,3,3,3\ne,2,2,4\nf,2,3,4\ng,3,2,4\n";
  const ids = (foot) => parseTable(body + foot, "t.csv").text(0).join("").slice(7);
  for (
    const foot of [
      "Min,1.5,2,3\nMax,3.5,4,5\n",
      "Max,3.5,4,5\n",
      "平均,,,4\n",
      "Source: NOAA, 2020\n",
      "Source: NOAA,2020,,\n",
      "Mean,,,4\nStd dev,,,1\n\nData from the survey, 2020\n",
    ]
  ) assert.equal(ids(foot), "", foot);
  assert.equal(ids("Max,2.5,3,4\n"), "Max");
  assert.throws(() => ids("Fort Collins,1.5\n"), refusal(/line 9.*2 cells/));
});

Deno.test("one stray byte leaves a UTF-8 file's other names whole", () => {
  const bytes = Buffer.concat([Buffer.from("Zürich\n北京\n"), raw("5\xb0C\n")]);
  assert.equal(decodeText(bytes, "f"), "Zürich\n北京\n5°C\n");
});

Deno.test("a column keeps more spellings than 16 bits can count, or than it indexes", () => {
  const column = new ColumnBuilder();
  const cell = (row) => `${row % 7 ? "" : "站"}${row % 550_000}`;
  for (let row = 0; row < 600_000; row++) column.add(cell(row));
  for (let row = 0; row < 600_000; row += 997) assert.equal(column.cell(row), cell(row));
});

Deno.test("what we write is read back cell for cell", () => {
  const label = fc.string({ unit: fc.constantFrom(...'ab é站,;"\n') }).map((text) => `x${text}x`);
  fc.assert(
    fc.property(fc.array(label, { minLength: 1 }), (labels) => {
      const text = csvLine(["id", "z"]) + labels.map((each) => csvLine([each, 1.5])).join("");
      assert.deepEqual(parseTable(text, "t.csv", { delimiter: "," }).text(0), labels);
    }),
    { seed: 1 },
  );
});

Deno.test("a file of several blocks keeps its cells and lines, however it was saved", () => {
  using folder = new Folder();
  const count = 90_000;
  const label = (i) => i % 1000 ? `Zürich ${i % 50}` : "two\nlines";
  const text = csvLine(["id", "n", "z"]) +
    Array.from({ length: count }, (_, i) => csvLine([label(i), i, i / 8])).join("");
  for (
    const bytes of [
      text.replaceAll("\n", "\r\n"),
      text.replaceAll("\n", "\r"),
      Buffer.from(`\ufeff${text}`, "utf16le"),
      Buffer.from(text, "latin1"),
    ]
  ) {
    const table = readTable(folder.write("t.csv", bytes));
    assert.equal(table.length, count);
    assert.ok(table.numbers(2).every((value, i) => value === i / 8));
    assert.ok(table.text(0).every((cell, i) => cell === label(i)));
    assert.equal(table.place(count - 1).line, 1 + count + count / 1000);
  }
});

Deno.test("a command file's data are blamed for a decimal comma on its own line", () => {
  const records = Array.from({ length: 500 }, (_, i) => `s${i} -109.100 36.5\t${i}.25`);
  for (const [at, separator] of [[3, " "], [4, " "], [4, "\n"]]) {
    const text = records.with(at, records[at].replace("36.5", "36,5")).join("\n").replaceAll(
      "\t",
      separator,
    );
    const line = separator === " " ? at + 1 : 2 * at + 1;
    assert.throws(
      () => parseStations(raw(text), "f", { labelLength: 6, count: 3 }),
      refusal(new RegExp(`line ${line}: .*"36,5" has a comma`)),
    );
  }
});
