/** The files under a path that may be tables, with each shapefile's parts brought together. */
import { InputError } from "../../base/errors.ts";
import { joinChunks } from "../../io/chunks.ts";
import { filesIn, type Unpacked } from "../tables/unpack.ts";

/** One of a shapefile's files. `file` names it in messages, and `path` is what is on disk. */
export interface ShapefilePart {
  file: string;
  path: string;
  bytes: Uint8Array;
}

/** By their endings. */
export type ShapefileParts =
  & { shp: ShapefilePart }
  & Partial<Record<"shx" | "dbf" | "prj" | "cpg", ShapefilePart>>;

/** A file to read as a table. */
export interface TableFile extends Unpacked {
  /** Set for a shapefile in a folder, zip or tar, whose `chunks` are then spent. */
  parts?: ShapefileParts;
}

const PART_NAME = /^(.*)\.(shp|shx|dbf|prj|cpg)$/i;
/** The indices and descriptions that GIS programs put beside a shapefile. */
const SPARE_NAME = /\.(sbn|sbx|qix|qpj|qmd|shp\.xml)$/i;
const MOST_BYTES = 500e6;

/** The whole of a file. `held` bytes of others are in memory already. */
export async function readPart({ file, path, chunks }: Unpacked, held = 0): Promise<ShapefilePart> {
  const all: Uint8Array[] = [];
  for await (const chunk of chunks) {
    held += chunk.length;
    if (held > MOST_BYTES) {
      const reason = `Cannot hold over ${MOST_BYTES / 1e6} MB of shapefiles; export fewer points`;
      throw new InputError(reason, { file });
    }
    all.push(chunk);
  }
  return { file, path, bytes: joinChunks(all) };
}

/** As `filesIn`. Shapefiles come last, since an archive may hold their parts in any order. */
export async function* tableFilesIn(path: string): AsyncGenerator<TableFile> {
  const layers = new Map<string, Partial<ShapefileParts>>();
  let held = 0;
  for await (const source of filesIn(path)) {
    if (source.isMember && SPARE_NAME.test(source.file)) continue;
    const [, stem, ending] = PART_NAME.exec(source.file.toLowerCase()) ?? [];
    if (!source.isMember || !ending) yield source;
    else if (source.file === source.path) {
      // On disk, a .shp finds the rest for itself.
      if (ending === "shp") yield source;
    } else {
      const part = await readPart(source, held);
      held += part.bytes.length;
      layers.set(stem, { ...layers.get(stem), [ending]: part });
    }
  }
  for (const { shp, ...others } of layers.values()) {
    if (!shp) continue;
    yield { file: shp.file, path: shp.path, isMember: true, chunks: [], parts: { shp, ...others } };
  }
}
