/** The summary of calculated values and errors, in the logs of LAPPNT and LAPGRD. */
import { formatG, formatI } from "../formats/fortran/mod.ts";
import type { Summary } from "../model/summary.ts";
import type { Log } from "./log.ts";

/** Scripts parse these lines. `unit` is CELLS or POINTS. */
export function logSummary(
  log: Log,
  summary: Summary,
  unit: string,
  heading: string,
  meanErrors?: number[],
): void {
  const cell = (name: string, value: number): string => `${name} =${formatG(value, 12, 3)}`;
  summary.surfaces.forEach((surface, s) => {
    const values = summary.values[s];
    const errors = summary.errors[s];
    const withErrors = errors.count > 0;
    const pair = (left: string, right?: string | false): string =>
      right ? left.padEnd(31) + right : left;
    const count = `${`NUMBER OF ${unit}`.padEnd(15)} =${formatI(values.count, 8)}`;
    log.add(
      `OUTPUT SURFACE${withErrors ? " AND ERROR" : ""} ${heading} FOR SURFACE${
        formatI(surface + 1, 4)
      }`,
    );
    log.add(pair(count, withErrors && cell("MEAN ERROR    ", errors.mean)));
    if (withErrors) {
      log.add(pair(cell("MINIMUM ERROR  ", errors.low), cell("MAXIMUM ERROR ", errors.high)));
    }
    if (values.count > 0) {
      log.add(pair(cell("MINIMUM VALUE  ", values.low), cell("MAXIMUM VALUE ", values.high)));
      log.add(
        pair(
          cell("MEAN SURF VALUE", values.mean),
          meanErrors && cell("STANDARD ERROR", meanErrors[s]),
        ),
      );
    }
    log.add("");
  });
}
