/** CF's time series at stations, as a table in the form that an archive's takes. */
import { InputError } from "../../../base/errors.ts";
import { sameName } from "../../../base/names.ts";
import { note, type Notice, warning } from "../../../base/notice.ts";
import { counted, listOf, printable, quote } from "../../../base/text.ts";
import type { Known, Table } from "../../../data/table.ts";
import { checkTableSize } from "../../../data/table_builder.ts";
import { type NetCdfArray, textOf, type Variables } from "../../netcdf/read/variable.ts";
import { NoStationsError } from "../no_stations.ts";
import { readSeriesDates } from "./dates.ts";
import { type FrameAxes, isRaggedKey, SlotFrame } from "./frame.ts";
import { likelyStatistic, statedStatistic, unitOf } from "./measures.ts";
import { readPlaces, type SlotColumn, slotColumn } from "./places.ts";
import { findMarkedIds, findPosition, findTimes, namedIn, shortName } from "./roles.ts";
import { tableOfSlots } from "./rows.ts";

/** A variable that is observed, and its column. */
interface Observed extends SlotColumn {
  variable: NetCdfArray;
}

function refuse(found: string, file: string): never {
  throw new NoStationsError(`Cannot read it as stations' time series: ${found}`, { file });
}

function axesIn(all: NetCdfArray[], file: string): FrameAxes & { isDegrees: boolean } {
  const role = all.map((each) => /^(profile|trajectory)_id$/.exec(textOf(each, "cf_role")))
    .find(Boolean);
  if (role) refuse(`it holds a ${role[1]} for each id; take one level or place from each`, file);
  const position = findPosition(all) ?? refuse(
    `none of its variables (${listOf(all.map(shortName))}) is a longitude with a latitude; ` +
      "give two of them the units degrees_east and degrees_north",
    file,
  );
  // A date for each station alone, such as when it opened, is no axis if another is.
  const dated = findTimes(all);
  const along = dated.filter(({ dimensions }) =>
    dimensions.join() !== position.x.dimensions.join()
  );
  const times = along.length > 0 ? along : dated;
  if (times.length > 1) {
    const names = listOf(times.map(({ name }) => name));
    throw new InputError(
      `Cannot tell which of ${names} dates the values; give one the standard_name "time"`,
      { file },
    );
  }
  return { ...position, time: times[0], ids: findMarkedIds(all) };
}

function isFlag(variable: NetCdfArray): boolean {
  return ["flag_values", "flag_masks"].some((name) => variable.attributes.has(name));
}

function knownOf(observed: Observed[], time?: NetCdfArray): Known {
  const units = observed.map(({ name, variable }) => [name, unitOf(variable)]);
  const measures = observed.flatMap(({ name, variable }) => {
    const statistic = statedStatistic(variable, time);
    return statistic ? [[name, { measure: { statistic } }]] : [];
  });
  return {
    time: time && ["date"],
    values: observed.map(({ name }) => name),
    units: Object.fromEntries(units.filter(([, unit]) => unit)),
    measures: Object.fromEntries(measures),
  };
}

function describe(file: string, { values = [], units = {} }: Known, flags: string[]): Notice {
  const listed = values.map((name) =>
    Object.hasOwn(units, name) ? `${name} (${units[name]})` : name
  );
  const found = listed.length > 0 ? `: ${listOf(listed)}` : "";
  const unapplied = flags.length > 0
    ? ` Its flags (${listOf(flags)}) were not applied; --where can test them.`
    : "";
  const text = `Read ${printable(file)} as NetCDF of stations, with its scales and missing values`;
  return note("station-series", `${text}${found}.${unapplied}`);
}

/** A row for each station and time that has a value; with no times, for each station. */
export function tableOfSeries(variables: Variables, file: string): Table {
  const bounds = namedIn(variables, ["bounds", "climatology", "grid_mapping"]);
  const all = [...variables.values()].filter((each) => !bounds.has(each));
  const axes = axesIn(all, file);
  const { time } = axes;
  const frame = new SlotFrame(all, axes, file);
  const { columns: places, sources, notices } = readPlaces(all, axes, frame, file);

  const others = all.filter((each) => each !== time && !sources.has(each) && !isRaggedKey(each));
  const isIndex = ({ name, dimensions }: NetCdfArray): boolean => name === dimensions[0];
  const deeper = others.filter((each) => frame.spans(each) && !frame.reaches(each));
  const usable = others.filter((each) =>
    frame.reaches(each) && !isIndex(each) && (each.shape.length > 0 || !frame.station)
  );
  const describing = namedIn(variables, ["coordinates", "ancillary_variables"]);
  const isObserved = (each: NetCdfArray): boolean =>
    Boolean(each.type) && frame.spans(each) && !describing.has(each) && !isFlag(each);
  const shapes = listOf(deeper.map(({ name, dimensions }) => `${name}(${dimensions.join(", ")})`));
  if (!time && deeper.length > 0) {
    refuse(
      `it has ${shapes}, but no times; give those units such as "days since 2020-01-01"`,
      file,
    );
  }
  if (time && !usable.some(isObserved)) {
    const found = deeper.length > 0 ? `${shapes} has more; take one level` : "check the file";
    refuse(`no variable has one number for each station and time; ${found}`, file);
  }
  if (deeper.length > 0) {
    const text = `${printable(file)}: Passed over ${shapes}, with several values at each time.`;
    notices.push(warning("unread-variables", text));
  }

  checkTableSize(file, frame.size, places.length + usable.length);
  const taken = [...places.map(({ name }) => name), ...time ? ["date"] : []];
  const read = usable.map((variable): Observed => {
    let name = shortName(variable);
    while (taken.some((other) => sameName(other, name))) name += "_variable";
    taken.push(name);
    return { ...slotColumn(name, variable, frame, file), variable };
  });
  const observed = read.filter(({ variable }) => isObserved(variable));
  const extras = read.filter((each) => !observed.includes(each));

  const dates = time && readSeriesDates(variables, time, frame, file);
  const dated = observed.map((column) => ({
    ...column,
    statistic: likelyStatistic(column.variable, time),
  }));
  const { table, strays } = tableOfSlots({ places, observed: dated, extras }, frame, file, dates);
  if (strays > 0) {
    const text = `${printable(file)}: Left out ${counted(strays, "observation")} that ` +
      `${quote(time?.name ?? "")} gives no time, or that no station claims.`;
    notices.push(warning("undated", text));
  }

  const renamed = [...sources, [time, "date"] as const].flatMap(([variable, name]) =>
    variable && name && !taken.includes(shortName(variable)) ? [[shortName(variable), name]] : []
  );
  const label = taken.includes("station") ? "station" : undefined;
  const known = { ...knownOf(observed, time), label, aliases: Object.fromEntries(renamed) };
  const flags = extras.filter(({ variable }) => isFlag(variable)).map(({ name }) => name);
  const said = [describe(file, known, flags), ...notices, ...dates?.notices ?? []];
  return table.with({ known, notices: said });
}
