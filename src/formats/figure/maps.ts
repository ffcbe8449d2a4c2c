/** A map's axes and shape, and how units are printed. */
import { type Crs, describeCrs, linearUnitOf } from "../../geo/crs/crs.ts";
import type { Axis, Panel, Range } from "./figure.ts";

/** Near a pole, a degree of longitude is drawn no shorter than this share of one of latitude. */
const LEAST_SQUEEZE = 0.2;
/** Axes that are not known to be in the same unit keep their shape only within this. */
const MOST_ELONGATED = 6;
/** A projected map that is wider than this, in metres, is labelled in kilometres. */
const WIDE_METRES = 5000;
const PRINTED_UNITS = new Map([["degC", "°C"], ["degF", "°F"]]);

/** A unit as a journal prints it; empty if there is none. */
export function printedUnit(unit = "none"): string {
  if (unit === "none" || unit === "1") return "";
  return PRINTED_UNITS.get(unit) ?? unit;
}

/** "Value (°C)". */
export function withUnit(label: string, unit?: string): string {
  return printedUnit(unit) ? `${label} (${printedUnit(unit)})` : label;
}

/** What a map says of its system, if its axes do not. */
export function noteOfSystem(crs?: Crs): string {
  return crs && !crs.geographic ? `Coordinates: ${describeCrs(crs)}.` : "";
}

/** Axes on which a kilometre is as long east as north. `names` serve where there is no system. */
export function mapFrame(
  x: Range,
  y: Range,
  crs?: Crs,
  names = ["x", "y"],
): Pick<Panel, "x" | "y" | "aspect"> {
  const aspect = (x[1] - x[0]) / (y[1] - y[0]);
  if (crs?.geographic) {
    const squeeze = Math.max(LEAST_SQUEEZE, Math.cos((y[0] + y[1]) / 2 * Math.PI / 180));
    return {
      x: { label: "Longitude", range: x, kind: "longitude" },
      y: { label: "Latitude", range: y, kind: "latitude" },
      aspect: aspect * squeeze,
    };
  }
  if (!crs) {
    const isAlike = aspect < MOST_ELONGATED && aspect > 1 / MOST_ELONGATED;
    return {
      x: { label: names[0], range: x },
      y: { label: names[1], range: y },
      aspect: isAlike ? aspect : undefined,
    };
  }
  const unit = linearUnitOf(crs);
  const inKilometres = unit?.metres === 1 && x[1] - x[0] > WIDE_METRES;
  const axis = (name: string, range: Range): Axis =>
    inKilometres
      ? { label: `${name} (km)`, range, kind: "thousands" }
      : { label: withUnit(name, unit?.metres === 1 ? "m" : unit?.name), range };
  return { x: axis("Easting", x), y: axis("Northing", y), aspect };
}
