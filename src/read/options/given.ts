/** What a fit to a table is told, as the user gives it. */
import type { List } from "../../base/lists.ts";
import type { Packing } from "../../data/angles.ts";
import type { Transformation } from "../../spline/problem.ts";
import type { ReadingOptions } from "./files.ts";
import type { ModelOptions, PlaceOptions } from "./model.ts";
import type { TimeOptions } from "./time.ts";

/** What the values are called, where their columns are named only for months or stations. */
export const UNNAMED_VALUE = "value";

/** The flags of `fit` that describe the fit, in camel case. */
export interface TableFitOptions extends TimeOptions, PlaceOptions, ModelOptions, ReadingOptions {
  /** A list of stations, or several, whose columns are joined to the observations by id. */
  stations?: string | readonly string[];
  /** A condition that a row must meet, or several: `element == "PRCP" and flag == ""`. */
  where?: string | readonly string[];
  /** How the position is packed, if it is not in decimal degrees. */
  coordinates?: Packing;
  /** Numbers or text that stand for a trace, which is 0. */
  trace?: number | List | readonly number[];
  /** Columns or expressions: `lon,lat,elevation/1000`. */
  spline?: List;
  covariates?: List;
  /** Variables that differ by surface: `tmax_{}` or `t1:t12`, or in a long table a column. */
  surfaceSpline?: List;
  surfaceCovariates?: List;
  /** A gridded estimate of the values: a column of a long table, or a raster that `with` names. */
  background?: string;
  /** A surface each: columns, expressions, or ranges such as `jan:dec`. */
  values?: List;
  /** Default: a column with a name such as station or id, or else the row's number. */
  label?: string;
  /** For a long table, the columns that say which surface a row belongs to: `year,month`. */
  by?: List;
  /** For a long table, the column of dates, or `year,month,day`. It makes a time axis. */
  time?: List;
  /** Relative error variances: one column for all surfaces, or one for each. */
  variances?: List;
  title?: string;
  /** The values' unit, and the variables': `mm,lon=degrees,lat=degrees`. */
  units?: List;
  transform?: Transformation;
  /** Default: 2, or the lowest that the number of spline variables allows. */
  order?: number;
  /** `gcv`, `gml`, `rho=R`, `signal=S` or `mse=SIGMA`: one for all surfaces, or one for each. */
  smoothing?: List;
  commonRho?: boolean;
  /** How many to choose, "auto" (the default), "all", a knot file, `points=1,5,9` (from 1), or the rows (from 0) that are knots. */
  knots?: number | string | readonly number[];
  /** Fits a large network as blended patches: `true`, or the stations in each patch's core. */
  patches?: boolean | number;
  /** `name=low:high`, then `:margin` or `:lowMargin:highMargin` if wanted. */
  limits?: List;
  /** `angle,factor` for the first two spline variables; degrees anticlockwise. */
  anisotropy?: List | readonly number[];
  /** Numbers or text that stand for no value, in any column. */
  missing?: number | List | readonly number[];
  /** Values at or below this are missing, as in a command file. */
  missingBelow?: number;
  /** A bad data flag file. */
  flags?: string;
  /** Stations to flag, each by its label; or single values, each as `LABEL=SURFACE`. */
  leaveOut?: string | readonly string[];
  /** Sets aside gross errors before the fit. Default: only with `auto`. */
  clean?: boolean;
}
