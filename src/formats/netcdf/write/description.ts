/** What a NetCDF file of ours declares, whichever format then holds it. */
import { printable } from "../../../base/text.ts";
import { VERSION } from "../../../base/version.ts";

/** One that is undefined or empty is left out. */
export type Attributes = Record<string, string | Float32Array | Float64Array | undefined>;

/** A variable. One that has its dimension's name gives that dimension's coordinates. */
export interface NetCdfVariable {
  name: string;
  type: "int" | "float" | "double";
  dimensions: string[];
  attributes: Attributes;
  /** All of them, if they are few and known from the start. */
  values?: Float64Array | Int32Array;
}

/** A whole file, but for its large arrays. */
export interface FileDescription {
  /** Each one's length. */
  dimensions: Record<string, number>;
  /** The dimension along which other programs may add to the file. */
  unlimited?: string;
  variables: NetCdfVariable[];
  attributes: Attributes;
}

/** NetCDF allows 256 characters; the rest is room to tell names apart. */
const MOST_NAME_LENGTH = 200;

/** CF names start with a letter and hold only letters, digits and underscores. */
export function legalNames(wanted: string[], taken: string[]): string[] {
  const used = new Set(taken);
  return wanted.map((text) => {
    let name = text.replace(/\W+/g, "_").replace(/^(?![a-z])/i, "v").slice(0, MOST_NAME_LENGTH);
    // Names in other alphabets can all come to the same, and would grow without end.
    const stem = name;
    for (let copy = 1; used.has(name); copy++) name = copy < 3 ? `${name}_` : `${stem}_${copy}`;
    used.add(name);
    return name;
  });
}

/** The attributes of the file itself. */
export function globalAttributes(title: string, history = ""): Attributes {
  return {
    Conventions: "CF-1.8",
    title: printable(title),
    source: `climspline ${VERSION}`,
    history: printable(history),
  };
}

/** What CF can say of a grid, beyond its name and unit. */
export interface VariableMeaning {
  standardName?: string;
  cellMethods?: string;
  /** The grids of its errors and the like, by their places among the file's. */
  ancillaries?: number[];
}

/** The attributes that say what a grid's values are. `names` are those of the file's grids. */
export function valueAttributes(
  longName: string,
  units: string | undefined,
  noData: number,
  meaning: VariableMeaning = {},
  names: string[] = [],
): Attributes {
  return {
    standard_name: meaning.standardName,
    long_name: printable(longName),
    units: printable(units ?? ""),
    cell_methods: meaning.cellMethods,
    ancillary_variables: meaning.ancillaries?.map((k) => names[k]).join(" "),
    _FillValue: Float32Array.of(noData),
  };
}

const BOUNDS = "bnds";

/** The dimension of a cell's two ends. */
export const BOUNDS_DIMENSION: Record<string, number> = { [BOUNDS]: 2 };

/** An axis, and the variable that holds both ends of each of its cells. */
export function withBounds(
  axis: NetCdfVariable,
  ends: (cell: number) => number[],
  attribute: "bounds" | "climatology" = "bounds",
): NetCdfVariable[] {
  const name = `${axis.name}_${BOUNDS}`;
  const values = new Float64Array(2 * axis.values!.length);
  for (let cell = 0; cell < axis.values!.length; cell++) values.set(ends(cell), 2 * cell);
  return [
    { ...axis, attributes: { ...axis.attributes, [attribute]: name } },
    { name, type: "double", dimensions: [axis.name, BOUNDS], attributes: {}, values },
  ];
}
