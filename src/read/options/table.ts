/** The options that describe a fit to a table. */
import { NUMBERS, type Option, type OptionTable, under } from "../../base/options.ts";
import { PACKINGS } from "../../data/angles.ts";
import { TRANSFORMATIONS } from "../../model/spec.ts";
import { DEFAULT_PATCH_SIZE } from "../../spline/mod.ts";
import { READING } from "./files.ts";
import type { TableFitOptions } from "./given.ts";
import { AUTOMATIC, PLACE } from "./model.ts";
import { TIME } from "./time.ts";

function list(help: string, short?: string): Option {
  return { kind: "list", value: "<list>", help, short };
}

const COLUMNS = under("Columns (names in any case, expressions of them, or ranges first:last):", {
  spline: list("spline variables: lon,lat or lon,lat,elevation/1000", "s"),
  covariates: list("linear covariates: elevation/1000", "c"),
  values: list("the data, a surface each: jan:dec", "v"),
  label: {
    kind: "text",
    value: "<column>",
    short: "l",
    help: "station labels (default: a column such as station or id; # for row numbers)",
  },
  time: list("for a long table, the date: date, or year,month,day, or date,hour"),
  by: list("for a long table, groups that are not dates: season"),
  surfaceSpline: list("spline variables that differ by surface"),
  surfaceCovariates: list(
    "covariates that differ by surface: t1:t12, or tmax_{} with {} for the surface's name",
  ),
  background: {
    kind: "text",
    value: "<name>",
    help:
      "merge with a satellite's or a reanalysis's estimate: a column, or a raster named by --with",
  },
  variances: list("relative error variances, one for all or one a surface: 1/years"),
});

const ARCHIVES = under("Station archives:", {
  stations: {
    kind: "list",
    value: "<file>",
    help: "a list of stations, whose positions and attributes are joined by id",
  },
  coordinates: {
    kind: "text",
    value: "<form>",
    choices: PACKINGS,
    help: "positions are in degrees and minutes, and not decimal",
  },
});

const MODEL = under("Model:", {
  transform: {
    kind: "text",
    value: "<name>",
    choices: TRANSFORMATIONS,
    help: "transform the values first",
  },
  order: {
    kind: "count",
    value: "<m>",
    help: "order of the penalised derivative (default: 2, or the lowest allowed)",
  },
  smoothing: list("gcv (default), gml, rho=R, signal=S or mse=SIGMA; one for all or one a surface"),
  commonRho: { kind: "switch", help: "one smoothing parameter for all surfaces" },
  knots: {
    kind: "text",
    value: "<n>",
    accepts: NUMBERS,
    help: "a number, a knot file, points=1,5,9, all, or auto (default: knots for large data)",
  },
  patches: {
    kind: "count",
    value: "[n]",
    accepts: "boolean|number",
    help:
      `blend patches of n stations each (default: ${DEFAULT_PATCH_SIZE}), for very large networks`,
  },
  anisotropy: {
    kind: "text",
    value: "<angle,factor>",
    accepts: "string|array",
    help: "shrink distances along a direction, in degrees anticlockwise",
  },
  title: { kind: "text", value: "<text>", help: "a title kept with the model" },
  units: list("units of the values and variables: degC, or mm,lon=degrees"),
});

const LEAVING_OUT = under("Leaving data out:", {
  limits: list("name=low:high[:margin[:highMargin]]: lat=36:42:0.5"),
  where: {
    kind: "list",
    value: "<test>",
    help: `only the rows that pass: 'element == "PRCP" and elevation < 3000'`,
  },
  missing: { ...list("numbers or text that mean no value: -9999,M"), accepts: NUMBERS },
  trace: { ...list("codes that mean a trace, which is 0, as T and <0.1 are"), accepts: NUMBERS },
  missingBelow: { kind: "number", value: "<number>", help: "values at or below this are missing" },
  flags: { kind: "text", value: "<file>", help: "a bad data flag file" },
  leaveOut: {
    kind: "list",
    value: "<station>",
    help: "flag a station, or with STATION=SURFACE one of its values",
  },
  clean: {
    kind: "switch",
    help: "set aside values and stations that are grossly wrong (default: with --auto)",
    helpIfOff: "with --auto, trust every value",
  },
});

/** For every task that fits a table. */
export const TABLE_FIT: OptionTable<TableFitOptions> = {
  ...COLUMNS,
  ...ARCHIVES,
  ...TIME,
  ...PLACE,
  ...MODEL,
  ...AUTOMATIC,
  ...LEAVING_OUT,
  ...READING,
};

/** For `fit` alone. */
export const REFINE_KNOTS: Option = {
  kind: "switch",
  help: "take more knots if the signal nears them, then add the worst residuals",
};
