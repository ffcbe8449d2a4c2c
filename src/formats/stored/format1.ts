/** Format 1, which is only read. Its types are frozen, and its files open whole for ever. */
import { factsOf, factsOfNames } from "../../data/surface_facts.ts";
import { unitOfCode } from "../../data/units.ts";
import { draftOf, fromFitJob } from "../../model/fit_job.ts";
import type { Fit, Model } from "../../model/model.ts";
import { settlePlace } from "../../model/place.ts";
import { splineState } from "../../model/spline.ts";
import type {
  StoredDimension,
  StoredResult,
  StoredSmoothing,
  StoredSpline,
  StoredTransformation,
  StoredValues,
} from "./frozen_spline.ts";

interface Variable1 extends StoredDimension {
  /** A column's name or an expression; or "variable 3", from a command file. */
  name: string;
  /** The guide's code. */
  unit?: number;
}

/** A .sur. */
export interface Model1 {
  title: string;
  unit?: number;
  variables: Variable1[];
  transformation: StoredTransformation;
  order: number;
  surfaces: { name: string; rho: number; noiseVariance: number; range?: [number, number] }[];
  patches: { ramps: { variable: number; from: number; to: number }[]; splines: StoredSpline[] }[];
}

/** A model file. */
export interface Fit1 extends Model1 {
  job: Pick<Model1, "title" | "unit" | "variables" | "transformation" | "order"> & {
    labels: string[];
    columns: (Float64Array | Float64Array[])[];
    surfaces: (StoredValues & { smoothing: StoredSmoothing })[];
    commonRho?: boolean;
    knots?: number[];
    patches?: number;
  };
  results: StoredResult[];
}

/** Format 1 does not say which variables are position, so that is settled here. */
export function decodeModel1(stored: Model1): Model {
  const { title, unit, patches } = stored;
  const names = stored.surfaces.map(({ name }) => name);
  const spec = settlePlace(draftOf(stored, names));
  const facts = factsOfNames(names, title, unitOfCode(unit));
  const surfaces = stored.surfaces.map((surface, s) => ({ ...surface, ...facts[s] }));
  return { spec, surfaces, state: splineState(patches) };
}

/** As {@link decodeModel1}, with the data. */
export function decodeFit1({ job, surfaces, patches, results }: Fit1): Fit {
  const { spec, stations } = fromFitJob(job);
  return {
    spec,
    stations,
    surfaces: surfaces.map((surface, s) => {
      return { ...surface, ...factsOf(stations.surfaces[s]), boundary: results[s].boundary };
    }),
    state: splineState(patches),
    results,
  };
}
