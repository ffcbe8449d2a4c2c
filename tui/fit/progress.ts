/** What the Fit tab shows while a model is fitted: the stages, and the search for rho. */
import { describeStage } from "../../src/base/progress.ts";
import { curveChart } from "../../src/report/charts/fit_charts.ts";
import type { RunningWork } from "../app.ts";
import * as draw from "../draw.ts";
import { dim, type Drawing, panel, printable, type Size } from "../draw.ts";

const TALLEST_STAGES = 8;
const WIDEST_STAGE = 36;
const BAR_WIDTH = 20;

function stageLines(job: RunningWork, { width, height }: Size): string[] {
  const ends = [...job.stages.slice(1).map(({ began }) => began), performance.now()];
  const nameWidth = Math.min(WIDEST_STAGE, width >> 1);
  const lines = job.stages.map(({ name, began }, i) => {
    const time = dim(`${((ends[i] - began) / 1000).toFixed(1)} s`);
    if (i < job.stages.length - 1) {
      return `${draw.good("✓")} ${draw.left(printable(name), nameWidth)} ${time}`;
    }
    const stage = draw.left(printable(describeStage(job)), nameWidth);
    const bar = draw.progressBar(job.fraction, Math.min(BAR_WIDTH, width >> 2));
    return `${draw.accent("▸")} ${stage} ${bar} ${time}`;
  });
  return lines.slice(-height);
}

/** The latest curve, over the stages so far. */
export function progressView(job: RunningWork, size: Size, ascii: boolean): string[] {
  const { search } = job;
  const curve: Drawing = (room) => {
    if (!search) return [dim("The curve appears when the search for rho starts.")];
    const marks = { chosen: Math.log10(search.rho) };
    return curveChart(search.curve, search.criterion, marks, { ...room, ascii });
  };
  const title = search
    ? `RT${search.criterion.toUpperCase()} of ${printable(search.name ?? "")}`
    : "Search";
  return draw.stacked(
    (box) => panel(curve, { ...box, title }),
    (box) => panel((room) => stageLines(job, room), { ...box, title: job.title, focused: true }),
    Math.min(TALLEST_STAGES, size.height >> 1),
  )(size);
}
