/**
 * How a NetCDF file lays out its observations. CF's five forms of time series all come to one
 * array of slots, and a way from each slot to its place in any other variable.
 */
import { InputError } from "../../../base/errors.ts";
import { listOf, quote } from "../../../base/text.ts";
import { checkTableSize } from "../../../data/table_builder.ts";
import { countOf, type NetCdfArray, stridesOf, textOf } from "../../netcdf/read/variable.ts";
import { NoStationsError } from "../no_stations.ts";
import { numbersIn } from "./columns.ts";
import { shortName } from "./roles.ts";

/** The variables that settle the layout. */
export interface FrameAxes {
  x: NetCdfArray;
  y: NetCdfArray;
  time?: NetCdfArray;
  ids?: NetCdfArray;
}

/** In a ragged array, the stations' series lie end to end, or mixed, along one dimension. */
interface Ragged {
  station: string;
  sample: string;
  /** -1 for a slot that is not in use. */
  stationOf: Int32Array;
}

/** Whether a variable only says which samples are which station's. */
export function isRaggedKey(variable: NetCdfArray): boolean {
  return Boolean(textOf(variable, "sample_dimension") || textOf(variable, "instance_dimension"));
}

function longDimensions({ dimensions, shape }: NetCdfArray): string[] {
  return dimensions.filter((_, d) => shape[d] !== 1);
}

function raggedOf(key: NetCdfArray, lengths: Map<string, number>, file: string): Ragged {
  const refuse = (found: string): never => {
    const reason = `Cannot tell the stations' series apart by ${quote(key.name)}: ${found}`;
    throw new InputError(`${reason}; write the file again`, { file });
  };
  const counted = textOf(key, "sample_dimension");
  const wanted = counted || textOf(key, "instance_dimension");
  const other = [...lengths.keys()].find((name) => shortName({ name }) === wanted) ??
    refuse(`no variable has the dimension ${quote(wanted)}`);
  if (!key.type || key.shape.length !== 1) refuse("it is not a list of numbers");
  const [own] = key.dimensions;
  const [station, sample] = counted ? [own, other] : [other, own];
  const samples = lengths.get(sample)!;
  checkTableSize(file, samples, 1);
  const stationOf = new Int32Array(samples).fill(-1);
  let start = 0;
  numbersIn(key, file).forEach((value, i) => {
    if (Number.isNaN(value)) return;
    const most = counted ? samples - start : lengths.get(station)! - 1;
    if (!Number.isInteger(value) || value < 0 || value > most) {
      refuse(`its item ${i + 1} is ${value}, where only 0 to ${most} would fit ${quote(wanted)}`);
    }
    if (counted) stationOf.fill(i, start, start += value);
    else stationOf[i] = value;
  });
  return { station, sample, stationOf };
}

function refuseGrid({ x, y }: FrameAxes, file: string): never {
  const dimensions = listOf([...new Set([...x.dimensions, ...y.dimensions])], " by ");
  throw new NoStationsError(
    `Cannot read it as a table of stations: it is a grid, of ${dimensions}. Give a grid to ` +
      "--dem or --with, and the stations as a CSV or as CF time series",
    { file },
  );
}

/** The slots of a file: one for each station and time, or for each sample of a ragged array. */
export class SlotFrame {
  /** The dimension along which stations lie; undefined in a file of one station. */
  readonly station: string | undefined;
  /** The slots' own dimensions, the slowest first. */
  readonly dimensions: string[];
  readonly size: number;
  readonly #lengths = new Map<string, number>();
  readonly #ragged: Ragged | undefined;

  constructor(all: NetCdfArray[], axes: FrameAxes, file: string) {
    // In NetCDF-4, a variable may stop short along a dimension that grows.
    for (const { dimensions, shape } of all) {
      dimensions.forEach((name, d) => {
        this.#lengths.set(name, Math.max(shape[d], this.#lengths.get(name) ?? 0));
      });
    }
    const { x, y, time, ids } = axes;
    const times = time?.dimensions ?? [];
    const places = longDimensions(x).filter((name) => !times.includes(name));
    const isGrid = longDimensions(x).join() !== longDimensions(y).join() || places.length > 1;
    if (isGrid) refuseGrid(axes, file);

    const key = all.find(isRaggedKey);
    this.#ragged = key && raggedOf(key, this.#lengths, file);
    this.station = this.#ragged?.station ?? ids?.dimensions[0] ?? places[0] ??
      x.dimensions.find((name) => !times.includes(name)) ?? x.dimensions[0];
    const own = [this.station ?? [], times].flat();
    this.dimensions = this.#ragged ? [this.#ragged.sample] : [...new Set(own)];
    this.size = countOf(this.dimensions.map((name) => this.#lengths.get(name)!));
    checkTableSize(file, this.size, 1);

    const stray = [x, y, time, ids].find((each) => each && !this.reaches(each));
    if (stray || this.dimensions.includes("")) {
      const { name, dimensions } = stray ?? x;
      throw new InputError(
        `Cannot match ${quote(name)} to the stations and times: its dimensions are ` +
          `(${listOf(dimensions.map((each) => each || "unnamed"))}). Write it as CF time series`,
        { file },
      );
    }
  }

  /** Whether each slot has just one of a variable's values. */
  reaches(variable: NetCdfArray): boolean {
    const long = longDimensions(variable);
    const isOwn = (name: string): boolean =>
      this.dimensions.includes(name) || name === this.station;
    return long.every(isOwn) && new Set(long).size === long.length;
  }

  /** Whether a variable runs along all the slots' dimensions, as observations do. */
  spans({ dimensions }: NetCdfArray): boolean {
    return this.dimensions.every((name) => dimensions.includes(name));
  }

  /** From a slot to its station's index, or -1. */
  stationFinder(): (slot: number) => number {
    return this.station === undefined ? () => 0 : this.#finderAlong(this.station);
  }

  /** From a slot to its place among a variable's values, or -1. */
  finderOf({ dimensions, shape }: NetCdfArray): (slot: number) => number {
    const strides = stridesOf(shape);
    const finders = dimensions.map((name) => this.#finderAlong(name));
    return (slot) => {
      let place = 0;
      for (let d = 0; d < finders.length; d++) {
        const index = finders[d](slot);
        if (index < 0 || index >= shape[d]) return -1;
        place += index * strides[d];
      }
      return place;
    };
  }

  #finderAlong(name: string): (slot: number) => number {
    const ragged = this.#ragged;
    if (name === ragged?.station) return (slot) => ragged.stationOf[slot];
    const d = this.dimensions.indexOf(name);
    if (d < 0) return () => 0;
    const shape = this.dimensions.map((each) => this.#lengths.get(each)!);
    const stride = stridesOf(shape)[d];
    return (slot) => Math.floor(slot / stride) % shape[d];
  }
}
