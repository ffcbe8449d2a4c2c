import { openFile, readFully } from "./cells.ts";

/** The bytes in one value, by the TIFF type's code. */
const TYPE_BYTES = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8];

/**
 * Whether the first directory, and all that it points to, lies within the file. The geotiff package
 * takes its counts on trust, and would spend minutes and gigabytes on a damaged one.
 */
export function hasSoundDirectory(path: string): boolean {
  using file = openFile(path);
  const { size } = file.statSync();
  const viewAt = (position: number, length: number): DataView => {
    if (position + length > size) throw new RangeError();
    file.seekSync(position, Deno.SeekMode.Start);
    return new DataView(readFully(file, new Uint8Array(length)).buffer);
  };
  try {
    const start = viewAt(0, 16);
    const little = start.getUint8(0) === 0x49;
    const big = start.getUint16(2, little) === 43;
    const word = (view: DataView, at: number): number =>
      big ? Number(view.getBigUint64(at, little)) : view.getUint32(at, little);
    const position = word(start, big ? 8 : 4);
    const [wordBytes, countBytes, entryBytes] = big ? [8, 8, 20] : [4, 2, 12];
    const head = viewAt(position, countBytes);
    const count = big ? word(head, 0) : head.getUint16(0, little);
    const entries = viewAt(position + countBytes, count * entryBytes);
    return Array.from({ length: count }, (_, i) => i * entryBytes).every((at) => {
      const bytes = word(entries, at + 4) * TYPE_BYTES[entries.getUint16(at + 2, little)];
      return bytes <= wordBytes || word(entries, at + 4 + wordBytes) + bytes <= size;
    });
  } catch (error) {
    if (error instanceof RangeError) return false;
    throw error;
  }
}
