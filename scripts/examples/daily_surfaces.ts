// A month of daily surfaces, from a table with a row for each station and date.
//   climspline run daily_surfaces.ts daily.csv 2024-07 dem.asc
// The columns are station, lon, lat, elevation, date and tmax.
const [file, month, dem] = args;
const rows = readStations(file).filter(({ date }) => String(date).startsWith(month));

// The days share one decomposition, though each lacks different stations.
const model = await fit(rows, {
  spline: "lon,lat",
  covariates: "elevation/1000",
  values: "tmax",
  by: "date",
});
const hardest = model.statistics.toSorted((a, b) => b.rtgcv - a.rtgcv)[0];
console.log(
  `${model.surfaces.length} days; the hardest was ${hardest.name}, with RTGCV ${
    hardest.rtgcv.toFixed(2)
  }`,
);
console.log(residuals(model, { top: 5 }));
console.log(await saveGrid(model, { with: { elevation: dem }, output: `tmax-${month}.tif` }));
