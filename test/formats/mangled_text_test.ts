import assert from "node:assert/strict";
import fc from "fast-check";
import { InputError } from "../../src/base/errors.ts";
import { compileExpression } from "../../src/data/expression.ts";
import { formatRecord, parseFormat, splitList } from "../../src/formats/fortran/mod.ts";
import { parseStations } from "../../src/formats/fortran/stations.ts";
import { parseFlags } from "../../src/formats/stored/flag_file.ts";
import { parseTable } from "../../src/formats/tables/read_table.ts";
import { decodeText } from "../../src/io/decode.ts";
import { completeSites, utf8 } from "./support.ts";

const PIECES = [
  ..."\n\r\t ,;\"'`*/()-+.#!eEx0179é北\x1b\0",
  "999999999",
  "NA",
  "1e999",
  "\n\n",
  "sep=",
];

/** The sample with a few stretches replaced by awkward pieces or arbitrary bytes. */
function mangled(sample) {
  const piece = fc.oneof(
    { weight: 9, arbitrary: fc.constantFrom("", ...PIECES).map(utf8) },
    fc.uint8Array({ maxLength: 3 }),
  );
  const edit = fc.tuple(fc.nat(), fc.constantFrom(0, 0, 1, 1, 3, 20, 1000), piece);
  return fc.array(edit, { minLength: 1, maxLength: 5 }).map((edits) => {
    const bytes = [...utf8(sample)];
    for (const [at, length, insert] of edits) {
      bytes.splice(at % (bytes.length + 1), length, ...insert);
    }
    return Uint8Array.from(bytes);
  });
}

function survives(name, sample, check) {
  Deno.test(`mangled ${name} give a result or our own error`, async () => {
    let results = 0;
    await fc.assert(
      fc.asyncProperty(mangled(sample), async (bytes) => {
        try {
          await check(bytes, decodeText(bytes, "f"));
          results++;
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
          assert.ok(!error.message.includes("\x1b"), error.message);
        }
      }),
      { seed: 4, numRuns: 2000 },
    );
    assert.ok(results > 20, `only ${results} results`);
  });
}

const isSound = (values) => values.every((value) => Number.isNaN(value) || Number.isFinite(value));
const RECORDS =
  "028468 -109.100  36.900  33.98\n050109 -103.150  40.150  31.71\n050114 -103.170  40.120  31.09\n";

for (const format of ["(a6,f9.3,f8.3,f7.2)", ""]) {
  survives(`${format ? "fixed" : "free"} records`, RECORDS, (bytes) => {
    const { labels, columns, warnings } = parseStations(bytes, "f", {
      labelLength: 6,
      count: 3,
      required: 2,
      format,
    });
    assert.ok(columns.every((column) => column.length === labels.length && isSound(column)));
    assert.ok(columns[0].every(Number.isFinite) && !warnings.join().includes("\x1b"));
  });
}

survives(
  "tables",
  'Title\nid,lon,jan\n"a b",-109.1,4.66\nc,-103.15,NA\nd,-103.2,3\n',
  (_, text) => {
    const table = parseTable(text, "f");
    assert.ok(
      table.rows.every((cells, row) =>
        cells.length === table.header.length && table.cellsForOutput(row)
      ),
    );
    assert.ok(isSound(table.numbers(table.column("jan"))));
  },
);

survives("formats", "(a6,2(1x,f9.3),t30,1p,'z=',e12.4/12f8.2)", (_, text) => {
  const format = parseFormat(text);
  assert.ok(formatRecord(format, ["site", 1, -2e9, 0.5, 4, 5]).includes("site"));
  assert.ok(
    parseStations(utf8(RECORDS), "f", { labelLength: 6, count: 3, format, collect: true }).columns
      .every(isSound),
  );
});

survives(
  "lists",
  "'a b', 3*1.5,,1d3 / remark",
  (_, text) => assert.ok(splitList(text).length < 2e5),
);

survives("flag files", "a 1 0\nb c 0 1\n", (_, text) => {
  assert.ok(
    parseFlags(text, "f", completeSites(["a", "b c"], 2)).flags.every((flags) =>
      flags.every((flag) => flag <= 1)
    ),
  );
});

survives("expressions", "2*tanh(rain/50) + (z > 1 ? `a b` : 0)", async (_, text) => {
  const { columns, evaluate } = await compileExpression(text);
  assert.ok(isSound(evaluate(columns.map(() => [0, 3, NaN]))));
});
