/**
 * What must hold of every model that it `suits`. `check` takes the specimen; and for an identity that
 * ranges `over` a list, an entry's options and the entry. One that `isCostly` meets one entry for
 * each model, and every entry with some model.
 */
import { EDITS } from "../edits.ts";
import { LAYER_CHOICES } from "../layers.ts";
import * as cells from "./cells.ts";
import { fastEqualsExact } from "./exact.ts";
import * as faces from "./faces.ts";
import * as heldOut from "./held_out.ts";
import * as masks from "./masks.ts";
import * as printed from "./printed.ts";
import * as refits from "./refits.ts";
import * as slurm from "./slurm.ts";
import * as storage from "./storage.ts";

const SCHEMES = [
  { name: "--folds", options: () => ({ folds: 3 }) },
  { name: "--blocks", options: () => ({ blocks: 3 }) },
];

const BY_EVERY_LAYER = { over: LAYER_CHOICES };
const BY_SOME_LAYERS = { over: LAYER_CHOICES, isCostly: true };

/** Normals, a shared rho, a background's weight and the cuts between patches depend on all the surfaces. */
const hasIndependentSurfaces = ({ has }) =>
  !["anomalies", "dry anomalies", "auto", "pooled rho", "common rho", "patches", "background"].some(
    has,
  );

export const IDENTITIES = [
  { name: "the kind is that asked for", check: cells.kindIsThatAskedFor },
  {
    name: "the layers are those asked for",
    check: cells.layersAreThoseAskedFor,
    ...BY_EVERY_LAYER,
  },
  { name: "a cell equals predict", check: cells.cellEqualsPredict, ...BY_EVERY_LAYER },
  { name: "a GeoTIFF holds the cells", check: cells.geoTiffHoldsTheCells, ...BY_SOME_LAYERS },
  { name: "a NetCDF holds the cells", check: cells.netcdfHoldsTheCells, ...BY_SOME_LAYERS },
  {
    name: "a climatology holds the cells",
    check: cells.climatologyHoldsTheCells,
    suits: ({ has }) => has("normals"),
    ...BY_SOME_LAYERS,
  },
  {
    name: "--surfaces gives those slices",
    check: cells.surfacesOptionGivesThoseSlices,
    ...BY_EVERY_LAYER,
  },

  { name: "a mask blanks every layer", check: masks.maskBlanksEveryLayer, ...BY_SOME_LAYERS },
  {
    name: "--max-error blanks every layer",
    check: masks.maxErrorBlanksEveryLayer,
    ...BY_EVERY_LAYER,
  },
  {
    name: "--clamp bounds values and quantiles",
    check: masks.clampBoundsValuesAndQuantiles,
    ...BY_EVERY_LAYER,
  },

  { name: "fast equals --exact", check: fastEqualsExact, ...BY_SOME_LAYERS },
  { name: "Slurm equals a local run", check: slurm.slurmEqualsLocal, ...BY_SOME_LAYERS },
  {
    name: "Slurm in several parts equals a local run",
    check: slurm.slurmInPartsEqualsLocal,
    suits: ({ has }) => has("dry days") && has("wide") && !has("auto"),
    over: [LAYER_CHOICES[0], LAYER_CHOICES.at(-1)],
  },

  {
    name: "a .model equals the fresh model",
    check: storage.modelFileEqualsFresh,
    ...BY_SOME_LAYERS,
  },
  {
    name: "a .sur equals the fresh model",
    check: storage.surfaceFileEqualsFresh,
    suits: ({ has }) => has("plain"),
    ...BY_SOME_LAYERS,
  },
  {
    name: "a .sur is refused",
    check: storage.surfaceFileIsRefused,
    suits: ({ has }) => !has("plain"),
  },

  { name: "the fit command equals the library", check: faces.fitCommandEqualsLibrary },
  {
    name: "the grid command equals the library",
    check: faces.gridCommandEqualsLibrary,
    ...BY_SOME_LAYERS,
  },
  {
    name: "the predict command equals the library",
    check: faces.predictCommandEqualsLibrary,
    ...BY_SOME_LAYERS,
  },
  { name: "the validate command equals the library", check: faces.validateCommandEqualsLibrary },

  { name: "its job makes it again, with no edit", check: refits.jobRemakesTheModel },
  { name: "shuffled rows change nothing", check: refits.shuffledRowsChangeNothing },
  { name: "reversed surfaces keep their values", check: refits.reversedSurfacesKeepTheirValues },
  {
    name: "some surfaces keep their values",
    check: refits.someSurfacesKeepTheirValues,
    suits: hasIndependentSurfaces,
  },

  {
    name: "leaving a station out equals a refit",
    check: heldOut.leaveOneOutEqualsRefit,
    // Its dry neighbours' filled values have seen the station, as `validate` warns.
    suits: ({ has }) => !has("censored"),
  },
  { name: "some surfaces are held out as all are", check: heldOut.someSurfacesAreHeldOutAlike },
  {
    name: "holding a group out equals a refit",
    check: heldOut.groupsEqualRefit,
    over: SCHEMES,
    isCostly: true,
  },

  { name: "the report's command makes it again", check: printed.reportedCommandRemakes },
  {
    name: "the flags without --auto make it again",
    check: printed.flagsWithoutAutoRemake,
    suits: ({ has }) => has("auto"),
  },
  {
    name: "printed commands follow an edit",
    check: printed.commandsFollowAnEdit,
    over: EDITS,
    isCostly: true,
  },
];
