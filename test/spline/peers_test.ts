import peers from "../../fixtures/peers/values.json" with { type: "json" };
import { fitSplines, Predictor } from "../../src/spline/mod.ts";
import { assertClose } from "../support/dense.ts";
import { coloradoJob } from "../support/jobs.ts";

const sites = Object.values(peers.sites).map((values) => Float64Array.from(values));

function fitJuly(elevation, smoothing, change, options) {
  const job = coloradoJob("tmax.csv", ["jul"], elevation);
  job.surfaces[0].smoothing = smoothing;
  const fit = fitSplines({ ...job, ...change(job) });
  const { values, errors } = new Predictor(fit, { errors: "model", ...options }).predict(sites);
  return { signal: fit.results[0].statistics.signal, values: values[0], errors: errors[0] };
}

for (const order of [2, 3]) {
  Deno.test(`values and errors agree with R's fields and its predictSE at order ${order}`, () => {
    const { signal: [signal], values, errors } = peers[`fields order ${order}`];
    const found = fitJuly("covariate", { method: "signal", signal }, () => ({ order }));
    assertClose([found.values, found.errors], [values, errors], 1e-5);
  });
}

Deno.test("errors agree with predictSE for a rough fit in three variables", () => {
  const { signal: [signal], errors } = peers["fields rough"];
  assertClose(fitJuly("spline", { method: "signal", signal }, () => ({})).errors, errors, 1e-5);
});

for (const [theirs, method] of [["GCV", "gcv"], ["REML", "gml"]]) {
  for (const suffix of ["", " knots"]) {
    Deno.test(`signal, values and the guide's errors agree with mgcv by ${theirs}${suffix}`, () => {
      const expected = peers[`mgcv ${theirs}${suffix}`];
      const found = fitJuly("spline", { method }, ({ surfaces: [{ values }] }) => {
        const used = [...values.keys()].filter((i) => !Number.isNaN(values[i]));
        return suffix ? { knots: used.filter((_, k) => k % 3 === 0) } : {};
      }, { anusplinErrors: true });
      assertClose(found.signal, expected.signal[0], 1e-3);
      assertClose(found.values, expected.values, 1e-5);
      assertClose(found.errors, expected.errors, 1e-5);
    });
  }
}
