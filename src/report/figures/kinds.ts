/** The names of the charts that only a figure can show. */

/** Each is of the errors at stations that are left out in turn. */
export const HELD_OUT_KINDS = ["heldout", "scores", "places", "elevation"] as const;

/** One of those. */
export type HeldOutKind = typeof HELD_OUT_KINDS[number];
