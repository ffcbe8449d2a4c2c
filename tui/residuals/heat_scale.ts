/** The marks and colours of the heat map. */
import { median } from "../../src/base/summaries.ts";
import type { Fit } from "../../src/model/model.ts";
import { joinRuns } from "../../src/report/charts/plot.ts";
import { hasManyColours, paint } from "../../src/report/charts/scale.ts";
import { accent, bad, dim, formatNumber, type Look, type Style } from "../draw.ts";

/** A character, and how it is shown. */
export type Glyph = [character: string, style?: Style];

/** Residuals from so many typical deviations: their marks and colours, if the data are high or low. */
const LEVELS = [
  { from: 8, high: "▲", low: "▼", red: 196, blue: 27 },
  { from: 4, high: "^", low: "v", red: 124, blue: 20 },
  { from: 2, high: "+", low: "-", red: 52, blue: 17 },
];
/** The levels suit a column whose largest chance residual is about so many deviations. */
const USUAL_LARGEST = 1.6;
const WHITE = 231;

/** It is the same for every date, so that a bad one stands out as a column. */
export class HeatScale {
  readonly #typical: number;

  /** The worst of `span` dates is large by chance, as the largest of so many normal deviates is. */
  constructor({ results }: Fit, span: number, readonly look: Look) {
    const deviations = results.map(({ statistics }) => Math.sqrt(statistics.variance));
    const chance = Math.sqrt(2 * Math.log(span)) / USUAL_LARGEST;
    this.#typical = Math.max(1, chance) * (median(deviations.filter((each) => each > 0)) || 1);
  }

  /** For fitted minus data. */
  glyphOf(residual: number): Glyph {
    if (Number.isNaN(residual)) return [" "];
    const level = LEVELS.find(({ from }) => Math.abs(residual) >= from * this.#typical);
    if (!level) return ["·", dim];
    const isHigh = residual < 0;
    const mark = isHigh ? level.high : level.low;
    if (!hasManyColours(this.look)) return [mark, isHigh ? bad : accent];
    return [mark, paint(WHITE, isHigh ? level.red : level.blue)];
  }

  /** A line that explains the marks. */
  key(): string {
    const sizes = LEVELS.map(({ from }) => from * this.#typical).reverse();
    const marksFor = (sign: number): string => {
      const glyphs = sizes.map((size) => this.glyphOf(sign * size));
      return joinRuns(glyphs.map(([mark]) => mark), glyphs.map(([, style]) => style));
    };
    const by = `by over ${sizes.map((size) => formatNumber(size, 2)).join(", ")}`;
    return `${dim("Data high")} ${marksFor(-1)} ${dim("or low")} ${marksFor(1)} ${dim(by)}`;
  }
}
