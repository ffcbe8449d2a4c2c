/** Reads the station records that a command file names: data, validation points or positions. */
import type { StationRecords } from "../formats/fortran/station_records.ts";
import { readStations } from "../formats/fortran/stations.ts";
import type { Variable } from "../model/spec.ts";
import type { Column } from "../spline/mod.ts";
import type { Run } from "./program.ts";

/** The keys of the directives that describe one file of records. */
export interface RecordKeys {
  file: string;
  labelLength: string;
  format: string;
  maximum?: string;
}

/** A file's stations, with their numbers parted into variables and the rest. */
export interface Records extends Pick<StationRecords, "labels" | "lines" | "blanks"> {
  path: string;
  /** One for each variable. */
  columns: Column[];
  /** The numbers that follow the variables. */
  rest: Float64Array[];
}

/** A surface variable has one number for each of `surfaces`, together. */
export function readRecords(
  run: Run,
  keys: RecordKeys,
  variables: Variable[],
  { surfaces, rest }: { surfaces: number; rest: number },
): Records {
  const { answers } = run;
  const path = run.input(keys.file)!;
  const widths = variables.map(({ perSurface }) => perSurface ? surfaces : 1);
  const { columns: all, warnings, problems, ...stations } = readStations(path, {
    labelLength: answers.number(keys.labelLength),
    count: widths.reduce((a, b) => a + b, rest),
    required: variables.filter(({ perSurface }) => !perSurface).length,
    format: answers.text(keys.format),
    collect: run.options.check,
  });
  run.warnings.push(...warnings);
  for (const problem of problems) run.report(problem);
  const count = stations.labels.length;
  const most = keys.maximum ? answers.number(keys.maximum) : count;
  if (count > most) {
    run.warnings.push(
      `There are ${count} points, more than the maximum of ${most}; all were read.`,
    );
  }
  const columns = variables.map(({ perSurface }, v) =>
    perSurface ? all.splice(0, widths[v]) : all.shift()!
  );
  return { ...stations, path, columns, rest: all };
}
