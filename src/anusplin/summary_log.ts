/** The summary of calculated values and errors, in the logs of LAPPNT and LAPGRD. */
import { formatG, formatI } from "../formats/fortran/mod.ts";
import type { Summary } from "../model/summary.ts";
import type { Log } from "./log.ts";

const LEFT_WIDTH = 31;

function cell(name: string, value: number): string {
  return `${name} =${formatG(value, 12, 3)}`;
}

function pair(left: string, right?: string): string {
  return right ? left.padEnd(LEFT_WIDTH) + right : left;
}

/** Scripts parse these lines. `unit` is CELLS or POINTS. */
export function logSummary(
  log: Log,
  summary: Summary,
  unit: string,
  heading: string,
  meanErrors?: number[],
): void {
  summary.surfaces.forEach((surface, s) => {
    const values = summary.values[s];
    const errors = summary.errors[s];
    const withErrors = errors.count > 0;
    const subject = withErrors ? "SURFACE AND ERROR" : "SURFACE";
    log.add(`OUTPUT ${subject} ${heading} FOR SURFACE${formatI(surface + 1, 4)}`);
    const counted = `NUMBER OF ${unit}`.padEnd(15);
    const count = `${counted} =${formatI(values.count, 8)}`;
    log.add(pair(count, withErrors ? cell("MEAN ERROR    ", errors.mean) : undefined));
    if (withErrors) {
      log.add(pair(cell("MINIMUM ERROR  ", errors.low), cell("MAXIMUM ERROR ", errors.high)));
    }
    if (values.count > 0) {
      log.add(pair(cell("MINIMUM VALUE  ", values.low), cell("MAXIMUM VALUE ", values.high)));
      const meanError = meanErrors && cell("STANDARD ERROR", meanErrors[s]);
      log.add(pair(cell("MEAN SURF VALUE", values.mean), meanError));
    }
    log.add("");
  });
}
