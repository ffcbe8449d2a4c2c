/** Going to a surface by its name, or in a series by its date. */
import { dayOf } from "../../src/data/time_axis.ts";
import type { Fit } from "../../src/model/model.ts";
import type { App } from "../app.ts";

/** A year, then perhaps a month and a day, with or without marks between them. */
const DATE = /^(\d{4})(?:[-/. ]?(\d\d?)(?:[-/. ]?(\d\d?))?)?$/;

/** The surface of the same measure as `current` that is nearest to a date. */
function nearestTo({ spec, surfaces }: Fit, text: string, current: number): number {
  const [, year, month = 1, day = 1] = DATE.exec(text) ?? [];
  if (!spec.time || !year) return -1;
  const wanted = dayOf(Number(year), Number(month), Number(day));
  const gaps = surfaces.map(({ measure, step }) =>
    measure === surfaces[current].measure ? Math.abs(step!.date - wanted) : Infinity
  );
  return gaps.indexOf(gaps.reduce((a, b) => Math.min(a, b)));
}

/** −1 if the text names none. */
export function findSurface(fit: Fit, typed: string, current: number): number {
  const text = typed.trim().toLowerCase();
  const names = fit.surfaces.map(({ name }) => name.toLowerCase());
  const candidates = [
    names.indexOf(text),
    nearestTo(fit, text, current),
    /^\d+$/.test(text) && names[Number(text) - 1] ? Number(text) - 1 : -1,
    names.findIndex((name) => name.includes(text)),
  ];
  return candidates.find((s) => s >= 0) ?? -1;
}

/** Asks for a date or a name, and shows that surface on the tab that the user is on. */
export async function jumpToSurface(app: App): Promise<void> {
  const study = app.study!;
  const { surfaces, spec: { time } } = study.fit;
  const hint = `From ${surfaces[0].name} to ${surfaces.at(-1)!.name}.`;
  const typed = await app.ask(time ? "Go to the date" : "Go to the surface", { hint });
  if (!typed) return;
  const surface = findSurface(study.fit, typed, study.surface);
  if (surface < 0) return app.notify(`No surface is called ${typed}. ${hint}`, "warn");
  study.surface = surface;
  const request = { kind: "residuals", surface, isJump: true } as const;
  if (app.current === "Residuals") await app.show("Residuals", request);
  else if (app.current !== "Map") await app.show("Fit");
  app.notify(`Showing ${surfaces[surface].name}.`);
}
