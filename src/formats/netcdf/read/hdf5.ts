/** NetCDF-4, which is HDF5 with dimension scales, through the h5wasm package. */
import h5wasm, { type Dataset, type Group, type Metadata } from "npm:h5wasm@0.10.3/node";
import { InputError } from "../../../base/errors.ts";
import { pathWord, printable } from "../../../base/text.ts";
import type { ByteFile } from "../../raster/storage/byte_file.ts";
import { CELL_TYPES, type Cells, type CellType } from "../../raster/storage/cells.ts";
import { hasEndlessHeap } from "./heaps.ts";
import type { Attribute, NetCdfArray, Variables } from "./variable.ts";

/** HDF5's classes of type. */
const CLASS = { integer: 0, float: 1, text: 3 };
/** DEFLATE, shuffle, Fletcher's checksum, SZIP, n-bit and scale-offset are built in. */
const LAST_BUILT_IN_FILTER = 6;
/** How NetCDF marks a dimension that has no variable of coordinates. */
const BARE_DIMENSION = "This is a netCDF dimension but not a netCDF variable";
/** Links may lead in a circle. */
const DEEPEST_GROUP = 8;
/** Enough of the superblock to hold its addresses. */
const SUPERBLOCK_BYTES = 80;

function typeOf({ type, signed, size }: Metadata): CellType | undefined {
  const kind = type === CLASS.float ? "float" : signed ? "int" : "uint";
  const name = `${kind}${8 * size}`;
  return type <= CLASS.float && name in CELL_TYPES ? name as CellType : undefined;
}

function listOf(value: unknown): unknown[] {
  return typeof value === "object" ? Array.from(value as ArrayLike<unknown> ?? []) : [value];
}

function attributesOf(dataset: Dataset): Map<string, Attribute> {
  const attributes = new Map<string, Attribute>();
  for (const [name, attribute] of Object.entries(dataset.attrs)) {
    const type = typeOf(attribute.metadata);
    if (type) attributes.set(name, { type, values: listOf(attribute.value).map(Number) });
    if (attribute.metadata.type === CLASS.text) {
      attributes.set(name, listOf(attribute.value).join(" "));
    }
  }
  return attributes;
}

function readBox(dataset: Dataset, start: number[], count: number[]): Cells {
  const ranges = start.map((first, d): [number, number] => [first, first + count[d]]);
  const values = ranges.length > 0 ? dataset.slice(ranges) : dataset.value;
  const isWide = values instanceof BigInt64Array || values instanceof BigUint64Array;
  return ArrayBuffer.isView(values) && !isWide
    ? values as Cells
    : Float64Array.from(listOf(values), Number);
}

/** Runs a step of the library, whose errors are long traces. */
function guarded<T>(file: ByteFile, step: () => T, dataset?: Dataset): T {
  try {
    return step();
  } catch {
    const filter = dataset?.filters.find(({ id }) => id > LAST_BUILT_IN_FILTER);
    const reason = filter
      ? `it is compressed by ${printable(filter.name || `filter ${filter.id}`)}. ` +
        `Convert it: nccopy -F none -d 4 ${pathWord(file.path)} plain.nc`
      : "it is cut short or damaged; copy it again";
    throw new InputError(`Cannot read it as NetCDF-4: ${reason}`, { file: file.path });
  }
}

function variableOf(file: ByteFile, dataset: Dataset): NetCdfArray {
  const name = dataset.path.replace(/^\/+/, "");
  const shape = dataset.shape ?? [];
  const { metadata } = dataset;
  const isScale = dataset.get_scale_name() !== null;
  const dimensions = shape.map((_, d) =>
    isScale ? d === 0 ? name : "" : dataset.get_attached_scales(d)[0]?.replace(/^\/+/, "") ?? ""
  );
  let attributes: NetCdfArray["attributes"] | undefined;
  return {
    name,
    type: typeOf(metadata),
    dimensions,
    shape,
    chunks: metadata.chunks ?? undefined,
    get attributes() {
      return attributes ??= guarded(file, () => attributesOf(dataset));
    },
    read: (start, count) => guarded(file, () => readBox(dataset, start, count), dataset),
    texts: metadata.type === CLASS.text
      ? () => guarded(file, () => listOf(dataset.value).map(String))
      : undefined,
  };
}

function* datasetsIn(group: Group, depth = 0): Generator<Dataset> {
  for (const key of group.keys()) {
    const item = group.get(key);
    if (item instanceof h5wasm.Group && depth < DEEPEST_GROUP) yield* datasetsIn(item, depth + 1);
    if (item instanceof h5wasm.Dataset && !item.get_scale_name()?.startsWith(BARE_DIMENSION)) {
      yield item;
    }
  }
}

/** The file's size, as its superblock states it: the third address there. */
function statedSize(file: ByteFile): number {
  const block = file.read(0, SUPERBLOCK_BYTES);
  const version = block[8];
  const width = block[version < 2 ? 13 : 9];
  const at = ([24, 28][version] ?? 12) + 2 * width;
  return block.subarray(at, at + width).reduceRight((size, byte) => size * 256 + byte, 0);
}

/** Lists the variables of every group. Values are read when they are asked for. */
export async function readHdf5(file: ByteFile, closing: DisposableStack): Promise<Variables> {
  file.expectAtMost(() => statedSize(file));
  const library = await h5wasm.ready;
  // Otherwise a failure prints a trace, and carries on with whatever is in memory.
  library.activate_throwing_error_handler();
  return guarded(file, () => {
    if (hasEndlessHeap(file)) throw new Error("a heap is damaged");
    const root = new h5wasm.File(Deno.realPathSync(file.storedAt), "r");
    closing.defer(() => void root.close());
    const variables = datasetsIn(root).map((dataset) => variableOf(file, dataset));
    return new Map(variables.map((variable) => [variable.name, variable]));
  });
}

/**
 * For each variable that is an array of single characters, a way to read its bytes. The library
 * would decode them one by one, which ruins any letter beyond ASCII.
 */
export async function charactersIn(
  file: ByteFile,
  closing: DisposableStack,
): Promise<(variable: NetCdfArray) => (() => Uint8Array) | undefined> {
  const library = await h5wasm.ready;
  const root = guarded(file, () => new h5wasm.File(Deno.realPathSync(file.storedAt), "r"));
  closing.defer(() => void root.close());
  const bytesOf = ({ file_id, path, metadata }: Dataset): Uint8Array => {
    const start = library._malloc(metadata.total_size);
    try {
      library.get_dataset_data(file_id, path, null, null, null, BigInt(start));
      return library.HEAPU8.slice(start, start + metadata.total_size);
    } finally {
      library._free(start);
    }
  };
  return ({ name, texts }) => {
    if (!texts) return undefined;
    const dataset = guarded(file, () => root.get(name) as Dataset);
    const { size, vlen } = guarded(file, () => dataset.metadata);
    return size === 1 && !vlen ? () => guarded(file, () => bytesOf(dataset), dataset) : undefined;
  };
}
