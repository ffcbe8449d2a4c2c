/** ANUSPLIN's own .sur, as far as a published example proves its layout. */
import { InputError } from "../../base/errors.ts";
import { parseNumber } from "../../base/numbers.ts";
import { quote } from "../../base/text.ts";
import type { Model1 } from "./format1.ts";

/** The first line of such a file. It captures the unit's code and the title. */
export const ANUSPLIN_TITLE = /^\s*ANUSPLIN\s.*?UNITS:\s*(\d+)\s+TITLE:(.*)/;

/** The first line must match {@link ANUSPLIN_TITLE}. Refuses any layout that is not proven. */
export function parseAnusplinSurface(lines: string[], file: string): Model1 {
  const [, unit, title] = ANUSPLIN_TITLE.exec(lines[0])!;
  const refuse = (what: string, line: number): never => {
    throw new InputError(
      `Cannot read an ANUSPLIN surface file with ${what}: its layout is not published. ` +
        "Run the fit's command file with climspline, and use the .sur that it writes.",
      { file, line },
    );
  };
  const words = lines.slice(2).flatMap((text, i) =>
    text.split(/\s+/).filter(Boolean).map((word) => ({ word, line: i + 3 }))
  );
  let taken = 0;
  const take = (count: number): number[] => {
    if (taken + count > words.length) {
      throw new InputError("Cannot read it: it is cut short. Restore it.", {
        file,
        line: lines.length,
      });
    }
    const wanted = words.slice(taken, taken + count);
    taken += count;
    return wanted.map(({ word, line }) => {
      const value = parseNumber(word);
      if (value !== undefined && Number.isFinite(value)) return value;
      throw new InputError(`Cannot read ${quote(word)} as a number. Restore the file.`, {
        file,
        line,
      });
    });
  };

  // Nine I5 fields, which touch once there are 10,000 knots.
  const counts = (lines[1] ?? "").trimEnd().match(/.{1,5}/g)?.map(Number) ?? [];
  const [surfaces, order, knots, dimensions, all, ...unknown] = counts;
  const areCounts = counts.length === 9 && counts.every((n) => Number.isInteger(n) && n >= 0);
  if (!areCounts || all < dimensions) {
    refuse(`${quote(lines[1] ?? "")} for its counts`, 2);
  }
  if (surfaces !== 1) refuse(`${surfaces} surfaces`, 2);
  if (dimensions !== 2) refuse(`${dimensions} spline variables`, 2);
  if (order !== 2 && order !== 3) refuse(`order ${order}`, 2);
  if (unknown.some(Boolean)) refuse("a transformation of the values, or surface variables", 2);

  const variables = Array.from({ length: all }, (_, v): Model1["variables"][0] => {
    const [low, high, code, lowMargin, highMargin, unit] = take(6);
    const spline = v < dimensions;
    if (code !== 0 && (spline || code !== 1)) {
      refuse(`transformation ${code} on variable ${v + 1}`, words[taken - 1].line);
    }
    return {
      name: `variable ${v + 1}`,
      role: spline ? "spline" : "covariate",
      limits: { low, high, lowMargin, highMargin },
      transform: code ? { kind: "divide", a: take(1)[0] } : undefined,
      unit,
    };
  });
  const positions = Float64Array.from(take(knots * dimensions));
  const [rho, , , variance, , meanRelativeVariance] = take(6);
  const polynomial = take(order * (order + 1) / 2);
  const covariates = take(all - dimensions);
  const coefficients = Float64Array.from([...covariates, ...polynomial, ...take(knots)]);
  if (taken < words.length) refuse("more numbers than its counts call for", words[taken].line);
  const frame = {
    dimensions,
    order,
    centre: variables.map(() => 0),
    scale: variables.map(() => 1),
  };
  const spline = {
    surfaces: [0],
    frame,
    knots: positions,
    coefficients: [coefficients],
    rho: [rho],
    variance: [variance],
    noise: [variance * meanRelativeVariance],
  };
  return {
    title: title.trim(),
    unit: Number(unit),
    variables,
    transformation: "none",
    order,
    surfaces: [{ name: "surface 1", rho, noiseVariance: spline.noise[0] }],
    patches: [{ ramps: [], splines: [spline] }],
  };
}
