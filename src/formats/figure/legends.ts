/** The bar of colours beside a panel, and the key of marks beneath a figure. */
import { roundStep } from "./classes.ts";
import { coloursOf, INKS } from "./colours.ts";
import type { Classes, Mark } from "./figure.ts";
import { BLACK, element, lettering, shortened, TYPE_SIZE, upright, widthOfText } from "./markup.ts";
import { BAND_OPACITY, DASHES, paintOfDots } from "./panel.ts";
import { spelt } from "./ticks.ts";

/** In pixels. */
const BAR = { gap: 10, width: 11, tick: 3, labelGap: 6 };
const SAMPLE_WIDTH = 20;
const KEY_GAP = 14;
/** From one line of type to the next. */
export const LINE_HEIGHT = 16;
/** From the middle of a figure's digits down to their baseline. */
const HALF_DIGIT = 0.36 * TYPE_SIZE;

function areEven({ breaks }: Classes): boolean {
  const step = breaks[1] - breaks[0];
  return Math.abs(breaks.at(-1)! - breaks.at(-2)! - step) < step / 100;
}

function labelsOf(classes: Classes): string[] {
  return spelt(classes.breaks, areEven(classes));
}

/** Which edges get a number, if they must be `least` classes apart: the rounder ones. */
function labelled(classes: Classes, least: number): boolean[] {
  const { breaks } = classes;
  if (!areEven(classes)) return breaks.map((_, i) => i % least === 0);
  const width = breaks[1] - breaks[0];
  const isWhole = (ratio: number): boolean => Math.abs(ratio - Math.round(ratio)) < 0.01;
  // Twice a round width is round enough.
  const round = least <= 2 ? least * width : roundStep(0.99 * least * width);
  const step = isWhole(round / width) ? round : 2 * round;
  return breaks.map((edge) => isWhole(edge / step));
}

/** The room that a bar takes, with its numbers and its label. */
export function widthOfBar(classes: Classes): number {
  const numbers = Math.max(...labelsOf(classes).map((text) => widthOfText(text)));
  return BAR.gap + BAR.width + 2 * BAR.labelGap + numbers + LINE_HEIGHT;
}

/** A bar to the right of x = 0. An open class is a point. */
export function drawBar(classes: Classes, height: number): string {
  const { open } = classes;
  const colours = coloursOf(classes);
  const step = height / colours.length;
  const left = BAR.gap;
  const right = left + BAR.width;
  const level = (k: number): string => (height - k * step).toFixed(2);
  const edge = (k: number): string[] => {
    const isPoint = (k === 0 && open[0]) || (k === colours.length && open[1]);
    return (isPoint ? [(left + right) / 2] : [left, right]).map((x) => `${x},${level(k)}`);
  };
  const swatches = colours.map((fill, k) =>
    element("polygon", { points: [...edge(k), ...edge(k + 1).reverse()].join(" "), fill })
  );
  const isLabelled = labelled(classes, Math.ceil(LINE_HEIGHT / step));
  const numbers = labelsOf(classes).map((text, i) => {
    const y = Number(level(i + Number(open[0])));
    if (!isLabelled[i]) return "";
    return element("path", { d: `M${right},${y}h${BAR.tick}`, stroke: BLACK }) +
      lettering(text, right + BAR.labelGap, y + HALF_DIGIT);
  });
  return element("g", { stroke: BLACK, "stroke-width": 0.4 }, ...swatches) +
    element("g", { "stroke-width": 0.8 }, ...numbers) +
    upright(
      classes.label,
      height + 2 * LINE_HEIGHT,
      widthOfBar(classes) - BAR.labelGap,
      height / 2,
    );
}

/** A mark in small, from x = 0 and about y = 0. */
function sampleOf(mark: Exclude<Mark, { kind: "cells" }>): string {
  const colour = INKS[mark.ink];
  if (mark.kind === "dots") {
    const { fill, stroke, strokeWidth } = paintOfDots(mark);
    const r = Math.max(2, mark.radius);
    return element("circle", {
      cx: SAMPLE_WIDTH - 6,
      r,
      fill,
      stroke,
      "stroke-width": strokeWidth,
    });
  }
  return element("path", {
    d: `M0,0h${SAMPLE_WIDTH}`,
    stroke: colour,
    "stroke-width": mark.kind === "line" ? 1.5 : 9,
    "stroke-opacity": mark.kind === "band" ? BAND_OPACITY : undefined,
    "stroke-dasharray": mark.kind === "line" && mark.dashed ? DASHES : undefined,
  });
}

/** An entry for each label among the marks, in lines no longer than `width`. */
export function drawKey(marks: Mark[], width: number): { markup: string; height: number } {
  const seen = new Set<string>();
  let markup = "";
  let x = 0;
  let lines = 0;
  for (const mark of marks) {
    if (mark.kind === "cells" || !mark.label || mark.x.length === 0) continue;
    if (seen.has(mark.label)) continue;
    seen.add(mark.label);
    const start = SAMPLE_WIDTH + BAR.labelGap;
    const text = shortened(mark.label, width - start);
    if (lines === 0 || x + start + widthOfText(text) > width) {
      x = 0;
      lines++;
    }
    const transform = `translate(${x.toFixed(1)},${(lines - 0.5) * LINE_HEIGHT})`;
    markup += element("g", { transform }, sampleOf(mark), lettering(text, start, HALF_DIGIT));
    x += start + widthOfText(text) + KEY_GAP;
  }
  return { markup, height: lines * LINE_HEIGHT };
}
