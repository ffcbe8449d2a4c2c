import assert from "node:assert/strict";
import { join } from "node:path";
import fc from "fast-check";
import { InputError } from "../../../src/base/errors.ts";
import * as stored from "../../../src/formats/stored/mod.ts";
import { estimatorOf, predictOnce } from "../../../src/model/kinds.ts";
import { assertClose } from "../../support/dense.ts";
import { fitOfJob, randomJob } from "../../support/jobs.ts";

const folder = Deno.makeTempDirSync();
globalThis.addEventListener("unload", () => Deno.removeSync(folder, { recursive: true }));

function save(name, write, model) {
  const parts = [];
  write({ write: (part) => parts.push(Buffer.from(part)) }, model);
  return put(name, Buffer.concat(parts));
}

function put(name, content) {
  Deno.writeFileSync(join(folder, name), Buffer.from(content));
  return join(folder, name);
}

const job = randomJob({ points: 90, surfaces: 3, covariates: 1, missing: 0.03, weighted: true });
delete job.truth;
job.title = 'A "title"\nwith 気温 and CHECKSUM';
job.variables[0].limits = { low: -Infinity, high: 9, lowMargin: 0, highMargin: 0 };
const predict = (model) => predictOnce(model, job.columns, { errors: "prediction" });
const fit = fitOfJob(job);

Deno.test("stored files give back the very same predictions", () => {
  const knots = [...Array(40).keys()];
  for (const model of [fit, fitOfJob({ ...job, knots }), fitOfJob({ ...job, patches: 30 })]) {
    const sur = save("a.sur", stored.writeSurfaceFile, model);
    const read = stored.readSurfaceFile(sur, save("a.cov", stored.writeCovarianceFile, model));
    assert.deepEqual([read.spec.title, read.spec.variables[0].limits, predict(read)], [
      job.title,
      job.variables[0].limits,
      predict(model),
    ]);
    const whole = stored.readModelFile(save("a.model", stored.writeModelFile, model));
    assert.deepEqual([predict(whole), estimatorOf(whole).holdOut()[1]], [
      predict(model),
      estimatorOf(model).holdOut()[1],
    ]);
    const { curves } = stored.readOptimisationFile(
      save("a.opt", stored.writeOptimisationFile, model),
    );
    assert.deepEqual(curves, model.results.map(({ curve }) => curve));
  }
});

Deno.test("a .sur survives Windows line ends, and a stale or misnamed file is refused", () => {
  const text = Deno.readTextFileSync(save("b.sur", stored.writeSurfaceFile, fit));
  const sur = put("b.sur", "\ufeff" + text.replaceAll("\n", " \r\n"));
  const cov = save("b.cov", stored.writeCovarianceFile, fit);
  assert.deepEqual(predict(stored.readSurfaceFile(sur, cov)), predict(fit));
  const other = save("c.cov", stored.writeCovarianceFile, fitOfJob({ ...job, order: 3 }));
  assert.throws(() => stored.readSurfaceFile(sur, other), /c\.cov.*different fits/);
  assert.throws(() => stored.readSurfaceFile(cov), /it is a covariance/);
  assert.throws(() => stored.readModelFile(join(folder, "absent")), InputError);
  assert.throws(
    () => stored.readSurfaceFile(put("d.sur", text.replace(/FORMAT \d/, "FORMAT 9"))),
    /format 9.*Upgrade/,
  );
});

Deno.test("any cut or changed byte is refused with our own error", () => {
  const kinds = [[stored.writeModelFile, stored.readModelFile], [
    stored.writeSurfaceFile,
    stored.readSurfaceFile,
  ]];
  for (const [write, read] of kinds) {
    const bytes = Deno.readFileSync(save("e", write, fit));
    const last = bytes.length - 2;
    const place = fc.oneof(fc.integer({ min: 0, max: 900 }), fc.integer({ min: 0, max: last }));
    fc.assert(
      fc.property(place, fc.boolean(), (at, cut) => {
        const mangled = cut ? bytes.subarray(0, at) : bytes.with(at, bytes[at] === 55 ? 56 : 55);
        assert.throws(() => read(put("e", mangled)), InputError);
      }),
      { seed: 1, numRuns: 150 },
    );
  }
});

Deno.test("ANUSPLIN's layout is read where it is known, and refused by name elsewhere", () => {
  const file = (counts = "    1    2    3    2    3    0    0    0    0", tail = "0.5 -2 1.5") =>
    put(
      "old.sur",
      [
        "ANUSPLIN   4.4  UNITS:  5  TITLE: Made up",
        counts,
        "0 9 0 0 0 5",
        "0 9 0 0 0 5",
        "0 3000 1 0 0 1",
        "0.1E+04",
        "1 2 3",
        "4 5 7",
        "0.01 1 1 0.25 1 1",
        "10 2 -1",
        "-6.5",
        tail,
      ].join("\n"),
    );
  const bend = (x, y) => (x * x + y * y) * Math.log(Math.hypot(x, y)) / (8 * Math.PI);
  const expected = 10 + 2 * 6 - 1 * 2 - 6.5 * 1.5 + 0.5 * bend(5, -2) - 2 * bend(4, -3) +
    1.5 * bend(3, -5);
  const { values } = predictOnce(
    stored.readSurfaceFile(file()),
    [6, 2, 1500].map((x) => Float64Array.of(x)),
  );
  assertClose(values[0][0], expected, 1e-12);
  assert.throws(
    () => stored.readSurfaceFile(file("   12    2    3    2    3    0    0    0    0")),
    /line 2.*12 surfaces/,
  );
  assert.throws(() => stored.readSurfaceFile(file(undefined, "0.5 -2")), /cut short/);
  assert.throws(() => stored.readSurfaceFile(file(undefined, "0.5 -2 1.5 9")), /more numbers/);
  assert.throws(() => stored.readSurfaceFile(file(undefined, "0.5 x 1")), /line 12.*"x"/);
});

Deno.test("a model that is read as it is used needs, and checks, only what is used", () => {
  const whole = save("b.model", stored.writeModelFile, fit);
  const bytes = Buffer.from(Deno.readFileSync(whole));
  assert.deepEqual(structuredClone(stored.readModelFile(whole, 0)), stored.readModelFile(whole));

  const [spline] = fit.state.patches[0].splines;
  bytes[bytes.indexOf(Buffer.from(spline.coefficients[1].buffer)) + 3] ^= 1;
  const model = stored.readModelFile(put("c.model", bytes), 0);
  const valuesOf = (from, s) => predictOnce(from, job.columns, { surfaces: [s] }).values;
  assert.deepEqual(valuesOf(model, spline.surfaces[0]), valuesOf(fit, spline.surfaces[0]));
  assert.throws(() => valuesOf(model, spline.surfaces[1]), /changed since it was written/);

  assert.throws(() => stored.readModelFile(put("d.model", bytes.subarray(0, -1)), 0), /cut short/);
  const retitled = Buffer.from(Deno.readFileSync(whole));
  retitled.write("tithe", retitled.indexOf("title"));
  assert.throws(() => stored.readModelFile(put("e.model", retitled), 0), /changed since/);
});
