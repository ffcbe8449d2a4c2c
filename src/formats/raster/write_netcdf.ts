/** NetCDF as a raster format: a variable a layer. */
export { createNetCdf } from "../netcdf/write_classic.ts";
