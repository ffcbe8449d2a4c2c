/** A map to publish: a panel a layer, with legends. Cells are sampled as they stream by. */
import { InputError } from "../../../base/errors.ts";
import { eastOf, northOf } from "../../../geo/geometry.ts";
import type { Outputs } from "../../../io/output.ts";
import { sharedClasses } from "../../figure/classes.ts";
import type { Figure, Panel } from "../../figure/figure.ts";
import { mapFrame, noteOfSystem, withUnit } from "../../figure/maps.ts";
import { pictureOf } from "../../figure/picture.ts";
import { figureSvg } from "../../figure/svg.ts";
import type { RasterSpec, RasterWriter } from "../raster.ts";

const MOST_PANELS = 48;
/** In CSS pixels: a journal's page, and the least that each of many panels is given. */
const PAGE_WIDTH = 642;
const PANEL_WIDTH = 290;
/** The most cells that are kept along a side, between all the panels in a row. */
const MOST_SAMPLES = 2400;

function figureOf(spec: RasterSpec, samples: Float32Array[], columns: number): Figure {
  const { geometry, layers, units, title, axes } = spec;
  const { west, south, crs } = geometry;
  const frame = mapFrame([west, eastOf(geometry)], [south, northOf(geometry)], crs, axes);
  const looks = spec.looks ??
    layers.map((title, k) => ({
      title,
      palette: "other" as const,
      label: withUnit("Value", units?.[k]),
    }));
  const classes = sharedClasses(samples, looks);
  const panels = samples.map((values, k): Panel => ({
    ...frame,
    title: looks[k].title,
    marks: [{ kind: "cells", columns, rows: values.length / columns, values }],
    classes: classes[k],
    isMap: true,
  }));
  return { title, panels, note: noteOfSystem(crs) };
}

/** Starts a PNG, which is drawn when it is finished. */
export function createPng(outputs: Outputs, path: string, spec: RasterSpec): RasterWriter {
  const { layers, geometry: { columns, rows } } = spec;
  if (layers.length > MOST_PANELS) {
    throw new InputError(
      `Cannot draw ${layers.length} maps on a page; choose up to ${MOST_PANELS} with --surfaces`,
      { file: path },
    );
  }
  const file = outputs.create(path);
  const across = Math.ceil(Math.sqrt(layers.length));
  const width = Math.min(columns, Math.ceil(MOST_SAMPLES / Math.min(across, 3)));
  const height = Math.min(rows, Math.ceil(MOST_SAMPLES / Math.min(across, 3)));
  const samples = layers.map(() => new Float32Array(width * height));
  const rowOf = (y: number): number => Math.floor((y + 0.5) * rows / height);
  let row = 0;
  let y = 0;
  return {
    writeRows(values: ArrayLike<number>[]): void {
      const end = row + values[0].length / columns;
      for (; y < height && rowOf(y) < end; y++) {
        for (let x = 0; x < width; x++) {
          const cell = (rowOf(y) - row) * columns + Math.floor((x + 0.5) * columns / width);
          samples.forEach((sample, k) => sample[y * width + x] = values[k][cell]);
        }
      }
      row = end;
    },
    finish(): string[] {
      const sheet = { width: Math.max(PAGE_WIDTH, across * PANEL_WIDTH), across };
      const { bytes, warnings } = pictureOf(figureSvg(figureOf(spec, samples, width), sheet));
      file.write(bytes);
      return warnings;
    },
  };
}
