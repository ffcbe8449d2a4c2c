/** Figures of the fit itself: its smoothing, and how near it comes to its data. */
import { rangeOf } from "../../base/arrays.ts";
import { mean } from "../../base/summaries.ts";
import type { Mark, Panel } from "../../formats/figure/figure.ts";
import { lookOfMeasure } from "../../grid/looks.ts";
import type { Fit } from "../../model/model.ts";
import { criterionOf, liveRange, valueOnCurve } from "../charts/fit_charts.ts";
import {
  agreementPanel,
  fromZero,
  histogramPanel,
  type MeasureGroup,
  onFitScale,
  paddedRange,
} from "./common.ts";
import { surfaceAxis, trace } from "./surface_axis.ts";

/** A steep end would flatten the minimum, so the axis stops at this many times the lowest. */
const MOST_RISE = 2;

/** The root of the criterion against the smoothing. */
export function criterionPanel(fit: Fit, surface: number): Panel {
  const { curve, otherMinima, statistics } = fit.results[surface];
  const criterion = criterionOf(fit, surface);
  const roots = curve[criterion].map(Math.sqrt);
  const chosen = [Math.log10(statistics.rho)].filter(Number.isFinite);
  const heights = (places: number[]): number[] => places.map((x) => valueOnCurve(curve, roots, x));
  const range = paddedRange(liveRange(curve), chosen, otherMinima);
  const [low, high] = rangeOf(
    roots.filter((_, i) => curve.logRho[i] >= range[0] && curve.logRho[i] <= range[1]),
  );
  const top = Math.min(high, MOST_RISE * low) || high;
  const dots = (x: number[], label: string, hollow: boolean): Mark => {
    return { kind: "dots", x, y: heights(x), ink: "second", radius: 4, hollow, label };
  };
  return {
    title: fit.surfaces[surface].name,
    x: { label: "Smoothing, log₁₀ ρ", range },
    y: {
      label: onFitScale(fit, `Root ${criterion.toUpperCase()}`, lookOfMeasure(fit, surface).unit),
      range: paddedRange([low, top], heights(chosen), heights(otherMinima)),
    },
    marks: [
      { kind: "line", x: curve.logRho, y: roots, ink: "main" },
      dots(chosen, "Chosen", false),
      dots(otherMinima, "Other minima", true),
    ],
  };
}

/** The signal of each surface, beside the half of its points that it should stay under. */
export function signalPanel(fit: Fit, { surfaces, tag }: MeasureGroup): Panel {
  const along = surfaceAxis(fit, surfaces);
  const meanOf = (key: "signal" | "points"): number[] =>
    along.members.map((members) => mean(members.map((s) => fit.results[s].statistics[key])));
  const signal = meanOf("signal");
  const half = meanOf("points").map((points) => points / 2);
  const [x, y] = half.length > 1 ? [along.places, half] : [along.axis.range, [half[0], half[0]]];
  return {
    title: `Signal by ${along.each}${tag}`,
    x: along.axis,
    y: { label: "Effective parameters", range: fromZero(signal, half) },
    marks: [
      ...trace(along, signal, "main", "Signal"),
      { kind: "line", x, y, ink: "guide", dashed: true, label: "Half the stations" },
    ],
  };
}

/** Fitted minus data. */
export function residualPanel(fit: Fit, { surfaces, unit, tag }: MeasureGroup): Panel {
  const lists = surfaces.map((s) => {
    const { data, fitted } = fit.results[s];
    return fitted.map((value, i) => value - data[i]);
  });
  return histogramPanel(`Residuals${tag}`, onFitScale(fit, "Fitted − observed", unit), lists);
}

/** Fitted values against the data. */
export function fittedPanel(fit: Fit, { surfaces, unit, tag }: MeasureGroup): Panel {
  const results = surfaces.map((s) => fit.results[s]);
  const fitted = results.map(({ data, fitted }) =>
    fitted.map((value, i) => Number.isNaN(data[i]) ? NaN : value)
  );
  return agreementPanel(
    `Fitted values${tag}`,
    { label: onFitScale(fit, "Observed", unit), lists: results.map(({ data }) => data) },
    { label: onFitScale(fit, "Fitted", unit), lists: fitted },
  );
}
