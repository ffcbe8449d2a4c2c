/** `--knots`: which of a table's sites are knots. */
import { parseNumbers, refuse } from "../../base/lists.ts";
import { parseNumber } from "../../base/numbers.ts";
import { readKnotFile } from "../../formats/stored/knot_file.ts";
import { resolveInput } from "../../io/paths.ts";
import type { Job } from "../../model/spec.ts";
import { knotsFor } from "../../model/spline.ts";
import { withinLimits } from "../../spline/mod.ts";
import type { TableFitOptions } from "../options/given.ts";

/** An exact fit's time grows with the cube of its points, and past this it becomes a wait. */
const MOST_EXACT_POINTS = 4000;
const AUTOMATIC_KNOTS = 2000;

/** Whether an exact fit would be a long wait. */
export function isTooLargeForExact(job: Job): boolean {
  return countUsable(job) > MOST_EXACT_POINTS;
}

/** How many to choose; which, as indices; a file that lists them; or none. */
export type KnotRequest = number | { points: number[] } | { file: string } | "all" | "auto";

const POINTS = "points=";

/** Some points as the option takes them. */
export function spellKnots(points: readonly number[]): string {
  return POINTS + points.map((point) => point + 1).join();
}

/** Refuses a count or a point that is no whole number. */
export function parseKnots(given: TableFitOptions["knots"] = "auto"): KnotRequest {
  if (typeof given === "object") return { points: [...given] };
  if (given === "all" || given === "auto") return given;
  const text = String(given);
  const isList = text.startsWith(POINTS);
  if (!isList && parseNumber(text) === undefined) return { file: text };
  const numbers = parseNumbers(isList ? text.slice(POINTS.length) : text, "knots");
  if (numbers.length === 0 || !numbers.every((each) => Number.isInteger(each) && each > 0)) {
    refuse("knots", text, `give a whole number, a knot file, ${POINTS}1,5,9, all or auto`);
  }
  return isList ? { points: numbers.map((each) => each - 1) } : numbers[0];
}

/** The knots that are asked for, with what to tell the user and any file that was read. */
export function chooseKnots(
  job: Job,
  asked: KnotRequest,
  wasNumbered = false,
): { knots?: number[]; note?: string; path?: string } {
  if (typeof asked === "object") {
    if ("points" in asked) return { knots: asked.points };
    const path = resolveInput(asked.file);
    return { knots: readKnotFile(path, job.stations.ids, wasNumbered), path };
  }
  if (asked === "all" || (asked === "auto" && job.spec.patches)) return {};
  if (asked === "auto" && job.stations.ids.length <= MOST_EXACT_POINTS) return {};
  const points = countUsable(job);
  if (asked === "auto") {
    if (points <= MOST_EXACT_POINTS) return {};
    const { knots } = knotsFor(job, AUTOMATIC_KNOTS);
    const note = `${knots.length} knots were chosen automatically, because ${points} points are ` +
      "slow to fit exactly. Give --knots N for another number, --knots all for the exact fit, " +
      "or --patches to keep every station's detail.";
    return { knots, note };
  }
  if (asked < points) return { knots: knotsFor(job, asked).knots };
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
