/** Turns a variable's stored numbers into values, by the NetCDF and CF conventions. */
import { InputError } from "../../../base/errors.ts";
import { quote } from "../../../base/text.ts";
import { type CellType, sizeOf } from "../../raster/storage/cells.ts";
import { type NetCdfArray, numbersOf, textOf } from "./variable.ts";

/** What the library writes where nothing else was, if a variable has no _FillValue. Bytes have none. */
const DEFAULT_FILLS: Partial<Record<CellType, number>> = {
  int16: -32767,
  uint16: 65535,
  int32: -2147483647,
  uint32: 4294967295,
  int64: -(2 ** 63),
  uint64: 2 ** 64,
  float32: 9.969209968386869e36,
  float64: 9.969209968386869e36,
};

const LARGEST_SIGNED_BYTE = 127;

function isFloatAttribute(variable: NetCdfArray, name: string): boolean {
  const attribute = variable.attributes.get(name);
  return typeof attribute === "object" && attribute.type.startsWith("float");
}

/** What is added to a negative number: the classic format has no unsigned types of its own. */
function unsignedShift(variable: NetCdfArray): number {
  const { type = "float64" } = variable;
  const said = textOf(variable, "_Unsigned").toLowerCase();
  const isWideByte = type === "int8" && numbersOf(variable, "valid_range")[1] > LARGEST_SIGNED_BYTE;
  const isUnsigned = type.startsWith("int") && (said ? said === "true" : isWideByte);
  return isUnsigned ? 2 ** (8 * sizeOf(type)) : 0;
}

/** Gives a function that unpacks stored numbers in place, with NaN for no data. */
export function unpacker(variable: NetCdfArray, file: string): (values: Float64Array) => void {
  const { type = "float64" } = variable;
  const shift = unsignedShift(variable);
  const asStored = (value: number): number =>
    type === "float32" ? Math.fround(value) : value < 0 ? value + shift : value;
  const factor = (name: string, otherwise: number): number => {
    const [value = otherwise] = numbersOf(variable, name);
    if (Number.isFinite(value)) return value;
    throw new InputError(`Cannot use the ${name} of ${quote(variable.name)}: it is not a number`, {
      file,
    });
  };
  const scale = factor("scale_factor", 1);
  const offset = factor("add_offset", 0);

  const [fill = DEFAULT_FILLS[type] ?? NaN] = numbersOf(variable, "_FillValue");
  const missing = [fill, ...numbersOf(variable, "missing_value")].map(asStored);
  const [first, second = NaN, ...others] = new Set(missing);

  const range = numbersOf(variable, "valid_range");
  const low = range[0] ?? numbersOf(variable, "valid_min")[0] ?? -Infinity;
  const high = range[1] ?? numbersOf(variable, "valid_max")[0] ?? Infinity;
  // A range in floats, for packed integers, is in the unpacked units.
  const isUnpacked = !type.startsWith("float") && (scale !== 1 || offset !== 0) &&
    ["valid_range", "valid_min", "valid_max"].some((name) => isFloatAttribute(variable, name));
  const ends = [low, high].map((end) => isUnpacked ? (end - offset) / scale : asStored(end));
  const slack = isUnpacked ? 0.5 : 0;
  const [least, most] = isUnpacked && scale < 0 ? ends.toReversed() : ends;
  // A range that holds nothing is a writer's mistake.
  const lowest = least <= most ? least - slack : -Infinity;
  const highest = least <= most ? most + slack : Infinity;

  return (values) => {
    for (let i = 0; i < values.length; i++) {
      const value = values[i] < 0 ? values[i] + shift : values[i];
      const isMissing = value === first || value === second || value < lowest || value > highest ||
        (others.length > 0 && others.includes(value));
      values[i] = isMissing ? NaN : value * scale + offset;
    }
  };
}

/** All the values of a small variable, such as an axis. */
export function allValues(variable: NetCdfArray, file: string): Float64Array {
  const values = new Float64Array(variable.read(variable.shape.map(() => 0), variable.shape));
  // A valid range on an axis is often in the other convention of longitude.
  const attributes = new Map(
    [...variable.attributes].filter(([name]) => !name.startsWith("valid_")),
  );
  unpacker({ ...variable, attributes }, file)(values);
  return values;
}
