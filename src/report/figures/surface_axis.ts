/** Surfaces along an axis: by name or by date, and pooled where there are too many to see. */
import { startOf, TIME_UNITS, type TimeUnit } from "../../data/time_axis.ts";
import type { Axis, Ink, Mark } from "../../formats/figure/figure.ts";
import type { Fit } from "../../model/model.ts";
import { paddedRange } from "./common.ts";

/** An axis, and the surfaces at each of its places. */
export interface SurfaceAxis {
  axis: Axis;
  places: number[];
  members: number[][];
  /** "surface", "day", "month", "year" or "run of surfaces". */
  each: string;
}

const MOST_PLACES = 400;
const MOST_NAMED = 36;
const POOLS: TimeUnit[] = ["day", "month", "year"];

function byDate(fit: Fit, surfaces: number[]): SurfaceAxis {
  const dateOf = (s: number): number => fit.surfaces[s].step!.start;
  const inOrder = surfaces.toSorted((a, b) => dateOf(a) - dateOf(b));
  const { unit } = fit.spec.time!;
  const longer = POOLS.filter((each) => TIME_UNITS.indexOf(each) > TIME_UNITS.indexOf(unit));
  const poolings = [unit, ...longer].map((step) => {
    return { step, pools: Map.groupBy(inOrder, (s) => startOf(dateOf(s), step)) };
  });
  const { step, pools } = poolings.find(({ pools }) => pools.size <= MOST_PLACES) ??
    poolings.at(-1)!;
  const places = [...pools.keys()];
  const range = paddedRange(places.length > 1 ? places : [places[0] - 1, places[0] + 1]);
  const axis: Axis = { label: "Date", kind: "date", range };
  return { axis, places, members: [...pools.values()], each: step };
}

/** The axis for some of a fit's surfaces. */
export function surfaceAxis(fit: Fit, surfaces: number[]): SurfaceAxis {
  if (fit.spec.time) return byDate(fit, surfaces);
  if (surfaces.length <= MOST_NAMED && !fit.spec.numberedSurfaces) {
    const names = surfaces.map((s) => fit.surfaces[s].name);
    const axis: Axis = { label: "Surface", names, range: [-0.5, names.length - 0.5] };
    return { axis, places: [...names.keys()], members: surfaces.map((s) => [s]), each: "surface" };
  }
  const run = Math.ceil(surfaces.length / MOST_PLACES);
  const members = [...Map.groupBy(surfaces, (_, k) => Math.floor(k / run)).values()];
  const places = members.map(([first]) => first + 1);
  const axis: Axis = { label: "Surface", kind: "whole", range: paddedRange(places) };
  return { axis, places, members, each: run > 1 ? "run of surfaces" : "surface" };
}

/** A line through a number for each place, with dots if they are few. */
export function trace({ places }: SurfaceAxis, y: number[], ink: Ink, label?: string): Mark[] {
  const line: Mark = { kind: "line", x: places, y, ink, label };
  if (places.length > MOST_NAMED) return [line];
  return [line, { kind: "dots", x: places, y, ink, radius: 2.8, hollow: ink === "second" }];
}
