/** What part of the ground the Map tab shows, and where its cursor is. */
import { valueAt } from "../../src/report/charts/axes.ts";
import {
  type Cell,
  cellOf,
  frameFor,
  type Ground,
  isInFrame,
  type MapFrame,
  placeOfCell,
  type Zoom,
} from "../../src/report/charts/frame.ts";
import type { Size } from "../draw.ts";

const MOST_ZOOM = 1024;
/** A pan moves the map by this share of what is in view. */
const PAN_SHARE = 1 / 3;

/** Places are kept on the ground, so they stay put as the window or the zoom changes. */
export class Viewport {
  zoom: Zoom;
  cursor: { x: number; y: number };

  constructor(readonly ground: Ground, public size: Size) {
    this.cursor = { x: valueAt(0.5, ground.xRange), y: valueAt(0.5, ground.yRange) };
    this.zoom = { factor: 1, ...this.cursor };
  }

  get frame(): MapFrame {
    return frameFor(this.ground, this.size, this.zoom);
  }

  /** The cursor's character, kept within the frame. */
  get #cell(): Cell {
    const { frame } = this;
    return clamped(frame, cellOf(frame, this.cursor.x, this.cursor.y));
  }

  /** Moves the map by so many characters, right and down, as far as the ground allows. */
  #shift(across: number, down: number): void {
    const { frame } = this;
    const middle = { column: (frame.columns - 1) / 2 + across, row: (frame.rows - 1) / 2 + down };
    this.zoom = { ...this.zoom, ...placeOfCell(frame, middle) };
  }

  /** Moves the cursor. At the edge, the map moves under it. */
  move(across: number, down: number): void {
    const { frame } = this;
    const { column, row } = this.#cell;
    const wanted = { column: column + across, row: row + down };
    this.cursor = placeOfCell(frame, wanted);
    if (!isInFrame(frame, wanted)) this.#shift(...strideOf(frame, across, down));
    this.cursor = placeOfCell(this.frame, this.#cell);
  }

  /** Moves the map, and the cursor with it. */
  pan(across: number, down: number): void {
    const cell = this.#cell;
    this.#shift(...strideOf(this.frame, across, down));
    this.cursor = placeOfCell(this.frame, cell);
  }

  /** Enlarges the map about the cursor; a factor below 1 shrinks it. */
  enlarge(by: number): void {
    const factor = Math.max(1, Math.min(MOST_ZOOM, this.zoom.factor * by));
    this.zoom = { factor, ...this.cursor };
  }
}

function clamped({ columns, rows }: MapFrame, { column, row }: Cell): Cell {
  return {
    column: Math.max(0, Math.min(columns - 1, column)),
    row: Math.max(0, Math.min(rows - 1, row)),
  };
}

function strideOf({ columns, rows }: MapFrame, across: number, down: number): [number, number] {
  return [across * Math.ceil(PAN_SHARE * columns), down * Math.ceil(PAN_SHARE * rows)];
}
