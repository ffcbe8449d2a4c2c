/** GeoTIFF, through the geotiff package, a band of rows at a time. */
import { fromFile, type GeoTIFFImage } from "npm:geotiff@3.0.5";
import { InputError } from "../../base/errors.ts";
import { checkGeometry } from "../../geo/geometry.ts";
import type { Crs, RasterReader } from "../../geo/raster.ts";
import { markNoData } from "./cells.ts";
import { crsOfEpsg } from "./crs.ts";
import { hasSoundDirectory } from "./tiff_directory.ts";

const USER_DEFINED = 32767;
const PIXEL_IS_POINT = 2;
const GEOGRAPHIC = 2;
/** A strip or a row of tiles is decoded whole. */
const MOST_CELLS_AT_ONCE = 4e8;

async function tag<T>(image: GeoTIFFImage, name: string): Promise<T | undefined> {
  const directory = image.getFileDirectory();
  return directory.hasTag(name as never)
    ? await directory.loadValue(name as never) as T
    : undefined;
}

async function crsOf(image: GeoTIFFImage): Promise<Crs | undefined> {
  const keys = image.getGeoKeys();
  const directory = await tag<ArrayLike<number>>(image, "GeoKeyDirectory");
  if (!keys?.GTModelTypeGeoKey || !directory) return undefined;
  const geographic = keys.GTModelTypeGeoKey === GEOGRAPHIC;
  const code = geographic ? keys.GeographicTypeGeoKey : keys.ProjectedCSTypeGeoKey;
  const doubles = Array.from(await tag<ArrayLike<number>>(image, "GeoDoubleParams") ?? []);
  const geoKeys = {
    directory: Array.from(directory),
    doubles,
    ascii: await tag<string>(image, "GeoAsciiParams") ?? "",
  };
  return {
    ...code && code !== USER_DEFINED ? crsOfEpsg(code, geographic) : { geographic },
    geoKeys,
  };
}

/** The outer corner of the first cell, and the step to the next column and row. */
async function placementOf(image: GeoTIFFImage, refuse: (why: string) => never): Promise<number[]> {
  const [matrix, tie, scale] = await Promise.all(
    ["ModelTransformation", "ModelTiepoint", "ModelPixelScale"].map((name) =>
      tag<number[]>(image, name)
    ),
  );
  if (matrix && (matrix[1] || matrix[4])) {
    refuse("it is rotated; warp it to north up with gdalwarp");
  }
  if (!matrix && !(tie && scale)) {
    refuse("it does not say where it lies; georeference it, as with gdal_translate -a_ullr");
  }
  const [x, y, dx, dy] = matrix
    ? [matrix[3], matrix[7], matrix[0], matrix[5]]
    : [tie![3] - tie![0] * scale![0], tie![4] + tie![1] * scale![1], scale![0], -scale![1]];
  const shift = image.getGeoKeys()?.GTRasterTypeGeoKey === PIXEL_IS_POINT ? 0.5 : 0;
  return [x - shift * dx, y - shift * dy, dx, dy];
}

/** `band` counts from 1, and must be given if there are several. */
export async function openGeoTiff(path: string, band?: number): Promise<RasterReader> {
  const refuse = (why: string): never => {
    throw new InputError(`Cannot read it as a GeoTIFF: ${why}`, { file: path });
  };
  const guarded = async <T>(step: () => Promise<T>): Promise<T> => {
    try {
      return await step();
    } catch (error) {
      if (error instanceof InputError) throw error;
      return refuse(
        `it is damaged, or of a kind that is not supported (${(error as Error)?.message ?? error})`,
      );
    }
  };
  if (!hasSoundDirectory(path)) refuse("it is cut short, damaged, or not a TIFF");
  const tiff = await guarded(() => fromFile(path));
  const close = (): void => void tiff.close();
  const open = async (): Promise<RasterReader> => {
    const image = await tiff.getImage();
    const columns = image.getWidth();
    const rows = image.getHeight();
    const bands = image.getSamplesPerPixel();
    const sample = (band ?? 1) - 1;
    if (band === undefined ? bands > 1 : !(band >= 1 && band <= bands)) {
      refuse(`it has ${bands} bands; choose one, as in ${path}#1`);
    }
    const [west, top, cellWidth, dy] = await placementOf(image, refuse);
    if (dy > 0) refuse("its rows run from south to north; turn it with gdalwarp");
    const geometry = checkGeometry(
      {
        columns,
        rows,
        west,
        south: top + rows * dy,
        cellWidth,
        cellHeight: -dy,
        crs: await crsOf(image),
      },
      path,
    );
    const blockRows = Math.min(rows, image.getTileHeight());
    if (blockRows * columns > MOST_CELLS_AT_ONCE) {
      refuse("its blocks are too large to hold; copy it with gdal_translate -co TILED=YES");
    }
    const kind = image.isTiled ? "Tile" : "Strip";
    const { size } = Deno.statSync(path);
    const [offsets, counts] = await Promise.all(
      ["Offsets", "ByteCounts"].map((name) => tag<ArrayLike<number>>(image, kind + name)),
    );
    const blocks = Math.ceil(rows / blockRows) * Math.ceil(columns / image.getTileWidth());
    if (!offsets?.length || offsets.length % blocks) {
      refuse("its size does not match its blocks, so it is damaged");
    }
    if (Array.from(offsets ?? []).some((offset, i) => Number(offset) + Number(counts![i]) > size)) {
      refuse("it is cut short");
    }
    const { SCALE = 1, OFFSET = 0 } = await image.getGDALMetadata(sample) ?? {};
    const noData = image.getGDALNoData() ?? undefined;
    const scale = Number(SCALE);
    const offset = Number(OFFSET);

    // Whole blocks are kept, so that none is decoded once for each band of rows that it holds.
    let held: ArrayLike<number> & { subarray(from: number, to: number): ArrayLike<number> };
    let from = 0;
    let to = 0;
    const readRows = async (first: number, count: number): Promise<Float64Array> => {
      const values = new Float64Array(count * columns);
      const end = first + count;
      for (let row = first; row < end; row = to) {
        if (row >= to) {
          from = row;
          to = Math.min(rows, Math.ceil(end / blockRows) * blockRows);
          [held] = await image.readRasters({ window: [0, from, columns, to], samples: [sample] });
        }
        values.set(
          held.subarray((row - from) * columns, (Math.min(end, to) - from) * columns),
          (row - first) * columns,
        );
      }
      markNoData(values, noData);
      return scale === 1 && offset === 0 ? values : values.map((value) => value * scale + offset);
    };
    return {
      path,
      files: [path],
      geometry,
      close,
      readRows: (first, count) => guarded(() => readRows(first, count)),
    };
  };
  return guarded(open).catch((error) => {
    close();
    throw error;
  });
}
