/** One file of any kind as a table: an archive's, a workbook, points, NetCDF or delimited text. */
import { InputError } from "../../base/errors.ts";
import type { List } from "../../base/lists.ts";
import type { Notice } from "../../base/notice.ts";
import type { Table } from "../../data/table.ts";
import { checkTableSize } from "../../data/table_builder.ts";
import { CHUNK_BYTES, joinChunks } from "../../io/chunks.ts";
import { BlockDecoder } from "../../io/decode_blocks.ts";
import { readPart, type TableFile } from "../points/sources.ts";
import { CsvReader, type TableOptions, type TextReader } from "../tables/csv_reader.ts";
import type { Unpacked } from "../tables/unpack.ts";
import type { Archive } from "./archive.ts";

/** How a file is read, where it does not say. */
export interface FileOptions extends TableOptions {
  /** A workbook's sheet, by name or by number from 1. Default: the first that has numbers. */
  sheet?: string | number;
  /** A name for each column of a file that has no row of names. */
  columns?: List;
}

/** A file of which only the start has been read. */
export interface OpenFile {
  archive?: Archive;
  head: string;
  /** Reads the rest, with the archive's own names and numbers. */
  read(): Promise<Table>;
}

/** The first block may have shorter lines than the rest. */
const LEEWAY = 1.5;

/** No archive starts with these names, which most other tables have. */
const USUAL_NAMES = /^(?=.*\blon\b)(?=.*\blat\b)(?!.*([{]|num_poste))/;

/** Enough of a file to hold any format's signature. */
const START_BYTES = 512;
/** Text has no byte below a tab, unless it is UTF-16. */
const TAB = 9;
const NETCDF_START = /^(CDF[^ -~\s]|\x89HDF)/;
const SHAPEFILE_START = "\0\0'\n";
const GEOJSON_NAME = /\.geojson[ls]?$/i;
const JSON_START = /^[^!-~]*[{[]/;
const GEOJSON_TYPE = /"type"\s*:\s*"(Feature(Collection)?|(Multi)?(Point|LineString|Polygon))"/i;
/** A little under the longest string that V8 can hold. */
const LONGEST_TEXT = 500e6;

/** The archives. Deno analyses every module that an import names before it starts, and not these. */
export function loadArchives(): Promise<typeof import("./mod.ts")> {
  return import(import.meta.resolve("./mod.ts"));
}

function loadPoints(): Promise<typeof import("../points/mod.ts")> {
  return import(import.meta.resolve("../points/mod.ts"));
}

function loadNetcdf(): Promise<typeof import("../points/netcdf/open.ts")> {
  return import(import.meta.resolve("../points/netcdf/open.ts"));
}

/** A file's first bytes, and the file with those still to be read. */
async function peek(source: Unpacked): Promise<[Uint8Array, Unpacked]> {
  const rest = (async function* (): AsyncGenerator<Uint8Array> {
    yield* source.chunks;
  })();
  const first: Uint8Array[] = [];
  for (let size = 0; size < START_BYTES;) {
    const { done, value } = await rest.next();
    if (done) break;
    first.push(value);
    size += value.length;
  }
  const start = joinChunks(first);
  const chunks = (async function* (): AsyncGenerator<Uint8Array> {
    yield start;
    yield* rest;
  })();
  return [start.subarray(0, START_BYTES), { ...source, chunks }];
}

/** A file whose format names its columns. Among others in a folder, `--columns` is for those. */
function selfNamed(source: Unpacked, options: FileOptions, read: OpenFile["read"]): OpenFile {
  if (options.columns === undefined || source.isMember) return { head: "", read };
  throw new InputError("Cannot use --columns: this format names its own columns; drop it", {
    file: source.file,
  });
}

/** Undefined for a file that is in no binary format that is known. */
async function openBinary(
  start: string,
  source: Unpacked,
  options: FileOptions,
): Promise<OpenFile | undefined> {
  const { file } = source;
  if (NETCDF_START.test(start)) {
    const { readStationSeries } = await loadNetcdf();
    return selfNamed(source, options, () => readStationSeries(source, options));
  }
  const { readShapefilePoints, refuseForeign, shapefileAt } = await loadPoints();
  refuseForeign(start, source);
  if (/\.(shx|dbf)$/i.test(file)) {
    throw new InputError("Cannot read one part of a shapefile; name its .shp alone", { file });
  }
  if (!start.startsWith(SHAPEFILE_START) && !/\.shp$/i.test(file)) return undefined;
  const read = async (): Promise<Table> =>
    readShapefilePoints(shapefileAt(await readPart(source)), options);
  return selfNamed(source, options, read);
}

async function readGeoJson(
  file: string,
  head: string,
  rest: AsyncIterable<string>,
  options: FileOptions,
): Promise<Table> {
  let text = head;
  for await (const block of rest) {
    if (text.length + block.length > LONGEST_TEXT) {
      throw new InputError("Cannot hold over 500 MB of GeoJSON; export it as CSV", { file });
    }
    text += block;
  }
  return (await loadPoints()).readGeoJsonPoints(text, file, options);
}

async function* blocksOf(source: Unpacked, decoder: BlockDecoder): AsyncGenerator<string> {
  let size = 0;
  for await (const chunk of source.chunks) {
    size += chunk.length;
    checkTableSize(source.file, 0, 0, size);
    yield* decoder.push(chunk);
  }
  yield decoder.finish();
}

/** Reads enough of a file to tell its kind. */
export async function openTableFile(source: TableFile, options: FileOptions): Promise<OpenFile> {
  const { file, parts, size = 0 } = source;
  if (parts) {
    const read = async (): Promise<Table> =>
      (await loadPoints()).readShapefilePoints(parts, options);
    return selfNamed(source, options, read);
  }
  if (source.isWorkbook) {
    const [bytes] = await Array.fromAsync(source.chunks);
    const { readSheet } = await import("../tables/workbook.ts");
    const { text, notices } = await readSheet(bytes, file, options.sheet);
    return opened(source, text, [], { ...options, delimiter: "," }, notices);
  }
  const [start, whole] = await peek(source);
  if (start.some((byte) => byte < TAB)) {
    const binary = await openBinary(String.fromCharCode(...start), whole, options);
    if (binary) return binary;
  }
  const decoder = new BlockDecoder(file, options);
  const blocks = blocksOf(whole, decoder);
  const head: string = (await blocks.next()).value;
  if (GEOJSON_NAME.test(file) || (JSON_START.test(head) && GEOJSON_TYPE.test(head))) {
    return selfNamed(source, options, () => readGeoJson(file, head, blocks, options));
  }
  if (size > CHUNK_BYTES) {
    checkTableSize(file, head.split("\n").length * size / CHUNK_BYTES / LEEWAY, 1);
  }
  return opened(source, head, blocks, options, decoder.notices);
}

async function readerOf(
  file: string,
  head: string,
  options: FileOptions,
  archive?: Archive,
): Promise<TextReader> {
  if (archive) return (await loadArchives()).readerFor(file, archive, options);
  if (options.columns === undefined) return new CsvReader(file, options);
  return (await loadPoints()).readerWithColumns(options.columns, head, file, options);
}

async function opened(
  { file, isMember }: Unpacked,
  head: string,
  rest: AsyncIterable<string> | string[],
  options: FileOptions,
  notices: Notice[] = [],
): Promise<OpenFile> {
  // The user's names overrule a likeness to an archive, but are not meant for a list among the files.
  const isNamed = options.columns !== undefined;
  const isPlain = USUAL_NAMES.test(head) || (isNamed && !isMember);
  const known = isPlain ? undefined : (await loadArchives()).recognise(head, file);
  const archive = !isNamed || known?.isList ? known : undefined;
  const read = async (): Promise<Table> => {
    const reader = await readerOf(file, head, options, archive);
    reader.push(head);
    for await (const text of rest) reader.push(text);
    return reader.finish().with({ notices });
  };
  return { archive, head, read };
}
