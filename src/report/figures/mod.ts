/** Any one of a fit's charts, as a figure. */
import { validateFit } from "../../assess/mod.ts";
import { InputError } from "../../base/errors.ts";
import type { Notice } from "../../base/notice.ts";
import type { Monitor } from "../../base/progress.ts";
import { quote } from "../../base/text.ts";
import type { Figure, Panel } from "../../formats/figure/figure.ts";
import { lookOfMeasure } from "../../grid/looks.ts";
import type { Fit } from "../../model/model.ts";
import type { ChartKind } from "../charts/mod.ts";
import { groupsOf, type MeasureGroup } from "./common.ts";
import { criterionPanel, fittedPanel, residualPanel, signalPanel } from "./fitting.ts";
import { HeldOutFigures } from "./held_out.ts";
import type { HeldOutKind } from "./kinds.ts";
import type { MapInputs } from "./map_plan.ts";
import { stationPanel } from "./places.ts";
import { surfacePanels } from "./surfaces.ts";

/** What a figure is of. */
export interface FigureRequest extends MapInputs {
  /** Default: the first, or for residuals all. */
  surface?: number;
  monitor?: Monitor;
}

/** A figure, with what drawing it showed and the rasters that it read. */
export interface Drawn extends Figure {
  notices?: Notice[];
  files?: string[];
}

function lacking(kind: string, what: string): never {
  throw new InputError(
    `Cannot draw ${quote(kind)}: the model has no ${what}; choose another chart`,
  );
}

/** The figure of that name. */
export async function figureOf(
  fit: Fit,
  kind: ChartKind | HeldOutKind,
  request: FigureRequest,
): Promise<Drawn> {
  const { surface, monitor } = request;
  const s = surface ?? 0;
  const groups: MeasureGroup[] = surface === undefined
    ? groupsOf(fit)
    : [{ ...lookOfMeasure(fit, s), surfaces: [s], tag: `, ${fit.surfaces[s].name}` }];
  const heldOut = (draw: (figures: HeldOutFigures) => Panel[], needs = "data"): Drawn => {
    const validation = validateFit(fit, {}, monitor);
    const panels = groups.flatMap((group) => draw(new HeldOutFigures(fit, validation, group)));
    if (panels.length === 0) lacking(kind, needs);
    return { panels, note: "Each station was left out in turn." };
  };
  const map = async (withErrors: boolean): Promise<Drawn> => {
    if (withErrors && fit.spec.transformation === "occurrence") lacking(kind, "standard errors");
    const drawn = await surfacePanels(fit, s, { ...request, withErrors });
    return { ...drawn, panels: drawn.panels.slice(-1) };
  };
  const figures: Record<typeof kind, () => Drawn | Promise<Drawn>> = {
    gcv: () => ({ panels: [criterionPanel(fit, s)] }),
    signal: () => ({ panels: groupsOf(fit).map((group) => signalPanel(fit, group)) }),
    histogram: () => ({ panels: groups.map((group) => residualPanel(fit, group)) }),
    fitted: () => ({ panels: groups.map((group) => fittedPanel(fit, group)) }),
    stations: () => ({ panels: [stationPanel(fit, s)] }),
    map: () => map(false),
    errors: () => map(true),
    heldout: () => heldOut((each) => each.agreement()),
    scores: () => heldOut((each) => each.scores()),
    places: () => heldOut((each) => each.byPlace(), "position in two dimensions"),
    elevation: () => heldOut((each) => each.byElevation(), "elevation"),
  };
  if (!Object.hasOwn(figures, kind)) {
    const known = Object.keys(figures).join(", ");
    throw new InputError(`Cannot draw ${quote(String(kind))}: the charts are ${known}`);
  }
  return await figures[kind]();
}
