// The guide's loop for knots: fit, make knots of the worst residuals, and fit again.
//   climspline run refine_knots.ts rain.csv 70
const [file = "rain.csv", first = "70"] = args;
const options = { spline: "lon,lat,elevation/1000", values: "jan:dec", transform: "sqrt" } as const;

let knots = await chooseKnots(file, { ...options, knots: Number(first) });
for (let round = 1; round <= 3; round++) {
  const model = await fit(file, { ...options, knots });
  const signal = Math.max(...model.statistics.map((surface) => surface.signal));
  const rtgcv = math.mean(model.statistics.map((surface) => surface.rtgcv));
  console.log(
    `${knots.length} knots: largest signal ${signal.toFixed(1)}, mean RTGCV ${rtgcv.toFixed(4)}`,
  );
  save(model, "refined.model");

  // A signal within 10% of the knots calls for a fresh, larger set.
  const worst = residuals(model, { top: Infinity }).filter(({ knot }) => !knot).slice(0, 20);
  knots = signal > 0.9 * knots.length
    ? await chooseKnots(file, { ...options, knots: Math.round(1.5 * knots.length) })
    : [...knots, ...worst.map(({ row }) => row)];
}
