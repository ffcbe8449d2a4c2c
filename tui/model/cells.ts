/** Cells for a grid that has no raster to take them from. */
import { type AxisRange, roundNumbers } from "../../src/report/charts/axes.ts";

const CELLS_ACROSS = 200;
/** Takes off what binary fractions add to a round number. */
const DIGITS = 12;

/** A round cell size, and edges a whole number of cells apart: around two ranges, or inside them. */
export function wholeCells(
  x: AxisRange,
  y: AxisRange,
  where: "around" | "inside" = "around",
): { x: AxisRange; y: AxisRange; cell: number } {
  const [, cell] = roundNumbers([0, Math.max(x[1] - x[0], y[1] - y[0])], CELLS_ACROSS);
  const tidy = (value: number): number => Number(value.toPrecision(DIGITS));
  const [down, up] = where === "around" ? [Math.floor, Math.ceil] : [Math.ceil, Math.floor];
  const edges = ([low, high]: AxisRange): AxisRange => {
    const first = down(tidy(low / cell));
    const last = Math.max(first + 1, up(tidy(high / cell)));
    return [tidy(first * cell), tidy(last * cell)];
  };
  return { x: edges(x), y: edges(y), cell };
}
