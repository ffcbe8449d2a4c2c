/** A surface and its errors: as maps with the stations, or with one variable as a curve. */
import { InputError } from "../../base/errors.ts";
import { type Notice, warning } from "../../base/notice.ts";
import type { Monitor } from "../../base/progress.ts";
import { printable } from "../../base/text.ts";
import { classesOf } from "../../formats/figure/classes.ts";
import type { Panel } from "../../formats/figure/figure.ts";
import { mapFrame, noteOfSystem } from "../../formats/figure/maps.ts";
import { eastOf, northOf } from "../../geo/geometry.ts";
import { axisNames, lookOfMeasure, styleOf } from "../../grid/looks.ts";
import { Gridder } from "../../grid/mod.ts";
import type { Fit } from "../../model/model.ts";
import { horizontalOf } from "../../model/place.ts";
import { sliceIn, slicesOf } from "../../model/slices.ts";
import type { ErrorOptions } from "../../spline/mod.ts";
import { INTERVAL_FACTOR } from "../../spline/transformation.ts";
import { mapAxes } from "../charts/fit_charts.ts";
import { sampleSurface } from "../charts/sampling.ts";
import { cloudOf, fromZero, onFitScale, paddedRange } from "./common.ts";
import { type MapInputs, planMap } from "./map_plan.ts";
import { placesOf, stationDots } from "./places.ts";

/** One surface, drawn. */
export interface SurfacePanels {
  /** Its values; then its errors, if they were asked for and it has any. */
  panels: Panel[];
  /** What they must not be seen without. */
  note: string;
  notices: Notice[];
  /** The rasters that were read. */
  files: string[];
}

/** What a surface is drawn from, and whether its errors are too. */
export type SurfaceRequest = MapInputs & ErrorOptions & { withErrors: boolean; monitor?: Monitor };

/** `sampleSurface` gives a curve two points for each of these. */
const CURVE_SIZE = { width: 200, height: 1 };

/** Whether a fit can be drawn at all: one that keeps only expressions of its position cannot. */
export function canDrawSurface(fit: Fit): boolean {
  return mapAxes(fit).length === 1 || fit.stations.position?.y !== undefined;
}

async function curveOf(fit: Fit, surface: number, request: SurfaceRequest): Promise<SurfacePanels> {
  const sampled = await sampleSurface({ fit, surface, size: CURVE_SIZE }, request.monitor);
  const { xRange: [from, to], values, stations: [along, data] } = sampled;
  const errors = sampled.errors!;
  const { name, unit } = lookOfMeasure(fit, surface);
  const title = fit.surfaces[surface].name;
  const x = values.map((_, i) => from + (i + 0.5) * (to - from) / values.length);
  const [low, top] = [-1, 1].map((side) =>
    values.map((value, i) => value + side * INTERVAL_FACTOR * errors[i])
  );
  const across = {
    label: fit.spec.variables[mapAxes(fit)[0]].label,
    range: paddedRange([from, to]),
  };
  const y = { label: onFitScale(fit, name, unit), range: paddedRange(low, top, data) };
  const { marks, classes } = cloudOf([along], [data], across.range, y.range);
  const panels: Panel[] = [{
    title,
    x: across,
    y,
    classes,
    marks: [
      { kind: "band", x, y: low, top, ink: "second", label: "95% interval of the curve" },
      ...marks.map((mark) => ({ ...mark, label: "Data" })),
      { kind: "line", x, y: values, ink: "second", label: "Fitted" },
    ],
  }, {
    title: `${title}, model error`,
    x: across,
    y: { label: onFitScale(fit, "Standard error", unit), range: fromZero(errors) },
    marks: [{ kind: "line", x, y: errors, ink: "second" }],
  }];
  const note = sampled.note && `With ${sampled.note}.`;
  return { panels: panels.slice(0, request.withErrors ? 2 : 1), note, notices: [], files: [] };
}

async function mapsOf(fit: Fit, surface: number, request: SurfaceRequest): Promise<SurfacePanels> {
  const hasErrors = request.withErrors && fit.spec.transformation !== "occurrence";
  const errors = hasErrors ? "prediction" : undefined;
  const planned = await planMap(fit, surface, placesOf(fit)!, { ...request, errors });
  using plan = planned.plan;
  const { geometry, options } = plan;
  const { columns, rows, west, south, crs } = geometry;
  const slices = slicesOf(fit, options);
  const cells = slices.map(() => new Float64Array(columns * rows));
  using gridder = new Gridder(plan, request.monitor);
  for await (const band of gridder.bands()) {
    slices.forEach((slice, k) =>
      cells[k].set(sliceIn(band.prediction, slice), band.first * columns)
    );
  }
  const frame = mapFrame(
    [west, eastOf(geometry)],
    [south, northOf(geometry)],
    crs,
    axisNames(plan),
  );
  const stations = stationDots(fit, surface, planned.places);
  const panels = cells.map((values, k): Panel => {
    const { title, palette, label } = styleOf(fit, slices[k]);
    return {
      ...frame,
      aspect: horizontalOf(fit.spec).length > 1 ? frame.aspect : undefined,
      title,
      marks: [{ kind: "cells", columns, rows, values }, stations],
      classes: classesOf([values], palette, label),
      isMap: true,
    };
  });
  const held = planned.held.length > 0
    ? `Held at the stations' median, for want of a raster: ${planned.held.join(", ")}.`
    : "";
  const notices = [
    ...plan.notices.filter(({ code }) => code === "changed-raster"),
    ...planned.lost ? [warning("lost-raster", `${planned.lost}.`)] : [],
    ...held
      ? [warning("held-variables", printable(`${held} Give --dem or --with.`), { option: "dem" })]
      : [],
  ];
  return { panels, note: `${held} ${noteOfSystem(crs)}`.trim(), notices, files: plan.files };
}

/** Draws one surface. */
export function surfacePanels(
  fit: Fit,
  surface: number,
  request: SurfaceRequest,
): Promise<SurfacePanels> {
  if (!canDrawSurface(fit)) {
    throw new InputError(
      "Cannot draw a map: the model keeps only expressions of its stations' position; fit it again from its table",
    );
  }
  return (mapAxes(fit).length === 1 ? curveOf : mapsOf)(fit, surface, request);
}
