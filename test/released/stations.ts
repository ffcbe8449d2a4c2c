/** Tables that bring out the parts of a report that sound data leave empty. */
import { readStations } from "../../src/mod.ts";

/** Writes rows as a CSV, with an empty cell for a missing number. */
export function writeRows(folder, name, rows) {
  const cell = (value) => Number.isNaN(value) ? "" : value;
  const lines = rows.map((row) => Object.values(row).map(cell).join());
  return folder.write(name, [Object.keys(rows[0]).join(), ...lines]);
}

/** Colorado's temperatures, with a gross fault of each family that screening explains. */
export function writeFaulty(folder) {
  const rows = readStations(folder.at("tmax.csv"));
  const station = (label) => rows.find((row) => row.station === label);
  station("050848").elevation += 900;
  station("050109").lon *= -1;
  station("028468").jul *= 10;
  return writeRows(folder, "faulty.csv", rows);
}

/** A plane with a chequered error, so few that rho ends at a boundary and order 3 cannot be fitted. */
export function writeSparse(folder) {
  const side = 3;
  const rows = Array.from({ length: side * side }, (_, i) => ({
    lon: i % side,
    lat: Math.floor(i / side),
    elevation: 100 * (i * i % 7),
    z: 10 + i + (-1) ** i,
  }));
  return writeRows(folder, "sparse.csv", rows);
}
