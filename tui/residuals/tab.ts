/** The Residuals tab: the ranking, the heat map and the screening, one at a time. */
import type { App } from "../app.ts";
import { type Binding, blockedBy, onlyWhen } from "../keys.ts";
import { needingModel, noModel, usingModel } from "../model/keys.ts";
import type { Pane, Tab, TabRequest } from "../tab.ts";
import { Details } from "./details.ts";
import { FindingsPane } from "./findings.ts";
import { HeatPane } from "./heat.ts";
import { RankingPane } from "./ranking.ts";

/** Its entry among the tabs. */
export function createTab(app: App): Tab {
  const details = new Details(app);
  const ranking = new RankingPane(app, details);
  const heat: HeatPane = new HeatPane(app, (station) => visit(app.study!.surface, station, heat));
  const findings: FindingsPane = new FindingsPane(
    app,
    details,
    ({ surfaces, station }) => visit(surfaces?.[0], station, findings),
  );
  let chosen: Pane = ranking;
  /** The pane that Esc goes back to from the ranking. */
  let cameFrom: Pane | undefined;

  function pane(): Pane {
    const isGone = app.ranking || !app.study || (chosen === findings && !findings.isCurrent);
    return isGone ? ranking : chosen;
  }

  function show(next: Pane, from?: Pane): void {
    chosen = next;
    cameFrom = from;
  }

  /** Shows the ranking of one surface or all, at a station or at its top. */
  function visit(surface?: number, station?: number, from?: Pane): void {
    app.ranking = undefined;
    ranking.isOverAll = surface === undefined;
    if (surface !== undefined) app.study!.surface = surface;
    ranking.listing.widen();
    ranking.listing.cursor.moveTo(0);
    show(ranking, from);
    if (station === undefined || ranking.listing.select(({ point }) => point === station)) return;
    app.notify(`${app.study!.fit.stations.ids[station]} has no residual here.`, "warn");
  }

  function enter(request?: TabRequest): void {
    if (request?.kind === "residuals") {
      const staysInHeat = pane() === heat && request.isJump;
      if (!staysInHeat) visit(request.surface, request.station);
    }
    if (request?.kind === "concern") {
      const concerned = new Set(request.stations);
      visit(request.surfaces?.length === 1 ? request.surfaces[0] : undefined);
      ranking.listing.narrow(({ point }) => concerned.has(point));
    }
  }

  function showHeat(): void {
    if (pane() === heat) return show(ranking);
    show(heat);
    heat.goToWorst();
  }

  async function showFindings(): Promise<void> {
    if (pane() === findings) return show(ranking);
    if (!findings.isCurrent) await findings.screen();
    show(findings);
  }

  function goBack(): void {
    if (app.ranking) app.ranking = undefined;
    else show(pane() === ranking ? cameFrom! : ranking);
  }

  const onlyLog = (): string | undefined => app.ranking && "A log has only the ranking.";
  const switching: Binding[] = blockedBy(onlyLog, [
    ...usingModel(app, [{
      keys: ["e"],
      label: () => pane() === ranking ? "screen" : undefined,
      help: "Screen for bad values and stations, and say what would explain them",
      run: showFindings,
    }]),
    ...needingModel(app, [{
      keys: ["h"],
      label: () => pane() === ranking ? "heat map" : undefined,
      help: "Show the heat map of residuals, by station and date",
      blocked: () => app.study!.fit.surfaces.length > 1 ? undefined : "There is only one surface.",
      run: showHeat,
    }]),
  ]);
  const back: Binding = {
    keys: ["esc"],
    label: "back",
    help: "Go back from the heat map, the screening, or a value that they led to",
    when: () => pane() !== ranking || cameFrom !== undefined || Boolean(app.ranking && app.study),
    run: goBack,
  };
  const keysOf = (each: Pane): Binding[] => onlyWhen(() => pane() === each, each.keys);
  const afterFlag = ranking.keys.findIndex(({ keys }) => keys.includes("f")) + 1;
  return {
    keys: [
      ...keysOf(ranking).toSpliced(afterFlag, 0, ...switching),
      ...keysOf(heat),
      ...keysOf(findings),
      back,
    ],
    view: (size) => app.study || app.ranking ? pane().view(size) : noModel(size),
    enter,
    isTyping: () => pane().isTyping!(),
    type: (key) => pane().type!(key),
    tables: () => app.study || app.ranking ? pane().tables!() : [],
    close: () => details.close(),
  };
}
