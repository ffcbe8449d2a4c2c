import assert from "node:assert/strict";
import fc from "fast-check";
import {
  formatRecord,
  locateFields,
  parseFormat,
  parseNumber,
  readField,
  splitList,
} from "../../src/formats/fortran/mod.ts";

// Each case is a mode, a count and a format on a line each, and then its data.
const JUDGE = `
program judge
  implicit none
  character(400) :: fmt
  character :: mode
  integer :: n, status, k(20)
  integer(8) :: bits(20)
  real(8) :: x(20)
  character(8) :: label
  do
    read (*, '(a/i2/a)', iostat=status) mode, n, fmt
    if (status /= 0) exit
    select case (mode)
    case ('w')
      read (*, *) label, bits(:n)
      write (*, fmt) label, transfer(bits(:n), x, n)
    case ('i')
      read (*, *) k(:n)
      write (*, fmt) k(:n)
    case ('r')
      read (*, fmt) x(:n)
      write (*, '(20es26.17e3)') x(:n)
    case ('l')
      read (*, *) x(:n)
      write (*, '(20es26.17e3)') x(:n)
    end select
    write (*, '(a)') '@'
  end do
end`;

function hasGfortran() {
  try {
    return new Deno.Command("gfortran", { args: ["--version"] }).outputSync().success;
  } catch {
    return false;
  }
}

const between = (min, max) => fc.integer({ min, max });
const sample = (arbitrary, numRuns) => fc.sample(arbitrary, { seed: 437, numRuns });
const bitsOf = (x) => new BigInt64Array(Float64Array.of(x).buffer)[0];

const value = fc.oneof(
  fc.tuple(between(-99999, 99999), between(-9, 5)).map(([digits, power]) =>
    Number(`${digits}e${power}`)
  ),
  between(-4000, 4000).map((sixteenths) => sixteenths / 16),
  fc.constantFrom(0, -0, 0.5, 9.995, 99.95, 999.5, 0.09995, 0.1, 1e22, 1e23, 1e-120, 5e-324),
  fc.double({ min: -1e30, max: 1e30, noNaN: true }),
);
const realField = fc.tuple(
  fc.constantFrom("", "", "2", "3"),
  fc.constantFrom("f", "F", "f", "e", "g", "G", "d", "es"),
  between(2, 6),
  between(1, 12),
  between(0, 3),
).map(([repeat, letter, decimals, spare, exponent]) => {
  if (/f/i.test(letter)) return `${repeat}${letter}${decimals + spare}.${decimals - 2}`;
  return `${repeat}${letter}${decimals + spare + 5}.${decimals}${
    exponent === 3 && letter !== "d" ? "e3" : ""
  }`;
});

function formats(field, controls) {
  const run = fc.array(fc.oneof(field, field, fc.constantFrom(...controls)), { maxLength: 2 });
  const group = fc.tuple(run, field, run).map((parts) => parts.flat().join(","));
  const nested = fc.tuple(run, fc.constantFrom("", "2"), group, run)
    .map(([before, repeat, inner, after]) =>
      [...before, `${repeat}(${inner})`, ...after].join(",")
    );
  return fc.oneof(group, nested);
}

/** Lines of well-formed fields, and one line more than the READ should take. */
function inputCase([body, count, texts]) {
  const format = parseFormat(`(${body})`);
  const { slots, next } = locateFields(format, [], 0, count);
  const lines = Array(next).fill("");
  slots.forEach(({ line, start, end }, i) => {
    const text = texts[i].length <= end - start ? texts[i] : "7";
    lines[line] = lines[line].padEnd(start) + (i % 3 ? text.padStart(end - start) : text);
  });
  const ours = locateFields(format, lines, 0, count).slots.map(({ text, field }) =>
    readField(text, field)
  );
  return { input: ["r", count, format.text, ...lines], ours };
}

const available = hasGfortran();

Deno.test({
  name: `formats and list input agree with gfortran${
    available ? "" : " (skipped: gfortran is not installed)"
  }`,
  ignore: !available,
  async fn(t) {
    const folder = Deno.makeTempDirSync();
    const judge = (cases) => {
      Deno.writeTextFileSync(`${folder}/in`, cases.flatMap(({ input }) => input).join("\n") + "\n");
      const { stdout, stderr, success } = new Deno.Command("sh", {
        args: ["-c", "./judge < in"],
        cwd: folder,
      }).outputSync();
      assert.ok(success, new TextDecoder().decode(stderr));
      const answers = new TextDecoder().decode(stdout).split("\n@\n").slice(0, -1);
      assert.equal(answers.length, cases.length);
      return answers;
    };
    const sameNumbers = (cases) =>
      judge(cases).forEach((theirs, i) =>
        assert.deepEqual(
          cases[i].ours,
          theirs.trim().split(/\s+/).map(Number),
          cases[i].input.join("\n"),
        )
      );
    const sameText = (cases) => {
      let compared = 0;
      judge(cases).forEach((theirs, i) => {
        let widened = false;
        const { format, items, input } = cases[i];
        const ours = formatRecord(parseFormat(format), items, { onWiden: () => widened = true });
        assert.equal(widened, theirs.includes("*"), `${format} ${items}\n${theirs}\n${ours}`);
        if (!widened) {
          assert.equal(ours, theirs, `${input.join("\n")}\n${items}\n${theirs}|\n${ours}|`);
        }
        compared += widened ? 0 : 1;
      });
      assert.ok(compared > cases.length / 4);
    };

    try {
      Deno.writeTextFileSync(`${folder}/judge.f90`, JUDGE);
      assert.ok(
        new Deno.Command("gfortran", { args: ["judge.f90", "-o", "judge"], cwd: folder })
          .outputSync().success,
      );

      await t.step("writing reals", () => {
        const controls = [
          "2x",
          "/",
          ":",
          "1p",
          "0p",
          "2p",
          "-1p",
          "'a''b'",
          '" = "',
          "tr3",
          "sp",
          "ss",
        ];
        const cases = fc.tuple(
          fc.constantFrom("a8", "A10", "a", "t4,a9", "a8,t30"),
          formats(realField, controls),
          fc.array(value, { minLength: 1, maxLength: 6 }),
        );
        sameText(
          sample(cases, 4000).map(([label, body, values]) => {
            const format = `(${label},(${body}))`;
            return {
              format,
              items: ["site    ", ...values],
              input: ["w", values.length, format, `site ${values.map(bitsOf).join(" ")}`],
            };
          }),
        );
      });

      await t.step("writing integers, with reversion", () => {
        const field = fc.constantFrom("i3", "I6", "2i7", "i8.4", "i5.0", "i0");
        const cases = fc.tuple(
          formats(field, ["x", "/", "2/", ":", "'|'", "sp"]),
          fc.array(between(-2000, 2000), { minLength: 1, maxLength: 12 }),
        );
        sameText(
          sample(cases, 1000).map(([body, items]) => ({
            format: `(${body})`,
            items,
            input: ["i", items.length, `(${body})`, items.join(" ")],
          })),
        );
      });

      await t.step("reading fields", () => {
        const text = fc.tuple(
          fc.constantFrom("", "-", "+"),
          fc.constantFrom("12", "1.5", ".25", "3.", "123456", "0.001"),
          fc.constantFrom("", "", "e2", "D-1", "E+03"),
        )
          .map((parts) => parts.join(""));
        const cases = fc.tuple(
          formats(realField, ["2x", "/", ":", "1p", "0p", "-2p", "tr2"]),
          between(1, 9),
          fc.array(text, { minLength: 9, maxLength: 9 }),
        );
        sameNumbers(sample(cases, 2000).map(inputCase));
      });

      await t.step("list input", () => {
        const item = fc.tuple(
          fc.constantFrom("1", "-2.5", "1d3", ".5E-2", "+7.", "3*4.25", "2*-1D0"),
          fc.constantFrom(" ", ",", " , ", "\t", ",  "),
        );
        sameNumbers(
          sample(fc.array(item, { minLength: 1, maxLength: 6 }), 300).map((items) => {
            const line = `${items.flat().join("")}/ a remark`;
            const ours = splitList(line).map(parseNumber);
            return { input: ["l", ours.length, "", line], ours };
          }),
        );
      });
    } finally {
      Deno.removeSync(folder, { recursive: true });
    }
  },
});
