/** The work behind a page: validation, screening and maps. */
import { warnOfExcess } from "../../assess/cleaning/excess.ts";
import { terrainConflicts } from "../../assess/diagnosis.ts";
import { influenceOn } from "../../assess/hijack.ts";
import {
  advise,
  adviseOnCoverage,
  type HoldOutOptions,
  type Screening,
  screenValues,
  type Terrain,
  validateFit,
  type Validation,
} from "../../assess/mod.ts";
import { InputError } from "../../base/errors.ts";
import { type Notice, warning } from "../../base/notice.ts";
import type { Monitor } from "../../base/progress.ts";
import { mean } from "../../base/summaries.ts";
import type { Stations } from "../../data/stations.ts";
import { readTerrain } from "../../grid/terrain.ts";
import type { Entry } from "../../model/history/entries.ts";
import { entriesOf } from "../../model/history/record.ts";
import { type Fit, jobOf, usedStations } from "../../model/model.ts";
import { onlySurfaces } from "../../model/spec.ts";
import type { ErrorOptions } from "../../spline/mod.ts";
import { groupsOf, type MeasureGroup } from "../figures/common.ts";
import type { MapInputs } from "../figures/map_plan.ts";
import { canDrawSurface, type SurfacePanels, surfacePanels } from "../figures/surfaces.ts";
import { describeLeftOut } from "../history.ts";

/** How much is screened. "quick", the default, samples a long series and passes over a large network. */
export const SCREENING_EXTENTS = ["quick", "all", "none"] as const;

/** One of those. */
export type ScreeningExtent = typeof SCREENING_EXTENTS[number];

/** What a page is asked. */
export interface PageRequest extends MapInputs, HoldOutOptions, ErrorOptions {
  /** Those to map. Default: two that differ. */
  shown?: number[];
  screening?: ScreeningExtent;
  monitor?: Monitor;
}

/** Something that was found, or why it was not. */
export type Attempt<T> = { found: T; reason?: undefined } | { found?: undefined; reason: string };

/** All that a page says. */
export interface Findings extends ErrorOptions {
  fit: Fit;
  /** Its history, and a sentence on any data that were flagged. */
  entries: Entry[];
  leftOut: string;
  groups: MeasureGroup[];
  shown: number[];
  /** One for each surface that is shown, if any can be drawn. */
  surfaces: SurfacePanels[];
  validation: Attempt<Validation>;
  /** With the stations that were screened, which may have only some of the surfaces. */
  screening: Attempt<{ screening: Screening; stations: Stations }>;
  advice: Notice[];
  warnings: Notice[];
  /** The rasters that were read. */
  files: string[];
}

/** Screening fits again and again, so a longer series is sampled. */
const MOST_SCREENED = 100_000;
const MOST_STATIONS_SCREENED = 5000;
const FEWEST_SURFACES_SCREENED = 12;
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;
/** The share of the surfaces that are drier than the first map of rain. */
const WETTER = 0.75;
const MOST_SHOWN = 4;

function attempt<T>(work: () => T): Attempt<T> {
  try {
    return { found: work() };
  } catch (error) {
    if (error instanceof InputError) return { reason: `${error.message}.` };
    throw error;
  }
}

/** Each quantity's lowest and highest surface. The driest would be blank, so rain has a wetter one. */
function contrasting({ stations }: Fit, groups: MeasureGroup[]): number[] {
  const chosen = groups.flatMap(({ surfaces, palette }) => {
    const means = new Map(surfaces.map((s) => [s, mean(stations.surfaces[s].values)]));
    const ranked = surfaces.toSorted((a, b) => means.get(a)! - means.get(b)!);
    const lower = ranked[palette === "rain" ? Math.floor(WETTER * (ranked.length - 1)) : 0];
    return groups.length > 2 ? [ranked.at(-1)!] : [lower, ranked.at(-1)!].sort((a, b) => a - b);
  });
  return [...new Set(chosen)].slice(0, MOST_SHOWN);
}

/** The DEM at the stations. If it cannot be had, the maps have said so. */
async function terrainOf({ spec, stations }: Fit, dem = spec.dem): Promise<Terrain | undefined> {
  if (dem === undefined || !spec.elevation) return undefined;
  try {
    return await readTerrain(spec, stations.position, dem);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
}

function screenSome(
  fit: Fit,
  { anusplinErrors, monitor, screening: extent }: PageRequest,
  terrain?: Terrain,
): { screening: Screening; stations: Stations } {
  const count = fit.surfaces.length;
  const room = Math.max(FEWEST_SURFACES_SCREENED, MOST_SCREENED / fit.stations.ids.length);
  const length = extent === "all" ? count : Math.min(count, Math.floor(room));
  // A regular stride could meet the same month in every year; the golden ratio's cannot.
  const kept = Array.from({ length }, (_, k) => {
    const place = k + k * GOLDEN_RATIO % 1;
    return Math.floor(place * count / length);
  }).filter((s, k, all) => s !== all[k - 1]);
  const job = onlySurfaces(fit, kept);
  const screening = screenValues(job, { anusplinErrors, terrain }, monitor);
  return { screening, stations: job.stations };
}

async function screeningOf(
  fit: Fit,
  request: PageRequest,
  warnings: Notice[],
): Promise<Findings["screening"]> {
  const { screening: extent = "quick" } = request;
  if (extent === "none") return { reason: "The data were not screened." };
  if (extent === "quick" && usedStations(fit).length > MOST_STATIONS_SCREENED) {
    return {
      reason:
        "The data were not screened, which is slow for so many stations; --screening all does it.",
    };
  }
  const terrain = await terrainOf(fit, request.dem);
  const refusal = terrain && attempt(() => terrainConflicts(jobOf(fit), terrain)).reason;
  if (refusal) warnings.push(warning("dem-disagrees", refusal, { option: "dem" }));
  return attempt(() => screenSome(fit, request, refusal ? undefined : terrain));
}

/** What cannot be done for this model is left out, and the page says why. */
export async function findingsOf(fit: Fit, request: PageRequest): Promise<Findings> {
  const { folds, blocks, seed, anusplinErrors, monitor } = request;
  const groups = groupsOf(fit);
  const shown = request.shown ?? contrasting(fit, groups);
  const surfaces: SurfacePanels[] = [];
  for (const surface of canDrawSurface(fit) ? shown : []) {
    surfaces.push(await surfacePanels(fit, surface, { ...request, withErrors: true }));
  }
  const validate = (): Validation =>
    validateFit(fit, { folds, blocks, seed, anusplinErrors }, monitor);
  // A scheme that was asked for must work.
  const validation = (folds ?? blocks) ? { found: validate() } : attempt(validate);
  const warnings = [...surfaces[0]?.notices ?? []];
  const screening = await screeningOf(fit, request, warnings);
  if (validation.reason) warnings.push(warning("not-validated", validation.reason));
  const entries = entriesOf(fit);
  return {
    entries,
    leftOut: describeLeftOut(fit, entries),
    ...{ fit, groups, shown, surfaces, validation, screening, warnings, anusplinErrors },
    advice: [
      ...entries.flatMap((entry) => entry.did === "cleaned" ? warnOfExcess(entry) : []),
      ...influenceOn(fit, monitor).notices,
      ...validation.found ? adviseOnCoverage(validation.found) : [],
      ...advise(fit),
    ],
    files: surfaces.flatMap(({ files }) => files),
  };
}
