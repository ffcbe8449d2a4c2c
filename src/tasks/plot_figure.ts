/** `plot -o`: one of a fit's charts, as an SVG or a PNG. */
import { refuse } from "../base/lists.ts";
import { warning } from "../base/notice.ts";
import { figureSvg } from "../formats/figure/svg.ts";
import type { Fit } from "../model/model.ts";
import { figureOf, type FigureRequest } from "../report/figures/mod.ts";
import type { Context } from "./task.ts";

/** A figure's size, in millimetres. */
interface Size {
  width?: number;
  /** Of each panel's frame. */
  height?: number;
}

const PIXELS_A_MILLIMETRE = 96 / 25.4;
/** A journal's page. */
const USUAL_WIDTH = 170;
/** Any narrower, panels lie one under another. */
const TWO_ACROSS = 140;
const LIMITS = { width: [60, 500], height: [25, 500] };

function pixelsOf(name: keyof Size, millimetres: number): number {
  const [least, most] = LIMITS[name];
  if (!(millimetres >= least && millimetres <= most)) {
    refuse(name, String(millimetres), `a figure's is in millimetres; give ${least} to ${most}`);
  }
  return Math.round(millimetres * PIXELS_A_MILLIMETRE);
}

/** Writes the figure in the format that the path's ending gives. */
export async function writeFigure(
  path: string,
  fit: Fit,
  kind: Parameters<typeof figureOf>[1],
  request: FigureRequest & Size,
  { monitor, notify, outputs }: Context,
): Promise<void> {
  const { width = USUAL_WIDTH, height } = request;
  const sheet = {
    width: pixelsOf("width", width),
    frameHeight: height === undefined ? undefined : pixelsOf("height", height),
    across: width < TWO_ACROSS ? 1 : 2,
  };
  const { notices = [], files = [], ...figure } = await figureOf(fit, kind, {
    ...request,
    monitor,
  });
  notices.forEach(notify);
  outputs.protect(...files);
  const svg = figureSvg(figure, sheet);
  if (/\.svg$/i.test(path)) return outputs.create(path).write(`${svg}\n`);
  const { bytes, warnings } = (await import("../formats/figure/picture.ts")).pictureOf(svg);
  for (const text of warnings) notify(warning("font", text));
  outputs.create(path).write(bytes);
}
