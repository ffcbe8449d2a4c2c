/** The files beside a raster that give its coordinate system, and those that a new raster outdates. */
import { printable } from "../../../base/text.ts";
import { type Crs, definitionOf, describeCrs, linearUnitOf, wktOf } from "../../../geo/crs/crs.ts";
import { DEGREE, sameUnit } from "../../../geo/crs/definition.ts";
import { isSatelliteOrSphere } from "../../../geo/projection/datum.ts";
import type { Outputs } from "../../../io/output.ts";
import { ignoreFailure, statIfAny } from "../../../io/pending_file.ts";
import { withEnding } from "../crs.ts";
import type { RasterSpec } from "../raster.ts";

/** A small file that goes with a raster. */
export interface Sidecar {
  path: string;
  text: string;
}

const WGS84 = 4326;
/** GDAL lets these override a raster's own system and statistics, zoomed-out cells, and gaps. */
const GDAL_SIDECARS = [".aux.xml", ".ovr", ".msk"];
/** Idrisi has one foot, for both the international and the survey foot. */
const IDRISI_UNITS: [string, number][] = [["m", 1], ["ft", 0.3048], ["km", 1e3], ["mi", 1609.344]];
const IDRISI_UNIT_SLACK = 1e-5;

/** Text for an XML element. */
export function xmlText(text: string): string {
  return printable(text).replace(/[&<>"]/g, (c) => `&#${c.charCodeAt(0)};`);
}

function usesPrj(path: string, { format }: RasterSpec): boolean {
  return format === "arc" && /\.(asc|flt|grd|txt|bil)$/i.test(path);
}

/** Idrisi's own name for a system, if it has one that is exact. */
function idrisiName({ epsg }: Crs): string | undefined {
  const [, half, zone] = /^32([67])(0[1-9]|[1-5]\d|60)$/.exec(String(epsg)) ?? [];
  if (zone) return `utm-${Number(zone)}${half === "6" ? "n" : "s"}`;
  return epsg === WGS84 ? "latlong" : undefined;
}

/** What an Idrisi header says. "latlong" means WGS 84, so an older datum must not claim it. */
export function idrisiReference(crs: Crs = {}): { system: string; units: string } {
  if (crs.geographic) {
    const definition = definitionOf(crs);
    if (!definition || crs.epsg === WGS84) return { system: "latlong", units: "deg" };
    const { datum, meridian, unit } = definition;
    const units = sameUnit(unit, DEGREE) ? "deg" : printable(unit.name);
    const isModern = isSatelliteOrSphere(datum);
    return { system: isModern && meridian === 0 && units === "deg" ? "latlong" : "plane", units };
  }
  const { name, metres } = linearUnitOf(crs) ?? { name: "m", metres: 1 };
  const known = IDRISI_UNITS.find(([, size]) => Math.abs(metres / size - 1) < IDRISI_UNIT_SLACK);
  return { system: idrisiName(crs) ?? "plane", units: known?.[0] ?? printable(name) };
}

/** The file to write for the system of a raster whose cells are at `path`, if one is needed. */
export function systemFile(path: string, spec: RasterSpec): Sidecar | undefined {
  const { crs = {} } = spec.geometry;
  const wkt = wktOf(crs);
  if (!wkt) return undefined;
  if (usesPrj(path, spec)) {
    const prj = withEnding(path, "prj");
    // It may be an input's too, as dem.flt's is dem.asc's, and then it cannot be replaced.
    const isThere = statIfAny(prj)?.isFile &&
      ignoreFailure(() => Deno.readTextFileSync(prj).trim()) === wkt;
    return isThere ? undefined : { path: prj, text: wkt };
  }
  const needsAuxiliary = spec.format === "idrisi"
    ? !idrisiName(crs)
    : spec.format === "xyz" && /\.xyz$/i.test(path);
  const text = `<PAMDataset>\n  <SRS>${
    xmlText(wkt.replace(/\s*\n\s*/g, ""))
  }</SRS>\n</PAMDataset>\n`;
  return needsAuxiliary ? { path: `${path}.aux.xml`, text } : undefined;
}

/** Has the commit remove what GDAL noted about the raster that was at `path` before. */
export function retireSidecars(outputs: Outputs, path: string): void {
  for (const ending of GDAL_SIDECARS) outputs.removeOnCommit(path + ending);
}

/** Has the commit remove a .prj that no longer applies. Returns warnings about the system. */
export function settleSystem(outputs: Outputs, path: string, spec: RasterSpec): string[] {
  const { crs = {} } = spec.geometry;
  const wkt = wktOf(crs);
  // GDAL reads only WKT 1 from a .prj.
  const isLost = wkt
    ? usesPrj(path, spec) && /^\w+CRS\b/i.test(wkt)
    : Boolean(crs.epsg || crs.geoKeys);
  const warnings = isLost
    ? [`this format cannot record ${describeCrs(crs)}. Write a GeoTIFF to keep it.`]
    : [];
  const prj = withEnding(path, "prj");
  if (wkt || !usesPrj(path, spec) || !statIfAny(prj)) return warnings;
  // Where no raster is being replaced, the .prj is some other file's.
  if (statIfAny(path) && outputs.removeOnCommit(prj)) return warnings;
  return [
    ...warnings,
    `other programs will take its system from ${printable(prj)}, which is not ours.`,
  ];
}
