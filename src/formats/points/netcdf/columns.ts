/** A NetCDF variable's values as the cells of a table. */
import { ColumnBuilder, newCodes } from "../../../data/coded.ts";
import { POINTS } from "../../../data/decimal_marks.ts";
import type { TableColumn } from "../../../data/table.ts";
import { checkTableSize } from "../../../data/table_builder.ts";
import { guessEncoding } from "../../../io/encoding.ts";
import { unpacker } from "../../netcdf/read/values.ts";
import { countOf, type NetCdfArray } from "../../netcdf/read/variable.ts";

/** The code of an empty cell, in every column that is made here. */
export const EMPTY = 0;

/** More values than this hardly repeat themselves, so new ones are not indexed. */
const MOST_INDEXED = 2 ** 19;
/** The figures that are sure in each kind of float, and those that tell any two singles apart. */
const FIGURES = { single: 7, double: 15, exactSingle: 9 };

/** All its values unpacked, with NaN for no data. */
export function numbersIn(variable: NetCdfArray, file: string): Float64Array {
  const { shape } = variable;
  checkTableSize(file, countOf(shape), 1);
  if (countOf(shape) === 0) return new Float64Array();
  const values = new Float64Array(variable.read(shape.map(() => 0), shape));
  unpacker(variable, file)(values);
  return values;
}

/** The same for a coordinate, whose valid range is often in the other convention of longitude. */
export function coordinatesIn(variable: NetCdfArray, file: string): Float64Array {
  const kept = [...variable.attributes].filter(([name]) => !name.startsWith("valid_"));
  return numbersIn({ ...variable, attributes: new Map(kept) }, file);
}

/** The number as it was before it was stored in 32 bits: 25.1, and not 25.100000381. */
function shortestSingle(value: number): number {
  for (let figures = FIGURES.single - 1; figures < FIGURES.exactSingle; figures++) {
    const short = Number(value.toPrecision(figures));
    if (Math.fround(short) === value) return short;
  }
  return Number(value.toPrecision(FIGURES.exactSingle));
}

/** What drops the figures that storing and scaling added to a variable's values. */
function rounderOf({ type, attributes }: NetCdfArray, factor: number): (value: number) => number {
  const packing = ["scale_factor", "add_offset"].flatMap((name) => attributes.get(name) ?? []);
  if (packing.length === 0 && factor === 1) {
    return type === "float32" ? shortestSingle : (value) => value;
  }
  const isSingle = type === "float32" ||
    packing.some((each) => typeof each === "object" && each.type === "float32");
  const offset = attributes.get("add_offset");
  const shift = typeof offset === "object" ? Math.abs(offset.values[0] ?? 0) : 0;
  const figures = isSingle ? FIGURES.single : FIGURES.double;
  return (value) => {
    // A small value is no surer than the offset that it was taken from.
    const lost = Math.max(0, Math.ceil(Math.log10(shift / Math.abs(value)) || 0));
    return lost >= figures ? 0 : Number((value * factor).toPrecision(figures - lost));
  };
}

/** A cell for each of a variable's `values`, times `factor`. They are spelt only when asked for. */
export function columnOfNumbers(
  variable: NetCdfArray,
  values: Float64Array,
  factor = 1,
): TableColumn {
  const distinct = [NaN];
  const index = new Map<number, number>();
  const wide = new Uint32Array(values.length);
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (!Number.isFinite(value)) continue;
    wide[i] = index.get(value) ?? distinct.push(value) - 1;
    if (wide[i] === index.size + 1 && index.size < MOST_INDEXED) index.set(value, wide[i]);
  }
  const codes = newCodes(values.length, distinct.length);
  codes.set(wide);
  const round = rounderOf(variable, factor);
  const at = (code: number): string => code === EMPTY ? "" : String(round(distinct[code]));
  return { codes, texts: { length: distinct.length, at }, marks: POINTS };
}

/** A cell for each of some texts. */
export function columnOfTexts(texts: string[]): TableColumn {
  const column = new ColumnBuilder();
  column.texts.codeOf("");
  for (const text of texts) column.add(text.trim());
  return { ...column.finish(), marks: POINTS };
}

/** The strings in an array of characters, each padded to `width`. */
export function stringsIn(bytes: Uint8Array, width: number, encoding?: string): string[] {
  const decoder = new TextDecoder(encoding ?? guessEncoding(bytes));
  return Array.from({ length: width > 0 ? bytes.length / width : 0 }, (_, i) => {
    const own = bytes.subarray(i * width, (i + 1) * width);
    const end = own.indexOf(0);
    return decoder.decode(end < 0 ? own : own.subarray(0, end));
  });
}
