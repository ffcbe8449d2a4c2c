import { type Notice, warning } from "../../base/notice.ts";
import { printable } from "../../base/text.ts";
import { placeOf } from "../../data/stations.ts";
import type { Job } from "../../model/spec.ts";
import { transformValue, withinLimits } from "../../spline/mod.ts";
import type { ReadRequest } from "../request.ts";

const MOST_NAMED = 3;

/** Warnings about data that are in the table but will not be fitted, or not as was meant. */
export function describeOmissions({ spec, stations }: Job, request: ReadRequest): Notice[] {
  const { variables, transformation } = spec;
  const { columns, surfaces, ids: labels } = stations;
  const unlimited = variables.map((variable) => ({ ...variable, limits: undefined }));
  const incomplete = new Set<number>();
  const beyond = new Set<number>();
  const untransformable = new Set<number>();
  const isShared = variables.every(({ perSurface }) => !perSurface);
  let complete: Uint8Array;
  let inside: Uint8Array;
  surfaces.forEach(({ values }, s) => {
    if (s === 0 || !isShared) {
      complete = withinLimits(unlimited, columns, s);
      inside = withinLimits(variables, columns, s);
    }
    for (let point = 0; point < values.length; point++) {
      if (Number.isNaN(values[point])) continue;
      if (!complete[point]) incomplete.add(point);
      else if (!inside[point]) beyond.add(point);
      else if (Number.isNaN(transformValue(transformation, values[point]))) {
        untransformable.add(point);
      }
    }
  });

  const warnings: Notice[] = [];
  const report = (code: string, found: Set<number>, what: string): void => {
    if (found.size === 0) return;
    const points = [...found].sort((a, b) => a - b);
    const named = points.slice(0, MOST_NAMED).map((point) =>
      `${labels[point]} (line ${placeOf(stations, point).line})`
    );
    const count = points.length === 1 ? "1 point" : `${points.length} points`;
    const text = `${what} at ${count}: ${named.join(", ")}${
      points.length > MOST_NAMED ? ", ..." : "."
    }`;
    warnings.push(warning(code, printable(text), { stations: points }));
  };
  const outside = transformation === "log" ? "of 0 or less" : "below 0";
  report(
    "incomplete",
    incomplete,
    "Values were left out because a variable is missing or cannot be worked out",
  );
  report("beyond-limits", beyond, "Values were left out as beyond the limits");
  report(
    "untransformable",
    untransformable,
    `Values ${outside} were left out of the ${transformation} transform`,
  );

  const fixed = columns.filter((column): column is Float64Array => !Array.isArray(column));
  const places = new Set(
    labels.map((label, point) =>
      `${request.label ? label : ""} ${fixed.map((column) => column[point])}`
    ),
  );
  if (!spec.by && fixed.length > 1 && 2 * places.size <= labels.length) {
    const text =
      `The ${labels.length} rows are at only ${places.size} places, and were fitted together. ` +
      "If there is a row for each station and date, name the date's column with --time, or other " +
      "groups with --by.";
    warnings.push(warning("repeated-places", text, { option: "time" }));
  }
  return warnings;
}
