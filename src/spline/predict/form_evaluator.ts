/** Variance forms at points, by whichever route is cheapest for their number. */
import { report } from "../../base/progress.ts";
import {
  type Arena,
  columnsOf,
  copyInto,
  type Matrix,
  multiply,
  rowsOf,
} from "../../linalg/mod.ts";
import { basisOf, basisRows } from "../basis/basis.ts";
import { betweenKnots } from "../basis/between_knots.ts";
import type { Decomposition } from "../basis/decomposition.ts";
import { fillVariances, type VarianceForm } from "../basis/variance.ts";
import { evaluateChecked } from "./checked_field.ts";
import type { Expansion } from "./expansion.ts";
import { suitsInterpolation } from "./tiles.ts";
import type { EvaluationOptions } from "./values.ts";

/** What one narrowing may add to a standard error, in units of RTVAR. Several add up. */
const ERROR_TOLERANCE = 4e-5;
const ROUGH_TOLERANCE = 4e-4;
/** Makes a sample's check of this times ln(variance) one of 0.2% in the root. */
const ROUGH_SCALE = 1 / 8;
/** Writing out the features' coefficients costs as much as the knots' number of points, or this. */
const MOST_POINTS_ONE_BY_ONE = 2000;

/** The features of one batch of points, ready for any number of forms. */
export interface FormsAtPoints {
  /** Whether the results are interpolated, and so need be no closer than the tolerance. */
  interpolates: boolean;
  /** A column for each form. If `rough`, their roots need only be within about 0.2%. */
  evaluate(arena: Arena, forms: VarianceForm[], rough?: boolean): Matrix;
}

/** Serves one decomposition over many batches. With `extra`, features include those of P². */
export class FormEvaluator {
  #pointsSoFar = 0;

  constructor(readonly extra: boolean, readonly options: EvaluationOptions) {}

  #extraMap(arena: Arena, decomposition: Decomposition): Matrix {
    return arena.from(betweenKnots(decomposition).extraCoefficients, 2 * decomposition.terms);
  }

  /** For any combinations of the basis, given as rows. O(knots²) each. */
  atRows(arena: Arena, decomposition: Decomposition, rows: Matrix): FormsAtPoints {
    let features = decomposition.features(arena, rows);
    if (this.extra) {
      const map = this.#extraMap(arena, decomposition);
      features = copyInto(arena.matrix(rows.rows, features.cols + map.rows), features);
      multiply(columnsOf(features, decomposition.knots), rows, map, { transposeB: true });
    }
    return {
      interpolates: false,
      evaluate: (scratch, forms) =>
        fillVariances(scratch.matrix(rows.rows, forms.length), scratch.copy(features), forms),
    };
  }

  #featureMap(arena: Arena, decomposition: Decomposition): Matrix {
    const { knots, terms } = decomposition;
    const map = arena.matrix(knots + (this.extra ? 2 * terms : 0), terms + knots);
    decomposition.writeFeatureCoefficients(rowsOf(map, 0, knots), this.options.monitor);
    if (this.extra) copyInto(rowsOf(map, knots), this.#extraMap(arena, decomposition));
    return map;
  }

  /** For points in the design's frame. */
  atPoints(arena: Arena, decomposition: Decomposition, points: Matrix): FormsAtPoints {
    const { design, knots } = decomposition;
    const { exact, monitor } = this.options;
    const basis = basisOf(design.frame, arena.from(design.knots ?? design.points, knots));
    this.#pointsSoFar += points.rows;
    if (this.#pointsSoFar < Math.min(knots, MOST_POINTS_ONE_BY_ONE)) {
      return this.atRows(arena, decomposition, basisRows(arena, basis, points));
    }
    const expansion: Expansion = { basis, map: this.#featureMap(arena, decomposition) };
    const interpolates = !exact && suitsInterpolation(expansion, points.rows);
    const evaluate = (scratch: Arena, forms: VarianceForm[], rough = false): Matrix => {
      const tolerance = rough ? ROUGH_TOLERANCE : ERROR_TOLERANCE;
      const tolerances = interpolates ? scratch.from(forms.map(() => tolerance)) : undefined;
      return evaluateChecked(
        scratch,
        { expansion, forms, tolerances },
        points,
        (variance) => rough ? ROUGH_SCALE * Math.log(variance) : Math.sqrt(Math.max(0, variance)),
        (done) => report(monitor, "Calculating errors", done),
      );
    };
    return { interpolates, evaluate };
  }
}
