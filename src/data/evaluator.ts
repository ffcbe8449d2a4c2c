/** The shape of a compiled expression, whichever compiler made it. */

/** Gives a new array each time, so the caller may change it. */
export type Evaluator = (inputs: readonly ArrayLike<number>[]) => Float64Array;
