/** A NetCDF variable, as the classic format and NetCDF-4 both give it. */
import type { Cells, CellType } from "../../raster/storage/cells.ts";

/** Text, or numbers with the type in which they were stored. */
export type Attribute = string | { type: CellType; values: number[] };

/** An array in a NetCDF file of either kind. */
export interface NetCdfArray {
  /** With the groups that it is in, as `model/tmax`. */
  name: string;
  /** Undefined for text, and other values that are not numbers. */
  type?: CellType;
  /** The names of its dimensions, the slowest first. */
  dimensions: string[];
  shape: number[];
  /** The shape of the pieces that are compressed together, if it is stored so. */
  chunks?: number[];
  attributes: Map<string, Attribute>;
  /** The values in a box, with the last dimension running fastest. */
  read(start: number[], count: number[]): Cells;
  /** The values of a list of strings. */
  texts?(): string[];
}

/** A file's variables by name. */
export type Variables = Map<string, NetCdfArray>;

/** An attribute's text; "" if it is absent or holds numbers. */
export function textOf(variable: NetCdfArray | undefined, name: string): string {
  const attribute = variable?.attributes.get(name);
  return typeof attribute === "string" ? attribute.trim() : "";
}

/** An attribute's numbers, even if they were written as text; none if it is absent. */
export function numbersOf(variable: NetCdfArray, name: string): number[] {
  const attribute = variable.attributes.get(name) ?? "";
  if (typeof attribute !== "string") return attribute.values;
  return attribute.split(/[\s,]+/).filter(Boolean).map((word) =>
    Number(word.replace(/\d\.?f$/i, (end) => end.slice(0, -1)))
  );
}

/** The variable that an attribute of `from` names: in its group, or in one around that. */
export function relative(
  variables: Variables,
  from: NetCdfArray,
  name: string,
): NetCdfArray | undefined {
  const groups = from.name.split("/").slice(0, -1);
  for (let depth = groups.length; depth >= 0; depth--) {
    const found = variables.get([...groups.slice(0, depth), name.replace(/^\//, "")].join("/"));
    if (found) return found;
  }
}

/** The number of values in a box. */
export function countOf(shape: number[]): number {
  return shape.reduce((count, length) => count * length, 1);
}

/** How far apart neighbours along each dimension are, in a box of this shape. */
export function stridesOf(shape: number[]): number[] {
  return shape.map((_, d) => countOf(shape.slice(d + 1)));
}
