/** The options that say where the stations are, and those that make the automatic model. */
import type { List } from "../../base/lists.ts";
import { type OptionTable, under } from "../../base/options.ts";
import { QUANTITIES, type Quantity } from "../../data/measure.ts";
import { VALLEY_KILOMETRES } from "../../model/valley.ts";
import type { Kernel } from "../../spline/mod.ts";

/** Where the stations are, and what is sampled there. */
export interface PlaceOptions {
  /** The system of x and y: `EPSG:32633` or a .prj file. */
  crs?: string;
  /** Measures distance by chords of the sphere. */
  sphere?: boolean;
  /** Inputs to take from rasters: `elevation=dem.tif`. */
  with?: List | Record<string, string>;
  /** The same, for only the empty cells of a column. */
  fillFrom?: List | Record<string, string>;
  /** Elevations in metres, for stations that have none, and for the terrain. */
  dem?: string;
  /** The table's elevations are in feet, and the model is to take metres. */
  feet?: boolean;
  /** Adds valley depth as a covariate: `true`, or how many kilometres to look for the floor. */
  valley?: boolean | number;
}

/** `auto`, and each of its ingredients. */
export interface ModelOptions {
  /** Chooses all that is not given. */
  auto?: boolean;
  quantity?: Quantity;
  kernel?: Kernel;
  poolRho?: boolean;
  unbiased?: boolean;
  dryDays?: boolean;
  /** Fits daily rain as one surface, of which a dry value says only that it is low. */
  censored?: boolean;
  /** Default: only with `auto`. */
  localErrors?: boolean;
  /** The years of the normals: `1961:1990`. */
  anomalies?: string;
  anomalyScale?: number;
}

/** The values of `kernel`. */
export const KERNELS = ["thin-plate", "linear"] as const;
const BINDING = { kind: "list", value: "<name=raster>", accepts: "object|string|array" } as const;

/** For every task that fits a table. */
export const PLACE: OptionTable<PlaceOptions> = under("Place:", {
  crs: {
    kind: "text",
    value: "<system>",
    help: "the stations' system: EPSG:CODE or a .prj file (default: degrees, if so named)",
  },
  sphere: { kind: "switch", help: "measure distance on the sphere, with no seam or pole" },
  with: {
    ...BINDING,
    short: "w",
    help: "take an input from a raster; stack.tif#{} gives each surface its band",
  },
  fillFrom: { ...BINDING, help: "the same, for only a column's empty cells" },
  dem: {
    kind: "text",
    value: "<raster>",
    help: "elevations in metres, for stations that lack one and for the terrain",
  },
  feet: { kind: "switch", help: "the stations' elevations are in feet: convert them to metres" },
  valley: {
    kind: "number",
    value: "[km]",
    accepts: "boolean|number",
    help:
      `add the height above the lowest ground within km (default: ${VALLEY_KILOMETRES}) as a covariate`,
  },
});

/** For every task that fits a table. */
export const AUTOMATIC: OptionTable<ModelOptions> = under(
  "The automatic model, and its ingredients:",
  {
    auto: {
      kind: "switch",
      help: "find the columns and choose the model; whatever is given is kept",
    },
    quantity: {
      kind: "text",
      value: "<kind>",
      choices: QUANTITIES,
      help: "what the values are, for --auto (default: a guess)",
    },
    kernel: {
      kind: "text",
      value: "<name>",
      choices: KERNELS,
      help: "linear is safer in gaps, and has no order (default: thin-plate)",
    },
    poolRho: { kind: "switch", help: "draw each surface's rho towards the common one" },
    unbiased: {
      kind: "switch",
      help: "back-transform by the whole prediction variance, so that totals are unbiased",
    },
    dryDays: { kind: "switch", help: "fit wet or dry too, and give exactly 0 where it is dry" },
    censored: {
      kind: "switch",
      help: "fit daily rain as one surface, whose value, probability and quantiles agree",
    },
    localErrors: {
      kind: "switch",
      help:
        "let the errors follow the nearby stations', with their own tails (default: with --auto)",
      helpIfOff: "with --auto, keep the spline's own errors",
    },
    anomalies: {
      kind: "text",
      value: "<from:to>",
      help: "fit normals over these years, then each date's anomalies",
    },
    anomalyScale: {
      kind: "number",
      value: "<factor>",
      help: "for the anomalies, multiply elevation's spline variable by this",
    },
  },
);
