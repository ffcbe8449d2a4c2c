/** The examples that come with climspline. */
import { cpSync, existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError } from "../base/errors.ts";
import { describeFailure } from "../io/failure.ts";

/** `first` is the file to start from. */
export const EXAMPLES: Record<string, { about: string; first: string }> = {
  colorado: { about: "monthly normals as CSV, and a DEM", first: "tmax.csv" },
  sine: { about: "one variable: the idea, and the error types", first: "01-splina.cmd" },
  temperature: { about: "a lapse rate, grids and knots", first: "01-splina.cmd" },
  rain: { about: "three variables, knots and the square root", first: "01-selnot.cmd" },
  covariate: { about: "each month's rain as a covariate", first: "01-splina.cmd" },
};

/** Returns the names of the files. The folder must be new or empty. */
export function copyExample(name: string, folder: string): string[] {
  if (!Object.hasOwn(EXAMPLES, name)) {
    throw new InputError(
      `Cannot find the example "${name}": they are ${Object.keys(EXAMPLES).join(", ")}`,
    );
  }
  const fixtures = fileURLToPath(new URL("../../fixtures/", import.meta.url));
  try {
    if (existsSync(folder) && readdirSync(folder).length > 0) {
      throw new Error("it is not empty; name a new folder");
    }
    cpSync(join(fixtures, name === "colorado" ? "" : "examples", name), folder, {
      recursive: true,
    });
  } catch (error) {
    throw new InputError(`Cannot copy the example to ${folder}: ${describeFailure(error)}`);
  }
  return readdirSync(folder).sort();
}
