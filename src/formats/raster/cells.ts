/** The cells of a raster as one stream, from text or binary, and a reader of rows over that. */
import { InputError } from "../../base/errors.ts";
import type { Geometry, RasterReader } from "../../geo/raster.ts";
import { describeFailure } from "../../io/failure.ts";

export interface Cells {
  /** Fills `out`, and returns how many cells there were. */
  read(out: Float64Array): number;
  /** Returns how many cells there were. */
  skip(count: number): number;
  /** Where the reading has got to, in a text file. */
  readonly line?: number;
  close(): void;
}

export function openFile(path: string): Deno.FsFile {
  try {
    if (Deno.statSync(path).isDirectory) {
      throw new Error("it is a folder; export the grid as GeoTIFF or ASCII");
    }
    return Deno.openSync(path);
  } catch (error) {
    throw new InputError(`Cannot read it: ${describeFailure(error)}`, { file: path });
  }
}

/** Reads until `bytes` is full or the file ends, and returns the part that was filled. */
export function readFully(file: Deno.FsFile, bytes: Uint8Array): Uint8Array {
  let done = 0;
  for (let count; done < bytes.length && (count = file.readSync(bytes.subarray(done)));) {
    done += count;
  }
  return bytes.subarray(0, done);
}

export function firstBytes(path: string, count: number): Uint8Array {
  using file = openFile(path);
  return readFully(file, new Uint8Array(count));
}

export const CELL_TYPES = {
  uint8: Uint8Array,
  int8: Int8Array,
  uint16: Uint16Array,
  int16: Int16Array,
  uint32: Uint32Array,
  int32: Int32Array,
  float32: Float32Array,
  float64: Float64Array,
};

export interface BinaryLayout {
  type: keyof typeof CELL_TYPES;
  bigEndian?: boolean;
  /** Bytes before and after each row: a Fortran record's length marks. */
  mark?: number;
}

export function binaryCells(
  path: string,
  { columns, rows }: Geometry,
  layout: BinaryLayout,
): Cells {
  const type = CELL_TYPES[layout.type];
  const size = type.BYTES_PER_ELEMENT;
  const { mark = 0 } = layout;
  const file = openFile(path);
  const rowBytes = columns * size + 2 * mark;
  const found = file.statSync().size;
  if (found !== rows * rowBytes) {
    file.close();
    throw new InputError(
      `Cannot read ${columns} by ${rows} cells of ${layout.type}: that takes ${
        rows * rowBytes
      } bytes, ` +
        `and the file has ${found}. It is cut short, or its header is wrong`,
      { file: path },
    );
  }
  const buffer = new ArrayBuffer(rowBytes);
  const bytes = new Uint8Array(buffer);
  const row = new type(buffer, mark, columns);
  let left = rows;
  return {
    read(out: Float64Array): number {
      let done = 0;
      for (; left > 0 && done < out.length; left--, done += columns) {
        readFully(file, bytes);
        for (let i = mark; layout.bigEndian && i < rowBytes - mark; i += size) {
          bytes.subarray(i, i + size).reverse();
        }
        out.set(row, done);
      }
      return done;
    },
    skip(count: number): number {
      const skipped = Math.min(left, Math.floor(count / columns));
      file.seekSync(skipped * rowBytes, Deno.SeekMode.Current);
      left -= skipped;
      return skipped * columns;
    },
    close: (): void => file.close(),
  };
}

/** Headers round the no-data value, so it is compared as a float32; near its limit, by size alone. */
export function markNoData(values: Float64Array, noData: number | undefined): Float64Array {
  const single = Math.fround(noData ?? NaN);
  for (let i = 0; i < values.length; i++) {
    if (Math.fround(values[i]) === single || Math.abs(values[i]) > 3.39e38) values[i] = NaN;
  }
  return values;
}

export function readerOver(
  cells: Cells,
  files: string[],
  geometry: Geometry,
  noData?: number,
): RasterReader {
  const [path] = files;
  const { columns, rows } = geometry;
  let position = 0;
  const refuse = (found: string): never => {
    const reason = `Cannot read ${columns} by ${rows} cells: ${found}, or its header is wrong`;
    throw new InputError(reason, { file: path, line: cells.line });
  };
  const readRows = (first: number, count: number): Float64Array => {
    const values = new Float64Array(count * columns);
    position += cells.skip(first * columns - position);
    position += cells.read(values);
    if (position < (first + count) * columns) {
      refuse(`the file ends after ${position}. It is cut short`);
    }
    if (first + count === rows && cells.skip(1) > 0) refuse("more values follow. It is damaged");
    return markNoData(values, noData);
  };
  return {
    path,
    files,
    geometry,
    readRows: (first, count) => Promise.try(readRows, first, count),
    close: () => cells.close(),
  };
}
