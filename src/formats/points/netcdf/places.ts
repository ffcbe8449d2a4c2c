/** The columns that say which a NetCDF file's stations are, and where. */
import { basename } from "node:path";
import { note, type Notice } from "../../../base/notice.ts";
import { printable, quote } from "../../../base/text.ts";
import type { TableColumn } from "../../../data/table.ts";
import { checkTableSize } from "../../../data/table_builder.ts";
import { countOf, type NetCdfArray, textOf } from "../../netcdf/read/variable.ts";
import { columnOfNumbers, columnOfTexts, coordinatesIn, numbersIn } from "./columns.ts";
import type { FrameAxes, SlotFrame } from "./frame.ts";
import { findElevations, findIds, mayBeAboveGround, metresOf } from "./roles.ts";

/** A column that has a cell for each of a variable's values, and the way to them from a slot. */
export interface SlotColumn {
  name: string;
  cells: TableColumn;
  placeOf(slot: number): number;
}

/** The first columns of the table. */
export interface PlaceColumns {
  columns: SlotColumn[];
  /** The variables that have been used up, by the columns that they became. */
  sources: Map<NetCdfArray, string | undefined>;
  notices: Notice[];
}

/** In metres. Heights that are all lower than this are those of instruments. */
const TALLEST_MAST = 50;

/** A variable of numbers or of text, as it stands. */
export function slotColumn(
  name: string,
  variable: NetCdfArray,
  frame: SlotFrame,
  file: string,
): SlotColumn {
  checkTableSize(file, countOf(variable.shape), 1);
  const cells = variable.texts
    ? columnOfTexts(variable.texts())
    : columnOfNumbers(variable, numbersIn(variable, file));
  return { name, cells, placeOf: frame.finderOf(variable) };
}

/** Stations with no ids are numbered. A file of one is usually named for it. */
function madeIds({ x }: FrameAxes, frame: SlotFrame, file: string): SlotColumn {
  const count = x.shape[x.dimensions.indexOf(frame.station ?? "")] ?? 1;
  const ids = count === 1
    ? [basename(file).replace(/(\.\w+)?(\.gz)?$/i, "")]
    : Array.from({ length: count }, (_, i) => String(i + 1));
  return { name: "station", cells: columnOfTexts(ids), placeOf: frame.stationFinder() };
}

/** `station`, `lon` and `lat` or `x` and `y`, and `elevation` if there is any. */
export function readPlaces(
  all: NetCdfArray[],
  axes: FrameAxes & { isDegrees: boolean },
  frame: SlotFrame,
  file: string,
): PlaceColumns {
  const { x, y, time, isDegrees } = axes;
  const columns: SlotColumn[] = [];
  const sources: PlaceColumns["sources"] = new Map();
  const notices: Notice[] = [];
  const add = (name: string, variable: NetCdfArray, values: Float64Array, factor: number): void => {
    const cells = columnOfNumbers(variable, values, factor);
    columns.push({ name, cells, placeOf: frame.finderOf(variable) });
    sources.set(variable, name);
  };
  const free = all.filter((each) => ![x, y, time].includes(each) && frame.reaches(each));
  const isOfStation = ({ dimensions }: NetCdfArray): boolean =>
    dimensions.join() === (frame.station ?? "");
  // Where each observation has its own position, the dimension's own numbers only count rows.
  const isCounter = ({ name }: NetCdfArray): boolean =>
    name === frame.station && time?.dimensions.join() === name;
  const ids = axes.ids ?? findIds(free.filter((each) => isOfStation(each) && !isCounter(each)));
  const isByPosition = !ids && x.shape.length > 0 && time?.dimensions.join() === frame.station;
  if (ids) {
    columns.push(slotColumn("station", ids, frame, file));
    sources.set(ids, "station");
  } else if (!isByPosition) {
    columns.push(madeIds(axes, frame, file));
    const text = `${printable(file)}: Its stations have no ids, and are numbered from 1.`;
    if (countOf(x.shape) > 1 && frame.station) notices.push(note("numbered", text));
  }

  const names = isDegrees ? ["lon", "lat"] : ["x", "y"];
  [x, y].forEach((variable, axis) => {
    const factor = /^rad/i.test(textOf(variable, "units")) ? 180 / Math.PI : 1;
    add(names[axis], variable, coordinatesIn(variable, file), factor);
  });
  if (!isDegrees) {
    const text = `${printable(file)}: It has no longitude and latitude, so its positions are the ` +
      "columns x and y. Name their system with --crs.";
    notices.push(note("points-crs", text, { option: "crs" }));
  }

  const isPlace = (each: NetCdfArray): boolean =>
    each !== ids && (isOfStation(each) || each.dimensions.join() === x.dimensions.join());
  for (const variable of findElevations(free.filter(isPlace))) {
    const values = coordinatesIn(variable, file);
    const metres = metresOf(variable)!;
    if (!mayBeAboveGround(variable) || values.some((value) => value * metres > TALLEST_MAST)) {
      add("elevation", variable, values, metres);
      break;
    }
    sources.set(variable, undefined);
    const text = `${printable(file)}: Passed over ${quote(variable.name)}, which seems to be ` +
      "the instruments' height above the ground, and not the stations' elevation.";
    notices.push(note("mast-height", text));
  }
  return { columns, sources, notices };
}
