/** A paragraph of methods that an author could start from, and the works that it cites. */
import { percent, shortNumber } from "../../base/numbers.ts";
import { counted, joined } from "../../base/text.ts";
import { describeCrs } from "../../geo/crs/crs.ts";
import { readEntryOf, standingChoice } from "../../model/history/entries.ts";
import { describeKind, estimatorOf } from "../../model/kinds.ts";
import { type Fit, usedStations } from "../../model/model.ts";
import type { Spec, Variable } from "../../model/spec.ts";
import type { Smoothing, Transformation } from "../../spline/mod.ts";
import { spherePair } from "../../spline/sphere.ts";
import { pooledScore } from "../figures/held_out.ts";
import { type Block, paragraph } from "../report.ts";
import type { Findings } from "./findings.ts";
import { amount, describeHolding, describeSurfaces } from "./summary.ts";

/** By the words that cite them. */
const REFERENCES: Record<string, string> = {
  "Craven and Wahba, 1979":
    "Craven, P. and Wahba, G. (1979). Smoothing noisy data with spline functions. Numerische Mathematik 31, 377–403. doi:10.1007/BF01404567",
  "Hutchinson, 1995":
    "Hutchinson, M. F. (1995). Interpolating mean rainfall using thin plate smoothing splines. International Journal of Geographical Information Systems 9, 385–403. doi:10.1080/02693799508902045",
  "Wahba, 1985":
    "Wahba, G. (1985). A comparison of GCV and GML for choosing the smoothing parameter in the generalized spline smoothing problem. Annals of Statistics 13, 1378–1402. doi:10.1214/aos/1176349743",
  "Wahba, 1990":
    "Wahba, G. (1990). Spline Models for Observational Data. SIAM, Philadelphia. doi:10.1137/1.9781611970128",
  "Willmott and Robeson, 1995":
    "Willmott, C. J. and Robeson, S. M. (1995). Climatologically aided interpolation (CAI) of terrestrial air temperature. International Journal of Climatology 15, 221–229.",
};

const SMOOTHING: Record<Smoothing["method"], string> = {
  gcv: "chosen by generalised cross-validation (Craven and Wahba, 1979)",
  gml: "chosen by generalised maximum likelihood (Wahba, 1985)",
  mse: "chosen to minimise the mean square error, given the noise in the data",
  rho: "fixed in advance",
  signal: "set to give a stated signal",
};

const TRANSFORMED: Record<Transformation, string> = {
  none: "",
  sqrt: "Square roots of the values were fitted, and transformed back with a correction for bias.",
  log: "Logarithms of the values were fitted, and transformed back with a correction for bias.",
  occurrence: "Occurrence was fitted as 0 or 1, and is predicted where the surface exceeds 0.5.",
};

/** A variable as the spline sees it. */
function describeVariable({ label, valley, transform }: Variable): string {
  if (valley) {
    return `the square root of the height above the lowest ground within ${valley.kilometres} km`;
  }
  switch (transform?.kind) {
    case "divide":
      return `(${label}) / ${transform.a}`;
    case "multiply":
      return `${transform.a} × ${label}`;
    case "log":
      return `${transform.a} ln(${label} + ${transform.b})`;
    case "power":
      return `(${label} / ${transform.b})^${transform.a}`;
    case "exp":
    case "tanh":
      return `${transform.a} ${transform.kind}(${label} / ${transform.b})`;
    default:
      return label;
  }
}

function splineSentence({ spec }: Fit): string {
  // A background is subtracted, not fitted, and has a sentence of its own.
  const fitted = spec.variables.filter(({ isBackground }) => !isBackground);
  const [spline, covariates] = ["spline", "covariate"].map((role) =>
    fitted.filter((variable) => variable.role === role).map(describeVariable)
  );
  const form = spec.kernel === "linear"
    ? "a spline with a linear radial kernel"
    : `a thin plate spline of order ${spec.order}`;
  const linear = covariates.length > 0 ? `, plus a linear function of ${joined(covariates)}` : "";
  return `Each surface is ${form} in ${joined(spline)}${linear}.`;
}

function geometrySentences({ variables, crs }: Spec): string[] {
  const [angle, factor] = ["angle", "factor"].map((kind) =>
    variables.find(({ transform }) => transform?.kind === kind)?.transform?.a
  );
  return [
    crs && !crs.geographic ? `Positions are in ${describeCrs(crs)}.` : "",
    spherePair(variables) ? "Distances are chords of the sphere." : "",
    factor === undefined
      ? ""
      : `Distances along the direction ${shortNumber(angle ?? 0)}° anticlockwise from the first ` +
        `axis were divided by ${shortNumber(factor)}.`,
  ];
}

function stageSentences(fit: Fit): string[] {
  const { spec, stations } = fit;
  const { patches } = estimatorOf(fit).size;
  return [
    stations.surfaces.some(({ variances }) => variances)
      ? "Values were weighted by the inverse of their relative error variances."
      : "",
    TRANSFORMED[spec.transformation],
    ...describeKind(spec).methods,
    stations.knots ? `The splines have ${counted(stations.knots.length, "knot")}.` : "",
    patches > 1
      ? `The network was fitted in ${patches} overlapping patches, which were blended.`
      : "",
  ];
}

function smoothingSentence({ smoothing, commonRho, poolRho }: Spec): string {
  const ways = [...new Set(smoothing.map(({ method }) => SMOOTHING[method]))].join(", or ");
  if (commonRho) return `One smoothing parameter for all surfaces was ${ways}.`;
  const pooled = poolRho ? ", and drawn towards a common value" : "";
  return `Each surface's smoothing parameter was ${ways}${pooled}.`;
}

function errorSentences(
  { fit, validation: { found }, groups, anusplinErrors }: Findings,
): string[] {
  const local = fit.calibration && !anusplinErrors
    ? " They were scaled by the leave-one-out errors of the nearby stations, and the quantiles have those errors' tails."
    : "";
  const formula = "Standard errors come from the spline's Bayesian model (Wahba, 1990), " +
    `${anusplinErrors ? "without" : "with"} the variance of the surface between knots.${local}`;
  if (!found) return [formula];
  const scores = groups.map(({ surfaces, unit, name }) => {
    const { rmse, mae, coverage } = pooledScore(found, surfaces);
    return `${groups.length > 1 ? `For ${name}, the` : "The"} root mean square error was ` +
      `${amount(rmse, unit)} and the mean absolute error ${
        amount(mae, unit)
      }, and 95% prediction ` +
      `intervals held ${percent(coverage)} of the held-out values.`;
  });
  const holding = `To assess the model, ${describeHolding(found.scheme)}; ` +
    "its form and settings were those chosen with all the stations.";
  return [formula, holding, ...scores];
}

function selectionSentence({ entries }: Findings): string {
  if (standingChoice({ entries })?.trials.length) {
    return "The model's form was selected by leave-one-out error.";
  }
  const last = entries.findLast((entry) => entry.did === "edited");
  return last?.by === "compare" ? "The model's form was selected by held-out error." : "";
}

/** The paragraph, and its references. */
export function methodBlocks(findings: Findings): Block[] {
  const { fit } = findings;
  const { spec } = fit;
  const program = `climspline ${readEntryOf(spec.history)?.version ?? ""}`.trim();
  const text = [
    `We interpolated ${describeSurfaces(fit)} from ${
      counted(usedStations(fit).length, "station")
    } ` +
    `with smoothing splines (Wahba, 1990; Hutchinson, 1995), using ${program}.`,
    findings.leftOut,
    splineSentence(fit),
    ...geometrySentences(spec),
    ...stageSentences(fit),
    selectionSentence(findings),
    smoothingSentence(spec),
    ...errorSentences(findings),
  ].filter(Boolean).join(" ");
  const cited = Object.entries(REFERENCES).filter(([words]) => text.includes(words));
  return [
    paragraph(text),
    { kind: "list", title: "References", items: cited.map(([, text]) => ({ text })) },
  ];
}
