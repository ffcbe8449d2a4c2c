/** GeoTIFF: float32 strips, a plane a layer, deflated after the floating-point predictor. */
import { constants, deflateSync } from "node:zlib";
import { printable } from "../../../base/text.ts";
import { type Crs, wktOf } from "../../../geo/crs/crs.ts";
import {
  ASCII_TAG,
  type GeoKeys,
  KEY,
  MODEL,
  USER_DEFINED,
  WKT_CITATION,
} from "../../../geo/crs/geokeys.ts";
import { northOf } from "../../../geo/geometry.ts";
import type { Outputs } from "../../../io/output.ts";
import type { RasterSpec, RasterWriter } from "../raster.ts";
import { xmlText } from "./system.ts";

const ASCII = 2;
const SHORT = 3;
const LONG = 4;
const DOUBLE = 12;
const LONG8 = 16;
type Tag = [code: number, type: number, values: number[] | string];

const STRIP_CELLS = 32768;
/** Room for either kind of header, since the file's size is not known until the end. */
const HEADER_BYTES = 16;
const PIXEL_IS_AREA = 1;

function bytesOf(type: number, values: Tag[2]): Uint8Array {
  if (typeof values === "string") return new TextEncoder().encode(`${values}\0`);
  const array = type === LONG8
    ? BigUint64Array.from(values, BigInt)
    : (type === SHORT ? Uint16Array : type === LONG ? Uint32Array : Float64Array).from(values);
  return new Uint8Array(array.buffer);
}

/** A source's keys, but for what is untrue of our cells: that they are points, or heights. */
function passedOn({ directory, doubles, ascii }: GeoKeys): GeoKeys {
  const keys: number[][] = [];
  for (let at = 4; at + 4 <= directory.length; at += 4) {
    const key = directory.slice(at, at + 4);
    if (key[0] === KEY.rasterType) key[3] = PIXEL_IS_AREA;
    if (key[0] < KEY.firstVertical) keys.push(key);
  }
  return {
    directory: [...directory.slice(0, 3), keys.length, ...keys.flat()],
    doubles,
    ascii: ascii.replace(/\0+$/, ""),
  };
}

function geoKeysOf(crs: Crs = {}): GeoKeys | undefined {
  if (crs.geoKeys) return passedOn(crs.geoKeys);
  const wkt = wktOf(crs);
  // A code cannot say that the source gave a datum shift of its own.
  const code = crs.epsg! < USER_DEFINED && !wkt?.includes("TOWGS84") ? crs.epsg : undefined;
  if (!code && !wkt) return undefined;
  // Without a code, GDAL and ArcGIS both take the system from this citation.
  const ascii = code ? "" : `${WKT_CITATION}${wkt!.replace(/\s*\n\s*|\|/g, "")}|`;
  const model = crs.geographic ? MODEL.geographic : MODEL.projected;
  const keys = [
    [KEY.modelType, 0, 1, code ? model : USER_DEFINED],
    [KEY.rasterType, 0, 1, PIXEL_IS_AREA],
    code
      ? [crs.geographic ? KEY.geographicType : KEY.projectedType, 0, 1, code]
      : [KEY.projectedCitation, ASCII_TAG, Buffer.byteLength(ascii), 0],
  ];
  return { directory: [1, 1, 0, keys.length, ...keys.flat()], doubles: [], ascii };
}

function describeBands({ layers, units, dates }: RasterSpec): string {
  const item = (name: string, band: number, text: string | undefined, role = ""): string =>
    // GDAL unescapes these twice.
    text
      ? `<Item name="${name}" sample="${band}"${role}>${
        xmlText(text).replaceAll("&", "&amp;")
      }</Item>`
      : "";
  const items = layers.flatMap((name, band) => [
    item("DESCRIPTION", band, name, ' role="description"'),
    item("UNITTYPE", band, units?.[band], ' role="unittype"'),
    item("DATE", band, dates?.[band]),
  ]);
  return `<GDALMetadata>${items.join("")}</GDALMetadata>`;
}

/** The directory, followed by the values that do not fit in it. */
function directoryAt(position: number, tags: Tag[], big: boolean): Uint8Array {
  const word = big ? LONG8 : LONG;
  const size = big ? 8 : 4;
  const head = [bytesOf(big ? LONG8 : SHORT, [tags.length])];
  const tail: Uint8Array[] = [];
  let next = position + head[0].length + tags.length * (4 + 2 * size) + size;
  for (const [code, type, values] of tags) {
    const bytes = bytesOf(type, values);
    const inline = new Uint8Array(size);
    inline.set(bytes.length <= size ? bytes : bytesOf(word, [next]));
    head.push(
      bytesOf(SHORT, [code, type]),
      bytesOf(word, [type === ASCII ? bytes.length : values.length]),
      inline,
    );
    if (bytes.length <= size) continue;
    tail.push(bytes, new Uint8Array(bytes.length % 2));
    next += bytes.length + bytes.length % 2;
  }
  return Buffer.concat([...head, bytesOf(word, [0]), ...tail]);
}

/** Each row's bytes go most significant first, a plane at a time, and are then differenced. */
function predict(words: Uint32Array, columns: number, out: Uint8Array): Uint8Array {
  let at = 0;
  for (let first = 0; first < words.length; first += columns) {
    let last = 0;
    for (let shift = 24; shift >= 0; shift -= 8) {
      for (let i = first; i < first + columns; i++) {
        const byte = words[i] >>> shift;
        out[at++] = byte - last;
        last = byte;
      }
    }
  }
  return out.subarray(0, 4 * words.length);
}

/** Starts a compressed float32 GeoTIFF with a band for each layer. */
export function createGeoTiff(outputs: Outputs, path: string, spec: RasterSpec): RasterWriter {
  const { geometry, layers, noData } = spec;
  const { columns, rows } = geometry;
  const file = outputs.create(path);
  const stripRows = Math.max(1, Math.min(rows, Math.floor(STRIP_CELLS / columns)));
  const strips = layers.map(() => new Float32Array(stripRows * columns));
  const scratch = new Uint8Array(strips[0].byteLength);
  const offsets = layers.map((): number[] => []);
  const lengths = layers.map((): number[] => []);
  let filled = 0;
  file.write(new Uint8Array(HEADER_BYTES));
  const flush = (): void => {
    strips.forEach((strip, layer) => {
      // After the predictor, runs and short codes give nearly all the gain, several times sooner.
      const bytes = deflateSync(
        predict(new Uint32Array(strip.buffer, 0, filled), columns, scratch),
        {
          strategy: constants.Z_RLE,
          chunkSize: scratch.length + 64,
        },
      );
      offsets[layer].push(file.size);
      lengths[layer].push(bytes.length);
      file.write(bytes);
    });
    filled = 0;
  };
  return {
    writeRows(values: ArrayLike<number>[]): void {
      for (let done = 0; done < values[0].length;) {
        const count = Math.min(values[0].length - done, strips[0].length - filled);
        strips.forEach((strip, layer) => {
          const from = values[layer];
          for (let i = 0; i < count; i++) {
            strip[filled + i] = from[done + i] === from[done + i] ? from[done + i] : noData;
          }
        });
        done += count;
        if ((filled += count) === strips[0].length) flush();
      }
    },
    finish(): string[] {
      if (filled > 0) flush();
      file.write(new Uint8Array(file.size % 2));
      const keys = geoKeysOf(geometry.crs);
      const each = (value: number): number[] => layers.map(() => value);
      const tags = (word: number): Tag[] =>
        ([
          [256, LONG, [columns]], // ImageWidth
          [257, LONG, [rows]], // ImageLength
          [258, SHORT, each(32)], // BitsPerSample
          [259, SHORT, [8]], // Compression: deflate
          [262, SHORT, [1]], // PhotometricInterpretation: black is zero
          [270, ASCII, printable(spec.title)], // ImageDescription
          [273, word, offsets.flat()], // StripOffsets
          [277, SHORT, [layers.length]], // SamplesPerPixel
          [278, LONG, [stripRows]], // RowsPerStrip
          [279, word, lengths.flat()], // StripByteCounts
          [284, SHORT, [layers.length > 1 ? 2 : 1]], // PlanarConfiguration
          [317, SHORT, [3]], // Predictor: floating point
          [338, SHORT, each(0).slice(1)], // ExtraSamples
          [339, SHORT, each(3)], // SampleFormat: floating point
          [33550, DOUBLE, [geometry.cellWidth, geometry.cellHeight, 0]], // ModelPixelScale
          [33922, DOUBLE, [0, 0, 0, geometry.west, northOf(geometry), 0]], // ModelTiepoint
          [34735, SHORT, keys?.directory ?? []],
          [34736, DOUBLE, keys?.doubles ?? []],
          [ASCII_TAG, ASCII, keys?.ascii ?? ""],
          [42112, ASCII, describeBands(spec)], // GDAL_METADATA
          [42113, ASCII, String(noData)], // GDAL_NODATA
        ] satisfies Tag[]).filter(([, , values]) => values.length > 0);
      const position = file.size;
      const big = spec.bigTiff || position + directoryAt(0, tags(LONG8), true).length >= 2 ** 32;
      file.write(directoryAt(position, tags(big ? LONG8 : LONG), big));
      const start = bytesOf(SHORT, big ? [0x4949, 43, 8, 0] : [0x4949, 42]);
      file.writeAt(0, Buffer.concat([start, bytesOf(big ? LONG8 : LONG, [position])]));
      return [];
    },
  };
}
