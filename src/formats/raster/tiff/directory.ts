/**
 * The directories of a TIFF or BigTIFF. The geotiff package takes their counts on trust, and reads
 * long lists from a big-endian file in the wrong byte order, so only its LERC and PackBits decoders are used.
 */
import { InputError } from "../../../base/errors.ts";
import type { ByteFile } from "../storage/byte_file.ts";
import { cellsOf, type CellType, sizeOf } from "../storage/cells.ts";

/** The codes of the tags that are read. */
const TAGS = {
  NewSubfileType: 254,
  ImageWidth: 256,
  ImageLength: 257,
  BitsPerSample: 258,
  Compression: 259,
  PhotometricInterpretation: 262,
  FillOrder: 266,
  StripOffsets: 273,
  SamplesPerPixel: 277,
  RowsPerStrip: 278,
  StripByteCounts: 279,
  PlanarConfiguration: 284,
  Predictor: 317,
  TileWidth: 322,
  TileLength: 323,
  TileOffsets: 324,
  TileByteCounts: 325,
  ExtraSamples: 338,
  SampleFormat: 339,
  ModelPixelScale: 33550,
  ModelTiepoint: 33922,
  ModelTransformation: 34264,
  GeoKeyDirectory: 34735,
  GeoDoubleParams: 34736,
  GeoAsciiParams: 34737,
  GdalMetadata: 42112,
  GdalNoData: 42113,
  LercParameters: 50674,
};

/** The name of a TIFF tag that is read. */
export type Tag = keyof typeof TAGS;

/** By the code of a field's type. No tag that is read holds fractions. */
const FIELD_TYPES: Record<number, CellType> = {
  1: "uint8",
  2: "uint8",
  3: "uint16",
  4: "uint32",
  6: "int8",
  7: "uint8",
  8: "int16",
  9: "int32",
  11: "float32",
  12: "float64",
  16: "uint64",
  17: "int64",
};

const BIGTIFF_VERSION = 43;

/** Whether a file starts as a TIFF does. */
export function isTiff(start: string): boolean {
  return ["II*\0", "II+\0", "MM\0*", "MM\0+"].includes(start.slice(0, 4));
}

/** Refuses a TIFF, saying why and what to do. */
export function refuseTiff(file: ByteFile, why: string): never {
  throw new InputError(`Cannot read it as a GeoTIFF: ${why}`, { file: file.path });
}

/** The tags of one image. Their values are read when they are asked for. */
export class TiffDirectory {
  readonly bigEndian: boolean;
  /** The position of the next directory; 0 after the last. */
  readonly next: number;
  readonly #word: CellType;
  /** The position of each tag's entry. */
  readonly #entries = new Map<number, number>();

  /** With no position, the file's first. */
  constructor(readonly file: ByteFile, position?: number) {
    if (!isTiff(file.start(4))) refuseTiff(file, "it is cut short, damaged, or not a TIFF");
    this.bigEndian = file.start(1) === "M";
    const isBig = this.#numberAt(2, "uint16") === BIGTIFF_VERSION;
    this.#word = isBig ? "uint64" : "uint32";
    const wordBytes = sizeOf(this.#word);
    const start = position ?? this.#numberAt(wordBytes, this.#word);
    const countType = isBig ? "uint64" : "uint16";
    const entryBytes = 4 + 2 * wordBytes;
    const first = start + sizeOf(countType);
    const end = first + this.#numberAt(start, countType) * entryBytes;
    this.next = this.#numberAt(end, this.#word);
    const codes = cellsOf(file.read(first, end - first), "uint16", this.bigEndian);
    for (let at = 0; at < end - first; at += entryBytes) {
      this.#entries.set(codes[at / 2], first + at);
    }
  }

  #numberAt(position: number, type: CellType): number {
    return cellsOf(this.file.read(position, sizeOf(type)), type, this.bigEndian)[0];
  }

  /** A tag's values; none if it is absent. */
  list(tag: Tag): Float64Array {
    const entry = this.#entries.get(TAGS[tag]);
    if (entry === undefined) return new Float64Array();
    const type = FIELD_TYPES[this.#numberAt(entry + 2, "uint16")];
    if (!type) refuseTiff(this.file, `its ${tag} tag is damaged`);
    const length = this.#numberAt(entry + 4, this.#word) * sizeOf(type);
    const inEntry = entry + 4 + sizeOf(this.#word);
    const position = length <= sizeOf(this.#word) ? inEntry : this.#numberAt(inEntry, this.#word);
    return new Float64Array(cellsOf(this.file.read(position, length), type, this.bigEndian));
  }

  /** A tag's first value. */
  number(tag: Tag, otherwise = 0): number {
    return this.list(tag)[0] ?? otherwise;
  }

  /** A tag's text, without the zero that ends it; "" if it is absent. */
  text(tag: Tag): string {
    return new TextDecoder().decode(new Uint8Array(this.list(tag))).replace(/\0+$/, "");
  }

  /** Where the last of this and the following directories, or of their blocks, ends. */
  extent(): number {
    let end = 0;
    for (const directory of [this, ...this.following()]) {
      for (const position of directory.#entries.values()) end = Math.max(end, position);
      for (const kind of ["Strip", "Tile"] as const) {
        const counts = directory.list(`${kind}ByteCounts`);
        directory.list(`${kind}Offsets`).forEach((offset, i) => {
          end = Math.max(end, offset + (counts[i] ?? 0));
        });
      }
    }
    return end;
  }

  /** The directories that follow: overviews, masks and other pages. */
  *following(): Generator<TiffDirectory> {
    const seen = new Set<number>();
    for (let position = this.next; position > 0 && !seen.has(position);) {
      seen.add(position);
      const directory = new TiffDirectory(this.file, position);
      yield directory;
      position = directory.next;
    }
  }
}
