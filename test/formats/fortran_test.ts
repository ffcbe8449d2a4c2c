import assert from "node:assert/strict";
import fc from "fast-check";
import {
  formatF,
  formatG,
  formatRecord,
  leadingNumbers,
  padLabel,
  parseFormat,
  RowFormatter,
  splitList,
} from "../../src/formats/fortran/mod.ts";
import { refusal } from "./support.ts";

Deno.test("rounding is exact, with ties to even", () => {
  assert.deepEqual(
    [0.125, 0.375, 2.675, 1.005, -0.001].map((value) => formatF(value, 6, 2)),
    ["  0.12", "  0.38", "  2.67", "  1.00", " -0.00"],
  );
  assert.equal(formatF(1e23, 26, 1), " 99999999999999991611392.0");
  assert.deepEqual(
    [0.717, 25500, 99.96, 0].map((value) => formatG(value, 10, 3)),
    [" 0.717    ", " 0.255E+05", "  100.    ", "  0.00    "],
  );
});

Deno.test("what does not fit is written wider and reported", () => {
  const widened = [];
  const line = formatRecord(parseFormat("(a3,2f5.1)"), ["Akron ", 1, -9999], {
    onWiden: (item) => widened.push(item),
  });
  assert.deepEqual([line, widened], ["Akron  1.0 -9999.0", ["Akron ", -9999]]);

  const rows = new RowFormatter(parseFormat("(3f5.1)"));
  assert.equal(new TextDecoder().decode(rows.row([100, 200, 3, 4])), "100.0 200.0  3.0\n  4.0\n");
  assert.equal(rows.widened, 1);
});

Deno.test("labels are padded by bytes", () => {
  assert.equal(formatRecord(parseFormat("(a8,i2)"), [padLabel("北京", 8), 1]), "北京   1");
});

Deno.test("the fast writer gives the same text as the general one", () => {
  const formats = [
    "(100f10.3)",
    "(f8.2)",
    "(3f4.1)",
    "(2f3.0/)",
    "(2(1x,f6.2))",
    "(5i4)",
    "(1p,2f9.2,e12.4)",
    "(*(f15.4))",
    "(4(f0.2,','))",
  ];
  const value = fc.oneof(
    fc.double(),
    fc.double({ min: -1200, max: 1200 }),
    fc.integer().map((n) => n / 8e3),
  );
  fc.assert(
    fc.property(fc.constantFrom(...formats), fc.array(value, { minLength: 1 }), (text, values) => {
      const format = parseFormat(text);
      const fast = new RowFormatter(format);
      let widened = 0;
      const general = formatRecord(format, values, { separate: true, onWiden: () => widened++ });
      assert.equal(new TextDecoder().decode(fast.row(values)), `${general}\n`);
      assert.equal(fast.widened, widened);
    }),
    { seed: 1, numRuns: 3000 },
  );
});

Deno.test("absurd and faulty formats are refused with the reason", () => {
  for (
    const [text, reason] of [
      ["(999999999(999999999f8.2))", /too large/],
      ["(99999(99999(f8.2,1x)))", /too large/],
      ["(999999999x,f8.2)", /too large/],
      ["(999999999(),f8.2)", /too large/],
      ["(f999999999.2)", /too large/],
      ["(".repeat(9999), /nested/],
      ["a6,f8.2", /start with a bracket/],
      ["(a6,f8.2", /closing bracket/],
      ["(a6,f8.2),f8.2)", /closes too early/],
      ["(f8)", /width and decimals/],
      ["(a6,k8.2)", /"k8.2\)"/],
      ["(2x)", /no field/],
    ]
  ) {
    assert.throws(
      () => parseFormat(text, { file: "c", line: 3 }),
      refusal(new RegExp(`c, line 3.*${reason.source}`)),
    );
  }
  assert.throws(() => formatRecord(parseFormat("(f8.2,(1x))"), [1, 2]), refusal(/too few fields/));
  assert.throws(() => formatRecord(parseFormat("(f8.2)"), ["a"]), refusal(/needs an A field/));
});

Deno.test("list input has quotes, repeats, empty items and remarks", () => {
  assert.deepEqual(splitList("'Fort Collins', 2*1.5,,N/A O'Neill 4/ rest"), [
    "Fort Collins",
    "1.5",
    "1.5",
    "",
    "N/A",
    "O'Neill",
    "4",
  ]);
  assert.deepEqual(leadingNumbers("-110, 1D2 2*0  limits 5"), {
    numbers: [-110, 100, 0, 0],
    next: "limits",
  });
  assert.deepEqual(leadingNumbers("2!spline"), { numbers: [2] });
  assert.deepEqual(leadingNumbers("999999999*1").numbers, []);
});
