/** Lays out a figure's panels, legends and words as one SVG. */
import type { Figure, Panel } from "./figure.ts";
import { drawBar, drawKey, LINE_HEIGHT, widthOfBar } from "./legends.ts";
import { BLACK, element, fitted, FONTS, lettering, TYPE_SIZE, upright, wrapped } from "./markup.ts";
import { drawPanel, type PixelSize, SVG } from "./panel.ts";
import { ticksOf, widestOf } from "./ticks.ts";

/** The room that a figure has, in CSS pixels. */
export interface Sheet {
  width: number;
  /** The height of each panel's frame; a map's may be less. Default: to suit the width. */
  frameHeight?: number;
  /** The most height for a frame that keeps its shape. */
  tallest?: number;
  /** How many panels lie side by side. Default: as many as make it about square. */
  across?: number;
}

const XLINK = "http://www.w3.org/1999/xlink";
const TITLE = { size: 14, isBold: true };
/** In pixels: round the sheet; over, under and after a frame; and a tick with its gaps. */
const MARGIN = 6;
const ROOM = { over: 24, under: 42, after: 14, tick: 12 };
const USUAL_ASPECT = 1.55;
/** A map is at most this many times as tall as the width that it is given. */
const TALLEST = 1;
const SMALLEST_FRAME = 30;
/** Ticks for a tall axis, whose labels are at least as long as those of a shorter one. */
const TALL_AXIS = 500;

function placed(x: number, y: number, ...content: string[]): string {
  return element("g", { transform: `translate(${x.toFixed(1)},${y.toFixed(1)})` }, ...content);
}

function frameOf({ aspect }: Panel, width: number, sheet: Sheet): PixelSize {
  const tallest = sheet.frameHeight ??
    (aspect ? sheet.tallest ?? TALLEST * width : width / USUAL_ASPECT);
  const height = aspect ? Math.min(tallest, width / aspect) : tallest;
  return { width: aspect ? height * aspect : width, height };
}

/** The room to the right of a panel: for its bar, or for half of its last tick's label. */
function roomAfter(row: Panel[], k: number): number {
  const { classes, x } = row[k];
  if (hasBar(row, k)) return widthOfBar(classes!) + (k < row.length - 1 ? ROOM.after : 0);
  return Math.max(ROOM.after, widestOf(ticksOf(x, TALL_AXIS, "across")) / 2);
}

function hasBar(row: Panel[], k: number): boolean {
  return row[k].classes !== undefined && row[k].classes !== row[k + 1]?.classes;
}

/** A panel with its words. `before` and `after` are the room on each side of its frame. */
function drawLabelled(panel: Panel, frame: PixelSize, before: number, after: number): string {
  const { width, height } = frame;
  const below = { x: width / 2, y: height + ROOM.under - 8, "text-anchor": "middle" };
  return [
    drawPanel(panel, frame),
    fitted(panel.title, width + ROOM.after, { x: 0, y: -8 }, true),
    fitted(panel.x.label, width + 2 * Math.min(before, after), below),
    upright(panel.y.label, height + 2 * ROOM.over, TYPE_SIZE - before, height / 2),
  ].join("");
}

/** Rows of panels, whose columns line up. */
function drawRows(panels: Panel[], sheet: Sheet): PixelSize & { markup: string; indent: number } {
  const across = Math.min(panels.length, sheet.across ?? Math.ceil(Math.sqrt(panels.length)));
  const rows = [...Map.groupBy(panels, (_, k) => Math.floor(k / across)).values()];
  const before = LINE_HEIGHT + ROOM.tick +
    Math.max(...panels.map(({ y }) => widestOf(ticksOf(y, TALL_AXIS, "up"))));
  const afters = rows[0].map((_, k) =>
    Math.max(...rows.map((row) => k < row.length ? roomAfter(row, k) : 0))
  );
  const taken = afters.reduce((sum, after) => sum + before + after, 0);
  const room = Math.max(SMALLEST_FRAME, (sheet.width - 2 * MARGIN - taken) / across);
  const frames = rows.map((row) => row.map((panel) => frameOf(panel, room, sheet)));
  const widest = Math.max(...frames.flat().map(({ width }) => width));
  let markup = "";
  let top = 0;
  rows.forEach((row, r) => {
    let left = 0;
    row.forEach((panel, k) => {
      const frame = frames[r][k];
      const bar = hasBar(row, k)
        ? placed(frame.width, 0, drawBar(panel.classes!, frame.height))
        : "";
      const drawn = drawLabelled(panel, frame, before, afters[k]);
      markup += placed(left + before, top + ROOM.over, drawn, bar);
      left += before + widest + afters[k];
    });
    top += ROOM.over + Math.max(...frames[r].map(({ height }) => height)) + ROOM.under;
  });
  return { markup, width: taken + across * widest, height: top, indent: before };
}

/** A figure as an SVG element that needs nothing else: no style sheet, script or file. */
export function figureSvg({ title = "", panels, note = "" }: Figure, sheet: Sheet): string {
  const rows = drawRows(panels, sheet);
  const width = Math.max(sheet.width, Math.ceil(rows.width + 2 * MARGIN));
  const left = (width - rows.width) / 2;
  const indent = left + rows.indent;
  const measure = width - indent - MARGIN;
  const parts: string[] = [];
  let top = MARGIN;
  for (const line of wrapped(title, measure, TITLE)) {
    top += LINE_HEIGHT + 2;
    parts.push(
      lettering(line, indent, top - 4, { "font-size": TITLE.size, "font-weight": "bold" }),
    );
  }
  parts.push(placed(left, top, rows.markup));
  top += rows.height;
  const key = drawKey(panels.flatMap(({ marks }) => marks), measure);
  parts.push(placed(indent, top, key.markup));
  top += key.height;
  for (const line of wrapped(note, measure)) {
    top += LINE_HEIGHT;
    parts.push(lettering(line, indent, top - 3, { fill: "#555555" }));
  }
  const height = Math.ceil(top + MARGIN);
  const attributes = {
    xmlns: SVG,
    "xmlns:xlink": XLINK,
    width,
    height,
    viewBox: `0 0 ${width} ${height}`,
    role: "img",
    "aria-label": [title, ...panels.map((panel) => panel.title)].filter(Boolean).join("; "),
    "font-family": FONTS,
    "font-size": TYPE_SIZE,
    color: BLACK,
    fill: BLACK,
  };
  return element("svg", attributes, element("rect", { width, height, fill: "white" }), ...parts);
}
