/** The Map tab: a surface or its errors, with a cursor, at the terminal's resolution. */
import { mapAxes } from "../../src/report/charts/fit_charts.ts";
import { cellOf, isInFrame, placeOfCell } from "../../src/report/charts/frame.ts";
import { groundOf } from "../../src/report/charts/ground.ts";
import { drawSampled, type Sampled, STATION_CHOICES } from "../../src/report/charts/map.ts";
import { hasManyColours } from "../../src/report/charts/scale.ts";
import type { App } from "../app.ts";
import { centred, inside, panel, printable, type Size, spaces, spread, widthOf } from "../draw.ts";
import { type Binding, blockedBy } from "../keys.ts";
import { demOf } from "../model/dem.ts";
import { needingModel, noModel, usingModel } from "../model/keys.ts";
import { toggleFlag } from "../model/refitting.ts";
import type { Study } from "../model/study.ts";
import type { Tab } from "../tab.ts";
import { clickable } from "../widgets/zones.ts";
import { nearestStation, stationLine, valueLine } from "./reading.ts";
import { Sampler } from "./sampler.ts";
import { Viewport } from "./viewport.ts";

const DIRECTIONS: Record<string, [across: number, down: number]> = {
  left: [-1, 0],
  right: [1, 0],
  up: [0, -1],
  down: [0, 1],
};
const ZOOM_STEP = 2;
/** The value at the cursor and the nearest station; the first shares the line of the map's key. */
const READING_HEIGHT = 1;
const USUAL_SIZE: Size = { width: 76, height: 18 };

/** Its entry among the tabs. */
export function createTab(app: App): Tab {
  const study = (): Study => app.study!;
  const isCurve = (): boolean => mapAxes(study().fit).length === 1;
  const sampler = new Sampler(app);
  let showErrors = false;
  let stations: typeof STATION_CHOICES[number] = hasManyColours(app.look) ? "all" : "large";
  let kept: Viewport | undefined;

  /** It lasts through refits, for as long as the ground is the same. */
  function viewport(): Viewport {
    const ground = groundOf(study().fit);
    if (JSON.stringify(kept?.ground) !== JSON.stringify(ground)) {
      kept = new Viewport(ground, kept?.size ?? USUAL_SIZE);
    }
    return kept!;
  }

  /** The folder's DEM stands only for elevation; one that the user chose, for any variable. */
  function mapDem(): string | undefined {
    return study().fit.spec.elevation ? demOf(study()) : study().source.dem || undefined;
  }

  function nearest(): number {
    const { ground, cursor } = viewport();
    return nearestStation(study().fit, study().surface, ground, cursor).point;
  }

  /** Lets a click move the cursor, and the wheel zoom. */
  function withMouse(sampled: Sampled, line: string, row: number): string {
    const point = (column: number): void => {
      viewport().cursor = placeOfCell(sampled, { column, row });
    };
    const wheel = (step: number, column: number): void => {
      point(column);
      viewport().enlarge(ZOOM_STEP ** -step);
    };
    return clickable(line, { click: point, wheel });
  }

  function picture(sampled: Sampled, room: Size): string[] {
    const options = { ...app.look, showErrors, stations };
    if (sampled.isCurve) return drawSampled(sampled, { ...options, ...room });
    const { cursor: place, ground, size } = viewport();
    const cursor = cellOf(sampled, place.x, place.y);
    const wrapRow = (line: string, row: number): string => withMouse(sampled, line, row);
    const lines = drawSampled(sampled, { ...options, ...size, cursor, wrapRow });
    const key = lines.pop()!;
    const margin = spaces((room.width - Math.max(...lines.map(widthOf))) >> 1);
    const spare = Math.max(0, size.height - 1 - lines.length);
    const value = isInFrame(sampled, cursor) ? valueLine(sampled, place) : "";
    const hasRoom = widthOf(value + key) < room.width;
    return [
      ...Array(spare >> 1).fill(""),
      ...lines.map((line) => margin + line),
      ...Array(spare - (spare >> 1)).fill(""),
      spread(value, hasRoom ? key : "", room.width),
      stationLine(study().shown, study().surface, ground, place),
    ];
  }

  function view(size: Size): string[] {
    if (!app.study) return noModel(size);
    const room = inside(size);
    const { fit, surface } = study();
    viewport().size = { ...room, height: room.height - READING_HEIGHT };
    const { zoom } = viewport();
    const { sampled, failure, isBusy } = sampler.latest({
      size: isCurve() ? room : viewport().size,
      zoom: zoom.factor > 1 ? zoom : undefined,
      withErrors: showErrors,
      dem: mapDem(),
    });
    const waiting = failure
      ? `${failure.split("\n").map(printable).join("\n")}\n\nPress d to change the DEM.`
      : "Calculating…";
    const name = printable(fit.surfaces[surface].name);
    const title = (showErrors ? `Standard errors of ${name}` : name) +
      (zoom.factor > 1 ? `, ×${zoom.factor}` : "");
    const lines = sampled ? picture(sampled, room) : centred(waiting, room);
    const note = isBusy ? "calculating…" : sampled?.note;
    return panel(lines, { ...size, title, note, focused: true });
  }

  async function chooseDem(): Promise<void> {
    const hint = "It stands for elevation. With none, that is held at the stations' median.";
    const dem = await app.ask("The DEM", { value: mapDem(), isPath: true, hint });
    if (dem !== undefined) study().source.dem = dem;
  }

  function turn(step: number): void {
    const { length } = study().fit.surfaces;
    study().surface = (study().surface + step + length) % length;
  }

  const onlyMaps = (bindings: Binding[]): Binding[] =>
    blockedBy(
      () => isCurve() ? "A model of one variable has a curve, not a map." : undefined,
      bindings,
    );
  const noStation = (): string | undefined => nearest() < 0 ? "No station has a value." : undefined;
  const [zoomKey, ...moving] = onlyMaps([{
    keys: ["+", "=", "-"],
    shown: "+-",
    label: "zoom",
    help: "Zoom in or out, about the cursor",
    each: { "+": "Zoom the map in", "-": "Zoom the map out" },
    run: ({ name }) => viewport().enlarge(name === "-" ? 1 / ZOOM_STEP : ZOOM_STEP),
  }, {
    keys: Object.keys(DIRECTIONS),
    shown: "←↑↓→",
    label: "cursor",
    help: "Move the cursor, which reads the value and the nearest station",
    each: Object.fromEntries(Object.keys(DIRECTIONS).map((way) => [way, `Move the cursor ${way}`])),
    run: ({ name }) => viewport().move(...DIRECTIONS[name]),
  }, {
    keys: Object.keys(DIRECTIONS).map((way) => `shift+${way}`),
    help: "Pan",
    each: Object.fromEntries(Object.keys(DIRECTIONS).map((way) => [`shift+${way}`, `Pan ${way}`])),
    blocked: () => viewport().zoom.factor > 1 ? undefined : "The whole map is in view; + zooms in.",
    run: ({ name }) => viewport().pan(...DIRECTIONS[name.replace("shift+", "")]),
  }, {
    keys: ["0"],
    help: "Show the whole map",
    run: () => viewport().enlarge(0),
  }, {
    keys: ["enter"],
    label: "station",
    help: "Show the nearest station among the residuals",
    blocked: noStation,
    run: () =>
      app.show("Residuals", { kind: "residuals", surface: study().surface, station: nearest() }),
  }]);
  const showing: Binding[] = [{
    keys: ["[", "]", "pageup", "pagedown"],
    shown: "[]",
    label: "surface",
    help: "Show the previous or next surface",
    each: { "[": "Map the previous surface", "]": "Map the next surface" },
    run: ({ name }) => turn(name === "[" || name === "pageup" ? -1 : 1),
  }, {
    keys: ["e"],
    label: () => showErrors ? "values" : "errors",
    help: "Show the standard errors, or the values",
    blocked: () =>
      study().fit.spec.transformation === "occurrence"
        ? "Occurrence has no standard errors."
        : undefined,
    run: () => showErrors = !showErrors,
  }];
  const choosing: Binding[] = [{
    keys: ["s"],
    label: "stations",
    help: "Mark all the stations, those with large residuals, or none",
    run: () =>
      stations = STATION_CHOICES[(STATION_CHOICES.indexOf(stations) + 1) % STATION_CHOICES.length],
  }, {
    keys: ["d"],
    label: "DEM",
    help: "Choose the DEM; without one, elevation is held at its median",
    blocked: () =>
      study().fit.spec.variables.length > 2
        ? undefined
        : "This model has no variable beyond the position.",
    run: chooseDem,
  }];
  const flag: Binding = {
    keys: ["f"],
    help: "Flag or unflag the nearest station's value",
    blocked: noStation,
    run: () => toggleFlag(app, { station: nearest(), surfaces: [study().surface] }),
  };
  return {
    view,
    close: () => sampler.close(),
    keys: [
      ...needingModel(app, [zoomKey, ...showing, ...moving, ...choosing]),
      ...usingModel(app, onlyMaps([flag])),
    ],
  };
}
