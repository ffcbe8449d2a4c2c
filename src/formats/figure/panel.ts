/** Draws a panel's frame, ticks and marks, with Observable Plot. */
import * as Plot from "npm:@observablehq/plot@0.6.19";
import { DOMImplementation, type Element, XMLSerializer } from "npm:@xmldom/xmldom@0.9.12";
import { printable } from "../../base/text.ts";
import { classOf } from "./classes.ts";
import { coloursOf, INKS, NO_VALUE } from "./colours.ts";
import type { CellsMark, Classes, Mark, Panel } from "./figure.ts";
import { BLACK, element } from "./markup.ts";
import { indexedPng } from "./png.ts";
import { type Tick, ticksOf } from "./ticks.ts";

/** In pixels. */
export interface PixelSize {
  width: number;
  height: number;
}

/** The namespace of SVG: a name, from which nothing is fetched. */
export const SVG = "http://www.w3.org/2000/svg";
/** How much of the paper shows through a band. */
export const BAND_OPACITY = 0.22;
/** The dashes of a dashed line. */
export const DASHES = "5 3";
const TICK = { tickSize: 4, tickPadding: 3, label: null };

/** How a mark's dots are painted, in the panel and in the key. */
export function paintOfDots(
  { ink, hollow, values }: Mark & { kind: "dots" },
): { fill: string; stroke: string; strokeWidth: number } {
  if (hollow) return { fill: "none", stroke: INKS[ink], strokeWidth: 1.3 };
  if (values) return { fill: "white", stroke: INKS.guide, strokeWidth: 0.4 };
  // A pale edge shows a station against any colour of a map.
  return { fill: INKS[ink], stroke: ink === "station" ? "white" : "none", strokeWidth: 0.4 };
}

function drawCells({ columns, values }: CellsMark, classes: Classes, size: PixelSize): string {
  const colours = coloursOf(classes);
  const pixels = new Uint8Array(values.length);
  for (let i = 0; i < pixels.length; i++) {
    pixels[i] = Number.isNaN(values[i]) ? colours.length : classOf(classes, values[i]);
  }
  return element("image", {
    ...size,
    preserveAspectRatio: "none",
    // SVG's way to say that cells are not to be blurred together.
    "image-rendering": "optimizeSpeed",
    "xlink:href": `data:image/png;base64,${
      indexedPng(columns, pixels, colours).toString("base64")
    }`,
  });
}

function plotMark(mark: Exclude<Mark, { kind: "cells" }>, panel: Panel): Plot.Markish {
  const x = Array.from(mark.x);
  const y = Array.from(mark.y);
  const colour = INKS[mark.ink];
  switch (mark.kind) {
    case "line": {
      const strokeDasharray = mark.dashed ? DASHES : undefined;
      const strokeWidth = mark.ink === "guide" ? 1 : 1.5;
      return Plot.line(x, { x, y, stroke: colour, strokeWidth, strokeDasharray, clip: true });
    }
    case "band": {
      const y2 = Array.from(mark.top);
      return Plot.areaY(x, { x, y1: y, y2, fill: colour, fillOpacity: BAND_OPACITY, clip: true });
    }
    case "bars": {
      const edges = { x1: x.slice(0, -1), x2: x.slice(1), y1: 0, y2: y };
      return Plot.rect(y, { ...edges, fill: colour, stroke: "white", strokeWidth: 0.5 });
    }
    case "dots": {
      const paint = paintOfDots(mark);
      const colours = mark.values && coloursOf(panel.classes!);
      const fill = colours
        ? Array.from(mark.values!, (value) => colours[classOf(panel.classes!, value)])
        : paint.fill;
      return Plot.dot(x, { x, y, r: mark.radius, ...paint, fill, clip: true });
    }
  }
}

function axisOptions(ticks: Tick[]): Plot.AxisXOptions & Plot.AxisYOptions {
  const texts = new Map(ticks.map(({ at, text }) => [at, printable(text.toWellFormed())]));
  return { ...TICK, ticks: [...texts.keys()], tickFormat: (at: number) => texts.get(at)! };
}

/** Coordinates to a hundredth of a pixel, which halves the size of the markup. */
function roundCoordinates(node: Element): void {
  for (const { name, value } of Array.from(node.attributes)) {
    // Plot names its groups for its own use, which means nothing to a screen reader.
    if (name.startsWith("aria-")) node.removeAttribute(name);
    else node.setAttribute(name, value.replace(/(\.\d\d)\d+(?![\de])/g, "$1"));
  }
  for (const child of Array.from(node.children)) roundCoordinates(child);
}

/** The frame's top left corner is at 0, 0, and the ticks lie outside it. */
export function drawPanel(panel: Panel, size: PixelSize): string {
  const drawn = Plot.plot({
    document: new DOMImplementation().createDocument(SVG, "svg") as never,
    ...size,
    margin: 0,
    x: { type: "linear", domain: panel.x.range, axis: null },
    y: { type: "linear", domain: panel.y.range, axis: null },
    color: { type: "identity" },
    marks: [
      ...panel.marks.map((mark) => mark.kind === "cells" ? null : plotMark(mark, panel)),
      Plot.frame({ stroke: BLACK, strokeWidth: 0.8 }),
      Plot.axisX(axisOptions(ticksOf(panel.x, size.width, "across"))),
      Plot.axisY(axisOptions(ticksOf(panel.y, size.height, "up"))),
    ],
  }) as unknown as Element;
  roundCoordinates(drawn);
  const parts = Array.from(drawn.children).filter(({ tagName }) => tagName !== "style");
  const serializer = new XMLSerializer();
  return element(
    "g",
    { "text-anchor": "middle" },
    panel.isMap ? element("rect", { ...size, fill: NO_VALUE }) : "",
    ...panel.marks.map((mark) =>
      mark.kind === "cells" ? drawCells(mark, panel.classes!, size) : ""
    ),
    ...parts.map((part) => serializer.serializeToString(part).replace(` xmlns="${SVG}"`, "")),
  );
}
