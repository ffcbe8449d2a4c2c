/** A map to look at: a panel a layer, each with its legend. Cells are sampled as they stream by. */
import { rangeOf } from "../../base/arrays.ts";
import { InputError } from "../../base/errors.ts";
import { centreY, eastOf, northOf } from "../../geo/geometry.ts";
import type { Outputs } from "../../io/output.ts";
import { type Colour, LETTER_HEIGHT, LETTER_WIDTH, Picture } from "./picture.ts";
import type { RasterSpec, RasterWriter } from "./raster.ts";

/** Steadily lighter, so that it reads in grey and with any colour vision. */
const RAMP = [[48, 18, 84], [52, 84, 146], [36, 144, 142], [104, 196, 96], [250, 230, 60]];
const NO_DATA = [228, 228, 228];
const MOST_PANELS = 48;
const MARGIN = 16;
const BAR = 14;
const LINE = LETTER_HEIGHT + 8;

function colourAt(share: number): Colour {
  const place = Math.min(0.9999, share || 0) * (RAMP.length - 1);
  const step = Math.floor(place);
  return RAMP[step].map((low, c) => low + (place - step) * (RAMP[step + 1][c] - low));
}

export function createPng(
  outputs: Outputs,
  path: string,
  { geometry, layers, title }: RasterSpec,
): RasterWriter {
  if (layers.length > MOST_PANELS) {
    throw new InputError(
      `Cannot draw ${layers.length} maps on a page; choose up to ${MOST_PANELS} with --surfaces`,
      { file: path },
    );
  }
  const { columns, rows, cellWidth, cellHeight, crs } = geometry;
  const file = outputs.create(path);
  const squeeze = crs?.geographic
    ? Math.max(0.2, Math.cos(centreY(geometry, rows / 2) * Math.PI / 180))
    : 1;
  const aspect = columns * cellWidth * squeeze / (rows * cellHeight);
  const side = layers.length > 2 ? 420 : 840;
  const [width, height] = [Math.min(1, aspect), Math.min(1, 1 / aspect)].map((share) =>
    Math.ceil(side * share)
  );
  const samples = layers.map(() => new Float64Array(width * height));
  let row = 0;
  let y = 0;
  return {
    writeRows(values: ArrayLike<number>[]): void {
      const end = row + values[0].length / columns;
      for (let from; y < height && (from = Math.floor((y + 0.5) * rows / height)) < end; y++) {
        for (let x = 0; x < width; x++) {
          const cell = (from - row) * columns + Math.floor((x + 0.5) * columns / width);
          samples.forEach((sample, k) => sample[y * width + x] = values[k][cell]);
        }
      }
      row = end;
    },
    finish(): string[] {
      const across = Math.ceil(Math.sqrt(layers.length));
      const barWidth = Math.max(width, 24 * LETTER_WIDTH);
      const panelWidth = barWidth + MARGIN;
      const panelHeight = 2 * LINE + height + BAR + 2 * MARGIN;
      const picture = new Picture(
        MARGIN + across * panelWidth,
        MARGIN + 2 * LINE + Math.ceil(layers.length / across) * panelHeight + MARGIN,
      );
      const short = (value: number): string => String(Number(value.toPrecision(4)));
      picture.write(MARGIN, MARGIN, title);
      picture.write(
        MARGIN,
        MARGIN + LINE,
        `x ${short(geometry.west)} to ${short(eastOf(geometry))}, y ${short(geometry.south)} to ${
          short(northOf(geometry))
        }`,
      );
      samples.forEach((sample, k) => {
        const left = MARGIN + k % across * panelWidth;
        const top = 2 * MARGIN + 3 * LINE + Math.floor(k / across) * panelHeight;
        const [low, high] = rangeOf(sample);
        const barTop = top + height + MARGIN / 2;
        picture.write(left, top - LINE, layers[k].slice(0, barWidth / LETTER_WIDTH));
        sample.forEach((value, i) =>
          picture.fill(
            left + i % width,
            top + Math.floor(i / width),
            1,
            1,
            Number.isNaN(value) ? NO_DATA : colourAt((value - low) / (high - low)),
          )
        );
        for (let x = 0; x < barWidth; x++) {
          picture.fill(left + x, barTop, 1, BAR, colourAt(x / barWidth));
        }
        for (const share of low > high ? [] : [0, 0.5, 1]) {
          const text = short(low + share * (high - low));
          picture.write(
            left + Math.round(share * (barWidth - text.length * LETTER_WIDTH)),
            barTop + BAR + 6,
            text,
          );
        }
      });
      file.write(picture.toPng());
      return [];
    },
  };
}
