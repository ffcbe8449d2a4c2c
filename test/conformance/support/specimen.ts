/** One of the listed models, fitted once in a folder of its own, with all that its routes need. */
import { host } from "../../../src/api/arguments.ts";
import { unwrapFit } from "../../../src/api/model.ts";
import { loadBlas } from "../../../src/linalg/blas.ts";
import { fit, grid, save } from "../../../src/mod.ts";
import { surfaceKey } from "../../../src/model/model.ts";
import { Folder } from "../../support/cli.ts";
import { range } from "../../support/dense.ts";
import { asciiGrid, toCsv } from "../../support/networks.ts";
import { FEATURES } from "../features.ts";
import {
  cloudAt,
  elevationAt,
  hasClouds,
  measuresOf,
  monthsOfNormals,
  observationsOf,
  placeAt,
  REGION,
  wideColumnsOf,
} from "./network.ts";

/** Grids as `asciiGrid` takes them. The window is a part of the DEM, and serves most identities. */
const DEM = [REGION.west, REGION.south, 0.05, 80, 60];
export const WINDOW = [9.5, 46, 0.05, 14, 9];
const COARSE = [REGION.west - 0.25, REGION.south - 0.25, 0.25, 18, 14];

const SMALL = { stations: 64, knots: 40, patch: 35 };

const WGS84 = 'GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,' +
  '298.257223563]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]';

// Gaps, moves and masks all draw warnings, which other tests read.
host.warn = () => {};
// Left to itself, the engine would change its backend between one fit and the next.
loadBlas();

export class Specimen extends Folder {
  /** `model` is the library's, and `inside` is what lies behind it. */
  model;
  inside;
  #grids = new Map();

  constructor({ has, features }, size) {
    super();
    this.has = has;
    this.features = features;
    this.size = size;
    this.observations = observationsOf(this);
    this.table = this.write("stations.csv", toCsv(this.observations));
    this.writeRaster("dem", DEM, elevationAt);
    this.writeRaster("window", WINDOW, elevationAt);
  }

  static async of(listed, size = SMALL) {
    const specimen = new Specimen(listed, size);
    await specimen.#fit();
    return specimen;
  }

  async #fit() {
    const added = this.features.map((name) => FEATURES[name].options?.(this));
    this.options = Object.assign(this.#columnOptions(), ...added);
    if (this.has("flag file")) this.#writeFlags();
    this.model = await fit(this.table, this.options);
    this.inside = unwrapFit("test", this.model);
    this.file = this.at("fitted.model");
    save(this.model, this.file);
    this.inputs = hasClouds(this) ? { with: this.#writeClouds() } : {};
    /** The options of `grid` for the window. */
    this.window = { ...this.inputs, dem: this.at("dem.asc"), like: this.at("window.asc") };
  }

  #columnOptions() {
    const values = (this.has("wide") ? wideColumnsOf(this) : measuresOf(this)).join();
    // Columns that are named for the months do not say that they hold rain.
    const isUnnamedRain = this.has("wide") && this.has("sqrt");
    if (this.has("auto")) return isUnnamedRain ? { values, quantity: "rain" } : { values };
    const spline = this.has("projection") ? "x/100000,y/100000" : "lon,lat";
    return { values, spline, covariates: "elevation/1000" };
  }

  /** One station is flagged throughout, and one that may move is flagged on every other surface. */
  #writeFlags() {
    const dates = new Set(this.observations.map(({ date }) => date));
    const steps = this.has("normals") ? monthsOfNormals(this) : dates.size;
    const count = this.has("wide") ? wideColumnsOf(this).length : steps * measuresOf(this).length;
    const line = (label, flagOf) => [label, ...range(count).map(flagOf)].join(" ");
    this.write("bad.flg", [line("S20", (s) => s % 2), line("S21", () => 1)]);
  }

  #writeClouds() {
    const keys = new Set(this.inside.surfaces.map((_, s) => surfaceKey(this.inside, s)));
    [...keys].forEach((key, step) => {
      this.writeRaster(`cloud_${key}`, COARSE, (lon, lat) => cloudAt(lon, lat, step));
    });
    return { [this.options.surfaceCovariates ?? this.options.background]: this.at("cloud_{}.asc") };
  }

  /** A raster in degrees, whatever system the stations are in. */
  writeRaster(name, cells, valueAt) {
    this.write(`${name}.prj`, WGS84);
    return this.write(`${name}.asc`, asciiGrid(cells, valueAt));
  }

  get isSeries() {
    return this.has("months") || this.has("days");
  }

  /** The centres of the window's cells, from the north-west by rows. */
  get sites() {
    const [west, south, size, columns, rows] = WINDOW;
    return range(rows).flatMap((r) =>
      range(columns).map((c) =>
        placeAt(this, west + (c + 0.5) * size, south + (rows - r - 0.5) * size)
      )
    );
  }

  /** Any model's slices over the window, by name. */
  async slicesOf(model, options) {
    // `compare` may have dropped elevation, and a DEM is then refused.
    const dem = model.variables.join().includes("elevation") ? this.window.dem : undefined;
    return (await grid(model, { ...this.window, dem, ...options })).layers;
  }

  /** Its own, which every route is held to. */
  slices(options = {}) {
    const key = JSON.stringify(options);
    if (!this.#grids.has(key)) this.#grids.set(key, this.slicesOf(this.model, options));
    return this.#grids.get(key);
  }
}
