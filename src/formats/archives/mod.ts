/** All that only an archive's files need. `open_file.ts` loads it when a file may be one. */
export { namesMeasure } from "./convert.ts";
export { ArchiveConverter } from "./converter.ts";
export { recognise } from "./recognise.ts";
export { readerFor } from "./readers.ts";
