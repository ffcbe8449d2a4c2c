/** The Map tab: a surface or its errors, at the terminal's resolution. */
import { printable } from "../../src/base/text.ts";
import { drawSampled, type Sampled } from "../../src/report/charts/map.ts";
import { type App, work } from "../app.ts";
import { dim, inside, notice, panel, type Size, spaces, widthOf } from "../draw.ts";
import type { Study } from "../study.ts";
import { noFit, onStudy } from "../study_keys.ts";
import type { Tab } from "../tab.ts";

export function createTab(app: App): Tab {
  const study = (): Study => app.study!;
  let showErrors = false;
  let hideStations = false;
  let isBusy = false;
  /** The last picture stays up while the next is made. */
  let drawn: { fit: unknown; key: string; sampled?: Sampled; failure?: string } | undefined;

  function refresh(size: Size): void {
    const { surface, shown: fit, trial, source } = study();
    const rho = trial && fit.results[surface].statistics.rho;
    const request = { surface, rho, size, withErrors: showErrors, raster: source.dem };
    const key = JSON.stringify(request);
    if (isBusy || (drawn?.fit === fit && drawn.key === key)) return;
    isBusy = true;
    app.view(work.sample, request).then(
      (sampled) => ({ sampled }),
      (error) => ({ failure: error.message }),
    ).then((result) => {
      drawn = { fit, key, ...result };
      isBusy = false;
      app.redraw();
    });
  }

  function picture(room: Size): string[] {
    if (!drawn?.sampled) {
      return notice(drawn?.failure ? printable(drawn.failure) : "Calculating…", room);
    }
    const lines = drawSampled(drawn.sampled, { ...room, ...app.look, showErrors, hideStations });
    const margin = spaces((room.width - Math.max(...lines.map(widthOf))) >> 1);
    return [
      ...Array(Math.max(0, (room.height - lines.length) >> 1)).fill(""),
      ...lines.map((line) => margin + line),
    ];
  }

  async function chooseDem(): Promise<void> {
    const dem = await app.ask(
      "A raster for the variable after the position; blank for its median",
      { value: study().source.dem, isPath: true },
    );
    if (dem !== undefined) study().source.dem = dem || undefined;
  }

  return {
    view(size: Size): string[] {
      if (!app.study) return noFit(size);
      refresh(inside(size));
      const title = `${showErrors ? "Standard errors of " : ""}${
        printable(app.fit!.surfaces[study().surface].name)
      }`;
      return panel(picture, {
        ...size,
        title,
        note: isBusy ? dim("calculating…") : drawn?.sampled?.note,
        focused: true,
      });
    },
    keys: onStudy(app, [{
      keys: ["left", "right"],
      shown: "←→",
      label: "surface",
      help: "Show the previous or next surface",
      run({ name }): void {
        const { length } = app.fit!.surfaces;
        study().trial = undefined;
        study().surface = (study().surface + (name === "left" ? length - 1 : 1)) % length;
      },
    }, {
      keys: ["e"],
      label: () => showErrors ? "values" : "errors",
      help: "Show the standard errors, or the values",
      blocked: () =>
        app.fit!.spec.transformation === "occurrence"
          ? "Occurrence has no standard errors."
          : undefined,
      run: () => showErrors = !showErrors,
    }, {
      keys: ["s"],
      label: "stations",
      help: "Hide or show the stations",
      run: () => hideStations = !hideStations,
    }, {
      keys: ["d"],
      label: "DEM",
      help: "Choose a DEM; without one, elevation is held at its median",
      blocked: () =>
        app.fit!.spec.variables.length > 2
          ? undefined
          : "This fit has no variable beyond the position.",
      run: chooseDem,
    }]),
  };
}
