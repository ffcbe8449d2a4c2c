/** Encodes pixels as PNG. */
import { crc32, deflateSync } from "node:zlib";

const SIGNATURE = [0x89504e47, 0x0d0a1a0a];
const COLOUR_TYPES = { rgb: 2, indexed: 3 };
const INCHES_A_METRE = 39.3701;
/** The filter that stores each byte's difference from the one above. */
const FILTER_UP = 2;

function words(...values: number[]): Buffer {
  return Buffer.from(Uint32Array.from(values).buffer).swap32();
}

function chunk(name: string, ...data: Uint8Array[]): Buffer {
  const body = Buffer.concat([Buffer.from(name), ...data]);
  return Buffer.concat([words(body.length - name.length), body, words(crc32(body))]);
}

function encode(size: number[], colourType: number, extras: Buffer[], lines: Uint8Array): Buffer {
  return Buffer.concat([
    words(...SIGNATURE),
    chunk("IHDR", words(...size), Uint8Array.of(8, colourType, 0, 0, 0)),
    ...extras,
    chunk("IDAT", deflateSync(lines)),
    chunk("IEND"),
  ]);
}

/** Each pixel is an index into `colours`, which are `#rrggbb`; one past the last is clear. */
export function indexedPng(width: number, pixels: Uint8Array, colours: string[]): Buffer {
  const height = pixels.length / width;
  const lines = new Uint8Array(height * (width + 1));
  for (let y = 0; y < height; y++) {
    lines.set(pixels.subarray(y * width, (y + 1) * width), y * (width + 1) + 1);
  }
  const palette = Buffer.from([...colours, "#000000"].join("").replaceAll("#", ""), "hex");
  const opacities = Uint8Array.from([...colours.map(() => 255), 0]);
  const extras = [chunk("PLTE", palette), chunk("tRNS", opacities)];
  return encode([width, height], COLOUR_TYPES.indexed, extras, lines);
}

/** From opaque RGBA. It records its resolution, so that a page layout gives it its true size. */
export function rgbPng(width: number, rgba: Uint8Array, dotsAnInch: number): Buffer {
  const height = rgba.length / 4 / width;
  const lines = new Uint8Array(height * (3 * width + 1));
  let at = 0;
  for (let y = 0; y < height; y++) {
    lines[at++] = FILTER_UP;
    for (let i = 4 * y * width; i < 4 * (y + 1) * width; i++) {
      if (i % 4 < 3) lines[at++] = rgba[i] - (y > 0 ? rgba[i - 4 * width] : 0);
    }
  }
  const dotsAMetre = Math.round(dotsAnInch * INCHES_A_METRE);
  const resolution = chunk("pHYs", words(dotsAMetre, dotsAMetre), Uint8Array.of(1));
  return encode([width, height], COLOUR_TYPES.rgb, [resolution], lines);
}
