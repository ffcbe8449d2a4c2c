/** Reads a table for `--auto`, as a first model which `chosenJob` then tunes. */
import { prepareAutomatic } from "../../assess/automatic/prepare.ts";
import { withQuantities } from "../../assess/automatic/quantity.ts";
import { refuse } from "../../base/lists.ts";
import { note, type Notice, warning } from "../../base/notice.ts";
import { compact } from "../../base/objects.ts";
import { printable, quote, shellWord } from "../../base/text.ts";
import { meaningOf } from "../../data/column_names.ts";
import { quoteName } from "../../data/expression.ts";
import { QUANTITIES, quantityOfName } from "../../data/measure.ts";
import type { SurfaceData } from "../../data/stations.ts";
import { Table } from "../../data/table.ts";
import type { Automatic } from "../../model/spec.ts";
import type { TableFitOptions } from "../options/given.ts";
import { parseReadRequest, type ReadRequest } from "../request.ts";
import { TableColumns } from "../stations/columns.ts";
import { signOfFeet } from "../stations/heights.ts";
import type { PlaceRequest } from "../stations/places.ts";
import { labelColumn } from "../stations/values.ts";
import { readAllDates, type TableInput, timeColumns, withinPeriod } from "../table/table.ts";
import { recordedOptions } from "./command.ts";
import {
  findElevation,
  findPosition,
  findTime,
  findValues,
  inputsNamed,
  likelyElevation,
} from "./found_columns.ts";
import { finishJob } from "./job.ts";
import { isTooLargeForExact } from "./knots.ts";
import { pointsOf, type TableJob } from "./points.ts";
import { parseModelRequest, parsePlace } from "./request.ts";

const SHOWN_VALUES = 4;

/** The columns that `--auto` has found, for each option that named none. */
type Found = Partial<Record<"spline" | "covariates" | "time" | "values", string[]>>;

function namesElevation(table: Table, items: string[]): boolean {
  return inputsNamed(table, items).some((input) => meaningOf(input)?.axis === "elevation");
}

function hasSpline({ spline, surfaceSpline }: ReadRequest): boolean {
  return spline.items.length + surfaceSpline.items.length > 0;
}

function keptOf(table: Table, request: ReadRequest, given: TableFitOptions): Automatic["kept"] {
  const parts = {
    spline: hasSpline(request),
    slope: namesElevation(table, request.covariates.items),
    geometry: given.sphere || given.anisotropy !== undefined,
    transformation: given.transform !== undefined,
    size: given.patches || (given.knots ?? "auto") !== "auto",
    valley: given.valley,
    anomalyScale: given.anomalyScale !== undefined,
  };
  return (Object.keys(parts) as Automatic["kept"]).filter((part) => parts[part]);
}

/** Neighbouring columns as a range, which keeps the options short. */
function valueItems(table: Table, names: string[]): string[] {
  const first = table.column(names[0]);
  const isRange = names.length > 2 && names.every((name, k) => table.column(name) === first + k);
  return isRange ? [[names[0], names.at(-1)!].map(quoteName).join(":")] : names.map(quoteName);
}

/** The columns that the position is made from. */
function positionNames(table: Table, spline: string[]): string[] {
  return inputsNamed(table, spline).filter((name) => table.find(name) !== undefined).slice(0, 2);
}

/** Temperature fitted with no height is far out in the hills, so that is never passed over in silence. */
function describeNoHeight(table: Table, request: ReadRequest, { job }: TableJob): Notice[] {
  const { spline, covariates, time } = request;
  if (job.spec.elevation || spline.items.length + covariates.items.length > 2) return [];
  const columns = new TableColumns(table, request);
  const taken = inputsNamed(
    table,
    spline.items,
    columns.expand("values"),
    time.items.map(quoteName),
  );
  const position = positionNames(table, spline.items).map((name) => table.column(name));
  const named = table.header.find((name) => meaningOf(name)?.axis === "elevation");
  const likely = named ? undefined : likelyElevation(table, taken, position);
  const lead = "Found no elevation, so the model has no lapse rate.";
  const remedy = likely
    ? `If ${quote(likely)} is elevation in metres, rename it so, or give --covariates ${
      shellWord(`${quoteName(likely)}/1000`)
    }.`
    : `${
      named ? `${quote(named)} is mostly empty, or never changes. ` : ""
    }--dem would give it one.`;
  const say = likely || named ? warning : note;
  return [
    say("no-elevation", printable(`${lead} ${remedy}`), { option: likely ? "covariates" : "dem" }),
  ];
}

function findColumns(
  table: Table,
  request: ReadRequest,
  place: PlaceRequest,
  isLinear: boolean,
): Found {
  const { covariates, values, time, by, label } = request;
  const found: Found = {};
  if (!hasSpline(request)) {
    found.spline = findPosition(table, place.crs !== undefined && !place.crs.geographic);
  }
  const spline = found.spline ?? request.spline.items;
  // A thin plate is linear in its spline variables already.
  const hasSlope = namesElevation(table, covariates.items) ||
    (!isLinear && namesElevation(table, spline));
  const elevation = hasSlope ? undefined : findElevation(table, request, place);
  if (elevation) found.covariates = [elevation, ...covariates.items];

  const inTable = positionNames(table, spline);
  if (time.items.length + by.items.length === 0) {
    found.time = table.known.time ??
      findTime(table, inTable, labelColumn(table, request));
  }
  if (values.items.length === 0) {
    const { variances, surfaceCovariates, surfaceSpline, background } = request;
    const others = [covariates, variances, time, by, surfaceCovariates, surfaceSpline, background];
    const lists = [spline, label ? [label] : [], ...others.map(({ items }) => items)];
    const isSeries = found.time !== undefined || time.items.length > 0;
    const stations = isSeries && inTable.length > 0
      ? inTable.map((name) => table.column(name))
      : undefined;
    const taken = [...inputsNamed(table, ...lists), ...found.time ?? []];
    found.values = valueItems(table, findValues(table, taken, stations));
  }
  return compact(found);
}

function describeFound({ spline, covariates, time, values = [] }: Found): Notice[] {
  const shown = values.slice(0, SHOWN_VALUES).join(", ") +
    (values.length > SHOWN_VALUES ? ", ..." : "");
  const parts = [
    spline && `position ${spline}`,
    covariates && `height ${covariates[0]}`,
    time && `dates ${time}`,
    shown && `values ${shown}`,
  ].filter(Boolean);
  return parts.length > 0 ? [note("found-columns", printable(`Found ${parts.join("; ")}.`))] : [];
}

function describeFeet(sign?: string): Notice[] {
  if (!sign) return [];
  const text = `The stations' elevations were taken for feet, as ${sign}, and converted. The ` +
    "model takes metres. --units elevation=m overrules that.";
  return [note("feet", text, { option: "feet" })];
}

/** The options of the first model, with none left open. */
function startingOptions(
  table: Table,
  request: ReadRequest,
  given: TableFitOptions,
  found: Found,
): TableFitOptions {
  const lists = Object.entries(found).map(([name, items]) => [name, items.join()]);
  const options: TableFitOptions = { ...given, ...Object.fromEntries(lists) };
  const itemsOf = (role: keyof Found): string[] => found[role] ?? request[role].items;
  if ([given.smoothing ?? []].flat().join("") === "") {
    options.smoothing = "gml";
    options.poolRho = !given.commonRho;
  }
  if (given.quantity === "rain" || given.unbiased || given.dryDays || given.censored) {
    options.transform ??= "sqrt";
  }
  const hasHeight = namesElevation(table, [...itemsOf("covariates"), ...itemsOf("spline")]);
  const mayBeTemperature = given.quantity
    ? given.quantity === "temperature"
    : !itemsOf("values").some((name) => quantityOfName(name) === "rain");
  if (given.dem !== undefined && hasHeight && mayBeTemperature) options.valley ??= true;
  if (given.aggregate === "normals") {
    options.adjustYears = given.adjustYears === false ? undefined : true;
  }
  options.localErrors = (given.localErrors ?? options.transform !== "occurrence") || undefined;
  const clean = given.clean ?? options.transform !== "occurrence";
  return { ...options, clean: clean || undefined, auto: undefined, quantity: undefined };
}

/** The job has `automatic` set, for what can be chosen only by trial. */
export async function readAutomatic(source: TableInput, asked: TableFitOptions): Promise<TableJob> {
  const { quantity } = asked;
  if (quantity !== undefined && !QUANTITIES.includes(quantity)) {
    refuse("quantity", quantity, `give ${QUANTITIES.join(", ")}`);
  }
  const kernel = asked.kernel ?? (asked.order === undefined ? "linear" : undefined);
  const given = { ...asked, kernel };
  const first = parseReadRequest(given);
  const whole = await readAllDates(source, first);
  // The period must wait if the dates are still to be found.
  const isDated = timeColumns(whole, first).length > 0;
  const seen = isDated ? withinPeriod(whole, first) : whole;
  const found = findColumns(seen, first, parsePlace(given), kernel === "linear");
  const starting = startingOptions(seen, first, given, found);

  const request = parseReadRequest(starting);
  const table = isDated ? seen : withinPeriod(whole, request);
  const settle = (surfaces: SurfaceData[]): SurfaceData[] => withQuantities(surfaces, quantity);
  const pointsWith = (options: TableFitOptions): Promise<TableJob> => {
    const own = parseReadRequest(options);
    if (own.aggregate) own.aggregate.minYears ??= "auto";
    return pointsOf(table, own, parseModelRequest(options), settle);
  };
  const asGiven = await pointsWith(starting);
  const isDeclared = request.units.some(({ name }) =>
    name && meaningOf(name)?.axis === "elevation"
  );
  const sign = isDeclared ? undefined : signOfFeet(asGiven.heights);
  // What only the first reading could show.
  const amended: TableFitOptions = {
    ...sign && { feet: true },
    ...asGiven.hasRainFromStamps && !request.stamps && { stamps: "end" },
  };
  const points = Object.keys(amended).length > 0
    ? await pointsWith({ ...starting, ...amended })
    : asGiven;
  const options = { ...starting, ...amended, minYears: points.minYears };
  const job = prepareAutomatic(points.job, {
    kept: keptOf(table, first, given),
    options: recordedOptions(options),
    isLarge: isTooLargeForExact(points.job),
  });
  const notices = [
    ...describeFound(found),
    ...describeFeet(sign),
    ...describeNoHeight(table, request, points),
    ...points.notices,
  ];
  return finishJob({ ...points, job, notices }, request, parseModelRequest(options));
}
