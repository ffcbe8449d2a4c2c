/** Simulated networks, as rows for the library, with the truth that they were drawn from. */
import { range, seeded } from "./dense.ts";

export const rmse = (errors) =>
  Math.sqrt(errors.reduce((sum, e) => sum + e * e, 0) / errors.length);
export const share = (items, test) => items.filter(test).length / items.length;

export const normals = (seed) => seeded(seed).normal;

/** Stations in a box of degrees, with elevations that owe nothing to their places. */
export function scatter(count, seed, [west, south, width, height] = [10, 45, 4, 3]) {
  const random = seeded(seed).uniform;
  return range(count).map((i) => ({
    station: `s${seed}-${i}`,
    lon: west + width * random(),
    lat: south + height * random(),
    elevation: 2000 * random(),
  }));
}

export const toCsv = (rows) => [Object.keys(rows[0]), ...rows.map(Object.values)].map(String);

/** An Arc/Info grid's lines, from a function of each cell's centre. */
export function asciiGrid([west, south, size, columns, rows], valueAt) {
  const header = { ncols: columns, nrows: rows, xllcorner: west, yllcorner: south, cellsize: size };
  const line = (row) =>
    range(columns).map((c) => valueAt(west + (c + 0.5) * size, south + (rows - row - 0.5) * size));
  return [
    ...Object.entries({ ...header, NODATA_value: -9999 }).map((pair) => pair.join(" ")),
    ...range(rows).map((row) => line(row).join(" ")),
  ];
}

/** The options of a fit to {@link seriesOf}'s rows. */
export const TMAX_SERIES = {
  spline: "lon,lat",
  covariates: "elevation/1000",
  values: "tmax",
  time: "date",
};

/** A long table: each date has every site, with whatever `cellsOf` adds or changes, unless nothing. */
export function seriesOf(sites, dates, cellsOf) {
  return dates.flatMap((date, d) =>
    sites.flatMap((site, i) => {
      const cells = cellsOf(site, d, i);
      return cells ? [{ ...site, date, ...cells }] : [];
    })
  );
}

export const yearsFrom = (first, count) => range(count).map((y) => String(first + y));

export const monthsFrom = (year, count) =>
  range(count).map((m) => new Date(Date.UTC(year, m)).toISOString().slice(0, 7));

export const daysFrom = (year, count) =>
  range(count).map((d) => new Date(Date.UTC(year, 0, d + 1)).toISOString().slice(0, 10));

/** A smooth temperature with a lapse rate. */
export const warmthAt = ({ lon, lat, elevation }) =>
  20 + 2 * Math.sin(lon) + 2 * Math.cos(1.5 * lat) - 0.0065 * elevation;
