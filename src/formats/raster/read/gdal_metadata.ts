/** What GDAL records about a raster as XML: in a TIFF's own tag, or in an .aux.xml beside it. */
import { existsSync } from "node:fs";
import { InputError } from "../../../base/errors.ts";
import { parseNumber } from "../../../base/numbers.ts";
import { quote } from "../../../base/text.ts";
import { readText } from "../../../io/decode.ts";
import { cfDates } from "../../netcdf/read/time.ts";
import { dateIn } from "./band_choice.ts";
import type { StackBand, Transform } from "./stack.ts";

/** Items by their names in lower case: the raster's, and each band's by its number from 0. */
export interface Metadata {
  items: Map<string, string>;
  bands: Map<number, Map<string, string>>;
}

/** What an .aux.xml says. */
export interface Auxiliary extends Metadata {
  file: string;
  transform?: Transform;
  wkt?: string;
}

const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };
const LAST_CODE_POINT = 0x10ffff;
/** A band's elements in an .aux.xml, which have the same names as its items in a TIFF. */
const BAND_ELEMENTS = ["Description", "NoDataValue", "Scale", "Offset", "ColorInterp"];
const DATE_ITEMS = ["date", "date_time", "datetime", "time", "stdtime"];

function unescaped(text: string): string {
  return text.replace(/&(#x[\da-f]+|#\d+|\w+);/gi, (whole, name: string) => {
    if (!name.startsWith("#")) return Object.hasOwn(ENTITIES, name) ? ENTITIES[name] : whole;
    const code = Number(`0${name.slice(1)}`);
    return code <= LAST_CODE_POINT ? String.fromCodePoint(code) : whole;
  });
}

/** Each element of this name. GDAL nests none in another of the same name. */
function elements(xml: string, name: string): { attributes: string; body: string }[] {
  const pattern = new RegExp(`<${name}(\\s[^>]*?)?(?:/>|>([^]*?)</${name}\\s*>)`, "gi");
  return [...xml.matchAll(pattern)].map(([, attributes = "", body = ""]) => ({ attributes, body }));
}

function attribute(attributes: string, name: string): string | undefined {
  return new RegExp(`\\s${name}\\s*=\\s*(["'])(.*?)\\1`, "i").exec(attributes)?.[2];
}

function textOf(xml: string, name: string): string | undefined {
  return unescaped(elements(xml, name)[0]?.body ?? "").trim() || undefined;
}

/** The text of a TIFF's GDAL_METADATA tag. */
export function parseTiffMetadata(xml: string): Metadata {
  const metadata: Metadata = { items: new Map(), bands: new Map() };
  for (const { attributes, body } of elements(xml, "Item")) {
    const sample = attribute(attributes, "sample");
    const name = (attribute(attributes, "role") ?? attribute(attributes, "name") ?? "")
      .toLowerCase();
    // Only an item with that role scales the values; a user's own "scale" is a remark.
    if (/^(scale|offset)$/.test(name) && !attribute(attributes, "role")) continue;
    const band = Number(sample);
    if (sample && !metadata.bands.has(band)) metadata.bands.set(band, new Map());
    // GDAL escapes these twice.
    (metadata.bands.get(band) ?? metadata.items).set(name, unescaped(unescaped(body)).trim());
  }
  return metadata;
}

function itemsIn(xml: string): Map<string, string> {
  const items = elements(xml, "MDI").map(({ attributes, body }): [string, string] => [
    attribute(attributes, "key")?.toLowerCase() ?? "",
    unescaped(body).trim(),
  ]);
  return new Map(items.filter(([key]) => !/^(scale|offset|nodatavalue)$/.test(key)));
}

/** The .aux.xml beside a raster, if there is one. */
export function readAuxiliary(path: string): Auxiliary | undefined {
  const file = `${path}.aux.xml`;
  if (!existsSync(file)) return undefined;
  const refuse = (found: string): never => {
    throw new InputError(`Cannot read it: ${found}; correct it or remove it`, { file });
  };
  const text = readText(file).replace(/<!--[^]*?-->/g, "");
  const xml = elements(text, "PAMDataset")[0]?.body ?? refuse("it has no whole PAMDataset");
  const bands: Metadata["bands"] = new Map();
  for (const { attributes, body } of elements(xml, "PAMRasterBand")) {
    const items = itemsIn(body);
    for (const name of BAND_ELEMENTS) {
      const value = textOf(body, name);
      if (value) items.set(name.toLowerCase(), value);
    }
    bands.set(Number(attribute(attributes, "band")) - 1, items);
  }
  const numbers = textOf(xml, "GeoTransform")?.split(",").map(parseNumber);
  if (numbers && (numbers.length !== 6 || numbers.includes(undefined))) {
    refuse("its GeoTransform is not six numbers");
  }
  return {
    file,
    items: itemsIn(xml.split(/<PAMRasterBand/i)[0]),
    bands,
    transform: numbers as Transform | undefined,
    // ArcGIS puts the system in a WKT element of its own.
    wkt: textOf(xml, "SRS") ?? textOf(xml, "WKT"),
  };
}

/** A no-data value as GDAL writes it. Infinite cells have no data whatever this says. */
export function parseNoData(text: string, file: string): number {
  if (/^[-+]?(nan|inf|1\.#)/i.test(text.trim())) return NaN;
  const value = Number(text.replace(",", "."));
  if (!Number.isNaN(value)) return value;
  throw new InputError(`Cannot use ${quote(text)} as its no-data value; set it with gdal_edit`, {
    file,
  });
}

/** A band that was copied from NetCDF keeps its time, and the raster keeps the units of that. */
function netcdfDate(band: Map<string, string>, raster: Map<string, string>): string | undefined {
  for (const [key, value] of band) {
    const dimension = /^netcdf_dim_(.+)/.exec(key)?.[1];
    const units = dimension && raster.get(`${dimension}#units`);
    const dates = units && cfDates([Number(value)], units, raster.get(`${dimension}#calendar`));
    if (dates) return dates[0];
  }
}

/** Only what the metadata say of this band, so that it can be laid over what else is known. */
export function bandIn(metadata: Metadata, index: number, file: string): StackBand {
  const items = metadata.bands.get(index);
  if (!items) return {};
  // A scale and an offset are a pair: giving either replaces both.
  const band: StackBand = items.has("scale") || items.has("offset") ? { scale: 1, offset: 0 } : {};
  for (const key of ["scale", "offset"] as const) {
    const text = items.get(key);
    if (text === undefined) continue;
    band[key] = parseNumber(text);
    if (band[key] !== undefined) continue;
    throw new InputError(`Cannot use ${quote(text)} as a band's ${key}; set it with gdal_edit`, {
      file,
    });
  }
  if (items.has("description")) band.name = items.get("description");
  if (items.has("nodatavalue")) band.noData = parseNoData(items.get("nodatavalue")!, file);
  if (items.has("colorinterp")) band.isAlpha = /^alpha$/i.test(items.get("colorinterp")!);
  const stated = DATE_ITEMS.map((key) => dateIn(items.get(key) ?? "")).find(Boolean);
  const date = stated ?? netcdfDate(items, metadata.items) ?? dateIn(band.name ?? "");
  return date ? { ...band, date } : band;
}
