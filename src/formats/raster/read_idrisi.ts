/** Idrisi images, text or binary. */
import { splitLines } from "../../base/text.ts";
import { checkGeometry } from "../../geo/geometry.ts";
import type { RasterReader } from "../../geo/raster.ts";
import { readText } from "../../io/decode.ts";
import { findInput, resolveInput } from "../../io/paths.ts";
import { binaryCells, type BinaryLayout, readerOver } from "./cells.ts";
import { Header } from "./header.ts";
import { idrisiPairs } from "./idrisi_names.ts";
import { checkRoomFor, TextCells } from "./text_cells.ts";

const TYPES: Record<string, BinaryLayout["type"]> = {
  byte: "uint8",
  integer: "int16",
  real: "float32",
};

export function openIdrisi(name: string, folder?: string): RasterReader {
  const pairs = idrisiPairs(name);
  const pair = pairs.find(({ image }) => findInput(image, folder)) ?? pairs[0];
  const files = [pair.image, pair.documentation].map((file) => resolveInput(file, folder));
  const [path, documentation] = files;
  const header = new Header(documentation);
  splitLines(readText(documentation)).forEach((line, i) => {
    const [, key, value] = /^\s*([^:]*?)\s*:\s*(.*?)\s*$/.exec(line) ?? [];
    if (key && !/^(comment|lineage)/i.test(key)) {
      header.add(key.toLowerCase().replace(/\s+/g, " "), value, i + 1);
    }
  });
  const [columns, rows, west, east, south, north] = [
    "columns",
    "rows",
    "min. x",
    "max. x",
    "min. y",
    "max. y",
  ].map((key) => header.number(key));
  const crs = /^lat\/?long/.test(header.text("ref. system")) ? { geographic: true } : undefined;
  const geometry = checkGeometry(
    {
      columns,
      rows,
      west,
      south,
      cellWidth: (east - west) / columns,
      cellHeight: (north - south) / rows,
      crs,
    },
    documentation,
  );
  const noData = header.noData("flag value");
  const kind = header.text("file type");
  if (kind === "ascii") {
    checkRoomFor(columns * rows, path);
    return readerOver(new TextCells(path, "", header.comma), files, geometry, noData);
  }
  if (kind !== "binary") header.refuse("file type", "convert the image to ascii or binary");
  const type = Object.hasOwn(TYPES, header.text("data type"))
    ? TYPES[header.text("data type")]
    : header.refuse("data type", "give byte, integer or real");
  return readerOver(binaryCells(path, geometry, { type }), files, geometry, noData);
}
