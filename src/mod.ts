/**
 * climspline as a library: thin plate smoothing splines for climate data. The REPL and
 * `climspline run` have the same names in scope. See docs/scripting.md.
 *
 * @module
 */
export {
  chooseKnots,
  fit,
  type FitOptions,
  load,
  readArchive,
  type ReadOptions,
  readStations,
  runCommands,
  save,
} from "./api/fitting.ts";
export {
  type Chart,
  compare,
  type Contender,
  gcvCurve,
  plot,
  type Residual,
  residuals,
  screen,
  type SurfaceName,
  validate,
} from "./api/inspecting.ts";
export type { Model } from "./api/model.ts";
export { grid, predict, type Raster, readRaster, saveGrid } from "./api/predicting.ts";
export { report, saveFigure } from "./api/reporting.ts";
export type { Row, TableSource } from "./api/rows.ts";
export { InputError } from "./base/errors.ts";
export type { FitJob } from "./model/fit_job.ts";
