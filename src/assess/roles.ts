/** Which of a job's variables are position and elevation. */
import { InputError } from "../base/errors.ts";
import { quantile } from "../base/summaries.ts";
import type { FitJob, Variable } from "../spline/job.ts";
import { columnFor } from "../spline/variables.ts";

export interface Elevation {
  /** An index into the job's variables. */
  variable: number;
  /** The unit of the data file. */
  unit: "m" | "ft" | "km";
  /** What turns the job's column into metres: 1000 for `elevation/1000`. */
  toMetres: number;
}

export const METRES = { m: 1, ft: 0.3048, km: 1000 } as const;

const ELEVATION_NAME =
  /^((station|stn|site)[ _.]?)?(elev|elevation|alt|altitude|altitud|height|hgt|dem|z|h(oe|ö)he)([ _.(]*(m|metres|meters|masl|km|ft|feet)\)?)?$/i;
/** Command files give their variables no names. */
const NAMELESS = /^variable \d+$/;

export function isElevationName(name: string): boolean {
  return ELEVATION_NAME.test(name);
}

/** `elevation/1000` is the column `elevation` and the factor 0.001. */
function splitScaled(name: string): { column: string; factor: number } {
  const [, text = name, operator, number] =
    /^(.+?)\s*([*/])\s*([\d.]+(?:e[-+]?\d+)?)$/i.exec(name) ?? [];
  const factor = !operator ? 1 : operator === "*" ? Number(number) : 1 / Number(number);
  return { column: text.replaceAll("`", ""), factor };
}

/** By the name or number (from 1) given; else by its usual names; else a nameless third variable. */
export function findElevation(job: FitJob, given?: string): Elevation | undefined {
  const { variables } = job;
  const index = (test: (variable: Variable, v: number) => boolean): number =>
    variables.findIndex((variable, v) => !variable.perSurface && test(variable, v));
  const variable = given === undefined
    ? index(({ name, unit = 0 }, v) =>
      isElevationName(splitScaled(name).column) || (v === 2 && NAMELESS.test(name) && unit < 4)
    )
    : index(({ name }, v) =>
      [name, splitScaled(name).column, String(v + 1)]
        .some((each) => each.toLowerCase() === given.toLowerCase())
    );
  if (variable < 0 && given === undefined) return undefined;
  if (variable < 0) {
    throw new InputError(
      `Cannot use ${JSON.stringify(given)} as elevation: the variables are ` +
        `${variables.map(({ name }) => name).join(", ")}; name one of them, or give its number`,
    );
  }
  const { name, unit: code } = variables[variable];
  const { column, factor } = splitScaled(name);
  const height = quantile(columnFor(job.columns[variable], 0), 0.9) / factor;
  const declared = factor === 1 ? ([, "m", "ft", "km"] as const)[code ?? 0] : undefined;
  const unit = declared ??
    (/(ft|feet)\)?$/i.test(column) ? "ft" : factor === 1 && height < 6 ? "km" : "m");
  return { variable, unit, toMetres: METRES[unit] / factor };
}

/** The first two spline variables other than elevation; one if that is all there is. */
export function findPosition(job: FitJob, elevation = findElevation(job)): number[] {
  return job.variables.flatMap(({ role, perSurface }, v) =>
    role === "spline" && !perSurface && v !== elevation?.variable ? [v] : []
  ).slice(0, 2);
}
