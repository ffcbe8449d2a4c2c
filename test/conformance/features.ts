/**
 * What a model may have. A feature gives `options` of `fit` for a specimen, and support/network.ts
 * shapes the data to suit. A model has at most one feature of a `group`, one from each list that a
 * feature `needs`, and none that it `excludes`.
 */
import { FIRST_YEAR, LAST_YEAR, PROJECTION } from "./support/network.ts";

const ANOMALIES = { anomalies: `${FIRST_YEAR}:${LAST_YEAR}` };
const SERIES = ["months", "days"];

/** `--auto` is left to find what it can. */
const unlessAuto = (options) => ({ has }) => has("auto") ? {} : options;

export const FEATURES = {
  // `kind` is the name in src/model/kinds.ts of the kind that must result.
  "plain": { group: "kind", kind: "spline" },
  "anomalies": {
    group: "kind",
    kind: "anomalies",
    needs: [SERIES],
    options: () => ANOMALIES,
  },
  "dry days": {
    group: "kind",
    kind: "rain",
    needs: [["sqrt"]],
    options: () => ({ dryDays: true }),
  },
  "dry anomalies": {
    group: "kind",
    kind: "rain",
    needs: [["sqrt"], SERIES],
    options: () => ({ ...ANOMALIES, dryDays: true }),
  },
  "censored": {
    group: "kind",
    kind: "censored",
    needs: [["sqrt"]],
    excludes: ["unbiased"],
    options: unlessAuto({ censored: true }),
  },
  "merged": {
    group: "kind",
    kind: "background",
    needs: [["background"]],
    excludes: ["occurrence"],
  },
  "background": {
    excludes: ["plain", "anomalies", "dry days", "dry anomalies", "measures", "surface covariate"],
    options: ({ has }) => ({ background: has("wide") ? "cloud_{}" : "cloud" }),
  },
  "auto": { options: () => ({ auto: true }) },

  // Every series has gaps, and a date with no rows. The days are enough to share their work.
  "wide": { group: "time" },
  "months": { group: "time", options: unlessAuto({ time: "date" }) },
  "days": { group: "time", options: unlessAuto({ time: "date" }) },
  "normals": { group: "time", options: () => ({ time: "date", aggregate: "normals" }) },
  "moves": { needs: [[...SERIES, "normals"]] },
  "measures": {},

  "knots": { group: "size", options: ({ size }) => ({ knots: size.knots }) },
  "patches": { group: "size", options: ({ size }) => ({ patches: size.patch }) },

  "sphere": { group: "place", options: () => ({ sphere: true }) },
  "projection": { group: "place", options: () => ({ crs: PROJECTION.code }) },

  "sqrt": { group: "transformation", options: unlessAuto({ transform: "sqrt" }) },
  "log": { group: "transformation", options: () => ({ transform: "log" }) },
  "occurrence": {
    group: "transformation",
    excludes: ["anomalies"],
    options: () => ({ transform: "occurrence" }),
  },
  "unbiased": { needs: [["sqrt", "log"]], options: () => ({ unbiased: true }) },

  "linear": { options: () => ({ kernel: "linear" }) },
  "pooled rho": { group: "rho", options: () => ({ smoothing: "gml", poolRho: true }) },
  "common rho": { group: "rho", options: () => ({ commonRho: true }) },
  "local errors": { excludes: ["occurrence"], options: unlessAuto({ localErrors: true }) },
  "weights": { options: () => ({ variances: "variance" }) },
  "surface covariate": {
    options: ({ has }) => ({ surfaceCovariates: has("wide") ? "cloud_{}" : "cloud" }),
  },
  "valley": { options: ({ at }) => ({ dem: at("dem.asc"), valley: true }) },

  "flag file": { options: ({ at }) => ({ flags: at("bad.flg") }) },
  "leave-out": { options: () => ({ leaveOut: ["S10", "S11"] }) },
  // Its data have a code for a missing value that nobody declared.
  "clean": { excludes: ["occurrence"], options: unlessAuto({ clean: true }) },
};

/** Every model has a feature of each of these. */
export const REQUIRED_GROUPS = ["kind", "time"];

function clash(a, b) {
  const { group, excludes = [] } = FEATURES[a];
  return a !== b && (excludes.includes(b) || (group !== undefined && group === FEATURES[b].group));
}

/** Lists of features, from each of which a model with these `names` must have one. */
function needsOf(names) {
  const inGroup = (group) => Object.keys(FEATURES).filter((name) => FEATURES[name].group === group);
  return [...names.flatMap((name) => FEATURES[name].needs ?? []), ...REQUIRED_GROUPS.map(inGroup)];
}

/** Some features with others that they need; undefined if no model can have them all. */
export function completed(names) {
  if (names.some((a) => names.some((b) => clash(a, b)))) return undefined;
  const unmet = needsOf(names).find((choices) => !choices.some((name) => names.includes(name)));
  if (!unmet) return names;
  return unmet.map((name) => completed([...names, name])).find(Boolean);
}
