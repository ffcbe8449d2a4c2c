/** Round ticks, spelt to suit their axis, and few enough not to touch. */
import * as d3 from "npm:d3@7.9.2";
import { wrapLongitude } from "../../geo/longitude.ts";
import type { Axis } from "./figure.ts";
import { shortened, widthOfText } from "./markup.ts";

/** A place on an axis, and what is written there. */
export interface Tick {
  at: number;
  text: string;
}

const MS_A_DAY = 86_400_000;
const LONGEST_NAME = 100;
/** In pixels: the usual distance between ticks, and the least gap between their labels. */
const SPACING = { across: 70, up: 45 };
const GAP = 8;
const FEWEST = 4;
/** Over more degrees than this, ticks divide the circle evenly. */
const WIDE_DEGREES = 100;
const DEGREE_STEPS = [15, 30, 60, 90, 180];
/** Beyond these, numbers have exponents. */
const PLAIN = { least: 1e-4, most: 1e7 };

/** Numbers with a true minus sign; with `alike`, all to the same decimals. */
export function spelt(values: number[], alike = true): string[] {
  const sizes = values.map(Math.abs).filter(Boolean);
  const largest = Math.max(...sizes);
  const isPlain = sizes.length === 0 || (largest >= PLAIN.least && largest < PLAIN.most);
  const decimals = values.map((value) => /\.(\d*?)0*$/.exec(value.toFixed(9))![1].length);
  return values.map((value, i) => {
    const plain = value.toFixed(alike ? Math.max(...decimals) : decimals[i]);
    const text = isPlain || value === 0 ? plain : d3.format("~e")(value).replace("+", "");
    return text.replaceAll("-", "−");
  });
}

function degreeTicks({ range: [low, high], kind }: Axis, count: number): Tick[] {
  const step = DEGREE_STEPS.find((each) => each * (count + 1) >= high - low) ?? 180;
  const places: number[] = high - low > WIDE_DEGREES
    ? d3.range(Math.ceil(low / step) * step, high + step / 1e6, step)
    : d3.ticks(low, high, count);
  const angles = kind === "longitude" ? places.map((x) => wrapLongitude(x, 0)) : places;
  const [negative, positive] = kind === "longitude" ? "WE" : "SN";
  return spelt(angles.map(Math.abs)).map((text, i) => {
    const side = angles[i] % 180 === 0 ? "" : angles[i] < 0 ? negative : positive;
    return { at: places[i], text: `${text}°${side}` };
  });
}

function dateTicks({ range }: Axis, count: number): Tick[] {
  const [from, to] = range.map((day) => new Date(day * MS_A_DAY));
  const dates: Date[] = d3.utcTicks(from, to, count).filter((date: Date) => +date % MS_A_DAY === 0);
  const areMonths = dates.every((date) => date.getUTCDate() === 1);
  const areYears = areMonths && dates.every((date) => date.getUTCMonth() === 0);
  const format = d3.utcFormat(areYears ? "%Y" : areMonths ? "%b %Y" : "%-d %b %Y");
  return dates.map((date) => ({ at: +date / MS_A_DAY, text: format(date) }));
}

function candidates(axis: Axis, count: number): Tick[] {
  const { names, kind, range } = axis;
  if (names) return names.map((name, at) => ({ at, text: shortened(name, LONGEST_NAME) }));
  if (kind === "date") return dateTicks(axis, count);
  if (kind === "longitude" || kind === "latitude") return degreeTicks(axis, count);
  const round: number[] = d3.ticks(...range, count);
  const places = kind === "whole" ? round.filter(Number.isInteger) : round;
  const texts = spelt(kind === "thousands" ? places.map((place) => place / 1000) : places);
  return places.map((at, i) => ({ at, text: texts[i] }));
}

/** The widest of some ticks' labels, in pixels. */
export function widestOf(ticks: Tick[]): number {
  return ticks.reduce((most, { text }) => Math.max(most, widthOfText(text)), 0);
}

/** The ticks of an axis that is `length` pixels long. */
export function ticksOf(axis: Axis, length: number, direction: "across" | "up"): Tick[] {
  const ticks = candidates(axis, Math.max(FEWEST, Math.round(length / SPACING[direction])));
  if (ticks.length < 2 || direction === "up") return ticks;
  const apart = length * (ticks.at(-1)!.at - ticks[0].at) / (ticks.length - 1) /
    (axis.range[1] - axis.range[0]);
  const stride = Math.ceil((widestOf(ticks) + GAP) / apart);
  return ticks.filter((_, i) => i % stride === 0);
}
