/** Fits the Colorado temperatures, and writes their grids into demo/. */
import { fileURLToPath } from "node:url";
import { fit, plot, saveGrid } from "../src/mod.ts";

const inProject = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));
const dem = inProject("fixtures/colorado/dem.asc");

const model = await fit(inProject("fixtures/colorado/tmax.csv"), {
  title: "Colorado maximum temperature",
  units: "degC",
  auto: true,
  dem,
});
console.log(model);
console.log(await plot(model, "map", { surface: "jul", dem, height: 20 }));

Deno.mkdirSync(inProject("demo"), { recursive: true });
const [grid] = await saveGrid(model, {
  errors: "prediction",
  output: inProject("demo/tmax.tif"),
});
const [map] = await saveGrid(model, {
  surfaces: "jan,jul",
  output: inProject("demo/tmax.png"),
});
console.log(
  `\nThe grid, with 12 months and their standard errors: ${grid}\nA map to look at: ${map}`,
);
