/** NetCDF-4's dimensions, variables and attributes, as the HDF5 objects that stand for them. */
import type { OutputFile } from "../../../io/output.ts";
import { bytesOf, u32 } from "../hdf5/bytes.ts";
import { ChunkIndex } from "../hdf5/chunk_index.ts";
import {
  datasetHeader,
  groupHeader,
  type Hdf5Dataset,
  type Storage,
  superblock,
  SUPERBLOCK_BYTES,
} from "../hdf5/headers.ts";
import {
  GlobalHeap,
  NUMBER_TYPES,
  numbersValue,
  textValue,
  usesValue,
  type Value,
} from "../hdf5/types.ts";
import type { Attributes, FileDescription, NetCdfVariable } from "./description.ts";

/** netCDF-C knows a dimension that has no variable by these words. */
const ONLY_A_DIMENSION = "This is a netCDF dimension but not a netCDF variable.";
/** An attribute must fit in a message of 64 kB, with its name and type. */
const MOST_TEXT_BYTES = 65_000;

/** A file whose data are appended as they come, and whose headers are written last. */
export class NetCdf4File {
  #chunks = new Map<string, ChunkIndex>();
  #warnings = new Set<string>();

  constructor(readonly file: OutputFile, readonly description: FileDescription) {
    file.write(new Uint8Array(SUPERBLOCK_BYTES));
  }

  /** The place for a variable's chunks, which the caller shuffles and deflates. */
  compressedChunks(variable: NetCdfVariable, chunkShape: number[]): ChunkIndex {
    const chunks = new ChunkIndex(this.file, this.#shapeOf(variable), chunkShape);
    this.#chunks.set(variable.name, chunks);
    return chunks;
  }

  /** Completes the file, and returns warnings. */
  finish(): string[] {
    const { dimensions, variables, attributes } = this.description;
    const bare = Object.keys(dimensions)
      .filter((dimension) => !variables.some(({ name }) => name === dimension))
      .map((name): NetCdfVariable => ({ name, type: "float", dimensions: [name], attributes: {} }));
    const objects = [...variables, ...bare];
    const storages = objects.map((variable) => this.#store(variable));
    const addresses = new Map(objects.map(({ name }) => [name, 0]));
    const encode = (heap: GlobalHeap): Buffer[] =>
      objects.map((variable, v) =>
        datasetHeader(this.#dataset(variable, storages[v], addresses, heap))
      );
    // Headers point to one another, so a draft finds where each will lie.
    let next = this.file.size;
    encode(new GlobalHeap(0)).forEach((draft, v) => {
      addresses.set(objects[v].name, next);
      next += draft.length;
    });
    const heap = new GlobalHeap(next);
    for (const header of encode(heap)) this.file.write(header);
    this.file.write(heap.encode());
    const root = this.file.size;
    this.file.write(groupHeader(addresses, this.#values(attributes)));
    this.file.writeAt(0, superblock(root, this.file.size));
    return [...this.#warnings];
  }

  #shapeOf({ dimensions }: NetCdfVariable): number[] {
    return dimensions.map((name) => this.description.dimensions[name]);
  }

  #grows({ dimensions }: NetCdfVariable): boolean {
    return dimensions.length > 0 && dimensions[0] === this.description.unlimited;
  }

  /** Appends a variable's own values, or the index of its chunks. */
  #store(variable: NetCdfVariable): Storage {
    const chunks = this.#chunks.get(variable.name);
    if (chunks) {
      return { address: chunks.writeTree(), chunkShape: chunks.chunkShape, compressed: true };
    }
    if (!variable.values) return {};
    const bytes = bytesOf(variable.values);
    if (!this.#grows(variable)) {
      const address = this.file.size;
      this.file.write(bytes);
      return { address };
    }
    // Only an array in chunks can grow.
    const shape = this.#shapeOf(variable);
    const whole = new ChunkIndex(this.file, shape, shape);
    whole.add(shape.map(() => 0), bytes);
    return { address: whole.writeTree(), chunkShape: shape };
  }

  #dataset(
    variable: NetCdfVariable,
    storage: Storage,
    addresses: Map<string, number>,
    heap: GlobalHeap,
  ): Hdf5Dataset {
    const { name, dimensions } = variable;
    const attributes = this.#values(variable.attributes);
    if (dimensions[0] === name) {
      Object.assign(attributes, this.#scaleAttributes(variable, addresses));
    } else if (dimensions.length > 0) {
      attributes.DIMENSION_LIST = heap.scalesValue(dimensions.map((d) => addresses.get(d)!));
    }
    return {
      type: NUMBER_TYPES[variable.type],
      shape: this.#shapeOf(variable),
      grows: this.#grows(variable),
      storage,
      fill: attributes._FillValue?.bytes,
      attributes,
    };
  }

  /** What makes a dataset a dimension. */
  #scaleAttributes(scale: NetCdfVariable, addresses: Map<string, number>): Record<string, Value> {
    const { dimensions, variables } = this.description;
    const users = variables.filter((user) =>
      user !== scale && user.dimensions.includes(scale.name)
    );
    const length = String(dimensions[scale.name]).padStart(10);
    const label = variables.includes(scale) ? scale.name : ONLY_A_DIMENSION + length;
    return {
      CLASS: textValue("DIMENSION_SCALE\0"),
      NAME: textValue(`${label}\0`),
      _Netcdf4Dimid: {
        type: NUMBER_TYPES.int,
        bytes: u32(Object.keys(dimensions).indexOf(scale.name)),
      },
      REFERENCE_LIST: usesValue(
        users.map((user) => [addresses.get(user.name)!, user.dimensions.indexOf(scale.name)]),
      ),
    };
  }

  #values(attributes: Attributes): Record<string, Value> {
    const values: Record<string, Value> = {};
    for (const [name, value] of Object.entries(attributes)) {
      if (!value) continue;
      values[name] = typeof value === "string" ? this.#text(name, value) : numbersValue(value);
    }
    return values;
  }

  #text(name: string, text: string): Value {
    if (Buffer.byteLength(text) <= MOST_TEXT_BYTES) return textValue(text);
    this.#warnings.add(`The attribute ${name} was cut to ${MOST_TEXT_BYTES} bytes.`);
    const { read } = new TextEncoder().encodeInto(text, new Uint8Array(MOST_TEXT_BYTES));
    return textValue(text.slice(0, read));
  }
}
