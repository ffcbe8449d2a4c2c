/**
 * The headers of an HDF5 file, its root group and its datasets, in the forms of HDF5 1.8.
 * Links and attributes record their order of creation: netCDF-C will not change a file without it.
 */
import { join, u16, u32, u64, u8, UNDEFINED, withChecksum } from "./bytes.ts";
import { dataspace, type Type, type Value } from "./types.ts";

/** Where a dataset's elements are. With no address it has none yet. */
export interface Storage {
  address?: number;
  /** Without it, the elements lie end to end. */
  chunkShape?: number[];
  /** Whether each chunk was shuffled and deflated. */
  compressed?: boolean;
}

/** An array in the file. */
export interface Hdf5Dataset {
  type: Type;
  shape: number[];
  /** Whether the first dimension is unlimited. */
  grows: boolean;
  storage: Storage;
  fill?: Uint8Array;
  attributes: Record<string, Value>;
}

type Message = [kind: number, body: Buffer, order?: number];

const DATASPACE = 0x01;
const LINK_INFO = 0x02;
const DATATYPE = 0x03;
const FILL_VALUE = 0x05;
const LINK = 0x06;
const LAYOUT = 0x08;
const GROUP_INFO = 0x0a;
const FILTERS = 0x0b;
const ATTRIBUTE = 0x0c;
const ATTRIBUTE_INFO = 0x15;

/** A header's flags: a four-byte size, and the attributes' order tracked and indexed. */
const HEADER_FLAGS = 0x0e;
const ORDER_TRACKED_AND_INDEXED = 3;
const LINK_HAS_ORDER = 0x04;
/** The addresses of a heap and two indexes, unused while all is in the header itself. */
const NOT_DENSE = join(UNDEFINED, UNDEFINED, UNDEFINED);

const CONTIGUOUS = 1;
const CHUNKED = 2;
const ALLOCATE_LATE = 2;
const ALLOCATE_BY_CHUNK = 3;
const FILL_IF_SET = 0x08;
const FILL_IS_SET = 0x20;
const DEFLATE = 1;
const SHUFFLE = 2;
const OPTIONAL = 1;
/** Readers ignore it; a program that adds to the file compresses at this level. */
const DEFLATE_LEVEL = 1;

/** The room to leave at the start of a file. */
export const SUPERBLOCK_BYTES = 48;

/** What starts a file of `size` bytes, with eight-byte addresses and lengths. */
export function superblock(root: number, size: number): Buffer {
  const signature = join(u8(0x89), "HDF\r\n\x1a\n");
  return withChecksum(join(signature, u8(2, 8, 8, 0), u64(0), UNDEFINED, u64(size, root)));
}

function attribute(name: string, { type, length, bytes }: Value): Buffer {
  const parts = [
    join(name, u8(0)),
    type.description,
    dataspace(length === undefined ? [] : [length]),
  ];
  return join(u8(3, 0), u16(...parts.map((part) => part.length)), u8(0), ...parts, bytes);
}

function header(own: Message[], attributes: Record<string, Value>): Buffer {
  const entries = Object.entries(attributes);
  const messages: Message[] = [
    ...own,
    [ATTRIBUTE_INFO, join(u8(0, ORDER_TRACKED_AND_INDEXED), u16(entries.length), NOT_DENSE)],
    ...entries.map(([name, value], order): Message => [ATTRIBUTE, attribute(name, value), order]),
  ];
  const all = Buffer.concat(
    messages.map(([kind, body, order = 0]) =>
      join(u8(kind), u16(body.length), u8(0), u16(order), body)
    ),
  );
  return withChecksum(join("OHDR", u8(2, HEADER_FLAGS), u32(all.length), all));
}

/** Names are ASCII, of up to 255 characters. */
export function groupHeader(links: Map<string, number>, attributes: Record<string, Value>): Buffer {
  return header([
    [LINK_INFO, join(u8(0, ORDER_TRACKED_AND_INDEXED), u64(links.size), NOT_DENSE)],
    [GROUP_INFO, u8(0, 0)],
    ...[...links].map(([name, address], order): Message => [
      LINK,
      join(u8(1, LINK_HAS_ORDER), u64(order), u8(name.length), name, u64(address)),
    ]),
  ], attributes);
}

function layout({ type, shape, storage: { address, chunkShape } }: Hdf5Dataset): Buffer {
  const place = address === undefined ? UNDEFINED : u64(address);
  return chunkShape
    ? join(u8(3, CHUNKED, shape.length + 1), place, u32(...chunkShape, type.size))
    : join(u8(3, CONTIGUOUS), place, u64(shape.reduce((a, b) => a * b, type.size)));
}

function fillValue({ fill, storage }: Hdf5Dataset): Buffer {
  const flags = FILL_IF_SET | (storage.chunkShape ? ALLOCATE_BY_CHUNK : ALLOCATE_LATE);
  return fill ? join(u8(3, flags | FILL_IS_SET), u32(fill.length), fill) : u8(3, flags);
}

function filters({ size }: Type): Buffer {
  const filter = (id: number, setting: number): Buffer => join(u16(id, OPTIONAL, 1), u32(setting));
  return join(u8(2, 2), filter(SHUFFLE, size), filter(DEFLATE, DEFLATE_LEVEL));
}

/** Its length does not depend on the addresses in it. */
export function datasetHeader(dataset: Hdf5Dataset): Buffer {
  const messages: Message[] = [
    [DATASPACE, dataspace(dataset.shape, dataset.grows)],
    [DATATYPE, dataset.type.description],
    [FILL_VALUE, fillValue(dataset)],
    [LAYOUT, layout(dataset)],
  ];
  if (dataset.storage.compressed) messages.push([FILTERS, filters(dataset.type)]);
  return header(messages, dataset.attributes);
}
