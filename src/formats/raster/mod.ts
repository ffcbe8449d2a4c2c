/** Reading and writing rasters, by bands of rows. */
export * from "./create.ts";
export * from "./crs.ts";
export * from "./open.ts";
export type * from "./raster.ts";
