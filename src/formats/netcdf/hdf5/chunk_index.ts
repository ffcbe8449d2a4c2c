/** Where an array's chunks lie in the file, and the version 1 B-tree that tells a reader so. */
import type { OutputFile } from "../../../io/output.ts";
import { join, u16, u64, u8, UNDEFINED } from "./bytes.ts";

/** The format's default. Every node takes the room of a full one. */
const CHILDREN = 64;
const NODE_HEAD_BYTES = 24;
const CHUNK_TREE = 1;

/** The chunks of one array. They may come in any order, and one that never comes reads as fill. */
export class ChunkIndex {
  /** How many chunks lie along each dimension. */
  #counts: number[];
  #addresses: Float64Array;
  #sizes: Uint32Array;

  constructor(readonly file: OutputFile, shape: number[], readonly chunkShape: number[]) {
    this.#counts = shape.map((length, d) => Math.ceil(length / chunkShape[d]));
    const total = this.#counts.reduce((a, b) => a * b);
    this.#addresses = new Float64Array(total);
    this.#sizes = new Uint32Array(total);
  }

  /** Appends to the file the chunk whose first element is at `corner`. */
  add(corner: number[], bytes: Uint8Array): void {
    let chunk = 0;
    corner.forEach((offset, d) => chunk = chunk * this.#counts[d] + offset / this.chunkShape[d]);
    this.#addresses[chunk] = this.file.size;
    this.#sizes[chunk] = bytes.length;
    this.file.write(bytes);
  }

  /** Appends the tree, from the leaves up, and returns its root's address if it has any chunk. */
  writeTree(): number | undefined {
    const chunks = new Uint32Array(this.#sizes.length).map((_, chunk) => chunk)
      .filter((chunk) => this.#sizes[chunk] > 0);
    if (chunks.length === 0) return undefined;
    const keyBytes = 16 + 8 * this.#counts.length;
    const nodeBytes = NODE_HEAD_BYTES + CHILDREN * (keyBytes + 8) + keyBytes;
    let childAddress = (child: number): number => this.#addresses[chunks[child]];
    for (let level = 0;; level++) {
      // Each child on this level stands for this many chunks.
      const span = CHILDREN ** level;
      const children = Math.ceil(chunks.length / span);
      const nodes = Math.ceil(children / CHILDREN);
      const start = this.file.size;
      const sibling = (node: number): Buffer =>
        node >= 0 && node < nodes ? u64(start + node * nodeBytes) : UNDEFINED;
      for (let node = 0; node < nodes; node++) {
        const first = node * CHILDREN;
        const count = Math.min(CHILDREN, children - first);
        const bytes = Buffer.alloc(nodeBytes);
        bytes.set(
          join("TREE", u8(CHUNK_TREE, level), u16(count), sibling(node - 1), sibling(node + 1)),
        );
        // Keys stand on both sides of every child.
        for (let i = 0; i <= count; i++) {
          const at = NODE_HEAD_BYTES + i * (keyBytes + 8);
          this.#putKey(bytes.subarray(at), chunks, (first + i) * span);
          if (i < count) bytes.writeUIntLE(childAddress(first + i), at + keyBytes, 6);
        }
        this.file.write(bytes);
      }
      if (nodes === 1) return start;
      childAddress = (child) => start + child * nodeBytes;
    }
  }

  /** A chunk's size and corner. The key after the last chunk is that chunk's far corner. */
  #putKey(key: Buffer, chunks: Uint32Array, place: number): void {
    const beyond = place >= chunks.length ? 1 : 0;
    let chunk = chunks[Math.min(place, chunks.length - 1)];
    key.writeUInt32LE(beyond ? 0 : this.#sizes[chunk]);
    for (let d = this.#counts.length - 1; d >= 0; d--) {
      key.writeUIntLE((chunk % this.#counts[d] + beyond) * this.chunkShape[d], 8 + 8 * d, 6);
      chunk = Math.floor(chunk / this.#counts[d]);
    }
  }
}
