/** Charts as lines of text. These are the ones that print outside the UI. */
import { InputError } from "../../base/errors.ts";
import { printable, quote } from "../../base/text.ts";
import type { Fit } from "../../model/model.ts";
import {
  criterionChart,
  criterionOf,
  fittedChart,
  residualHistogram,
  stationChart,
} from "./fit_charts.ts";
import { drawSampled } from "./map.ts";
import { sampleSurface } from "./sampling.ts";
import { adapt, bold, type Look } from "./style.ts";
import type { Size } from "./text.ts";
import { signalChart } from "./timeline.ts";

/** What `plot` can draw. */
export const CHART_KINDS = [
  "gcv",
  "signal",
  "histogram",
  "fitted",
  "stations",
  "map",
  "errors",
] as const;

/** One of {@link CHART_KINDS}. */
export type ChartKind = typeof CHART_KINDS[number];

/** What a chart is of, and the screen that it is for. */
export interface ChartRequest extends Size, Look {
  /** Default: the first, or for residuals all. */
  surface?: number;
  /** A raster for the variable after the axes. */
  dem?: string;
}

/** A title, then the chart. */
export async function chartOf(fit: Fit, kind: ChartKind, request: ChartRequest): Promise<string[]> {
  const { surface } = request;
  const s = surface ?? 0;
  const size = { ...request, height: request.height - 1 };
  const name = printable(fit.surfaces[s].name);
  const scope = surface === undefined && fit.surfaces.length > 1 ? "all surfaces" : name;
  const map = async (showErrors: boolean): Promise<string[]> => {
    const sampled = await sampleSurface({
      fit,
      surface: s,
      size,
      withErrors: showErrors,
      raster: request.dem,
    });
    return [
      `${name}${showErrors ? ", standard errors" : ""}${sampled.note && `; ${sampled.note}`}`,
      ...drawSampled(sampled, { ...size, showErrors }),
    ];
  };
  const charts: Record<ChartKind, () => string[] | Promise<string[]>> = {
    gcv:
      () => [`RT${criterionOf(fit, s).toUpperCase()} of ${name}`, ...criterionChart(fit, s, size)],
    signal: () => ["Signal across the surfaces", ...signalChart(fit, size, surface)],
    histogram: () => [`Residuals of ${scope}`, ...residualHistogram(fit, surface, size)],
    fitted: () => [`Fitted values of ${scope}`, ...fittedChart(fit, surface, size)],
    stations: () => [`Stations of ${name}`, ...stationChart(fit, s, size)],
    map: () => map(false),
    errors: () => map(true),
  };
  if (!Object.hasOwn(charts, kind)) {
    throw new InputError(
      `Cannot draw ${quote(String(kind))}: the charts are ${CHART_KINDS.join(", ")}`,
    );
  }
  const [title, ...lines] = await charts[kind]();
  return [bold(title), ...lines].map((line) => adapt(line, request).trimEnd());
}
