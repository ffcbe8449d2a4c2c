import assert from "node:assert/strict";
import { findMissingCodes } from "../../src/data/missing_codes.ts";
import { parseStations } from "../../src/formats/fortran/stations.ts";
import { formatFlagFile, parseFlags } from "../../src/formats/stored/flag_file.ts";
import { completeSites, raw, refusal, utf8 } from "./support.ts";

const FORMAT = "(a6,f9.3,f8.3,2f7.2)";
const FIXED = "028468 -109.100  36.900  33.98  -4.50\n050109 -103.150  40.150          3.45\n";
const ROWS = [["028468", -109.1, 36.9, 33.98, -4.5], ["050109", -103.15, 40.15, NaN, 3.45]];

function read(text, layout = {}) {
  const bytes = typeof text === "string" ? utf8(text) : text;
  const stations = parseStations(bytes, "s.dat", {
    labelLength: 6,
    count: 4,
    required: 2,
    ...layout,
  });
  const rows = stations.labels.map((
    label,
    i,
  ) => [label, ...stations.columns.map((column) => column[i])]);
  return { ...stations, rows };
}

Deno.test("a blank value is missing, and a blank coordinate an error", () => {
  const { rows, blanks, warnings } = read(FIXED, { format: FORMAT });
  assert.deepEqual([rows, blanks, warnings], [ROWS, 1, []]);
  assert.throws(
    () => read(FIXED.replace("40.150", "      "), { format: FORMAT }),
    refusal(/line 2.*columns 16 to 23.*coordinate/),
  );
});

Deno.test("fixed records survive headings, empty lines, NA and decimal commas", () => {
  for (
    const text of [
      `Colorado 1961-1990\nid lon lat jan feb\n\n${FIXED}\n   \n`,
      FIXED.replace("          3.45", "     NA   3.45"),
      FIXED.replaceAll(".", ","),
      FIXED.replaceAll("-", "−"),
    ]
  ) assert.deepEqual(read(text, { format: FORMAT }).rows, ROWS, text);
});

Deno.test("columns line up whether a label was padded by bytes or by characters", () => {
  for (
    const bytes of [
      raw(FIXED.replace("028468", "\xb1\xb1\xbe\xa9  ")),
      ...["北京", "北京  ", "北京    "].map((label) => utf8(FIXED.replace("028468", label))),
    ]
  ) {
    const { rows, warnings } = read(bytes, { format: FORMAT });
    assert.deepEqual([rows, warnings], [[["北京", ...ROWS[0].slice(1)], ROWS[1]], []]);
  }
});

Deno.test("records run over lines, and a final slash skips one", () => {
  const text = "a  1.0  2.0\n  3.0  4.0\nb  5.0  6.0\n  7.0  8.0\n";
  const layout = { labelLength: 1, format: "(a1,2f5.1/12f5.1)" };
  assert.deepEqual(read(text, layout).rows, [["a", 1, 2, 3, 4], ["b", 5, 6, 7, 8]]);
  assert.deepEqual(read(text, { labelLength: 1 }).rows, read(text, layout).rows);
  assert.deepEqual(read(text, { ...layout, count: 2 }).lines, [1, 3]);
  assert.throws(() => read(text.slice(0, -11), layout), refusal(/line 3.*ends within/));
  assert.throws(
    () => read(text.replace("  4.0", "") + text, { labelLength: 1 }),
    refusal(/line 1/),
  );
});

Deno.test("a field that cuts a number is shown under a ruler; packed fields pass", () => {
  const [warning] = read(FIXED, { format: "(a6,f9.3,f8.3,f7.2,f6.2)" }).warnings;
  assert.deepEqual(warning.split("\n").slice(1), [
    "    ....+...10....+...20....+...30....+...40",
    "    028468 -109.100  36.900  33.98  -4.50",
    "    [----][-------][------][-----]^^^^^^",
  ]);
  const packed = read("028468-109.10036.90012341234\n", { format: "(a6,f8.3,f6.3,2f4.1)" });
  assert.deepEqual([packed.rows, packed.warnings], [[["028468", -109.1, 36.9, 123.4, 123.4]], []]);
});

Deno.test("an implied point among written ones is followed, with a warning", () => {
  const { rows, warnings } = read(FIXED.replace("3.45", "   3"), { format: FORMAT });
  assert.equal(rows[1][4], 0.03);
  assert.match(warnings[0], /line 2.*no decimal point/);
});

Deno.test("free format takes what lists and spreadsheets hold", () => {
  const commas = "028468,-109.1,36.9,33.98,-4.5\n050109,-103.15,40.15,,3.45\n";
  const blanks = commas.replace(",,", ",NA,").replaceAll(",", "  ");
  for (
    const text of [
      commas,
      blanks,
      `id,lon,lat,1,2\n${commas},,,,\n`,
      `# a remark\n${blanks.replace("33.98", "3.398D1").replace("-4.5", "-4.5 ! checked")}`,
      commas.replaceAll(",", "\t"),
      commas.replaceAll(",", ";").replaceAll(".", ","),
      commas.replace(/[^,\n]+/g, '"$&"'),
      blanks.replaceAll(".", ","),
    ]
  ) assert.deepEqual(read(text).rows, ROWS, text);
  assert.deepEqual(read(blanks + blanks.replace("028468", "Akron 4 E")).labels[2], "Akron 4 E");
});

Deno.test("a slip is never taken for a heading, nor filled from the next line", () => {
  const good = "b 1.0 2.0 3.0 4.0\n".repeat(3);
  for (const format of ["", "(a1,4f4.1)"]) {
    assert.throws(() => read(`a 1.O 2.0 3.0 4.0\n${good}`, { format }), refusal(/line 1.*1\.O/));
  }
  assert.throws(() => read(`${good}a 1.0 2.0 3.0\n${good}`), refusal(/line 4.*found 4 items/));
  assert.match(
    read(`${good}a 2 1.0 2.0 3.0 4.0\n`).warnings[0],
    /line 4.*6 items where most records have 5/,
  );
  assert.throws(() => read("a;1,5;2,5;1.580;4\n"), refusal(/thousands/));
});

Deno.test("every problem can be collected", () => {
  const { problems, labels } = read("a 1 2 3 4\nb 1 x 3 4\nc 1 2 3 4\nd 1 2\n", { collect: true });
  assert.deepEqual([problems.map(({ line }) => line), labels], [[2, 4], ["a", "c"]]);
});

Deno.test("flags are read by label and survive being written", () => {
  const sites = completeSites(["007", "Akron 1", "twin", "twin", "plain"], 2);
  const flags = [Uint8Array.of(1, 0, 0, 1, 0), Uint8Array.of(0, 1, 0, 0, 0)];
  assert.deepEqual(parseFlags(formatFlagFile(sites, flags), "f", sites), {
    flags,
    warnings: [],
  });
  const typed = parseFlags(
    'id;jan;feb\n7;1;0\n\n"akron 1" 01\ntwin 0 0\ntwin,1,0 ! moved\ngone 1 1\n',
    "f",
    sites,
  );
  assert.deepEqual(typed.flags, flags);
  assert.match(typed.warnings[1], /"gone" \(line 7\)/);
  for (const line of ["007 1", "007 1 0 1", "007 2 0"]) {
    assert.throws(
      () => parseFlags(line, "f", sites),
      refusal(/line 1.*each of the 2 surfaces/),
    );
  }
});

Deno.test("codes for missing are reported, but not like measurements", () => {
  const codes = (...values) =>
    findMissingCodes([Float64Array.from(values)]).map(({ value, count }) => [value, count]);
  assert.deepEqual(codes(3, -9999, 20, -99.9, -9999, NaN, 999.9), [[-9999, 2], [-99.9, 1], [
    999.9,
    1,
  ]]);
  assert.deepEqual(codes(10, 99.9, 999, 1200), []);
  assert.deepEqual(codes(-109, -99.9, -99, -95), []);
});
