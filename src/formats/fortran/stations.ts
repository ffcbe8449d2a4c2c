/** Data, validation and point files: records of an optional label and some numbers. */
import { InputError } from "../../base/errors.ts";
import { decode, readBytes } from "../../io/decode.ts";
import { isFreeFormat, parseFormat } from "./format.ts";
import { RecordCollector, type StationLayout, type StationRecords } from "./station_records.ts";
import { readFixed } from "./stations_fixed.ts";
import { readFree } from "./stations_free.ts";

export type { StationLayout, StationRecords };

const MAX_COUNT = 1e6;

/** Reads every record of a file, by Fortran format or in free format. */
export function readStations(path: string, layout: StationLayout): StationRecords {
  return parseStations(readBytes(path), path, layout);
}

/** As {@link readStations}, on bytes that `file` names in messages. */
export function parseStations(
  bytes: Uint8Array,
  file: string,
  layout: StationLayout,
): StationRecords {
  if (layout.count > MAX_COUNT) {
    throw new InputError(
      `Cannot read ${layout.count} numbers a record; the limit is ${MAX_COUNT}`,
      { file },
    );
  }
  const decoded = decode(bytes, file, layout);
  const records = new RecordCollector(file, layout);
  const { format = "" } = layout;
  if (typeof format !== "string") readFixed(decoded, format, records);
  else if (isFreeFormat(format)) readFree(decoded.text, records);
  else readFixed(decoded, parseFormat(format), records);
  return records.finish();
}
