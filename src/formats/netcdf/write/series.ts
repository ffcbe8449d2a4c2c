/** Grids on a time axis, as compressed NetCDF-4. */
import { printable, quote } from "../../../base/text.ts";
import { minuteOf, MINUTES_A_DAY } from "../../../data/time_axis.ts";
import { northOf } from "../../../geo/geometry.ts";
import type { Geometry } from "../../../geo/raster.ts";
import type { Outputs } from "../../../io/output.ts";
import { BandCutter } from "./bands.ts";
import {
  BOUNDS_DIMENSION,
  globalAttributes,
  legalNames,
  type NetCdfVariable,
  valueAttributes,
  type VariableMeaning,
  withBounds,
} from "./description.ts";
import { NetCdf4File } from "./netcdf4.ts";
import { packChunk, quantumFor } from "./packing.ts";
import { describePlace, type GridDescription } from "./place.ts";
import type { Destination } from "./queue.ts";

/** A quantity that has a grid at each step. */
export interface SeriesVariable {
  name: string;
  longName?: string;
  units?: string;
  meaning?: VariableMeaning;
  /** The error that rounding may add to float32's own. Zero and signs are kept. */
  precision?: number;
}

/** A series to write. */
export interface SeriesSpec {
  geometry: Geometry;
  title: string;
  /** The command that made it. */
  history: string;
  noData: number;
  /** The height of the bands that will come. Rows that come otherwise wait for their band's rest. */
  rowsPerBand: number;
  /** In order, in days since 1970-01-01, proleptic Gregorian. `date` is by default `start`. */
  steps: { start: number; end: number; date?: number }[];
  /** The steps' offset from UTC, as `+10:00`. */
  zone?: string;
  /** Set for normals, whose steps run from the first year's start to the last year's end. */
  isClimatology?: boolean;
  variables: SeriesVariable[];
}

/** What is never written reads as no data. */
export interface SeriesWriter {
  /**
   * Takes whole rows from the north, with NaN for no data, each row once. Variables, steps and
   * bands may come in any order, and `cells` may be reused afterwards.
   */
  write(variable: number, step: number, firstRow: number, cells: Float64Array): void;
  /** Completes the file, and returns warnings. It gets its name when the outputs commit. */
  finish(): Promise<string[]>;
}

const TIME = "time";
const TIME_SCALES = [["days", 1], ["hours", 24], ["minutes", MINUTES_A_DAY]] as const;

function timeAxis({ steps, zone, isClimatology }: SeriesSpec): NetCdfVariable[] {
  // A fraction of a day would come back a microsecond out.
  const [unit, perDay] = TIME_SCALES.find(([, perDay]) =>
    steps.every(({ start, end }) =>
      [start, end].every((date) => minuteOf(date) * perDay % MINUTES_A_DAY === 0)
    )
  )!;
  const scaled = (date: number): number => minuteOf(date) * perDay / MINUTES_A_DAY;
  // A reader that turned a day's stamp into UTC would move it to another date.
  const isWithinDays = steps.some(({ start, end }) => minuteOf(end - start) < MINUTES_A_DAY);
  const attributes = {
    standard_name: TIME,
    long_name: TIME,
    units: `${unit} since 1970-01-01 00:00:00${zone && isWithinDays ? ` ${zone}` : ""}`,
    ...zone && { comment: `Local time, UTC${zone}` },
    calendar: "proleptic_gregorian",
    axis: "T",
  };
  const values = Float64Array.from(steps, ({ start, date = start }) => scaled(date));
  return withBounds(
    { name: TIME, type: "double", dimensions: [TIME], attributes, values },
    (step) => [steps[step].start, steps[step].end].map(scaled),
    isClimatology ? "climatology" : "bounds",
  );
}

function boundedAxes(geometry: Geometry, [y, x]: GridDescription["axes"]): NetCdfVariable[] {
  const edges = (origin: number, size: number) => (cell: number): number[] => [
    origin + cell * size,
    origin + (cell + 1) * size,
  ];
  return [
    ...withBounds(y, edges(northOf(geometry), -geometry.cellHeight)),
    ...withBounds(x, edges(geometry.west, geometry.cellWidth)),
  ];
}

function writePositions(file: NetCdf4File, place: GridDescription, cutter: BandCutter): void {
  const { geometry, chunkRows, chunkColumns } = cutter;
  const indexes = place.positions.map((v) => file.compressedChunks(v, [chunkRows, chunkColumns]));
  const chunk = new Float64Array(chunkRows * chunkColumns);
  for (let top = 0; top < geometry.rows; top += chunkRows) {
    place.positionsIn(top, Math.min(chunkRows, geometry.rows - top)).forEach((band, k) => {
      for (let left = 0; left < geometry.columns; left += chunkColumns) {
        cutter.cut(band, left, chunk);
        indexes[k].add([top, left], Buffer.concat(packChunk(chunk)));
      }
    });
  }
}

function withoutAccents(text: string): string {
  return text.normalize("NFKD").replace(/\p{M}/gu, "");
}

function isBelow(index: number, limit: number): boolean {
  return Number.isInteger(index) && index >= 0 && index < limit;
}

/** Starts a file that has `name(time, lat, lon)`, or `name(time, y, x)`, for each variable. */
export async function createSeries(
  outputs: Outputs,
  path: string,
  spec: SeriesSpec,
): Promise<SeriesWriter> {
  const { geometry, noData, steps, variables } = spec;
  if (steps.length === 0 || variables.length === 0 || !isBelow(spec.rowsPerBand - 1, Infinity)) {
    throw new RangeError("A series needs a step, a variable, and bands of whole rows");
  }
  const place = await describePlace(geometry);
  const dimensions = { [TIME]: steps.length, ...place.dimensions, ...BOUNDS_DIMENSION };
  const own = [
    ...timeAxis(spec),
    ...boundedAxes(geometry, place.axes),
    ...place.mapping,
    ...place.positions,
  ];
  const names = legalNames(
    variables.map(({ name }) => withoutAccents(name)),
    [...Object.keys(dimensions), ...own.map(({ name }) => name)],
  );
  const grids = variables.map(({ name, longName = name, units, meaning }, v): NetCdfVariable => ({
    name: names[v],
    type: "float",
    dimensions: [TIME, ...Object.keys(place.dimensions)],
    attributes: {
      ...valueAttributes(longName, units, noData, meaning, names),
      ...place.attributes,
    },
  }));
  const file = new NetCdf4File(outputs.create(path), {
    dimensions,
    unlimited: TIME,
    variables: [...own, ...grids],
    attributes: globalAttributes(spec.title, spec.history),
  });
  const cutter = new BandCutter(geometry, spec.rowsPerBand);
  const destinations = grids.map((grid, v): Destination => ({
    name: grid.name,
    chunks: file.compressedChunks(grid, [1, cutter.chunkRows, cutter.chunkColumns]),
    rounding: { quantum: quantumFor(variables[v].precision), noData },
    mistaken: 0,
  }));
  const warningsOf = ({ name, mistaken }: Destination, v: number): string[] => [
    ...name === variables[v].name
      ? []
      : [`${quote(variables[v].name)} cannot be a variable's name here, so it is ${name}.`],
    ...mistaken === 0 ? [] : [
      `${name} equals the no-data value, ${noData}, in ${mistaken} of its cells, which will read as empty. Choose another no-data value.`,
    ],
  ];
  return {
    write(variable: number, step: number, firstRow: number, cells: Float64Array): void {
      const count = cells.length / geometry.columns;
      const inside = isBelow(variable, variables.length) && isBelow(step, steps.length) &&
        isBelow(firstRow, geometry.rows) && isBelow(count - 1, geometry.rows - firstRow);
      if (!inside) {
        throw new RangeError(
          `Variable ${variable}, step ${step} has no ${count} rows from row ${firstRow}`,
        );
      }
      cutter.add(destinations[variable], step, firstRow, cells);
    },
    // deno-lint-ignore require-await -- so that a failure is a rejection
    async finish(): Promise<string[]> {
      cutter.finish();
      writePositions(file, place, cutter);
      const warnings = [...place.warnings, ...destinations.flatMap(warningsOf), ...file.finish()];
      return warnings.map((text) => `${printable(path)}: ${text}`);
    },
  };
}
