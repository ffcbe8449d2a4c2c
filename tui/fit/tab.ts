/** The Fit tab: the search for rho, each surface's statistics, and the advice. */
import { liveRange } from "../../src/report/charts/fit_charts.ts";
import type { App } from "../app.ts";
import { panel, type Size } from "../draw.ts";
import { type Binding, type Key, onlyWhen } from "../keys.ts";
import { needingModel, noKnots, noModel, usingModel } from "../model/keys.ts";
import { keepRho, rhoRefusal, tryRho } from "../model/rho.ts";
import type { Study } from "../model/study.ts";
import type { Tab, TabRequest } from "../tab.ts";
import { compare, describe, refine, validate } from "./judging.ts";
import { chartsOf, type FitChart, FitPanels } from "./panels.ts";
import { progressView } from "./progress.ts";
import { SurfaceTable } from "./surfaces.ts";

/** In log10 rho. */
const STEP = 0.1;
const LONG_STEP = 0.5;

/** Its entry among the tabs. */
export function createTab(app: App): Tab {
  const study = (): Study => app.study!;
  const visit = (): unknown =>
    app.show("Residuals", { kind: "residuals", surface: study().surface });
  const table = new SurfaceTable(app, visit);
  const { listing } = table;
  let chosen: FitChart | undefined;

  function chart(offset = 0): FitChart {
    const all = chartsOf(study());
    const now = study().trying === undefined ? chosen : "curve";
    return all[(Math.max(0, all.indexOf(now!)) + offset) % all.length];
  }

  function moveRho({ name }: Key): Promise<void> {
    const { fit, surface, trying } = study();
    const { curve, statistics } = fit.results[surface];
    const own = Math.log10(statistics.rho);
    const [low, high] = liveRange(curve);
    const step = name.startsWith("shift") ? LONG_STEP : STEP;
    const wanted = (trying ?? own) + (name.endsWith("left") ? -step : step);
    return tryRho(app, Math.max(Math.min(low, own), Math.min(Math.max(high, own), wanted)));
  }

  function view(size: Size): string[] {
    const { ascii } = app.look;
    if (app.job?.isFitting) return progressView(app.job, size, ascii);
    if (!app.study) return noModel(size);
    table.follow();
    const surfaces = (box: Size): string[] =>
      panel((room) => table.view(room), {
        ...box,
        title: "Surfaces",
        note: listing.note,
        focused: true,
      });
    return new FitPanels(study(), ascii).view(size, chart(), surfaces);
  }

  function enter(request?: TabRequest): void {
    if (request?.kind !== "concern") return;
    const concerned = new Set(request.surfaces);
    listing.narrow((s) => concerned.has(s));
  }

  const trialKeys: Binding[] = [{
    keys: ["enter"],
    label: "keep rho",
    help: "Keep the rho being tried",
    run: () => keepRho(app),
  }, {
    keys: ["esc"],
    label: "drop it",
    help: "Go back to the fitted rho",
    run: () => study().dropTrial(),
  }];
  const rhoKey: Binding = {
    keys: ["left", "right", "shift+left", "shift+right"],
    shown: "←→",
    label: "rho",
    help: "Try a rougher or a smoother fit; with Shift, in longer steps",
    each: { left: "Try a smaller rho: a rougher fit", right: "Try a larger rho: a smoother fit" },
    when: () => !listing.isTyping,
    blocked: () => rhoRefusal(study()),
    run: moveRho,
  };
  const judgingKeys: Binding[] = [{
    keys: ["v"],
    label: "validate",
    help: "Validate: report leave-one-out and spatial block errors",
    run: () => validate(app),
  }, {
    keys: ["c"],
    label: "compare",
    help: "Compare other models of the same data, and take the best",
    run: () => compare(app),
  }, {
    keys: ["i"],
    label: "info",
    help: "Show the fit's report: the model, its statistics, and what was chosen for it",
    run: () => describe(app),
  }, {
    keys: ["K"],
    label: "refine knots",
    help: "Refine the knots: take more if the signal nears them, then add the worst residuals",
    blocked: () => noKnots(study()),
    run: () => refine(app),
  }];
  const lookingKeys: Binding[] = [{
    keys: ["enter"],
    label: "residuals",
    help: "Show the selected surface's residuals",
    run: visit,
  }, {
    keys: ["tab"],
    label: () => chart(1),
    help: "Show the next chart: the curve, or RTGCV or the signal through time",
    blocked: () => chartsOf(study()).length > 1 ? undefined : "One surface has only its curve.",
    run: () => chosen = chart(1),
  }];
  const [sort, ...browsing] = listing.keys();
  return {
    view,
    enter,
    isTyping: () => listing.isTyping,
    type: (key) => listing.type(key),
    tables: () => app.study ? table.tables() : [],
    keys: [
      ...onlyWhen(() => app.study?.trying !== undefined, usingModel(app, trialKeys)),
      ...listing.filterKeys(),
      ...usingModel(app, [rhoKey]),
      ...needingModel(app, [sort]),
      ...usingModel(app, judgingKeys),
      ...needingModel(app, [...lookingKeys, ...browsing]),
    ],
  };
}
