/** The guide's grids, a layer a file: X,Y,Z, generic, Arc/Info and Idrisi, as text or binary. */
import { rangeOf } from "../../../base/arrays.ts";
import { InputError } from "../../../base/errors.ts";
import { printable } from "../../../base/text.ts";
import { centreX, centreY, eastOf, northOf } from "../../../geo/geometry.ts";
import type { Geometry } from "../../../geo/raster.ts";
import type { OutputFile, Outputs } from "../../../io/output.ts";
import { describeWidening, type Format, parseFormat, RowFormatter } from "../../fortran/mod.ts";
import { withEnding } from "../crs.ts";
import { idrisiPairs } from "../idrisi_names.ts";
import type { RasterSpec, RasterWriter } from "../raster.ts";
import { idrisiReference, settleSystem, systemFile } from "./system.ts";

/** The file of cells, and the header if that is a file of its own. */
function mainFiles(path: string, { format, text }: RasterSpec): string[] {
  if (format === "idrisi") return Object.values(idrisiPairs(path)[0]);
  return format === "arc" && !text ? [path, withEnding(path, "hdr")] : [path];
}

/** The cells' own file first, then any that describe it. */
export function rowFiles(path: string, spec: RasterSpec): string[] {
  const files = mainFiles(path, spec);
  const system = systemFile(files[0], spec);
  return system ? [...files, system.path] : files;
}

/** GDAL wants the sides of oblong cells as dx and dy above text, but as xdim and ydim in a .hdr. */
function arcHeader(
  { columns, rows, west, south, cellWidth, cellHeight }: Geometry,
  noData: string,
  [width, height]: string[],
): string {
  const square = Math.abs(cellWidth - cellHeight) * rows < 1e-3 * cellHeight;
  const size = square ? { cellsize: cellWidth } : { [width]: cellWidth, [height]: cellHeight };
  const entries = {
    ncols: columns,
    nrows: rows,
    xllcorner: west,
    yllcorner: south,
    ...size,
    NODATA_value: noData,
  };
  const shown = (value: number | string): number | string =>
    typeof value === "number" ? Number(value.toPrecision(15)) : value;
  return Object.entries(entries).map(([key, value]) => `${key.padEnd(14)}${shown(value)}\n`).join(
    "",
  );
}

function idrisiDocumentation(
  path: string,
  { geometry, text, title, units }: RasterSpec,
  range: number[],
  noData: string,
): string {
  const reference = idrisiReference(geometry.crs);
  return Object.entries({
    ...!/\.doc$/.test(path) && { "file format": "IDRISI Raster A.1" },
    "file title": printable(title),
    "data type": "real",
    "file type": text ? "ascii" : "binary",
    "columns": geometry.columns,
    "rows": geometry.rows,
    "ref. system": reference.system,
    "ref. units": reference.units,
    "unit dist.": 1,
    "min. X": geometry.west,
    "max. X": eastOf(geometry),
    "min. Y": geometry.south,
    "max. Y": northOf(geometry),
    "pos'n error": "unknown",
    "resolution": geometry.cellWidth,
    "min. value": range[0],
    "max. value": range[1],
    ...!/\.doc$/.test(path) && { "display min": range[0], "display max": range[1] },
    "value units": printable(units?.[0] ?? "unspecified"),
    "value error": "unknown",
    "flag value": noData,
    "flag def'n": "missing data",
    "legend cats": 0,
  }).map(([key, value]) => `${key.padEnd(12)}: ${value}\r\n`).join("");
}

/** Writes lists of numbers as Fortran would: by a format, or as float32 with optional record marks. */
function recordWriter(
  file: OutputFile,
  formatter: RowFormatter | undefined,
  length: number,
  marked: boolean,
): (values: Float64Array) => void {
  if (formatter) return (values) => file.write(formatter.row(values));
  const record = new Float32Array(length + (marked ? 2 : 0));
  const bytes = new Uint8Array(record.buffer);
  if (marked) new Uint32Array(record.buffer).fill(4 * length);
  return (values) => {
    record.set(values, +marked);
    file.write(bytes);
  };
}

/** The special value as the cells will show it, so that a header and its cells agree. */
function shownNoData(format: Format | undefined, noData: number): string {
  if (!format) return String(noData);
  const shown = Number(
    new TextDecoder().decode(new RowFormatter(format).row([noData])).replace(/d/i, "e"),
  );
  if (Number.isNaN(shown)) {
    throw new InputError(
      `Cannot write a grid with the format ${
        printable(format.text)
      }: it must write numbers and nothing else`,
    );
  }
  return String(shown);
}

/** Copies a row with `noData` for NaN, and returns how many real values equal it. */
function fillGaps(
  cells: Float64Array,
  values: ArrayLike<number>,
  at: number,
  noData: number,
): number {
  let clashes = 0;
  for (let i = 0; i < cells.length; i++) {
    const value = values[at + i];
    if (value === value) cells[i] = value;
    else cells[i] = noData;
    if (value === noData) clashes++;
  }
  return clashes;
}

/** Starts a raster in one of the formats that hold one layer, row after row. */
export function createRows(outputs: Outputs, path: string, spec: RasterSpec): RasterWriter {
  const { format, geometry, noData } = spec;
  const { columns } = geometry;
  const text = spec.text ? parseFormat(spec.text) : undefined;
  const formatter = text && new RowFormatter(text);
  const special = format === "arc" || format === "idrisi" ? shownNoData(text, noData) : "";
  const [file, header] = mainFiles(path, spec).map((name) => outputs.create(name));
  const system = systemFile(file.path, spec);
  if (system) outputs.create(system.path).write(system.text);
  const systemWarnings = settleSystem(outputs, file.path, spec);
  // GDAL keeps a binary grid's statistics here.
  if (format === "arc" && header) outputs.removeOnCommit(withEnding(path, "stx"));
  if (format === "arc" && text) file.write(arcHeader(geometry, special, ["dx", "dy"]));
  // Idrisi's text has a value a line.
  const length = format === "xyz" ? 3 : format === "idrisi" && text ? 1 : columns;
  const write = recordWriter(file, formatter, length, format === "xyz" || format === "generic");
  const cells = new Float64Array(columns);
  const record = new Float64Array(length);
  let row = 0;
  let low = Infinity;
  let high = -Infinity;
  let clashes = 0;

  const writeRow = (values: ArrayLike<number>, at: number): void => {
    clashes += fillGaps(cells, values, at, noData);
    if (format === "xyz") {
      record[1] = centreY(geometry, row);
      for (let i = 0; i < columns; i++) {
        if (Number.isNaN(values[at + i])) continue;
        [record[0], record[2]] = [centreX(geometry, i), cells[i]];
        write(record);
      }
    } else if (length === columns) {
      write(cells);
    } else {
      for (let i = 0; i < columns; i++) write(cells.subarray(i, i + 1));
    }
    row++;
  };
  return {
    writeRows([values]: ArrayLike<number>[]): void {
      for (let at = 0; at < values.length; at += columns) writeRow(values, at);
      if (format !== "idrisi") return;
      const [least, most] = rangeOf(values);
      low = Math.min(low, least);
      high = Math.max(high, most);
    },
    finish(): string[] {
      if (format === "idrisi") {
        const range = low > high ? [0, 0] : [low, high].map(Math.fround);
        header.write(idrisiDocumentation(header.path, spec, range, special));
      } else if (header) {
        header.write(arcHeader(geometry, special, ["xdim", "ydim"]));
        header.write(`${"byteorder".padEnd(14)}LSBFIRST\n`);
      }
      return [
        ...systemWarnings,
        formatter?.widened ? describeWidening(formatter.widened, text!) : "",
        clashes && format !== "xyz"
          ? `${clashes} real values equal the special value ${noData}, and will read as no data. Choose another.`
          : "",
      ].filter(Boolean).map((warning) => `${printable(file.path)}: ${warning}`);
    },
  };
}
