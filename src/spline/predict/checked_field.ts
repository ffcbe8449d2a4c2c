/** Far-field interpolation that is trusted only once a sample agrees with direct evaluation. */
import { type Arena, column, type Matrix } from "../../linalg/mod.ts";
import { evaluateField, spreadRows, suitsInterpolation, type TileField } from "./tiles.ts";

/** In units of RTVAR. The promise is 0.001, and a sample of each batch is held to half of that. */
const SAMPLE_TOLERANCE = 5e-4;
const SAMPLE_SIZE = 48;
/** One narrowing's tolerance is divided by these in turn, until the sample passes. */
const REFINEMENTS = [1, 8, 64];

/**
 * Interpolates where that pays, and if the field allows it. `toCompared` gives a column of the
 * result in units of RTVAR.
 */
export function evaluateChecked(
  arena: Arena,
  field: TileField,
  points: Matrix,
  toCompared: (value: number, col: number) => number,
  onPiece: (fraction: number) => void,
): Matrix {
  const direct = { ...field, tolerances: undefined };
  if (!field.tolerances || !suitsInterpolation(field.expansion, points.rows)) {
    return evaluateField(arena, direct, points, onPiece);
  }
  const [sample, rows] = spreadRows(arena, points, SAMPLE_SIZE);
  const expected = evaluateField(arena, direct, sample);
  const agrees = (found: Matrix, col: number): boolean => {
    const values = column(found, col);
    return column(expected, col).every((value, i) => {
      const miss = toCompared(values[rows[i]], col) - toCompared(value, col);
      return Math.abs(miss) <= SAMPLE_TOLERANCE;
    });
  };
  const cols = Array.from({ length: expected.cols }, (_, col) => col);
  for (const refinement of REFINEMENTS) {
    const tolerances = arena.from(column(field.tolerances).map((each) => each / refinement));
    const found = evaluateField(arena, { ...field, tolerances }, points, onPiece);
    if (cols.every((col) => agrees(found, col))) return found;
  }
  return evaluateField(arena, direct, points, onPiece);
}
