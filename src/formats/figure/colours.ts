/** Colours that keep their order for colour-blind readers, and all but differences in grey too. */
import * as d3 from "npm:d3@7.9.2";
import { countClasses } from "./classes.ts";
import type { Classes, Ink, Palette } from "./figure.ts";

/** Blue and vermilion stay apart in every kind of colour vision. */
export const INKS: Record<Ink, string> = {
  main: "#0072b2",
  second: "#d55e00",
  guide: "#666666",
  station: "#1a1a1a",
};

/** Where a map has no value. */
export const NO_VALUE = "#dddddd";

/** Each ramp, and the part of it that is used: its very ends are lost against paper or dots. */
const RAMPS: Record<Palette, [ramp: (share: number) => string, from: number, to: number]> = {
  temperature: [d3.interpolateInferno, 0.1, 0.98],
  rain: [d3.interpolateYlGnBu, 0, 1],
  other: [d3.interpolateViridis, 0, 1],
  error: [d3.interpolateRdPu, 0.03, 1],
  probability: [d3.interpolateBlues, 0, 1],
  difference: [d3.interpolateRdBu, 0.97, 0.03],
  count: [d3.interpolateBlues, 0.3, 1],
};

/** Each class's colour, as `#rrggbb`. */
export function coloursOf(classes: Classes): string[] {
  const [ramp, from, to] = RAMPS[classes.palette];
  const length = countClasses(classes);
  return Array.from({ length }, (_, k) => {
    const share = length > 1 ? k / (length - 1) : 0.5;
    return d3.rgb(ramp(from + share * (to - from))).formatHex();
  });
}
