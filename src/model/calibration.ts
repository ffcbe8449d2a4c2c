/** What a model keeps of its stations' left-out errors, and what that gives at any points. */
import type { LocalSpread } from "../spline/mod.ts";
import { Shape, type Tails } from "./shape.ts";

/** What the left-out errors of one measure showed. */
export interface Hardness {
  /** At each site; and how much it counts, which is 0 where it has no value. */
  squares: Float64Array;
  weights: Float64Array;
  /** The mean over all sites, and how much that counts beside the neighbours. */
  mean: number;
  prior: number;
  tails: Tails;
}

/** What a model keeps for its local errors. */
export interface Calibration {
  /** The sites, as `placesOf` gives them. */
  places: Float64Array[];
  /** One for each of the model's measures. */
  measures: Hardness[];
}

/** The same as the engine's, with all that a distribution can say. */
export interface Spread extends LocalSpread {
  shapes: Shape[];
}
