// How many metres of elevation should count as one degree? Kilometres are the usual choice.
//   climspline run elevation_scales.ts rain.csv
const [file = "rain.csv"] = args;
const stations = readStations(file);

console.log("metres a degree   held-out RMSE");
for (const scale of [125, 250, 500, 1000, 2000, 4000]) {
  const model = await fit(stations, {
    spline: `lon,lat,elevation/${scale}`,
    values: "jan:dec",
    transform: "sqrt",
  });
  const { rmse } = validate(model).overall.original!;
  console.log(`${String(scale).padStart(15)}   ${rmse.toFixed(3)}`);
}
