/** Seeded inputs for the benchmark: a continent made by mirroring the Colorado elevations. */
import { join } from "node:path";

export const COLUMNS = 1400;
export const ROWS = 580;
export const CELL = 1 / 24;
export const WEST = -125;
export const SOUTH = 25;

const [DEM_COLUMNS, DEM_ROWS, DEM] = ((): [number, number, number[]] => {
  const text = Deno.readTextFileSync(new URL("../../fixtures/colorado/dem.asc", import.meta.url));
  const words = text.trim().split(/\s+/).map(Number);
  return [words[1], words[3], words.slice(12)];
})();

function mirrored(i: number, length: number): number {
  return Math.min(i % (2 * length), 2 * length - 1 - i % (2 * length));
}

function elevation(column: number, row: number): number {
  return DEM[mirrored(row, DEM_ROWS) * DEM_COLUMNS + mirrored(column, DEM_COLUMNS)];
}

export function writeLines(folder: string, name: string, lines: (string | number)[]): void {
  Deno.writeTextFileSync(join(folder, name), `${lines.join("\n")}\n`);
}

/** Writes NAME.flt across the continent's width, each elevation repeated over `split` cells a side. */
export function writeTerrain(
  folder: string,
  name: string,
  { columns, rows, south, split }: Record<"columns" | "rows" | "south" | "split", number>,
): number {
  const cell = CELL * COLUMNS / columns;
  const cells = new Float32Array(columns * rows)
    .map((_, i) => elevation(Math.floor(i % columns / split), Math.floor(i / columns / split)));
  Deno.writeFileSync(join(folder, `${name}.flt`), new Uint8Array(cells.buffer));
  const header = { ncols: columns, nrows: rows, xllcorner: WEST, yllcorner: south, cellsize: cell };
  writeLines(folder, `${name}.hdr`, [
    ...Object.entries(header).map((pair) => pair.join(" ")),
    "byteorder LSBFIRST",
  ]);
  return cell;
}

/** The whole continent, with `split` cells along each original one. Returns LAPGRD's grid lines. */
export function writeDem(folder: string, name: string, split = 1): (string | number)[] {
  const columns = Math.round(COLUMNS * split);
  const rows = Math.round(ROWS * split);
  const cell = writeTerrain(folder, name, { columns, rows, south: SOUTH, split });
  const axis = (low: number, count: number): string => `${low} ${low + count * cell} ${cell}`;
  return [1, 1, axis(WEST, columns), 2, axis(SOUTH, rows), 0, 2, `${name}.flt`];
}

interface Random {
  uniform(): number;
  normal(): number;
}

function seeded(seed: number): Random {
  let state = seed;
  const uniform = (): number => (state = state * 48271 % 2147483647) / 2147483647;
  const normal = (): number =>
    Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  return { uniform, normal };
}

/** Rows of longitude, latitude, elevation and a value a surface; -99 is missing. */
export function stations(count: number, surfaces: number, missing = 0): number[][] {
  const { uniform, normal } = seeded(1);
  return Array.from({ length: count }, () => {
    const column = uniform() * COLUMNS;
    const row = uniform() * ROWS;
    const lon = WEST + column * CELL;
    const lat = SOUTH + (ROWS - row) * CELL;
    const metres = elevation(Math.floor(column), Math.floor(row));
    const values = Array.from({ length: surfaces }, (_, s) => {
      const weather = 2.5 * Math.sin(0.45 * lon + s) * Math.sin(0.6 * lat - 2 * s);
      const value = 50 - 0.8 * lat - 0.006 * metres + weather + (0.5 + s % 12 / 20) * normal();
      return uniform() < missing ? -99 : value;
    });
    return [lon, lat, metres, ...values].map((x) => Math.round(x * 1000) / 1000);
  });
}

/** A CSV with the columns lon, lat, elevation, and m1 to m12. */
export function writeTable(folder: string, name: string, count: number): void {
  const header = ["lon", "lat", "elevation", ...Array.from({ length: 12 }, (_, s) => `m${s + 1}`)];
  writeLines(folder, name, [header, ...stations(count, 12)].map((row) => row.join()));
}

export interface FitSpec {
  points: number;
  surfaces?: number;
  knots?: number;
  /** Order 3 with elevation as a covariate, in place of order 2 in three spline variables. */
  partial?: boolean;
  missing?: number;
}

/** Writes NAME.dat and NAME.cmd, and returns the program that runs them. */
export function writeFit(folder: string, name: string, spec: FitSpec): string {
  const { points, surfaces = 1, knots, partial } = spec;
  writeLines(
    folder,
    `${name}.dat`,
    stations(points, surfaces, spec.missing).map((row) => row.join(" ")),
  );
  if (knots) writeLines(folder, `${name}.not`, Array.from({ length: knots }, (_, i) => i + 1));
  // deno-fmt-ignore
  writeLines(folder, `${name}.cmd`, [
    "Benchmark", "5 -99", partial ? 2 : 3, partial ? 1 : 0, 0, 0,
    "-126 -66 0 5", "24 50 0 5", "0 5000 1 1", 1000, 0, partial ? 3 : 2, surfaces, 0, 1, 1,
    `${name}.dat`, points, 0, "", ...knots ? [`${name}.not`, knots, "", ""] : [],
    "", "", `${name}.sur`, "", `${name}.cov`, "",
  ]);
  return knots ? "splinb" : "splina";
}

const SERIES_STATIONS = 2000;
const DAYS_A_YEAR = 365;
/** The shares of months for which a station is down, and of the other days that it misses. */
const OUTAGES = { months: 0.12, days: 0.03 };
const WAVES = 24;

/** A day's weather: waves of random direction, the longer the stronger. */
function weatherOf({ uniform }: Random): (lon: number, lat: number) => number {
  const waves = Array.from({ length: WAVES }, (_, k) => {
    const frequency = 0.06 * 1.16 ** k;
    const angle = 2 * Math.PI * uniform();
    const phase = 2 * Math.PI * uniform();
    return [frequency * Math.cos(angle), frequency * Math.sin(angle), phase, 2.4 * 0.89 ** k];
  });
  return (lon, lat) =>
    waves.reduce((sum, [a, b, phase, size]) => sum + size * Math.sin(a * lon + b * lat + phase), 0);
}

/**
 * A long table of daily temperature and rain at 2,000 stations, with gaps as real networks have
 * them. Over several years, a third of the stations open or close.
 */
export function writeSeries(folder: string, name: string, years: number): void {
  const random = seeded(2);
  const { uniform, normal } = random;
  const days = years * DAYS_A_YEAR;
  const sites = stations(SERIES_STATIONS, 0).map(([lon, lat, metres], i) => {
    const change = years > 1 && i % 3 === 0 ? days * uniform() : 0;
    const [from, to] = i % 2 && change ? [0, change] : [change, days];
    return { text: `S${i},${lon},${lat},${metres}`, lon, lat, metres, from, to, isDown: false };
  });
  const path = join(folder, name);
  Deno.writeTextFileSync(path, "station,lon,lat,elevation,date,tmax,rain\n");
  for (let day = 0; day < days; day++) {
    const date = new Date(Date.UTC(2001, 0, 1 + day)).toISOString().slice(0, 10);
    const weather = weatherOf(random);
    const lines = sites.flatMap((site) => {
      const { text, lon, lat, metres, from, to } = site;
      if (day % 30 === 0) site.isDown = uniform() < OUTAGES.months;
      if (site.isDown || day < from || day >= to || uniform() < OUTAGES.days) return [];
      const departure = weather(lon, lat);
      const tmax = 50 - 0.8 * lat - 0.006 * metres + departure + 0.8 * normal();
      const rain = Math.max(0, -0.4 * departure - 0.5 + 0.4 * normal()) ** 2;
      return [`${text},${date},${tmax.toFixed(1)},${rain.toFixed(1)}\n`];
    });
    Deno.writeTextFileSync(path, lines.join(""), { append: true });
  }
}
