/** A made-up daily series on Colorado's stations, as a long table and as GHCN-Daily's files. */
import { range, seeded } from "../support/dense.ts";

const MS_A_DAY = 86_400_000;

/** Rows of station, lon, lat, elevation, date and tmax, from 1 January 2020. */
export function dailyRows(folder, { stations, days }) {
  const { normal } = seeded(7);
  const places = folder.lines("tmax.csv").slice(1).map((line) => line.split(",").slice(0, 4));
  const stride = Math.floor(places.length / stations);
  return range(stations).flatMap((i) => {
    const [station, lon, lat, elevation] = places[i * stride];
    return range(days).map((day) => {
      const date = new Date(Date.UTC(2020, 0, 1) + day * MS_A_DAY).toISOString().slice(0, 10);
      const weather = 2 * Math.sin(0.5 * lon + day) + Math.cos(0.7 * lat - day);
      const tmax = Number((20 - 0.006 * elevation + weather + 0.4 * normal()).toFixed(1));
      return { station, lon, lat, elevation, date, tmax };
    });
  });
}

/** A .dly for each station, and ghcnd-stations.txt. The rows must be of one month. */
export function writeGhcn(folder, rows) {
  const list = [];
  for (const [station, own] of Map.groupBy(rows, ({ station }) => station)) {
    const id = `USC00${station}`;
    const [{ lon, lat, elevation }] = own;
    const cells = range(31).map((day) => own[day] ? Math.round(10 * own[day].tmax) : -9999);
    folder.write(`${id}.dly`, [
      `${id}202001TMAX${cells.map((cell) => `${String(cell).padStart(5)}  7`).join("")}`,
    ]);
    const fixed = (value, width, digits) => Number(value).toFixed(digits).padStart(width);
    const place = `${fixed(lat, 8, 4)} ${fixed(lon, 9, 4)} ${fixed(elevation, 6, 1)}`;
    list.push(`${id} ${place} CO ${`PLACE ${station}`.padEnd(44)}`);
  }
  folder.write("ghcnd-stations.txt", list);
}
