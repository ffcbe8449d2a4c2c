/** Opening rasters by name, and sampling them at places. */
import { resolve } from "node:path";
import { pick, rangeOf } from "../base/arrays.ts";
import { InputError } from "../base/errors.ts";
import { parseNumber } from "../base/numbers.ts";
import { openRaster, splitRasterName } from "../formats/raster/mod.ts";
import type { Crs } from "../geo/crs/crs.ts";
import { describeGeometry } from "../geo/geometry.ts";
import { type RasterReader, readerOfWindows } from "../geo/raster.ts";
import { sampleBilinear } from "../geo/resample/resample.ts";
import { findInput } from "../io/paths.ts";

/** The reader, as being in another system. */
export function inSystem(reader: RasterReader, crs?: Crs): RasterReader {
  if (!crs) return reader;
  return readerOfWindows({
    path: reader.path,
    files: reader.files,
    geometry: { ...reader.geometry, crs },
    readWindow: (window) => reader.readWindow(window),
    close: () => reader.close(),
  });
}

/** A raster's name with its whole path, so that a model can be used from any folder. */
export function withWholePath(name: string): string {
  const { file, parts } = splitRasterName(name);
  return [resolve(findInput(file) ?? file), ...parts].join("#");
}

/** Opens each raster once, and closes them together. */
export class Rasters implements Disposable {
  readonly #open = new Map<string, RasterReader>();

  /** `declared` overrides the system that each file gives. */
  constructor(readonly declared?: Crs) {}

  async open(name: string): Promise<RasterReader> {
    if (!this.#open.has(name)) {
      this.#open.set(name, inSystem(await openRaster(name), this.declared));
    }
    return this.#open.get(name)!;
  }

  /** Every file that has been read. */
  get files(): string[] {
    return [...new Set([...this.#open.values()].flatMap(({ files }) => files))];
  }

  [Symbol.dispose](): void {
    for (const reader of this.#open.values()) reader.close();
    this.#open.clear();
  }
}

/** A raster at some places, bilinearly. A long table's repeated places are sampled once. */
export async function sampleAt(
  reader: RasterReader,
  x: Float64Array,
  y: Float64Array,
  crs?: Crs,
  { mayMiss = false } = {},
): Promise<Float64Array> {
  const places = new Map<number, Map<number, number>>();
  const xs: number[] = [];
  const ys: number[] = [];
  const placeOfRow = Int32Array.from(x, (east, row) => {
    if (!places.has(east)) places.set(east, new Map());
    const along = places.get(east)!;
    if (!along.has(y[row])) {
      along.set(y[row], xs.length);
      xs.push(east);
      ys.push(y[row]);
    }
    return along.get(y[row])!;
  });
  // A raster that names no system is in the places' own.
  const values = await sampleBilinear(
    inSystem(reader, reader.geometry.crs ? undefined : crs),
    xs,
    ys,
    crs,
  );
  if (!mayMiss && values.every(Number.isNaN) && xs.some(Number.isFinite)) {
    const where = [xs, ys].map((each) => rangeOf(each).join(" to ")).join(", ");
    throw new InputError(
      `Cannot sample it: it has no data at any of the places.\n  Places: ${where}\n` +
        `  Raster: ${describeGeometry(reader.geometry)}\n` +
        "If they are in different systems, declare the stations' with fit --crs, and give the raster a .prj.",
      { file: reader.path },
    );
  }
  return pick(values, placeOfRow);
}

/** Whether what is given for an input is a raster's name, and not a number, a column or an expression. */
export function namesRaster(text: string): boolean {
  if (parseNumber(text) !== undefined) return false;
  const { file } = splitRasterName(text);
  return /\.[a-z]\w{1,4}$/i.test(file) &&
    (findInput(file) !== undefined || /\.(tiff?|nc4?|asc|flt|bil|hgt|gz|rst|img|grd)$/i.test(file));
}
