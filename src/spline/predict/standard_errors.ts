/** The standard errors of one spline's surfaces, at points in its frame. */
import { address, Arena, column, heap, type Matrix, multiply } from "../../linalg/mod.ts";
import { type Decomposition, decompositionOf } from "../basis/decomposition.ts";
import { allGaps, MOST_NOT_A_SERIES } from "../basis/network.ts";
import { fullForm, knotsOnlyForm } from "../basis/variance.ts";
import { SplineError } from "../faults.ts";
import type { Spline } from "../spline.ts";
import { FormEvaluator, type FormsAtPoints } from "./form_evaluator.ts";
import { noiseShares } from "./noise.ts";
import { SeriesErrors, suitsSeriesErrors } from "./series_errors.ts";
import { standIns, weightsAt } from "./stand_ins.ts";
import type { EvaluationOptions } from "./values.ts";

/** Which variance the errors are made from. */
export interface ErrorOptions {
  /** The guide's formula, which leaves out the variance between the knots. */
  anusplinErrors?: boolean;
}

const GAPPED_FORMS_AT_ONCE = 16;
const STAND_IN_TOLERANCE = 2e-5;
/** A series' errors at a batch of sites, as against a band of a grid, are worth finding exactly. */
const MOST_POINTS_FOUND_EXACTLY = 2500;

/** `members` are positions in the spline's own list of surfaces. Results have a column for each. */
export class ErrorEvaluator {
  readonly #forms: FormEvaluator;
  readonly #full: boolean;
  #decomposition?: Decomposition;
  #series?: SeriesErrors;

  constructor(
    readonly spline: Spline,
    readonly members: number[],
    readonly options: EvaluationOptions & ErrorOptions = {},
  ) {
    this.#full = !options.anusplinErrors;
    this.#forms = new FormEvaluator(this.#full, options);
  }

  /** About how many doubles it holds between batches. */
  get size(): number {
    return 2 * this.spline.coefficients[0].length ** 2 + (this.#series?.size ?? 0);
  }

  /** Lets go of what it holds, some of it in the heap. That is worked out again on demand. */
  forget(): void {
    this.#decomposition = undefined;
    this.#series?.[Symbol.dispose]();
    this.#series = undefined;
  }

  /** Undefined where the errors must, or may as well, be found surface by surface. */
  #asSeries(): SeriesErrors | undefined {
    const { spline, members, options } = this;
    const isWanted = this.#full && !options.exact && spline.surfaces.length > MOST_NOT_A_SERIES;
    if (this.#series || !isWanted) return this.#series;
    const gaps = members.map((member) => spline.covariance!.gaps[member]);
    if (suitsSeriesErrors(gaps, this.#decomposed().knots)) {
      this.#series = new SeriesErrors(spline, members, this.#decomposed(), options.monitor);
    }
    return this.#series;
  }

  #decomposed(): Decomposition {
    const { covariance } = this.spline;
    if (!covariance) throw new SplineError({ code: "no-covariance" });
    this.#decomposition ??= decompositionOf(covariance, this.options.monitor);
    return this.#decomposition;
  }

  /** The members' positions: those without gaps together, and the others a few at a time. */
  #batches(): number[][] {
    const gaps = this.members.map((member) => this.spline.covariance!.gaps[member]);
    const whole = [...gaps.keys()].filter((s) => gaps[s].length === 0);
    const gapped = [...gaps.keys()].filter((s) => gaps[s].length > 0);
    // Found together, they are remembered for each surface's form.
    using arena = new Arena();
    this.#decomposed().dataVectors(arena, allGaps(gaps), this.options.monitor);
    const batches = whole.length > 0 ? [whole] : [];
    while (gapped.length > 0) batches.push(gapped.splice(0, GAPPED_FORMS_AT_ONCE));
    return batches;
  }

  /** In units of σ², with a column for each of `members`. */
  #variances(arena: Arena, at: FormsAtPoints, members: number[], full: boolean): Matrix {
    const decomposition = this.#decomposed();
    const { gaps } = this.spline.covariance!;
    const formOf = full ? fullForm : knotsOnlyForm;
    const rhos = members.map((member) => this.spline.rho[member]);
    const mayInterpolate = at.interpolates && gaps[members[0]].length === 0;
    const nodes = mayInterpolate ? standIns(rhos, STAND_IN_TOLERANCE) : rhos;
    if (nodes.length === rhos.length) {
      const forms = members.map((member, k) =>
        formOf(arena, decomposition, rhos[k], decomposition.dataRows(arena, gaps[member]))
      );
      return at.evaluate(arena, forms);
    }
    const found = at.evaluate(arena, nodes.map((rho) => formOf(arena, decomposition, rho)));
    // The full variance has a term in 1/rho, which is then exact.
    const mix = arena.fromColumns(rhos.map((rho) => weightsAt(nodes, rho, full ? 1 : 0)));
    return multiply(arena.matrix(found.rows, members.length), found, mix);
  }

  #fillErrors(out: Matrix, at: FormsAtPoints, full: boolean): Matrix {
    for (const positions of this.#batches()) {
      using arena = new Arena();
      const members = positions.map((s) => this.members[s]);
      const variances = this.#variances(arena, at, members, full);
      positions.forEach((s, k) => {
        const scale = this.spline.variance[members[k]];
        const from = address(variances, 0, k);
        const to = address(out, 0, s);
        for (let i = 0; i < out.rows; i++) {
          heap[to + i] = Math.sqrt(scale * Math.max(0, heap[from + i]));
        }
      });
    }
    return out;
  }

  /** Model standard errors. */
  atPoints(arena: Arena, points: Matrix): Matrix {
    const out = arena.matrix(points.rows, this.members.length);
    using scratch = new Arena();
    const series = points.rows > MOST_POINTS_FOUND_EXACTLY ? this.#asSeries() : undefined;
    const at = this.#forms.atPoints(scratch, this.#decomposed(), points);
    return series?.fill(out, points, at) ?? this.#fillErrors(out, at, this.#full);
  }

  /**
   * The standard errors of combinations of the basis, given as rows: a covariate's coefficient, or
   * a mean. A row does not say where its points are, so nothing between the knots is counted.
   */
  ofRows(arena: Arena, rows: Matrix): Matrix {
    const out = arena.matrix(rows.rows, this.members.length);
    using scratch = new Arena();
    const at = new FormEvaluator(false, this.options).atRows(scratch, this.#decomposed(), rows);
    return this.#fillErrors(out, at, false);
  }

  /** For each member, the share of VAR that a prediction error adds to the model's variance. */
  noiseShares(): number[] {
    if (!this.#full) return this.members.map(() => 1);
    const shares = noiseShares(this.spline, this.#decomposed(), this.options.monitor);
    return this.members.map((member) => shares[member]);
  }
}

/** Each surface's aᵀVa at some points, in units of σ². Over w, it is a data point's leverage. */
export function unitVariances(spline: Spline, points: Float64Array): Float64Array[] {
  using arena = new Arena();
  const members = [...spline.surfaces.keys()];
  const unit = { ...spline, variance: members.map(() => 1) };
  const evaluator = new ErrorEvaluator(unit, members, { exact: true, anusplinErrors: true });
  const at = arena.from(points, points.length / spline.frame.centre.length);
  const errors = evaluator.atPoints(arena, at);
  return members.map((member) => column(errors, member).map((error) => error ** 2));
}
