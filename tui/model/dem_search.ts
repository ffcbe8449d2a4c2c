/** Finding, in a worker, the folder's DEM for some stations. */
import { readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { InputError } from "../../src/base/errors.ts";
import { openRaster } from "../../src/formats/raster/mod.ts";
import type { Crs } from "../../src/geo/crs/crs.ts";
import { sampleAt } from "../../src/grid/rasters.ts";
import { ignoreFailure } from "../../src/io/pending_file.ts";
import { crsOfStations } from "../../src/model/place.ts";
import type { Job } from "../../src/model/spec.ts";

/** The likeliest format first. */
const ENDINGS = ["tif", "tiff", "asc", "flt", "bil", "hgt", "rst", "img", "grd", "nc"];
const DEM_WORD = /(^|[^a-z])(dem|dtm|alt|height)([^a-z]|$)|elev|srtm|topo|gmted|altitude|\.hgt/i;
/** About so many stations are looked for on a raster. */
const STATIONS_TRIED = 50;

/** The rasters whose names say that they are DEMs. */
function demsIn(folder: string): string[] {
  const rankOf = (name: string): number =>
    ENDINGS.indexOf(/\.(\w+)$/.exec(name.replace(/\.gz$/, ""))?.[1].toLowerCase() ?? "");
  return (ignoreFailure(() => readdirSync(folder)) ?? [])
    .filter((name) => rankOf(name) >= 0 && DEM_WORD.test(name))
    .sort((a, b) => rankOf(a) - rankOf(b) || a.length - b.length)
    .map((name) => join(folder, name));
}

async function covers(name: string, places: Float64Array[], crs?: Crs): Promise<boolean> {
  const stride = Math.ceil(places[0].length / STATIONS_TRIED);
  const [x, y] = places.map((values) => values.filter((_, i) => i % stride === 0));
  try {
    using closing = new DisposableStack();
    const raster = closing.adopt(await openRaster(name), (each) => each.close());
    return (await sampleAt(raster, x, y, crs)).some(Number.isFinite);
  } catch (error) {
    // It is only a guess, so one that cannot be read is not offered.
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** The first DEM beside a file, or in the working folder, that some of the places lie on. */
export async function demUnder(
  path: string,
  places: Float64Array[],
  crs?: Crs,
): Promise<string | undefined> {
  for (const name of new Set([...demsIn(dirname(path)), ...demsIn(".")])) {
    if (await covers(name, places, crs)) return name;
  }
  return undefined;
}

/** The same, for a job's stations. */
export async function demForJob(
  path: string,
  { spec, stations }: Job,
): Promise<string | undefined> {
  const { x, y } = stations.position ?? {};
  return x && y && await demUnder(path, [x, y], crsOfStations(spec));
}
