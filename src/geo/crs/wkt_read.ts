/**
 * The meaning of WKT 1, Esri's WKT and WKT 2. proj4 has a reader too, but it passes over what it
 * does not know, and so can be thousands of kilometres out without a word.
 */
import {
  type CrsUnit,
  type Datum,
  type Definition,
  DEGREE,
  inDegrees,
  METRE,
} from "./definition.ts";
import {
  faultyProjection,
  isLength,
  methodNamed,
  parameterNamed,
  type Parameters,
  type Projection,
  projectionOf,
} from "./methods.ts";
import { keyOf } from "./table.ts";
import { parseWktSyntax, type WktNode } from "./wkt_syntax.ts";

const GEOGRAPHIC = /^(BASE)?(GEOGCS|GEO[GD]CRS|GEOGRAPHICCRS|GEODETICCRS)$/;
const PROJECTED = /^(PROJCS|PROJCRS|PROJECTEDCRS)$/;
const WRAPPER = /^(COMPD_CS|COMPOUNDCRS|BOUNDCRS|SOURCECRS)$/;
const UNIT = /^(ANGLE|LENGTH|SCALE)?UNIT$/;
const ARC_SECOND = DEGREE.size / 3600;
const PARIS_IN_GRADS = 2.5969213;

/** What a text says. `whole` is false if the horizontal system is only a part of it. */
export interface WktReading {
  definition: Definition;
  code?: number;
  whole: boolean;
}

function unitIn(node: WktNode | undefined): CrsUnit | undefined {
  const unit = node?.first(UNIT) ?? node?.first(/^AXIS$/)?.first(UNIT);
  return unit && { name: unit.name, size: unit.number(1) };
}

/** The shift of a BOUNDCRS, if it is of a kind that TOWGS84 could give. */
function boundShift(root: WktNode): number[] | undefined {
  const step = root.first(/^ABRIDGEDTRANSFORMATION$/);
  const method = step?.first(/^METHOD$/)?.name ?? "";
  const target = root.first(/^TARGETCRS$/)?.children[0]?.name ?? "";
  if (!step || !/^wgs(19)?84$/.test(keyOf(target))) return undefined;
  if (!/^(geocentric translation|position vector|coordinate frame)/i.test(method)) return undefined;
  const value = (name: string, usual: number): number => {
    const node = step.all(/^PARAMETER$/).find((each) => keyOf(each.name) === name);
    return node ? node.number(1) * (unitIn(node)?.size ?? usual) / usual : 0;
  };
  const turn = /^coordinate/i.test(method) ? -1 : 1;
  const ratio = value("scaledifference", 1) || 1;
  return [
    ...[..."xyz"].map((axis) => value(`${axis}axistranslation`, 1)),
    ...[..."xyz"].map((axis) => turn * value(`${axis}axisrotation`, ARC_SECOND)),
    Number(((ratio - 1) * 1e6).toFixed(8)),
  ];
}

function datumIn(geographic: WktNode, root: WktNode): Datum | undefined {
  const node = geographic.first(/^(DATUM|GEODETICDATUM|TRF|ENSEMBLE)$/);
  const shape = node?.first(/^(SPHEROID|ELLIPSOID)$/);
  if (!node || !shape) return undefined;
  const axis = shape.number(1) * (unitIn(shape)?.size ?? 1);
  const inverseFlattening = shape.number(2);
  if (!(axis > 0 && (inverseFlattening === 0 || inverseFlattening > 1))) return undefined;
  const shift = node.first(/^TOWGS84$/)?.values.map(Number) ?? boundShift(root);
  if (shift && !shift.every(Number.isFinite)) return undefined;
  return {
    name: node.name,
    code: node.code,
    ellipsoid: { name: shape.name, axis, inverseFlattening },
    toWgs84: shift && Array.from({ length: 7 }, (_, i) => shift[i] ?? 0),
  };
}

function meridianIn(geographic: WktNode): number {
  const node = geographic.first(/^PRIMEM(ERIDIAN)?$/);
  if (!node) return 0;
  const angle = node.number(1);
  // GDAL and Esri give it in degrees whatever the unit, against the standard.
  const isInDegrees = geographic.keyword === "GEOGCS" && angle !== PARIS_IN_GRADS;
  return isInDegrees ? angle : inDegrees(angle, unitIn(node) ?? unitIn(geographic) ?? DEGREE);
}

/** The directions of the axes in alphabetical order, since rasters ignore the stated one. */
function directionsIn(system: WktNode): string {
  return system.all(/^AXIS$/).slice(0, 2).map(({ values }) => values[1]?.toLowerCase()).sort()
    .join(" and ");
}

/** The method's key, where its name alone would mislead. */
function methodIn(system: WktNode, name: string, datum: Datum): string | undefined {
  const isSphere = datum.ellipsoid.inverseFlattening === 0;
  const method = methodNamed(isSphere ? name.replace(" (Spherical)", "") : name);
  // WKT 1 has no name for the web's Mercator, so GDAL adds a PROJ string with a sphere.
  const extension = system.first(/^EXTENSION$/)?.values[1] ?? "";
  const isWeb = /\+a=6378137 \+b=6378137 /.test(extension) ||
    /pseudomercator/.test(keyOf(system.name));
  if (method === "merc" && isWeb) return "webmerc";
  return /\+proj=/.test(extension) ? undefined : method;
}

function projectionIn(
  system: WktNode,
  angles: CrsUnit,
  lengths: CrsUnit,
  datum: Datum,
): Projection {
  const conversion = system.first(/^CONVERSION$/) ?? system;
  const name = conversion.first(/^(PROJECTION|METHOD)$/)?.name ?? "";
  const method = methodIn(system, name, datum);
  const refuse = (what: string): Projection => faultyProjection(name, `we cannot do ${what}`);
  if (!method) return refuse(`the projection ${name}`);
  const given: Parameters = /^behrmann/i.test(name) ? { lat_1: 30 } : {};
  const others = new Map<string, number>();
  for (const node of conversion.all(/^PARAMETER$/)) {
    const parameter = parameterNamed(node.name);
    const value = node.number(1);
    if (!parameter) others.set(keyOf(node.name), value);
    else if (parameter === "k_0") given.k_0 = value * (unitIn(node)?.size ?? 1);
    else if (isLength(parameter)) given[parameter] = value * (unitIn(node) ?? lengths).size;
    else given[parameter] = inDegrees(value, unitIn(node) ?? angles);
  }
  if (others.get("auxiliaryspheretype") === 0) others.delete("auxiliaryspheretype");
  const directions = directionsIn(system);
  if (method === "krovak" && directions !== "east and north") {
    // Esri turns Krovak's south and west into east and north by a mirror and a right angle.
    const isTurned = others.get("xscale") === -1 && others.get("yscale") === 1 &&
      given.gamma === 90;
    if (!isTurned) return refuse(`${name} with axes that point south and west`);
    others.delete("xscale");
    others.delete("yscale");
    delete given.gamma;
  }
  if (others.size > 0) return refuse(`${name} with the parameter ${[...others.keys()][0]}`);
  // At a pole, both axes point north or both south.
  const usual = method === "tmerc_south"
    ? /^(south and west)?$/
    : /^(east and north|(\w+) and \2)?$/;
  if (!usual.test(directions)) return refuse(`${name} with axes that point ${directions}`);
  return projectionOf(method, given);
}

function horizontalPart(node: WktNode | undefined): WktNode | undefined {
  return node && WRAPPER.test(node.keyword) ? horizontalPart(node.children[0]) : node;
}

/** Reads a geographic or projected system. Gives nothing for other kinds, or for broken text. */
export function readWkt(text: string): WktReading | undefined {
  const root = parseWktSyntax(text);
  const system = horizontalPart(root);
  if (!root || !system) return undefined;
  const isProjected = PROJECTED.test(system.keyword);
  const geographic = isProjected ? system.first(GEOGRAPHIC) : system;
  if (!geographic || !GEOGRAPHIC.test(geographic.keyword)) return undefined;
  // A rotated pole is written as a geographic system that is derived from another.
  if (system.first(/^DERIVINGCONVERSION$/)) return undefined;
  if (!isProjected && /cartesian/i.test(system.first(/^CS$/)?.name ?? "")) return undefined;
  const datum = datumIn(geographic, root);
  const meridian = meridianIn(geographic);
  const angles = unitIn(geographic) ?? DEGREE;
  const unit = isProjected ? unitIn(system) ?? METRE : angles;
  if (!datum || !(unit.size > 0) || Number.isNaN(meridian)) return undefined;
  const projection = isProjected ? projectionIn(system, angles, unit, datum) : undefined;
  return {
    definition: { name: system.name, datum, meridian, unit, projection },
    code: system.code,
    whole: system === root,
  };
}
