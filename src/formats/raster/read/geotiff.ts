/**
 * GeoTIFF. As in GDAL, an .aux.xml overrides the file's own tags, all but its scale and offset, and
 * a world file counts only if neither places it.
 */
import { type Crs, crsOfGeoKeys, crsOfWkt } from "../../../geo/crs/crs.ts";
import { readProjection } from "../crs.ts";
import type { ByteFile } from "../storage/byte_file.ts";
import { refuseTiff, TiffDirectory } from "../tiff/directory.ts";
import { TiffImage } from "../tiff/image.ts";
import { bandIn, parseNoData, parseTiffMetadata, readAuxiliary } from "./gdal_metadata.ts";
import { maskedBy, withMaskFile } from "./mask_file.ts";
import { placementOf, type Stack, type StackBand, type Transform } from "./stack.ts";
import { readWorldFile } from "./world_file.ts";

const RASTER_TYPE_KEY = 1025;
const VERTICAL_SYSTEM_KEY = 4096;
const PIXEL_IS_POINT = 2;
/** The kind of subfile that masks the full image, and not an overview. */
const FULL_MASK = 4;
/** The kinds of extra sample that are alpha. */
const ALPHAS = [1, 2];

/** The value of a GeoTIFF key that is a single code. */
function geoKey(directory: TiffDirectory, key: number): number | undefined {
  const keys = directory.list("GeoKeyDirectory");
  for (let at = 4; at < keys.length; at += 4) if (keys[at] === key) return keys[at + 3];
}

function crsOf(directory: TiffDirectory): Crs | undefined {
  return crsOfGeoKeys({
    directory: [...directory.list("GeoKeyDirectory")],
    doubles: [...directory.list("GeoDoubleParams")],
    ascii: directory.text("GeoAsciiParams"),
  });
}

function transformOf(directory: TiffDirectory): Transform | undefined {
  const matrix = directory.list("ModelTransformation");
  const tie = directory.list("ModelTiepoint");
  const [width, height] = directory.list("ModelPixelScale");
  const shift = geoKey(directory, RASTER_TYPE_KEY) === PIXEL_IS_POINT ? 0.5 : 0;
  if (tie.length >= 6 && width && height) {
    if (height < 0) {
      // GDAL takes these for north up, and the standard for south up.
      const remedy = "give it its corners with gdal_translate -a_ullr";
      refuseTiff(
        directory.file,
        `its cell height is negative, so either end may be north; ${remedy}`,
      );
    }
    const x = tie[3] - tie[0] * width - shift * width;
    const y = tie[4] + tie[1] * height + shift * height;
    return [x, width, 0, y, 0, -height];
  }
  if (matrix.length < 8) return undefined;
  const [dx, xByRow, , x, yByColumn, dy, , y] = matrix;
  return [x - shift * dx, dx, xByRow, y - shift * dy, yByColumn, dy];
}

/** With a vertical system, the scale and offset of heights are part of the placement. */
function heightScaling(directory: TiffDirectory): StackBand {
  const scale = directory.list("ModelPixelScale")[2];
  const tie = directory.list("ModelTiepoint");
  if (!geoKey(directory, VERTICAL_SYSTEM_KEY) || !scale || tie.length < 6) return {};
  return { scale, offset: tie[5] - tie[2] * scale };
}

/** What the file's own tags say of each band. */
function bandsOf({ directory, bands }: TiffImage): StackBand[] {
  const { path } = directory.file;
  const metadata = parseTiffMetadata(directory.text("GdalMetadata"));
  const noDataText = directory.text("GdalNoData").trim();
  const noData = noDataText ? parseNoData(noDataText, path) : undefined;
  const extras = directory.list("ExtraSamples");
  return Array.from({ length: bands }, (_, band) => ({
    noData,
    isAlpha: ALPHAS.includes(extras[band - bands + extras.length]),
    ...bands === 1 && heightScaling(directory),
    ...bandIn(metadata, band, path),
  }));
}

function withMask(stack: Stack, image: TiffImage, closing: DisposableStack): Stack {
  const { directory } = image;
  const inner = directory.following().find((each) => each.number("NewSubfileType") === FULL_MASK);
  if (inner) return maskedBy(stack, closing.use(new TiffImage(inner)));
  const masked = withMaskFile(stack, directory.file.plainPath, closing);
  const { bands } = stack;
  const last = bands.length - 1;
  // GDAL calls the last of any four bands of bytes alpha, so a no-data value overrules it.
  const hasAlpha = last > 0 && bands[last].isAlpha && (last === 1 || bands[0].noData === undefined);
  if (masked.readMask || !hasAlpha) return masked;
  return {
    ...stack,
    readMask: (band, window) =>
      band === last
        ? new Float64Array(window.columns * window.rows).fill(1)
        : image.read(last, window),
  };
}

/** The bands of a TIFF's first image. */
export function openGeoTiff(file: ByteFile, closing: DisposableStack): Stack {
  const directory = new TiffDirectory(file);
  const image = closing.use(new TiffImage(directory));
  // Twice, for overviews in subdirectories and for what an edit in place has left behind.
  file.expectAtMost(() => 2 * directory.extent());
  const auxiliary = readAuxiliary(file.plainPath);
  const bands = bandsOf(image).map((band, i) => ({
    ...band,
    ...auxiliary && bandIn(auxiliary, i, auxiliary.file),
    ...band.scale !== undefined && { scale: band.scale, offset: band.offset },
  }));
  if (bands[0].noData !== undefined) image.absent = NaN;

  const stated = auxiliary?.transform ?? transformOf(directory);
  const world = stated ? undefined : readWorldFile(file.plainPath);
  const transform = stated ?? world?.transform ?? refuseTiff(
    file,
    directory.list("ModelTiepoint").length > 6
      ? "it is placed by control points; warp it to north up with gdalwarp"
      : "it does not say where it lies; georeference it, as with gdal_translate -a_ullr",
  );
  const placement = placementOf(transform, image.columns, image.rows, file.path);
  const own = (auxiliary?.wkt ? crsOfWkt(auxiliary.wkt) : undefined) ?? crsOf(directory);
  const { crs, files } = world && !own ? readProjection(file.plainPath) : { crs: own, files: [] };
  const stack: Stack = {
    ...placement,
    geometry: { ...placement.geometry, crs },
    files: [file.path, ...[auxiliary, world].flatMap((each) => each?.file ?? []), ...files],
    bands,
    isWhole: image.isWhole,
    read: (band, window) => image.read(band, window),
  };
  return withMask(stack, image, closing);
}
