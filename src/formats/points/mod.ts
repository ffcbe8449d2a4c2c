/** The readers that a CSV with a row of names has no need of. `open_file.ts` loads them if asked. */
export { refuseForeign } from "./foreign.ts";
export { readGeoJsonPoints } from "./geojson.ts";
export { readerWithColumns } from "./named_columns.ts";
export { readShapefilePoints, shapefileAt } from "./shapefile.ts";
