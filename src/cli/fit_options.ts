/** The arguments shared by every command that fits a table. */
import { type Command, InvalidArgumentError, Option } from "commander";
import { parseNumber } from "../base/numbers.ts";
import { DEFAULT_PATCH_SIZE } from "../spline/mod.ts";
import { type TableFitOptions, TRANSFORMATIONS } from "../tasks/table_options.ts";

/** What commander gives an action after {@link addFitOptions}; `tableJob` takes it as it is. */
export interface FitArguments extends TableFitOptions {
  threads?: number;
}

/** Adds the table argument and the options that describe a fit. */
export function addFitOptions(
  command: Command,
  source = "a CSV or similar file with column names; - for standard input",
): Command {
  command
    .argument("<table>", source)
    .optionsGroup("Columns (names in any case, expressions of them, or ranges first:last):")
    .option("-s, --spline <list>", "spline variables: lon,lat or lon,lat,elevation/1000", gather)
    .option("-c, --covariates <list>", "linear covariates: elevation/1000", gather)
    .option("-v, --values <list>", "the data, a surface each: jan:dec", gather)
    .option("-l, --label <column>", "station labels (default: a column such as station or id)")
    .option("--by <list>", "for a long table, the columns that give the date: year,month", gather)
    .option("--surface-spline <list>", "spline variables that differ by surface", gather)
    .option(
      "--surface-covariates <list>",
      "covariates that differ by surface: t1:t12, or tmax_{} with {} for the surface's name",
      gather,
    )
    .option(
      "--variances <list>",
      "relative error variances, one for all or one a surface: 1/years",
      gather,
    )
    .optionsGroup("Model:")
    .addOption(
      new Option("--transform <name>", "transform the values first").choices(TRANSFORMATIONS),
    )
    .option(
      "--order <m>",
      "order of the penalised derivative (default: 2, or the lowest allowed)",
      count,
    )
    .option(
      "--smoothing <list>",
      "gcv (default), gml, rho=R, signal=S or mse=SIGMA; one for all or one a surface",
      gather,
    )
    .option("--common-rho", "one smoothing parameter for all surfaces")
    .option("--knots <n>", "a number, a knot file, all, or auto (default: knots for large data)")
    .option(
      "--patches [n]",
      `blend patches of n stations each (default: ${DEFAULT_PATCH_SIZE}), for very large networks`,
      count,
    )
    .option(
      "--anisotropy <angle,factor>",
      "shrink distances along a direction, in degrees anticlockwise",
    )
    .option("--title <text>", "a title kept with the model")
    .option("--units <list>", "units of the values and variables: mm,lon=degrees", gather)
    .optionsGroup("Leaving data out:")
    .option("--limits <list>", "name=low:high[:margin[:highMargin]]: lat=36:42:0.5", gather)
    .option("--missing <list>", "numbers that mean no value: -9999", gather)
    .option("--missing-below <number>", "values at or below this are missing", number)
    .option("--flags <file>", "a bad data flag file");
  return addReadingOptions(command)
    .option("--threads <n>", "how many threads to use (default: the processors allowed)", count);
}

export function addReadingOptions(command: Command): Command {
  return command
    .optionsGroup("Reading the table (normally worked out from the file):")
    .option("--delimiter <mark>", "one character, tab or space")
    .addOption(new Option("--decimal <mark>", "the decimal mark").choices(["point", "comma"]))
    .option("--encoding <name>", "a code page, such as gbk or windows-1250")
    .optionsGroup("Options:");
}

/** A list option given twice adds up, instead of forgetting the first. */
export function gather(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function number(text: string): number {
  const value = parseNumber(text);
  if (value === undefined) throw new InvalidArgumentError("Give a number.");
  return value;
}

export function count(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("Give a whole number, 1 or more.");
  return Number(text);
}

/** For every command that works out standard errors. */
export function anusplinErrorsOption(): Option {
  return new Option(
    "--anusplin-errors",
    "use ANUSPLIN's errors, which are too small between stations",
  );
}
