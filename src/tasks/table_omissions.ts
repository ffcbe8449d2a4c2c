import { printable } from "../base/text.ts";
import { transformValue, withinLimits } from "../spline/mod.ts";
import type { TableFitOptions, TableJob } from "./table_job.ts";

/** Warnings about data that are in the table but will not be fitted, or not as was meant. */
export function describeOmissions({ job, lines }: TableJob, options: TableFitOptions): string[] {
  const { variables, columns, surfaces, transformation, labels } = job;
  const unlimited = variables.map((variable) => ({ ...variable, limits: undefined }));
  const incomplete = new Set<number>();
  const beyond = new Set<number>();
  const untransformable = new Set<number>();
  surfaces.forEach(({ values }, s) => {
    const complete = withinLimits(unlimited, columns, s);
    const inside = withinLimits(variables, columns, s);
    values.forEach((value, point) => {
      if (Number.isNaN(value)) return;
      if (!complete[point]) incomplete.add(point);
      else if (!inside[point]) beyond.add(point);
      else if (Number.isNaN(transformValue(transformation, value))) untransformable.add(point);
    });
  });

  const warnings: string[] = [];
  const report = (points: Set<number>, what: string): void => {
    if (points.size === 0) return;
    const named = [...points].sort((a, b) => a - b).slice(0, 3).map((point) =>
      `${labels[point]} (line ${lines[point]})`
    );
    const count = points.size === 1 ? "1 point" : `${points.size} points`;
    warnings.push(
      printable(`${what} at ${count}: ${named.join(", ")}${points.size > 3 ? ", ..." : "."}`),
    );
  };
  report(incomplete, "Values were left out because a variable is missing or cannot be worked out");
  report(beyond, "Values were left out as beyond the limits");
  report(
    untransformable,
    `Values ${
      transformation === "log" ? "of 0 or less" : "below 0"
    } were left out of the ${transformation} transform`,
  );

  const fixed = columns.filter((column): column is Float64Array => !Array.isArray(column));
  const places = new Set(
    labels.map((label, point) =>
      `${options.label ? label : ""} ${fixed.map((column) => column[point])}`
    ),
  );
  if (!options.by && fixed.length > 1 && 2 * places.size <= labels.length) {
    warnings.push(
      `The ${labels.length} rows are at only ${places.size} places, and were fitted together. ` +
        "If there is a row for each station and date, name the date's column with --by.",
    );
  }
  return warnings;
}
