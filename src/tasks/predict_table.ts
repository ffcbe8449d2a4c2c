/** A model's values and errors at the rows of a table. */
import { warnOfRoughFit } from "../assess/mod.ts";
import { pick } from "../base/arrays.ts";
import { type List, refuse, splitItems } from "../base/lists.ts";
import { foldName } from "../base/names.ts";
import { type Notice, warning } from "../base/notice.ts";
import { printable } from "../base/text.ts";
import type { DateReading } from "../data/date_spellings.ts";
import { readDates } from "../data/dates.ts";
import type { Table } from "../data/table.ts";
import { keyOfStep, startOf, TIME_UNITS, type TimeAxis } from "../data/time_axis.ts";
import { type CalculationOptions, predictOptions } from "../model/calculation.ts";
import { predictOnce } from "../model/kinds.ts";
import type { Model } from "../model/model.ts";
import { RangeWatch } from "../model/range_watch.ts";
import { sliceIn, slicesOf } from "../model/slices.ts";
import { Summary } from "../model/summary.ts";
import { groupBy } from "../read/stations/by.ts";
import { parseUtcOffset } from "../read/time_request.ts";
import type { Column } from "../spline/mod.ts";
import { type AddedColumns, alongTime } from "./predict_rows.ts";
import { SiteInputs, type SiteOptions } from "./site_inputs.ts";
import type { Context } from "./task.ts";

/** What a table of sites is asked. */
export interface PredictTableOptions extends CalculationOptions, SiteOptions {
  /** The columns that say which surface a row's own variables are for. Default: the fit's. */
  by?: List;
  /** On a time axis, the columns that give each row a date of its own. */
  time?: List;
  dateOrder?: DateReading;
  utcOffset?: string | number;
}

/** The columns to add to the table. */
export interface TablePrediction extends AddedColumns {
  notices: Notice[];
}

type IsOwn = (surface: number, row: number) => boolean;

/** The columns that give a row's date or group, if they are named or the table has the fit's. */
function dateColumns(model: Model, table: Table, given: PredictTableOptions): string[] | undefined {
  const named = given.time ?? given.by;
  if (named !== undefined) return splitItems(named);
  const { by } = model.spec;
  return by?.every((name) => table.find(name) !== undefined) ? by : undefined;
}

/** Each row's own step, as `keyOfStep` gives it. */
function datesOfRows(
  time: TimeAxis,
  table: Table,
  by: string[],
  given: PredictTableOptions,
): Float64Array {
  const dating = {
    order: given.dateOrder,
    utcOffset: parseUtcOffset(given.utcOffset),
    minutes: time.minutes,
    axisOffset: time.utcOffset,
  };
  const { dates, ofRow, step } = readDates(table, by, dating);
  if (TIME_UNITS.indexOf(step) > TIME_UNITS.indexOf(time.unit)) {
    refuse("time", by.join(), `it gives a ${step}, and each surface is a ${time.unit}`);
  }
  return pick(dates.map((date) => startOf(date, time.unit)), ofRow);
}

/** Whether a row of a long table belongs to a surface, where the surfaces are groups. */
function ownerOfGroups(model: Model, table: Table, by: string[]): IsOwn {
  const loose = (name: string): string => foldName(name).replace(/(?<!\d)0+(?=\d)/g, "");
  const { names, ofRow } = groupBy(table, by);
  const keys = names.map(loose);
  const surfaces = model.surfaces.map(({ name }) => loose(name));
  // With several columns of values, a surface is named for its column too.
  return (s, row) =>
    surfaces[s] === keys[ofRow[row]] || surfaces[s].endsWith(`_${keys[ofRow[row]]}`);
}

/** A variable that is the same at every site was chosen so, as sea level is. */
function warnOfRanges({ spec }: Model, columns: Column[]): Notice[] {
  const watch = new RangeWatch(spec);
  watch.add(columns);
  return watch.warnings([...columns.keys()].filter((v) => watch.found[v][0] === watch.found[v][1]));
}

/** Nothing is added to the table itself. */
export async function predictTable(
  model: Model,
  table: Table,
  given: PredictTableOptions,
  { monitor, outputs }: Partial<Context> = {},
): Promise<TablePrediction> {
  const options = predictOptions(model, given);
  const { surfaces } = options;
  using inputs = new SiteInputs(model, table, given);
  const notices = [...table.notices];
  const columns: Column[] = [];
  const { time } = model.spec;
  const by = dateColumns(model, table, given);
  let ownDates: Float64Array | undefined;
  let isOwn: IsOwn | undefined;
  const findOwners = (): void => {
    if (isOwn || !by) return;
    ownDates = time && datesOfRows(time, table, by, given);
    isOwn = time
      ? (s, row) => keyOfStep(time, model.surfaces[s].step!) === ownDates![row]
      : ownerOfGroups(model, table, by);
  };
  if (time && given.time !== undefined) findOwners();
  for (const variable of model.spec.variables) {
    const each = [];
    for (const s of variable.perSurface ? surfaces : surfaces.slice(0, 1)) {
      each.push(await inputs.variable(variable, s));
    }
    const [{ from, values }] = each;
    // One column for every surface holds each row's own, and says nothing of the others.
    const isByRow = variable.perSurface && from !== "" && !variable.expression.includes("{") &&
      each.every((own) => own.from === from);
    if (isByRow) findOwners();
    if (isByRow && !isOwn && surfaces.length > 1) {
      const option = time ? "time" : "by";
      const text =
        `${
          printable(variable.label)
        } differs by surface, but each row's was used for all of them. ` +
        `If there is a row for each site and date, name the date's column with --${option}.`;
      notices.push(warning("shared-surface-variable", text, { option }));
    }
    const arrays = each.map((own, k) =>
      isByRow && isOwn
        ? own.values.map((value, row) => isOwn!(surfaces[k], row) ? value : NaN)
        : own.values
    );
    columns.push(variable.perSurface ? arrays : values);
  }
  notices.push(...inputs.finish(), ...warnOfRanges(model, columns));
  outputs?.protect(...inputs.rasters.files);

  const prediction = predictOnce(model, columns, { ...options, monitor });
  const summary = new Summary(model, surfaces);
  summary.add(prediction);
  const counts = summary.values.map(({ count }) => count);
  const isAnswered = (row: number): boolean =>
    surfaces.some((s, k) => isOwn!(s, row) && !Number.isNaN(prediction.values[k][row]));
  const answered = isOwn
    ? Array.from({ length: table.length }, (_, row) => row).filter(isAnswered).length
    : Math.min(...counts);
  const { length } = table;
  if (answered < length) {
    const text =
      `${
        length - answered
      } of the ${length} rows got no value: an input is missing or beyond the limits, ` +
      `${isOwn ? "the row's surface was not calculated, " : ""}or the error is over the maximum.`;
    notices.push(warning("no-value", text));
  }
  if (options.backTransform !== false) notices.push(...summary.advice(), ...summary.negatives());
  notices.push(...warnOfRoughFit(model, surfaces));
  const slices = slicesOf(model, options).map((slice) => ({
    ...slice,
    values: sliceIn(prediction, slice),
  }));
  if (time) return { ...alongTime(model, slices, ownDates), notices };
  return {
    names: slices.map(({ name }) => name),
    columns: slices.map(({ values }) => values),
    notices,
  };
}
