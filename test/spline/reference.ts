/** The method as it is written down: dense matrices, the bordered system, no decomposition. */
import {
  dot,
  eliminate,
  identity,
  inverse,
  range,
  sum,
  table,
  times,
  transpose,
} from "../support/dense.ts";

const factorial = (n) => n < 2 ? 1 : n * factorial(n - 1);
const gamma = (x) => x === 0.5 ? Math.sqrt(Math.PI) : gamma(x + 1) / x;

export function radial(r, d, m) {
  if (r === 0) return 0;
  const shared = r ** (2 * m - d) / (Math.PI ** (d / 2) * factorial(m - 1));
  if (d % 2) return shared * gamma(d / 2 - m) / 4 ** m;
  return shared * Math.log(r) * (-1) ** (m + 1 + d / 2) / (2 ** (2 * m - 1) * factorial(m - d / 2));
}

function monomials(x, degree) {
  if (x.length === 0) return [1];
  return range(degree + 1).flatMap((p) =>
    monomials(x.slice(1), degree - p).map((t) => t * (x[0] - 2) ** p)
  );
}

/** One surface of a job whose spline variables come first and have no transforms. */
export function referenceFit(job, surface, rho) {
  const d = job.variables.filter(({ role }) => role === "spline").length;
  const m = job.order;
  const { values, variances } = job.surfaces[surface];
  const point = (i) => job.columns.map((column) => column[i]);
  const used = range(values.length).filter((i) => !Number.isNaN(values[i]));
  const knots = (job.knots ?? used).map(point);
  const k = knots.length;
  const n = used.length;
  const terms = (x) => [...x.slice(d), ...monomials(x.slice(0, d), m - 1)];
  const kernel = (x) =>
    knots.map((knot) => radial(Math.hypot(...range(d).map((v) => x[v] - knot[v])), d, m));
  const t = knots.map(terms);
  const M = t[0].length;
  const K = knots.map(kernel);
  const w = used.map((i) => variances?.[i] ?? 1);
  const z = used.map((i) => values[i]);

  // Coefficients that satisfy Tᵀc = 0: the last M follow from the others.
  const tail = eliminate(transpose(t.slice(k - M)), transpose(t.slice(0, k - M))).solution;
  const Z = [...identity(k - M), ...tail.map((row) => row.map((x) => -x))];
  const basis = (x) => [...terms(x), ...times([kernel(x)], Z)[0]];
  const S = times(times(transpose(Z), K), Z);
  const X = used.map((i) => basis(point(i)));
  const weighted = transpose(X.map((row, i) => row.map((x) => x / w[i])));
  const gram = times(weighted, X);
  const V = inverse(
    table(k, k, (i, j) => gram[i][j] + (i < M || j < M ? 0 : rho * S[i - M][j - M])),
  );
  const solver = times(V, weighted);
  const influence = times(X, solver);
  const coefficients = solver.map((row) => dot(row, z));
  const residuals = influence.map((row, i) => z[i] - dot(row, z));
  const signal = sum(influence.map((row, i) => row[i]));
  const error = n - signal;
  const squares = sum(residuals.map((r, i) => r * r / w[i]));
  const variance = squares / error;
  // Adding the projection on the terms turns the zero eigenvalues of I − A into ones.
  const T = X.map((row) => row.slice(0, M));
  const projection = times(times(T, inverse(times(weighted.slice(0, M), T))), weighted.slice(0, M));
  const lifted = table(n, n, (i, j) => +(i === j) - influence[i][j] + projection[i][j]);
  const c = coefficients.slice(M);
  const roughness = dot(c, S.map((row) => dot(row, c)));
  const gmlVariance = (squares + rho * roughness) / (n - M);
  const errorOf = (a) => Math.sqrt(variance * dot(a, V.map((row) => dot(row, a))));
  // Noise-free kriging from the knots, by its own bordered system.
  const kriging = inverse([
    ...K.map((row, i) => [...row, ...t[i]]),
    ...transpose(t).map((row) => [...row, ...range(M).fill(0)]),
  ]);
  const between = (x) => {
    const right = [...kernel(x), ...terms(x)];
    return -variance / rho * dot(right, kriging.map((row) => dot(row, right)));
  };
  const meanBetween = sum(used.map((i) => between(point(i)))) / n;
  return {
    /** The variance of a new observation about the surface, beside the full model variance. */
    noise: Math.max(0, variance * sum(w) / n - meanBetween),
    fullError: (x) => Math.sqrt(errorOf(basis(x)) ** 2 + between(x)),
    statistics: {
      points: n,
      signal,
      error,
      msr: squares / n,
      variance,
      gcv: sum(w) * squares / error ** 2,
      mse: squares / n - 2 * variance * error / n + variance,
      gmlVariance,
      gml: gmlVariance / Math.exp(eliminate(lifted, lifted.map(() => [])).logDeterminant / (n - M)),
    },
    covariates: range(job.columns.length - d).map((
      c,
    ) => [coefficients[c], Math.sqrt(variance * V[c][c])]),
    value: (x) => dot(basis(x), coefficients),
    error: (x) => errorOf(basis(x)),
    meanError: (xs) => errorOf(transpose(xs.map(basis)).map((all) => sum(all) / xs.length)),
    /** An exact fit's values, from [K + ρW, T; Tᵀ, 0]. */
    bordered(xs) {
      const top = K.map((
        row,
        i,
      ) => [...row.map((x, j) => x + (i === j ? rho * w[i] : 0)), ...t[i]]);
      const system = [...top, ...transpose(t).map((row) => [...row, ...range(M).fill(0)])];
      const { solution } = eliminate(system, [...z, ...range(M).fill(0)].map((x) => [x]));
      return xs.map((x) => dot([...kernel(x), ...terms(x)], solution.flat()));
    },
  };
}
