/**
 * Plants faults in the Colorado data, and prints how often screening and the guide's 3.6 rule find
 * them, as the tables of docs/validation.md.
 *
 *     deno run -A scripts/screening_experiment.ts [trials] [seed]
 */
import { fileURLToPath } from "node:url";
import { type Screening, screenValues } from "../src/assess/mod.ts";
import { seededRandom } from "../src/base/random.ts";
import { type FitJob, fromFitJob, toFitJob } from "../src/model/fit_job.ts";
import { readJob } from "../src/read/mod.ts";
import { fitSplines } from "../src/spline/mod.ts";

/** Spoils a station, and returns the surfaces spoilt (default all) and how to know the explanation. */
type Fault = (job: FitJob, point: number) => { surface?: number; kind: string; elevation?: number };

const TOP = 5;
const NEAR = 150;
const [trials = 100, seed = 1] = Deno.args.map(Number);
let random = seededRandom(seed);

const pick = (count: number): number => Math.floor(random() * count);
const columnsOf = (job: FitJob): Float64Array[] => job.columns as Float64Array[];

function elevationFault(change: (metres: number) => number, kind = "elevation"): Fault {
  return (job, point) => {
    const kilometres = columnsOf(job)[2];
    const elevation = 1000 * kilometres[point];
    kilometres[point] = change(elevation) / 1000;
    return { kind, elevation };
  };
}

function elevationError(low: number, high: number): Fault {
  return elevationFault((metres) => metres + (pick(2) ? 1 : -1) * (low + random() * (high - low)));
}

function positionFault(kind: string, move: (x: number, y: number) => number[]): Fault {
  return (job, point) => {
    const [x, y] = columnsOf(job);
    [x[point], y[point]] = move(x[point], y[point]);
    return { kind };
  };
}

function stationFault(kind: string, change: (value: number) => number): Fault {
  return ({ surfaces }, point) => {
    for (const { values } of surfaces) values[point] = change(values[point]);
    return { kind };
  };
}

function valueFault(kind: string, change: (value: number) => number): Fault {
  return ({ surfaces }, point) => {
    const present = [...surfaces.keys()].filter((s) => !Number.isNaN(surfaces[s].values[point]));
    const surface = present[pick(present.length)];
    const { values } = surfaces[surface];
    values[point] = change(values[point]);
    return { kind, surface };
  };
}

const TEMPERATURE: Record<string, Fault> = {
  "Elevation out by 400 m": elevationError(400, 400),
  "Elevation out by 400 to 1,000 m": elevationError(400, 1000),
  "Elevation in feet": elevationFault((metres) => metres / 0.3048, "feet"),
  "Coordinates swapped": positionFault("swapped", (x, y) => [y, x]),
  "Longitude negated": positionFault("x-negated", (x, y) => [-x, y]),
  "Station in Fahrenheit": stationFault("fahrenheit", (value) => 32 + 1.8 * value),
  "Station times ten": stationFault("ten-times", (value) => 10 * value),
  "One value times ten": valueFault("ten-times", (value) => 10 * value),
  "One value out by 5 °C": valueFault("", (value) => value + (pick(2) ? 5 : -5)),
};
const RAIN: Record<string, Fault> = {
  "Rain: station times ten": stationFault("ten-times", (value) => 10 * value),
  "Rain: station in inches": stationFault("inches", (value) => value / 25.4),
  "Rain: one value times ten": valueFault("ten-times", (value) => 10 * value),
};

/** The guide's rule: one fit, and a flag on each residual beyond 3.6 standard deviations. */
function guideFlags(job: FitJob): Uint8Array[] {
  return fitSplines(job).results.map(({ data, fitted, statistics }) =>
    Uint8Array.from(
      data,
      (value, point) => +(Math.abs(fitted[point] - value) > 3.6 * Math.sqrt(statistics.variance)),
    )
  );
}

/** Counts, by the column of the table. */
type Counts = Record<string, number>;

function countFault(
  counts: Counts,
  point: number,
  fault: ReturnType<Fault>,
  screening: Screening,
  guide: Uint8Array[],
  top: number,
): void {
  const { surface, kind, elevation } = fault;
  const isFlagged = (flags: Uint8Array[]): boolean =>
    flags.some((each, s) => each[point] && (surface ?? s) === s);
  const suspect = screening.suspects.slice(0, top).find((each) => each.point === point);
  const first = suspect?.explanations[0];
  const estimate = first && "elevation" in first ? first.elevation : NaN;
  const slip = screening.values.find((each) => each.point === point && each.surface === surface)
    ?.slip;
  const explained = surface !== undefined
    ? slip === kind
    : elevation
    ? Math.abs(estimate - elevation) <= NEAR
    : first?.kind === kind;
  const add = (key: string, hit: unknown): number =>
    counts[key] = (counts[key] ?? 0) + (hit ? 1 : 0);
  add("planted", true);
  add("flagged", isFlagged(screening.flags));
  add("guide", isFlagged(guide));
  if (surface === undefined) add("top", suspect);
  if (kind) add("explained", explained);
}

/** Plants these faults together, at different stations, in each trial. */
function run(sound: FitJob, faults: Fault[], repeats = trials): string[] {
  random = seededRandom(seed);
  const counts: Counts = {};
  const alarms = [0, 0];
  let values = 0;
  for (let trial = 0; trial < repeats; trial++) {
    const job = structuredClone(sound);
    const points = new Set<number>();
    while (points.size < faults.length) points.add(pick(job.labels.length));
    const planted = new Map([...points].map((point, i) => [point, faults[i](job, point)]));
    const screening = screenValues(fromFitJob(job));
    const guide = guideFlags(job);
    for (const [point, fault] of planted) {
      countFault(counts, point, fault, screening, guide, TOP + faults.length - 1);
    }
    job.surfaces.forEach((surface, s) =>
      surface.values.forEach((value, point) => {
        if (
          Number.isNaN(value) || (planted.has(point) && (planted.get(point)!.surface ?? s) === s)
        ) return;
        values++;
        [screening.flags, guide].forEach((flags, k) => alarms[k] += flags[s][point]);
      })
    );
  }
  const share = (key: string): string =>
    key in counts ? `${Math.round(100 * counts[key] / counts.planted)}%` : "";
  const [own, guides] = alarms.map((count) => `${(100 * count / values).toFixed(2)}%`);
  return [share("flagged"), share("top"), share("explained"), own, share("guide"), guides];
}

async function load(file: string, transform: "none" | "sqrt"): Promise<FitJob> {
  const path = fileURLToPath(new URL(`../fixtures/colorado/${file}`, import.meta.url));
  return toFitJob(
    (await readJob(path, {
      spline: "lon,lat",
      covariates: "elevation/1000",
      values: "jan:dec",
      transform,
    })).job,
  );
}

const row = (...cells: string[]): void => console.log(`| ${cells.join(" | ")} |`);
const temperature = await load("tmax.csv", "none");
const rain = await load("rain.csv", "sqrt");
row(
  "Fault",
  "Flagged",
  `In top ${TOP}`,
  "Explained",
  "False alarms",
  "3.6 rule: flagged",
  "3.6 rule: false alarms",
);
row(...Array(7).fill("---"));
row("None", ...run(temperature, [], 1));
for (const [name, fault] of Object.entries(TEMPERATURE)) row(name, ...run(temperature, [fault]));
row(
  "Five elevations at once, 400 to 1,000 m",
  ...run(temperature, Array(5).fill(elevationError(400, 1000))),
);
row(
  "Six station faults at once, one of each kind",
  ...run(temperature, Object.values(TEMPERATURE).slice(1, 7)),
);
row("Rain: none", ...run(rain, [], 1));
for (const [name, fault] of Object.entries(RAIN)) row(name, ...run(rain, [fault]));
