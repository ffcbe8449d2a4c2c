/** Values and model standard errors of one spline's surfaces, at points in its frame. */
import { InputError } from "../errors.ts";
import {
  address,
  Arena,
  column,
  defineTask,
  heap,
  kernels,
  type Matrix,
  multiply,
  parallel,
  RADIAL_FLOPS,
  rowsOf,
} from "../linalg/mod.ts";
import { type Monitor, report } from "../monitor.ts";
import { type Basis, basisOf, basisRows, basisSize } from "./basis.ts";
import { type Decomposition, decompositionOf } from "./decomposition.ts";
import { allGaps, lagrangeWeight } from "./gaps.ts";
import type { Spline } from "./spline.ts";
import { evaluateField, type Field, spreadRows, suitsInterpolation } from "./tiles.ts";
import { fillVariances, type VarianceForm, varianceForm } from "./variance.ts";

export interface EvaluatorOptions {
  /** Turns far-field interpolation off. */
  exact?: boolean;
  monitor?: Monitor;
}

/**
 * In units of RTVAR. The promise is 0.001; a sample of each batch is held to half of that. One
 * narrowing gets less, as several add up. Errors are held by a bound, which is far from tight.
 */
const SAMPLE_TOLERANCE = 5e-4, VALUE_TOLERANCE = 8e-5, FEATURE_TOLERANCE = 1.2e-3;
const SAMPLE_SIZE = 48;
/** The tolerance is divided by these in turn, until the sample passes. */
const REFINEMENTS = [1, 8, 64];
const GAPPED_FORMS_AT_ONCE = 16;
const SUM_PIECES = 32;

/**
 * Interpolates where that pays, and checks a sample against direct evaluation. `toCompared` gives
 * a column of the result in units of RTVAR.
 */
function evaluateChecked(
  arena: Arena,
  field: Field,
  points: Matrix,
  toCompared: (value: number, col: number) => number,
  onPiece: (fraction: number) => void,
): Matrix {
  const direct = { ...field, strictness: undefined };
  if (field.strictness && suitsInterpolation(field.expansion, points.rows)) {
    const [sample, rows] = spreadRows(arena, points, SAMPLE_SIZE);
    const expected = evaluateField(arena, direct, sample);
    for (const refinement of REFINEMENTS) {
      const strictness = arena.from(column(field.strictness).map((x) => x * refinement ** 2));
      const found = evaluateField(arena, { ...field, strictness }, points, onPiece);
      const agrees = (s: number): boolean =>
        rows.every((row, i) =>
          Math.abs(
            toCompared(heap[address(found, row, s)], s) -
              toCompared(heap[address(expected, i, s)], s),
          ) <= SAMPLE_TOLERANCE
        );
      if (Array.from({ length: found.cols }, (_, s) => s).every(agrees)) return found;
    }
  }
  return evaluateField(arena, direct, points, onPiece);
}

/**
 * Variance is a smooth function of ln rho, so a few values of rho can stand for many surfaces.
 * Returns those values and each surface's weights on them, when they are fewer.
 */
function standIns(rhos: number[]): { rhos: number[]; weights: number[] } | undefined {
  const logs = rhos.map(Math.log), low = Math.min(...logs), half = (Math.max(...logs) - low) / 2;
  // Chebyshev interpolation, with the nearest poles at ±iπ, to a relative 2e-5.
  const count = Math.max(1, Math.ceil(Math.log(5e4) / Math.asinh(Math.PI / half)));
  if (count >= rhos.length) return undefined;
  const nodes = Array.from({ length: count }, (_, k) => {
    return low + half * (1 + Math.cos(Math.PI * (k + 0.5) / count));
  });
  const weights = logs.flatMap((x) => nodes.map((_, k) => lagrangeWeight(nodes, k, x)));
  return { rhos: nodes.map(Math.exp), weights };
}

function sumRows(
  [basis, points, weights, sums]: [Basis, Matrix, Matrix, Matrix],
  piece: number,
): void {
  const sum = { at: address(sums, 0, piece), rows: sums.rows, cols: 1, stride: sums.rows };
  const step = 64;
  for (let first = piece * step; first < points.rows; first += step * sums.cols) {
    using arena = new Arena();
    const rows = basisRows(arena, basis, rowsOf(points, first, step));
    for (let j = 0; j < rows.cols; j++) {
      heap[sum.at + j] += kernels.dot(rows.rows, address(rows, 0, j), weights.at + first);
    }
  }
}

const sumTask = defineTask(import.meta.url, sumRows);

/** `members` are positions in the spline's own list of surfaces. */
export class Evaluator {
  #decomposition?: Decomposition;
  #pointsWithErrors = 0;

  constructor(
    readonly spline: Spline,
    readonly members: number[],
    readonly options: EvaluatorOptions = {},
  ) {}

  #basis(arena: Arena): Basis {
    const { frame, knots } = this.spline;
    return basisOf(frame, arena.from(knots, knots.length / frame.dimensions));
  }

  /** Lets go of what errors needed; it is worked out again on demand. */
  forget(): void {
    this.#decomposition = undefined;
  }

  #decomposed(): Decomposition {
    const { covariance } = this.spline;
    if (!covariance) {
      throw new InputError(
        "Cannot calculate errors without the covariance (.cov) file of the fit.",
      );
    }
    return this.#decomposition ??= decompositionOf(covariance, this.options.monitor);
  }

  /** A column for each member. */
  values(arena: Arena, points: Matrix): Matrix {
    const { spline, members, options } = this, basis = this.#basis(arena);
    const columns = arena.matrix(basisSize(basis), members.length);
    members.forEach((member, s) => column(columns, s).set(spline.coefficients[member]));
    const units = members.map((member) => {
      const largest = spline.coefficients[member].subarray(0, basis.covariates + 1);
      // A constant surface has no variance, and is interpolated to rounding.
      return Math.max(
        Math.sqrt(Math.min(spline.variance[member], spline.noise[member])),
        1e-8 * Math.hypot(...largest),
        1e-100,
      );
    });
    const strictness = options.exact
      ? undefined
      : arena.from(units.map((unit) => (unit * VALUE_TOLERANCE) ** -2));
    return evaluateChecked(
      arena,
      { expansion: { basis, map: arena.transposed(columns) }, strictness },
      points,
      (value, s) => value / units[s],
      (done) => report(options.monitor, "Calculating values", done),
    );
  }

  /** Calls `use` with the variance forms of a few members at a time, and their positions. */
  #withForms(use: (forms: VarianceForm[], positions: number[], arena: Arena) => void): void {
    const { rho, covariance } = this.spline, decomposition = this.#decomposed();
    const gaps = this.members.map((member) => covariance!.gaps[member]);
    const { whole = [], gapped = [] } = Object.groupBy(
      gaps.keys(),
      (s) => gaps[s].length ? "gapped" : "whole",
    );
    {
      // Found together, they are remembered for each surface below.
      using arena = new Arena();
      decomposition.dataVectors(arena, allGaps(gaps), this.options.monitor);
    }
    const batches = whole.length ? [whole] : [];
    while (gapped.length) batches.push(gapped.splice(0, GAPPED_FORMS_AT_ONCE));
    for (const positions of batches) {
      using arena = new Arena();
      const forms = positions.map((s) =>
        varianceForm(
          arena,
          decomposition,
          rho[this.members[s]],
          decomposition.dataRows(arena, gaps[s]),
        )
      );
      use(forms, positions, arena);
    }
  }

  #storeErrors(out: Matrix, variances: Matrix, positions: number[]): void {
    positions.forEach((s, k) => {
      const scale = this.spline.variance[this.members[s]];
      const from = address(variances, 0, k), to = address(out, 0, s);
      for (let i = 0; i < out.rows; i++) {
        heap[to + i] = Math.sqrt(scale * Math.max(0, heap[from + i]));
      }
    });
  }

  /** The standard errors of any combinations of the basis, given as rows. O(knots²) each. */
  errorsOfRows(arena: Arena, rows: Matrix): Matrix {
    const out = arena.matrix(rows.rows, this.members.length);
    const features = this.#decomposed().features(arena, rows);
    this.#withForms((forms, positions, scratch) => {
      const variances = scratch.matrix(rows.rows, forms.length);
      this.#storeErrors(out, fillVariances(variances, scratch.copy(features), forms), positions);
    });
    return out;
  }

  /** A column for each member. */
  errors(arena: Arena, points: Matrix): Matrix {
    const decomposition = this.#decomposed(),
      basis = this.#basis(arena),
      { monitor } = this.options;
    // Writing out the features' coefficients costs about as much as this many points do without.
    if ((this.#pointsWithErrors += points.rows) < Math.min(decomposition.knots, 2000)) {
      return this.errorsOfRows(arena, basisRows(arena, basis, points));
    }
    const out = arena.matrix(points.rows, this.members.length);
    const expansion = { basis, map: decomposition.featureCoefficients(arena, monitor) };
    const interpolate = !this.options.exact && suitsInterpolation(expansion, points.rows);
    this.#withForms((forms, positions, scratch) => {
      const rhos = positions.map((s) => this.spline.rho[this.members[s]]);
      const fewer = interpolate && forms[0].corrections.length === 0 ? standIns(rhos) : undefined;
      const { weights } = varianceForm(scratch, decomposition, Math.min(...rhos));
      const field: Field = {
        expansion,
        forms: fewer?.rhos.map((rho) => varianceForm(scratch, decomposition, rho)) ?? forms,
        strictness: interpolate
          ? scratch.from(column(weights).map((weight) => weight / FEATURE_TOLERANCE ** 2))
          : undefined,
      };
      let variances = evaluateChecked(
        scratch,
        field,
        points,
        (variance) => Math.sqrt(Math.max(0, variance)),
        (done) => report(monitor, "Calculating errors", done),
      );
      if (fewer) {
        const mix = scratch.from(fewer.weights, fewer.rhos.length);
        variances = multiply(scratch.matrix(points.rows, forms.length), variances, mix);
      }
      this.#storeErrors(out, variances, positions);
    });
    return out;
  }

  /** Σ weight × the basis at each point. */
  sumOfRows(points: Matrix, weights: Float64Array): Float64Array {
    using arena = new Arena();
    const basis = this.#basis(arena), sums = arena.zeros(basisSize(basis), SUM_PIECES);
    parallel(sumTask, [basis, points, arena.from(weights), sums], {
      pieces: SUM_PIECES,
      flops: points.rows * sums.rows * RADIAL_FLOPS,
    });
    const ones = arena.from(new Float64Array(SUM_PIECES).fill(1));
    return column(multiply(arena.matrix(sums.rows, 1), sums, ones)).slice();
  }
}

/** Each member's model variance at some points, in units of σ². Over w, it is a point's leverage. */
export function unitVariances(spline: Spline, points: Float64Array): Float64Array[] {
  using arena = new Arena();
  const members = [...spline.surfaces.keys()];
  const unit = new Evaluator({ ...spline, variance: members.map(() => 1) }, members, {
    exact: true,
  });
  const errors = unit.errors(arena, arena.from(points, points.length / spline.frame.centre.length));
  return members.map((member) => column(errors, member).map((error) => error ** 2));
}
