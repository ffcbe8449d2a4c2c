/** Mask bands, which GDAL keeps inside a TIFF or in a .msk beside any raster. */
import { existsSync } from "node:fs";
import { InputError } from "../../../base/errors.ts";
import { ByteFile } from "../storage/byte_file.ts";
import { TiffDirectory } from "../tiff/directory.ts";
import { TiffImage } from "../tiff/image.ts";
import type { Stack } from "./stack.ts";

/** The stack with this image as its mask: one band for all, or one for each. */
export function maskedBy(stack: Stack, mask: TiffImage): Stack {
  const { columns, rows } = stack.geometry;
  const hasBands = mask.bands === 1 || mask.bands === stack.bands.length;
  if (mask.columns !== columns || mask.rows !== rows || !hasBands) {
    throw new InputError(
      `Cannot use the mask: it has ${mask.bands} by ${mask.columns} by ${mask.rows} cells, and ` +
        `its raster ${stack.bands.length} by ${columns} by ${rows}; remove it, or make it again`,
      { file: mask.directory.file.path },
    );
  }
  return { ...stack, readMask: (band, window) => mask.read(mask.bands > 1 ? band : 0, window) };
}

/** The stack, masked by the .msk beside `path` if there is one. */
export function withMaskFile(stack: Stack, path: string, closing: DisposableStack): Stack {
  const file = [`${path}.msk`, `${path}.MSK`].find((name) => existsSync(name));
  if (!file) return stack;
  const mask = closing.use(new TiffImage(new TiffDirectory(closing.use(new ByteFile(file)))));
  return { ...maskedBy(stack, mask), files: [...stack.files, file] };
}
