/** A table's values by station and surface, aggregated if that is asked. */
import { InputError } from "../../base/errors.ts";
import { refuse } from "../../base/lists.ts";
import { note, type Notice, warning } from "../../base/notice.ts";
import { listOf, printable } from "../../base/text.ts";
import { AGGREGATES, Aggregation, trueStep } from "../../data/aggregate.ts";
import { labelColumns } from "../../data/column_names.ts";
import { MONTHS } from "../../data/date_spellings.ts";
import type { SurfaceData } from "../../data/stations.ts";
import type { Table } from "../../data/table.ts";
import { surfaceNames, type TimeAxis } from "../../data/time_axis.ts";
import type { Evaluated, TableColumns } from "./columns.ts";
import type { TableFitOptions } from "../options.ts";

/** Surfaces that have been made from more of them. */
export interface Aggregated {
  surfaces: SurfaceData[];
  aggregation: Aggregation;
  notices: Notice[];
}

/** `--label` takes this for the rows' numbers. */
const ROW_NUMBERS = "#";
const MEAN_SHARE = 0.8;

/** The column of labels: as named, or the archive's, or by its name. */
export function labelColumn(table: Table, { label }: TableFitOptions): number | undefined {
  if (label === ROW_NUMBERS) return table.find(label);
  const name = label ?? table.known.label;
  return name === undefined ? labelColumns(table.header)[0] : table.column(name);
}

/** What `--values` names; or, with none, all that the table is known to hold if that is one thing. */
export function readValues(columns: TableColumns): Promise<Evaluated[]> {
  const named = columns.expand(columns.options.values, "values");
  const { values: known = [] } = columns.table.known;
  if (named.length > 0 || known.length === 1) {
    return columns.evaluateAll(named.length > 0 ? named : known, { isData: true });
  }
  const example = known.length > 0 ? `${known[0]}; it has ${listOf(known)}` : "jan:dec";
  throw new InputError(`Cannot fit without values; name their columns, as in --values ${example}`);
}

/** A warning where an expression scales what has been scaled on reading. */
export function checkScales(table: Table, values: Evaluated[]): Notice[] {
  return values.filter(({ expression: { columns, factor = 1 } }) =>
    factor < 1 && table.known.scaled?.includes(table.header[table.find(columns[0]) ?? -1])
  ).map(({ name, expression }) => {
    const text = `${expression.columns[0]} is converted from the archive's units on reading, so ` +
      `${name} scales it twice. Give it as it is.`;
    return warning("scaled-twice", printable(text), { option: "values" });
  });
}

/** Refuses the options of aggregation where they cannot apply. */
export function checkAggregate(options: TableFitOptions, time?: TimeAxis): void {
  const { aggregate, sum, coverage } = options;
  if (aggregate === undefined) {
    if (!sum && coverage === undefined) return;
    throw new InputError(
      `Cannot use ${
        sum ? "--sum" : "--coverage"
      } alone; give --aggregate monthly, yearly or normals`,
    );
  }
  if (!AGGREGATES.includes(aggregate)) {
    refuse("aggregate", aggregate, `give ${AGGREGATES.join(", ")}`);
  }
  if (!time) refuse("aggregate", aggregate, "name the column of dates with --time");
  if (coverage !== undefined && !(coverage >= 0 && coverage <= 100)) {
    refuse("coverage", String(coverage), "give a percentage, such as 90");
  }
}

function namesOf({ time, months }: Aggregation, { variables }: TimeAxis): string[] {
  if (time) return surfaceNames(time);
  return months!.map(({ variable, month }) =>
    (variables.length > 1 ? `${variables[variable].name}_` : "") + MONTHS[month]
  );
}

/** Means or totals of a series. Relative variances are averaged. */
export function aggregateSeries(
  all: SurfaceData[],
  time: TimeAxis,
  options: TableFitOptions,
): Aggregated {
  const { sum = false, coverage } = options;
  const aggregation = new Aggregation(time, options.aggregate!);
  // A share may be given as a fraction too.
  const given = coverage !== undefined && coverage > 1 ? coverage / 100 : coverage;
  const share = given ?? (sum ? 1 : MEAN_SHARE);
  const values = aggregation.reduce(all.map(({ values }) => values), { sum, share });
  const { incomplete, step } = aggregation;
  const variances = all[0].variances && aggregation.reduce(all.map(({ variances }) => variances!));
  const surfaces = namesOf(aggregation, time).map((name, s) => ({
    name,
    values: values[s],
    ...variances && { variances: variances[s] },
  }));

  const from = trueStep(time);
  const parts = [
    from !== step && `Took the ${sum ? "total" : "mean"} of each ${step}'s ${from}s.`,
    from !== time.step && "The dates are a month apart, and were taken for months.",
    aggregation.months && "Each normal is its month's mean over the years that have it.",
    incomplete > 0 &&
    `Left out ${incomplete} station-${step}${incomplete > 1 ? "s" : ""} with under ${
      Number((100 * share).toFixed(1))
    }% of the ${from}s; --coverage sets another share.`,
  ].filter(Boolean);
  const notices = parts.length ? [note("aggregate", parts.join(" "), { option: "aggregate" })] : [];
  return { surfaces, aggregation, notices };
}
