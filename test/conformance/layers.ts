/**
 * Each choice of layers: its `options` for a specimen, the `suffixes` of the layers that follow the
 * values, and which models it `suits`, if not all.
 */
import { ERROR_KINDS } from "../../src/model/calculation.ts";

const hasErrors = ({ has }) => !has("occurrence");
const hasDryDays = ({ has }) => ["dry days", "dry anomalies", "censored"].some(has);
const isTransformed = ({ has }) => ["sqrt", "log", "occurrence"].some(has);

/** Between two of some slices' numbers, so that rounding cannot carry one across it. */
function levelAbove(share, slices) {
  const numbers = [...new Set(slices.flatMap((slice) => [...slice]))].sort((a, b) => a - b);
  const below = Math.floor(share * (numbers.length - 1));
  return (numbers[below] + numbers[below + 1]) / 2;
}

/** It blanks about a third of the cells. */
async function maxErrorOf(specimen, errors) {
  const slices = await specimen.slices({ errors, backTransform: false });
  return levelAbove(2 / 3, specimen.model.surfaces.map((name) => slices[`${name}_se`]));
}

/** It binds at both ends. */
async function clampOf(specimen) {
  const values = Object.values(await specimen.slices());
  return [levelAbove(0.2, values), levelAbove(0.8, values)];
}

async function everything(specimen) {
  return {
    errors: "prediction",
    quantiles: [0.1],
    maxError: await maxErrorOf(specimen, "prediction"),
    clamp: await clampOf(specimen),
  };
}

export const LAYER_CHOICES = [
  { name: "values alone", options: () => ({}) },
  ...ERROR_KINDS.map((errors) => ({
    name: `--errors ${errors}`,
    suits: hasErrors,
    options: () => ({ errors }),
    suffixes: [errors.endsWith("95") ? "ci95" : "se"],
  })),
  {
    name: "--anusplin-errors",
    suits: hasErrors,
    options: () => ({ errors: "model", anusplinErrors: true }),
    suffixes: ["se"],
  },
  {
    name: "--quantiles",
    suits: hasErrors,
    options: () => ({ quantiles: [0.025, 0.9] }),
    suffixes: ["q2.5", "q90"],
  },
  {
    name: "--max-error",
    options: async (specimen) => ({ maxError: await maxErrorOf(specimen, "model") }),
  },
  {
    name: "--clamp",
    suits: hasErrors,
    options: async (specimen) => ({ clamp: await clampOf(specimen) }),
  },
  {
    name: "errors, a quantile, --max-error and --clamp",
    suits: hasErrors,
    options: everything,
    suffixes: ["se", "q10"],
  },
  {
    name: "--no-back-transform",
    suits: isTransformed,
    options: () => ({ backTransform: false, errors: "model" }),
    suffixes: ["se"],
  },
  {
    name: "--no-bias-correction",
    suits: isTransformed,
    options: () => ({ biasCorrection: false }),
  },
  {
    name: "--probability",
    suits: hasDryDays,
    options: () => ({ probability: true }),
    suffixes: ["wet"],
  },
  {
    name: "--probability with all the rest",
    suits: hasDryDays,
    options: async (specimen) => ({ ...await everything(specimen), probability: true }),
    suffixes: ["se", "q10", "wet"],
  },
];
