/** The cells of one image in a TIFF, from strips or tiles. */
import { InputError } from "../../../base/errors.ts";
import { printable } from "../../../base/text.ts";
import type { Window } from "../../../geo/raster.ts";
import { conversion } from "../read/foreign_formats.ts";
import {
  Blocks,
  type BlockShape,
  type DecodedBlock,
  MOST_CELLS_A_BLOCK,
} from "../storage/blocks.ts";
import { CELL_TYPES, type Cells, cellsLike, cellsOf, type CellType } from "../storage/cells.ts";
import {
  COMPRESSION,
  decompress,
  lercMask,
  OVER_LERC,
  PREDICTOR,
  restore,
  unpackBits,
} from "./codecs.ts";
import { refuseTiff, type TiffDirectory } from "./directory.ts";

const KINDS: Record<number, string> = { 1: "uint", 2: "int", 3: "float", 4: "uint" };
const OTHER_COMPRESSIONS: Record<number, string> = {
  2: "CCITT",
  3: "CCITT",
  4: "CCITT",
  6: "JPEG",
  7: "JPEG",
  34925: "LZMA",
  50001: "WebP",
  50002: "JPEG XL",
};
/** The others ignore a Predictor tag. */
const PREDICTED = [COMPRESSION.lzw, COMPRESSION.deflate, COMPRESSION.oldDeflate, COMPRESSION.zstd];
const SEPARATE_BANDS = 2;
/** The standard counts them in 16 bits. */
const MOST_BANDS = 65535;
const YCBCR = 6;
/** A strip that is not compressed is read in parts of about this size, however tall it is. */
const PLAIN_BLOCK_BYTES = 1 << 18;

/** From cells whose bands alternate, to a band after a band. */
function separated(cells: Cells, bands: number): Cells {
  if (bands === 1) return cells;
  const planes = cellsLike(cells, cells.length);
  const count = cells.length / bands;
  for (let i = 0; i < count; i++) {
    for (let band = 0; band < bands; band++) planes[band * count + i] = cells[i * bands + band];
  }
  return planes;
}

/** One image, whose layout is checked when it is made. */
export class TiffImage implements Disposable {
  readonly columns: number;
  readonly rows: number;
  readonly bands: number;
  readonly isWhole: boolean;
  /** The value of the cells in a block that a sparse file leaves out. */
  absent = 0;
  readonly #bits: number;
  /** Undefined where values do not fill whole bytes. */
  readonly #type?: CellType;
  readonly #compression: number;
  readonly #predictor: number;
  readonly #shape: BlockShape;
  readonly #rowBytes: number;
  readonly #offsets: Float64Array;
  readonly #counts: Float64Array;
  readonly #blocks: Blocks;

  constructor(readonly directory: TiffDirectory) {
    this.columns = directory.number("ImageWidth");
    this.rows = directory.number("ImageLength");
    this.bands = directory.number("SamplesPerPixel", 1);
    this.#bits = directory.number("BitsPerSample", 1);
    this.#type = this.#cellType();
    this.isWhole = !this.#type?.startsWith("float");
    this.#compression = directory.number("Compression", COMPRESSION.none);
    this.#predictor = PREDICTED.includes(this.#compression)
      ? directory.number("Predictor", PREDICTOR.none)
      : PREDICTOR.none;
    this.#checkCoding();

    const isTiled = directory.number("TileWidth") > 0;
    const stripRows = Math.min(this.rows, directory.number("RowsPerStrip") || this.rows);
    this.#shape = {
      bands: directory.number("PlanarConfiguration") === SEPARATE_BANDS ? 1 : this.bands,
      rows: isTiled ? directory.number("TileLength") : stripRows,
      columns: isTiled ? directory.number("TileWidth") : this.columns,
    };
    this.#rowBytes = Math.ceil(this.#shape.columns * this.#shape.bands * this.#bits / 8);
    this.#offsets = directory.list(isTiled ? "TileOffsets" : "StripOffsets");
    this.#counts = directory.list(isTiled ? "TileByteCounts" : "StripByteCounts");
    const isPlain = this.#compression === COMPRESSION.none;
    const isOneStrip = this.#shape.rows >= this.rows;
    const partRows = isOneStrip ? Math.ceil(PLAIN_BLOCK_BYTES / this.#rowBytes) : 1;
    const isCut = isPlain && this.#rowBytes * this.#shape.rows > PLAIN_BLOCK_BYTES && !isTiled;
    const shape = isCut ? { ...this.#shape, rows: partRows } : this.#shape;
    this.#checkBlocks(shape);
    this.#blocks = new Blocks(directory.file.path, shape, (...start) => this.#decode(...start));
  }

  #unsupported(what: string, options = ""): never {
    const { file } = this.directory;
    return refuseTiff(file, `${what}. Convert it: ${conversion(file.path, options)}`);
  }

  #cellType(): CellType | undefined {
    const format = this.directory.number("SampleFormat", 1);
    const type = `${KINDS[format]}${this.#bits}`;
    if (this.directory.list("BitsPerSample").some((bits) => bits !== this.#bits)) {
      refuseTiff(this.directory.file, "its bands are of different types, or it is damaged");
    }
    if (type in CELL_TYPES) return type as CellType;
    // Programs disagree on the order of three bytes.
    if (KINDS[format] === "uint" && this.#bits < 32 && this.#bits !== 24) return undefined;
    const what = KINDS[format] ? `${this.#bits}-bit` : "complex";
    return this.#unsupported(`its cells are ${what} numbers`, "-ot Float32 -co NBITS=32");
  }

  #checkCoding(): void {
    if (!Object.values(COMPRESSION).includes(this.#compression)) {
      const name = OTHER_COMPRESSIONS[this.#compression] ?? `method ${this.#compression}`;
      this.#unsupported(`it is compressed by ${name}`);
    }
    const isKnown = Object.values(PREDICTOR).includes(this.#predictor);
    if (!isKnown || (!this.#type && this.#predictor !== PREDICTOR.none)) {
      this.#unsupported(`it uses predictor ${this.#predictor} on ${this.#bits} bits`);
    }
    const hasFloatCoding = this.#predictor === PREDICTOR.floats ||
      (this.#compression === COMPRESSION.lerc && !this.isWhole);
    if (this.directory.bigEndian && hasFloatCoding) {
      refuseTiff(
        this.directory.file,
        "it holds big-endian floats with predictor 3 or LERC, which some versions of GDAL write " +
          "with their bytes reversed. Make it again with -co ENDIANNESS=LITTLE",
      );
    }
    if (this.directory.number("FillOrder", 1) !== 1) this.#unsupported("its bits are reversed");
    if (this.directory.number("PhotometricInterpretation") === YCBCR) {
      this.#unsupported("it is a colour picture");
    }
  }

  #checkBlocks({ bands, rows, columns }: BlockShape): void {
    const { file } = this.directory;
    const blocks = this.#indexOf(this.bands, 0, 0);
    const isCounted = [this.bands, this.rows, this.columns, rows, columns]
      .every((count) => Number.isInteger(count) && count > 0);
    if (
      !isCounted || this.bands > MOST_BANDS || this.#offsets.length !== blocks ||
      this.#counts.length !== blocks
    ) {
      refuseTiff(file, "its size does not match its blocks, so it is damaged");
    }
    if (this.#offsets.some((offset, i) => offset + this.#counts[i] > file.size)) {
      refuseTiff(file, "it is cut short");
    }
    if (bands * rows * columns > MOST_CELLS_A_BLOCK) {
      this.#unsupported("its blocks are too large to hold", "-co TILED=YES -co INTERLEAVE=BAND");
    }
  }

  #indexOf(band: number, row: number, column: number): number {
    const shape = this.#shape;
    const across = Math.ceil(this.columns / shape.columns);
    const down = Math.ceil(this.rows / shape.rows);
    const above = band / shape.bands * down + Math.floor(row / shape.rows);
    return above * across + column / shape.columns;
  }

  async #decode(band: number, row: number, column: number): Promise<DecodedBlock | number> {
    const index = this.#indexOf(band, row, column);
    if (this.#counts[index] === 0) return this.absent;
    const { bands, columns } = this.#shape;
    const rows = Math.min(this.#blocks.shape.rows, this.rows - row);
    try {
      const cells = await this.#cellsOf(this.#bytesOf(index, row, rows), rows);
      return { cells: separated(cells, bands), columns, rows };
    } catch (error) {
      if (error instanceof InputError) throw error;
      const detail = printable(String((error as Error)?.message ?? error));
      return this.#unsupported(`it is damaged, or of a kind that is not supported (${detail})`);
    }
  }

  #bytesOf(index: number, row: number, rows: number): Uint8Array {
    const { file } = this.directory;
    const offset = this.#offsets[index];
    const count = this.#counts[index];
    if (this.#compression !== COMPRESSION.none) return file.read(offset, count);
    const skipped = row % this.#shape.rows * this.#rowBytes;
    return file.read(offset + skipped, Math.min(rows * this.#rowBytes, count - skipped));
  }

  async #cellsOf(stored: Uint8Array, rows: number): Promise<Cells> {
    const { bands, columns } = this.#shape;
    const most = this.#shape.rows * this.#rowBytes;
    const isLerc = this.#compression === COMPRESSION.lerc;
    const over = isLerc ? OVER_LERC[this.directory.list("LercParameters")[1] ?? 0] : undefined;
    const packed = over ? await decompress(stored, over, most) : stored;
    const all = await decompress(packed, this.#compression, most);
    const length = rows * this.#rowBytes;
    if (all.length < length || (isLerc && all.length !== length && all.length !== most)) {
      throw new Error("a block has the wrong size");
    }
    const bytes = all.subarray(0, length);
    if (!this.#type) return unpackBits(bytes, this.#bits, columns * bands, rows);
    const layout = {
      size: this.#bits / 8,
      row: columns * bands,
      step: bands,
      predictor: this.#predictor,
      bigEndian: this.directory.bigEndian,
    };
    const cells = cellsOf(restore(bytes, layout), this.#type);
    const mask = isLerc && !this.isWhole && lercMask(packed, all.length / this.#rowBytes * columns);
    for (let i = 0; mask && i < rows * columns; i++) {
      if (!(mask[i >>> 3] & (0x80 >> (i & 7)))) cells.fill(NaN, i * bands, (i + 1) * bands);
    }
    return cells;
  }

  /** A band's stored values in a window. */
  read(band: number, window: Window): Promise<Float64Array> {
    return this.#blocks.read(band, window);
  }

  [Symbol.dispose](): void {
    this.#blocks[Symbol.dispose]();
  }
}
