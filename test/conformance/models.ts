/**
 * The models, each as its features in features.ts. Between them they have every pair that can go
 * together: coverage_test.ts names any that is lacking.
 */
const LISTED = [
  "plain, wide",
  "plain, wide, sqrt, local errors",
  "plain, days, occurrence, linear, pooled rho",
  "plain, months, knots, sphere, occurrence, valley",
  "plain, auto, normals, moves, occurrence, common rho",
  "plain, auto, wide, projection, log, unbiased, pooled rho, surface covariate",
  "plain, normals, measures, patches, sphere, log, linear, flag file, leave-out, clean",
  "plain, wide, measures, patches, projection, occurrence, common rho, weights, surface covariate, flag file, leave-out",
  "anomalies, months, moves",
  "anomalies, months, moves, measures, log, local errors, valley, leave-out",
  "anomalies, days, moves, knots, sphere, log, common rho, weights, surface covariate, clean",
  "anomalies, auto, days, patches, projection, sqrt, unbiased, linear, pooled rho, flag file",
  "censored, wide, sqrt",
  "censored, auto, days, moves, patches, projection, sqrt, linear, pooled rho, local errors, weights, valley, flag file, leave-out, clean, background",
  "censored, months, measures, knots, sphere, sqrt, common rho, local errors, surface covariate",
  "censored, normals, sqrt, local errors",
  "merged, background, auto, wide, knots, sphere, log, unbiased, linear, common rho, local errors, weights, valley",
  "merged, background, months, moves, patches, projection, sqrt, pooled rho, flag file, leave-out, clean",
  "merged, background, days",
  "merged, background, normals",
  "dry days, wide, sqrt",
  "dry days, days, sqrt, local errors, leave-out",
  "dry days, months, patches, sqrt",
  "dry days, auto, wide, measures, knots, sphere, sqrt, unbiased, linear, common rho, valley, clean",
  "dry days, normals, moves, knots, projection, sqrt, unbiased, pooled rho, weights, surface covariate, valley, flag file, leave-out",
  "dry anomalies, days, measures, sphere, sqrt, local errors, pooled rho, valley",
  "dry anomalies, months, knots, sqrt, unbiased, linear, common rho, surface covariate",
  "dry anomalies, auto, months, moves, patches, projection, sqrt, linear, pooled rho, weights, valley, flag file, leave-out, clean",
];

export const MODELS = LISTED.map((name) => {
  const features = name.split(", ");
  return { name, features, has: (feature) => features.includes(feature) };
});
