/** Opens a NetCDF file of either kind, wherever it came from, and reads its stations. */
import type { Table } from "../../../data/table.ts";
import { checkTableSize } from "../../../data/table_builder.ts";
import { declaredEncoding, type DecodeOptions } from "../../../io/decode.ts";
import { ignoreFailure, statIfAny } from "../../../io/pending_file.ts";
import { readClassic } from "../../netcdf/read/classic.ts";
import { countOf, type NetCdfArray } from "../../netcdf/read/variable.ts";
import { ByteFile, noRoom, temporaryName } from "../../raster/storage/byte_file.ts";
import { firstBytes } from "../../raster/storage/cells.ts";
import type { Unpacked } from "../../tables/unpack.ts";
import { stringsIn } from "./columns.ts";
import { tableOfSeries } from "./series.ts";

/** An array's bytes if it holds single characters, and otherwise undefined. */
type Characters = (variable: NetCdfArray) => (() => Uint8Array) | undefined;

/** What NetCDF-4 puts before the name of a variable that shares it with a dimension. */
const NOT_A_COORDINATE = "_nc4_non_coord_";

/** NetCDF is read at any position, so what comes from a pipe or an archive is copied to disk. */
async function pathOnDisk(source: Unpacked, closing: DisposableStack): Promise<string> {
  const { file, path } = source;
  const isPlain = file === path && statIfAny(path)?.isFile &&
    /^(CDF|\x89HD)/.test(String.fromCharCode(...firstBytes(path, 3)));
  if (isPlain) return path;
  const copy = temporaryName(file);
  closing.defer(() => ignoreFailure(() => Deno.removeSync(copy)));
  let size = 0;
  for await (const chunk of source.chunks) {
    size += chunk.length;
    checkTableSize(file, 0, 0, size);
    try {
      Deno.writeFileSync(copy, chunk, { append: true });
    } catch (error) {
      throw noRoom(error, file);
    }
  }
  return copy;
}

async function variablesIn(
  file: ByteFile,
  closing: DisposableStack,
): Promise<[NetCdfArray[], Characters]> {
  if (file.start(3) === "CDF") {
    const characters: Characters = ({ type, shape, read }) =>
      type ? undefined : () => read(shape.map(() => 0), shape) as Uint8Array;
    return [[...readClassic(file).values()], characters];
  }
  const { readHdf5, charactersIn } = await import("../../netcdf/read/hdf5.ts");
  const variables = await readHdf5(file, closing);
  return [[...variables.values()], await charactersIn(file, closing)];
}

/** An array of characters as one of strings. Flags have a character each, and keep their shape. */
function asStrings(
  variable: NetCdfArray,
  isFlags: boolean,
  decode: (width: number) => string[],
  file: string,
): NetCdfArray {
  const { dimensions, shape } = variable;
  const texts = (): string[] => {
    checkTableSize(file, 1, countOf(shape));
    return countOf(shape) === 0 ? [] : decode(isFlags ? 1 : shape.at(-1) ?? 1);
  };
  if (isFlags) return { ...variable, texts };
  return { ...variable, dimensions: dimensions.slice(0, -1), shape: shape.slice(0, -1), texts };
}

/** A row for each station and time that has a value. */
export async function readStationSeries(source: Unpacked, options: DecodeOptions): Promise<Table> {
  using closing = new DisposableStack();
  const { file } = source;
  const opened = closing.use(new ByteFile(file, await pathOnDisk(source, closing)));
  const [stored, charactersOf] = await variablesIn(opened, closing);
  const encoding = declaredEncoding(new Uint8Array(), file, options);
  const numeric = new Set(stored.flatMap(({ type, dimensions }) => type ? dimensions : []));
  const variables = stored.map((variable) => {
    const bytes = charactersOf(variable);
    const isFlags = numeric.has(variable.dimensions.at(-1)!);
    const decode = (width: number): string[] => stringsIn(bytes!(), width, encoding);
    const plain = bytes ? asStrings(variable, isFlags, decode, file) : variable;
    return { ...plain, name: plain.name.replace(NOT_A_COORDINATE, "") };
  });
  const usable = variables.filter(({ type, texts }) => type || texts);
  return tableOfSeries(new Map(usable.map((each) => [each.name, each])), file);
}
