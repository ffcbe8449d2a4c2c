import { refuse } from "../../base/lists.ts";
import { parseNumber } from "../../base/numbers.ts";
import { readKnotFile } from "../../formats/stored/knot_file.ts";
import { resolveInput } from "../../io/paths.ts";
import type { Job } from "../../model/spec.ts";
import { knotsFor } from "../../model/spline.ts";
import { withinLimits } from "../../spline/mod.ts";
import type { TableFitOptions } from "../options.ts";

/** An exact fit's time grows with the cube of its points, and past this it becomes a wait. */
const MOST_EXACT_POINTS = 4000;
const AUTOMATIC_KNOTS = 2000;

/** Whether an exact fit would be a long wait. */
export function isTooLargeForExact(job: Job): boolean {
  return countUsable(job) > MOST_EXACT_POINTS;
}

/** The knots that the option asks for, with what to tell the user and any file that was read. */
export function chooseKnots(
  job: Job,
  option: TableFitOptions["knots"] = "auto",
  wasNumbered = false,
): { knots?: number[]; note?: string; path?: string } {
  if (typeof option === "object") return { knots: [...option] };
  if (option === "all" || (option === "auto" && job.spec.patches)) return {};
  if (option === "auto" && job.stations.ids.length <= MOST_EXACT_POINTS) return {};
  const points = countUsable(job);
  if (option === "auto") {
    if (points <= MOST_EXACT_POINTS) return {};
    const { knots } = knotsFor(job, AUTOMATIC_KNOTS);
    const note = `${knots.length} knots were chosen automatically, because ${points} points are ` +
      "slow to fit exactly. Give --knots N for another number, --knots all for the exact fit, " +
      "or --patches to keep every station's detail.";
    return { knots, note };
  }

  const count = parseNumber(String(option));
  if (count === undefined) {
    const path = resolveInput(String(option));
    return { knots: readKnotFile(path, job.stations.ids, wasNumbered), path };
  }
  if (!Number.isInteger(count) || count < 1) {
    refuse("knots", String(option), "give a whole number, a knot file, all or auto");
  }
  if (count < points) return { knots: knotsFor(job, count).knots };
  return { note: `There are only ${points} points, so every one is a knot.` };
}

/** Points that have a value within the limits on some surface. */
function countUsable({ spec: { variables }, stations: { columns, surfaces, ids } }: Job): number {
  const used = new Uint8Array(ids.length);
  surfaces.forEach(({ values }, s) => {
    const inside = withinLimits(variables, columns, s);
    for (let i = 0; i < values.length; i++) if (!Number.isNaN(values[i])) used[i] |= inside[i];
  });
  return used.reduce((sum, isUsed) => sum + isUsed, 0);
}
