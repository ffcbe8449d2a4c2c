/** Seeded jobs for the engine's tests. */
import { fromFitJob } from "../../src/model/fit_job.ts";
import { fitJob } from "../../src/model/kinds.ts";
import { range, seeded } from "./dense.ts";

/** A smooth field plus noise, at random points in a box four units wide. */
export function randomJob(options = {}) {
  const { points = 50, d = 2, covariates = 0, surfaces = 1, order = 2, seed = 1 } = options;
  const { uniform, normal } = seeded(seed);
  const columns = range(d + covariates).map(() =>
    Float64Array.from(range(points), () => 4 * uniform())
  );
  const variances = options.weighted
    ? Float64Array.from(range(points), () => 0.3 + 3 * uniform())
    : undefined;
  const truth = (s, x) =>
    x.reduce((sum, value, v) => sum + (v < d ? Math.sin(1.3 * value + v + s) : 0.7 * value), 10);
  const value = (s, i) =>
    uniform() < (options.missing ?? 0) ? NaN : truth(s, columns.map((column) => column[i])) +
      (options.noise ?? 0.2) * Math.sqrt(variances?.[i] ?? 1) * normal();
  return {
    truth,
    title: "Test",
    labels: range(points).map((i) => `P${i + 1}`),
    variables: columns.map((_, v) => ({ name: `x${v}`, role: v < d ? "spline" : "covariate" })),
    columns,
    surfaces: range(surfaces).map((s) => ({
      name: `s${s}`,
      values: Float64Array.from(range(points), (i) => value(s, i)),
      variances,
      smoothing: options.smoothing ?? { method: "gcv" },
    })),
    transformation: "none",
    order,
    knots: options.knots && range(options.knots),
  };
}

/** The job without some points' values on one surface, at a fixed rho. */
export function leaving(job, surface, points, rho) {
  const values = job.surfaces[surface].values.map((z, i) => points.includes(i) ? NaN : z);
  const smoothing = { method: "rho", rho };
  return { ...job, surfaces: [{ ...job.surfaces[surface], values, smoothing }] };
}

/** The Colorado stations, with elevation in kilometres as a covariate or a spline variable. */
export function coloradoJob(file, months, elevation = "covariate") {
  const text = Deno.readTextFileSync(new URL(`../../fixtures/colorado/${file}`, import.meta.url));
  const [header, ...rows] = text.trim().split("\n").map((line) => line.trim().split(","));
  const column = (name) => Float64Array.from(rows, (row) => parseFloat(row[header.indexOf(name)]));
  return {
    title: "Colorado",
    labels: rows.map((row) => row[0]),
    variables: [
      { name: "lon", role: "spline" },
      { name: "lat", role: "spline" },
      { name: "elevation", role: elevation, transform: { kind: "divide", a: 1000 } },
    ],
    columns: ["lon", "lat", "elevation"].map(column),
    surfaces: months.map((name) => ({ name, values: column(name), smoothing: { method: "gcv" } })),
    transformation: "none",
    order: 2,
  };
}

/** A fit as the layers above the engine have it. */
export const fitOfJob = (job) => fitJob(fromFitJob(job));
