/** Moving points from one coordinate system to another. */
import { InputError } from "../../base/errors.ts";
import { printable } from "../../base/text.ts";
import {
  type Crs,
  crsOfEpsg,
  definitionOf,
  describeCrs,
  geographicOf,
  isBareGeographic,
  sameCrs,
} from "../crs/crs.ts";
import { type Definition, sameDatum } from "../crs/definition.ts";
import { type PointMove, shiftsOf, shiftStep } from "./datum.ts";
import { mapSteps } from "./map.ts";

/**
 * Projects points in place. x is the easting or longitude, whatever order EPSG gives the axes.
 * Both become NaN where a point has no image.
 */
export type Projector = (x: Float64Array, y: Float64Array) => void;

const WGS84 = 4326;

/** Longitudes on no stated datum take that of a geographic partner, and otherwise WGS 84. */
function withDatum(crs: Crs, other: Crs): Crs {
  if (!isBareGeographic(crs)) return crs;
  return other.geographic ? geographicOf(other) : crsOfEpsg(WGS84);
}

function refusal(from: Crs, to: Crs, reason: string): InputError {
  const systems = `from ${describeCrs(from)} to ${describeCrs(to)}`;
  return new InputError(`Cannot project ${systems}: ${printable(reason)}`);
}

function usableDefinition(crs: Crs, refuse: (reason: string) => InputError): Definition {
  const definition = definitionOf(crs);
  const remedy = "convert the data to another system first, as gdalwarp -t_srs does for a raster";
  if (!definition) {
    throw refuse(
      `we cannot tell what ${describeCrs(crs)} is; declare it by an EPSG code or WKT, or ${remedy}`,
    );
  }
  if (definition.projection?.fault) throw refuse(`${definition.projection.fault}; ${remedy}`);
  return definition;
}

/** Prepares to project points. Refuses, with an InputError, a system that it cannot do right. */
export async function projector(from: Crs, to: Crs): Promise<Projector> {
  if (sameCrs(from, to)) return () => {};
  const refuse = (reason: string): InputError => refusal(from, to, reason);
  const source = usableDefinition(withDatum(from, to), refuse);
  const target = usableDefinition(withDatum(to, from), refuse);
  const shift = (crs: Crs, { datum }: Definition, sign: 1 | -1): PointMove[] => {
    const shifts = shiftsOf(datum);
    if (shifts) return shifts.length > 0 ? [shiftStep(datum.ellipsoid, shifts, sign)] : [];
    throw refuse(
      `we know no shift between the datum ${datum.name} and others; give both on one datum ` +
        `(its longitudes and latitudes are ${describeCrs(geographicOf(crs))}), ` +
        "or give WKT with a TOWGS84",
    );
  };
  const between = sameDatum(source.datum, target.datum)
    ? []
    : [...shift(from, source, 1), ...shift(to, target, -1)];
  const steps = [
    (await mapSteps(source)).toRadians,
    ...between,
    (await mapSteps(target)).fromRadians,
  ];
  const point = { x: 0, y: 0 };
  return (x, y) => {
    for (let i = 0; i < x.length; i++) {
      point.x = x[i];
      point.y = y[i];
      for (const step of steps) step(point);
      const hasImage = Number.isFinite(point.x + point.y);
      x[i] = hasImage ? point.x : NaN;
      y[i] = hasImage ? point.y : NaN;
    }
  };
}
