/** What a script may do to a model. The `options` of each are the job that it makes of a specimen. */
import { compare } from "../../src/mod.ts";
import { range } from "../support/dense.ts";

/** A job with flags on every site of some stations, on the surfaces that `isChosen` passes. */
export function withFlags(job, labels, isChosen = () => true) {
  const surfaces = job.surfaces.map((surface, s) => ({
    ...surface,
    flags: Uint8Array.from(
      job.labels,
      (label, site) => surface.flags?.[site] || (isChosen(s) && labels.includes(label)),
    ),
  }));
  return { ...job, surfaces };
}

/** A model's job, with each surface held at the rho that it has. */
export function atOwnRho({ job, statistics }) {
  const surfaces = job.surfaces.map((surface, s) => ({
    ...surface,
    smoothing: { method: "rho", rho: statistics[s].rho },
  }));
  return { ...job, surfaces, commonRho: false };
}

function hasElevation({ variables }) {
  return variables.some(({ name }) => name.includes("elevation"));
}

export const EDITS = [
  {
    name: "more flags",
    options: ({ model }) => withFlags(withFlags(model.job, ["S0", "S5"]), ["S1"], (s) => s === 1),
  },
  { name: "a fixed rho", options: ({ model }) => atOwnRho(model) },
  {
    name: "other knots",
    suits: ({ has }) => !has("patches"),
    options: ({ model }) => ({ ...model.job, knots: range(25).map((k) => 2 * k) }),
  },
  {
    name: "another transformation",
    options: ({ model: { job } }) => ({
      ...job,
      transformation: job.transformation === "sqrt" ? "none" : "sqrt",
    }),
  },
  {
    name: "flags lifted",
    suits: ({ has }) => has("flag file") || has("leave-out"),
    options: ({ model: { job } }) => ({
      ...job,
      surfaces: job.surfaces.with(1, { ...job.surfaces[1], flags: undefined }),
    }),
  },
  {
    name: "compare's model without elevation",
    suits: ({ has }) => has("valley") && has("months"),
    options: ({ model }) => compare(model).find(({ job }) => !hasElevation(job)).job,
  },
  {
    name: "compare's winner",
    // It takes up to 40 fits. No option can say a surface variable beside the winner's variables.
    suits: ({ has }) => !has("days") && !has("surface covariate") && !has("background"),
    // The best of the others, since the model itself may win.
    options: ({ model }) => compare(model).find(({ job }) => job.order !== model.job.order).job,
  },
];
