import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { readModelFile } from "../../src/formats/stored/mod.ts";
import { readTable } from "../../src/formats/tables/read_table.ts";
import { fitSplines } from "../../src/spline/mod.ts";
import { scratch } from "../formats/support.ts";
import { coloradoJob } from "../support/jobs.ts";

const inProject = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const TMAX = Deno.readTextFileSync(inProject("fixtures/colorado/tmax.csv"));
const MODEL = "--spline lon,lat --covariates elevation/1000 --values jun:jul";

async function fit(folder, words) {
  const { code, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args: [
      "run",
      "-Aq",
      "--config",
      inProject("deno.json"),
      inProject("main.ts"),
      "fit",
      ...words.split(" "),
    ],
    cwd: folder.path,
  }).output();
  return { code, out: new TextDecoder().decode(stdout), err: new TextDecoder().decode(stderr) };
}

Deno.test("fit gives the engine's numbers as JSON, with a model, residuals and validation", async () => {
  using folder = scratch({ "t.csv": TMAX });
  const { out, err } = await fit(
    folder,
    `t.csv ${MODEL} -o t.model --residuals r.csv --validation t.csv --json`,
  );
  assert.equal(err, "");
  const { surfaces, validation } = JSON.parse(out);
  const expected = fitSplines(coloradoJob("tmax.csv", ["jun", "jul"])).results[1].statistics;
  const near = (a, b) => assert.ok(Math.abs(a - b) < 1e-6 * Math.abs(b), `${a} is not ${b}`);
  assert.deepEqual([surfaces[1].name, surfaces[1].points], ["jul", expected.points]);
  near(surfaces[1].signal, expected.signal);
  near(surfaces[1].rtgcv ** 2, expected.gcv);
  // Validating on the fitted data must give the fit's own residuals.
  near(validation[1].rmse ** 2, expected.msr);
  const residuals = readTable(`${folder.path}/r.csv`);
  const july = residuals.numbers(residuals.column("residual")).filter((_, i) =>
    residuals.rows[i][1] === "jul"
  );
  near(july.reduce((sum, r) => sum + r * r, 0) / july.length, expected.msr);
  assert.equal(residuals.rows[0][0], "028468");
  assert.equal(readModelFile(`${folder.path}/t.model`).spec.variables[2].label, "elevation/1000");
});

Deno.test("a bad value heads the summary, and its flag removes it from the next fit", async () => {
  using folder = scratch({ "t.csv": TMAX.replace(/^(050109(?:,[^,]*){9}),[^,]*/m, "$1,-99.9") });
  const first = await fit(folder, `t.csv ${MODEL} --flags-out t.flg`);
  assert.match(first.err, /Warning: .*-99\.9/);
  assert.match(first.out, /Largest residuals\n.*\n050109 +3 .* jul +-99\.90/);
  assert.match(folder.read("t.flg"), /^050109 0 1$/m);
  const { surfaces } = JSON.parse((await fit(folder, `t.csv ${MODEL} --flags t.flg --json`)).out);
  assert.ok(surfaces[1].rtgcv < 0.8);
});

Deno.test("a refusal names its cause and writes nothing", async () => {
  using folder = scratch({ "t.csv": TMAX, "t.model": "earlier" });
  for (
    const [words, reason] of [["-o t.csv", /overwrite the input/], [
      "--order 1 -o t.model",
      /order/,
    ]]
  ) {
    const { code, out, err } = await fit(folder, `t.csv ${MODEL} ${words}`);
    assert.match(err, reason);
    assert.deepEqual([code > 0, out, /\n +at /.test(err)], [true, "", false]);
  }
  assert.deepEqual([folder.list(), folder.read("t.csv"), folder.read("t.model")], [
    ["t.csv", "t.model"],
    TMAX,
    "earlier",
  ]);
});
