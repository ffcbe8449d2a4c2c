/** What an experienced user would say on reading a fit's statistics. */
import { pick, rangeOf } from "../base/arrays.ts";
import { advice, type Notice, warning } from "../base/notice.ts";
import { listOf, printable } from "../base/text.ts";
import { byStation } from "../data/identity.ts";
import { backgroundWeightOf } from "../model/background_weight.ts";
import { standingChoice } from "../model/history/entries.ts";
import { estimatorOf } from "../model/kinds.ts";
import { type Fit, type Model, usedSites } from "../model/model.ts";
import { type SurfaceResult, transformColumns } from "../spline/mod.ts";
import { describeMetres } from "./explanations.ts";
import { loneSummit } from "./strays.ts";

/** Elevation in kilometres spans about as much as position in degrees; in metres, far more. */
const LOPSIDED = 10;
const LEAST_SPAN_IN_METRES = 100;
/** A signal above this share of the knots means that they limit the detail. */
export const CROWDED = 0.9;
const DRAWN = "Their rho was drawn towards their neighbours', where those have a sound one.";

/** Advice that is given for whichever surfaces pass a test. */
interface Rule {
  code: string;
  applies(result: SurfaceResult, knots: number): boolean;
  say(surfaces: string, knots: number): string;
  /** The linear kernel is rough by nature, so these signs say nothing of it. */
  thinPlateOnly?: boolean;
}

const RULES: Rule[] = [{
  code: "rough-boundary",
  thinPlateOnly: true,
  applies: ({ boundary }) => boundary === "rough",
  say: (surfaces) =>
    `The optimum is at the rough boundary (*) for ${surfaces}: the surface passes through the data, ` +
    "and its errors are not to be trusted. Look for bad values and repeated stations, add a " +
    "variable such as elevation, or try GML or a fixed signal.",
}, {
  code: "smooth-boundary",
  applies: ({ boundary }) => boundary === "smooth",
  say: (surfaces) =>
    `The optimum is at the smooth boundary (*) for ${surfaces}: the surface is a plain polynomial. ` +
    "Look for bad values, which hide real detail, or add stations.",
}, {
  code: "high-signal",
  thinPlateOnly: true,
  applies: ({ statistics: { signal, points }, boundary }) => !boundary && signal > points / 2,
  say: (surfaces) =>
    `The signal is above half the points for ${surfaces}. The stations may be too few for the detail, ` +
    "or their errors correlated. Try another variable, or GML, and check the errors with validate.",
}, {
  code: "few-knots",
  applies: ({ statistics: { signal, points } }, knots) =>
    knots < points && signal > CROWDED * knots,
  say: (surfaces, knots) =>
    `The signal is within 10% of the ${knots} knots for ${surfaces}, so they limit the detail. ` +
    "Start again with more knots.",
}, {
  code: "several-minima",
  applies: ({ otherMinima }) => otherMinima.length > 0,
  say: (surfaces) =>
    `The criterion has several minima for ${surfaces}; the smoothest was taken. This can mean bad ` +
    "values or a missing variable. GCVGML or `climspline plot` shows the curve.",
}];

function namesOf({ surfaces }: Model, chosen: number[]): string {
  return listOf(chosen.map((s) => surfaces[s].name));
}

function applyRule(fit: Fit, { code, applies, say, thinPlateOnly }: Rule): Notice[] {
  if (thinPlateOnly && fit.spec.kernel === "linear") return [];
  const knots = fit.stations.knots?.length ?? Infinity;
  const surfaces = [...fit.results.keys()].filter((s) =>
    fit.results[s].statistics.standardDeviation > 0 && applies(fit.results[s], knots)
  );
  if (surfaces.length === 0) return [];
  const isAll = surfaces.length === fit.surfaces.length && surfaces.length > 1;
  return [advice(code, say(isAll ? "every surface" : namesOf(fit, surfaces), knots), { surfaces })];
}

function adviseOnPositions(fit: Fit): Notice[] {
  const { variables, position } = fit.spec;
  const used = usedSites(fit);
  const transformed = transformColumns(variables, fit.stations.columns);
  const spline = [...variables.keys()].filter((v) => variables[v].role === "spline");
  const spanOf = (v: number): number => {
    const [low, high] = rangeOf(pick(transformed[v], used));
    return high - low;
  };
  const widest = Math.max(...position.variables.map(spanOf));
  const tall = spline.find((v) => spanOf(v) > Math.max(LEAST_SPAN_IN_METRES, LOPSIDED * widest));
  const notices: Notice[] = [];
  if (position.degrees !== "no" && !standingChoice(fit.spec.history) && tall !== undefined) {
    const text =
      `The spline variable "${variables[tall].label}" spans ${Math.round(spanOf(tall))}, beside ` +
      "a position in degrees, so it swamps the position. If it is elevation in metres, put it in " +
      "kilometres: transformation 1 with 1000, or elevation/1000.";
    notices.push(advice("lopsided", printable(text)));
  }
  const sites = Map.groupBy(used, (i) => spline.map((v) => transformed[v][i]).join());
  const shared = [...sites.values()].filter((points) => byStation(fit.stations, points).length > 1);
  if (shared.length > 0) {
    const pairs = shared.map((points) => listOf(points.map((i) => fit.stations.ids[i]), " and "));
    const text = `These stations are coincident: ${listOf(pairs, "; ")}. All were used. ` +
      "Check that they are not one record entered twice, or a wrong position.";
    notices.push(advice("coincident", text, { stations: shared.flat() }));
  }
  return notices;
}

/** In rain, nothing in its values may show that a station's elevation is wrong. */
function adviseOnSummit(fit: Fit): Notice[] {
  const summit = loneSummit(fit, usedSites(fit));
  if (!summit) return [];
  const { site, metres, above } = summit;
  const text = `Station ${fit.stations.ids[site]}, at ${describeMetres(metres)}, is ${
    describeMetres(above)
  } above any other, so it alone shapes the high ground. Check its elevation, and that it is not in feet.`;
  return [advice("lone-summit", printable(text), { stations: [site] })];
}

/** Reanalyses stamp a day's rain at its end, and gauges are read the next morning. */
function adviseOnBackground(fit: Fit): Notice[] {
  const { betterLag } = backgroundWeightOf(fit) ?? {};
  if (!betterLag) return [];
  const text =
    `The background fits much better if each date takes that of the ${fit.spec.time!.unit} ` +
    `${
      betterLag > 0 ? "after" : "before"
    }. Its dates, or the stations', are probably stamped at the other end.`;
  return [advice("background-lag", text, { option: "background" })];
}

/** Of `among`, those with some patches, but not most, at an end of the search. */
function patchesAt(
  end: "rough" | "smooth",
  model: Model,
  among: number[],
): { surfaces: number[]; text: string } {
  const countOf = (s: number): number => model.surfaces[s].patchesAtBoundary?.[end] ?? 0;
  const surfaces = among.filter((s) => countOf(s) > 0 && model.surfaces[s].boundary !== end);
  const { patches } = estimatorOf(model).size;
  const listed = listOf(
    surfaces.map((s) => `${model.surfaces[s].name} (${countOf(s)} of ${patches})`),
  );
  return {
    surfaces,
    text: `Some patches' own optima are at the ${end} boundary, for ${listed}. ${DRAWN}`,
  };
}

function adviseOnPatches(fit: Fit): Notice[] {
  const remedies = {
    rough: "Look there for bad values and repeated stations, or try GML or larger patches.",
    smooth: "Look there for bad values, or try larger patches.",
  };
  const ends = fit.spec.kernel === "linear" ? ["smooth"] as const : ["rough", "smooth"] as const;
  return ends.flatMap((end) => {
    const { surfaces, text } = patchesAt(end, fit, [...fit.surfaces.keys()]);
    return surfaces.length > 0
      ? [advice(`${end}-patches`, `${text} ${remedies[end]}`, { surfaces })]
      : [];
  });
}

/** What those who use some of a model's surfaces should know of how its fit ended. */
export function warnOfRoughFit(model: Model, chosen: number[]): Notice[] {
  // Its rough end is kriging with no nugget, whose errors still hold.
  if (model.spec.kernel === "linear") return [];
  const notices: Notice[] = [];
  const surfaces = chosen.filter((s) => model.surfaces[s].boundary === "rough");
  if (surfaces.length > 0) {
    const text =
      `The fit ended at the rough boundary for ${namesOf(model, surfaces)}: it follows every ` +
      "value as closely as it can, bad ones too, and its errors are not to be trusted. Check it " +
      "with validate, or fit again by GML.";
    notices.push(warning("rough-boundary", text, { surfaces }));
  }
  const inPart = patchesAt("rough", model, chosen);
  if (inPart.surfaces.length > 0) {
    notices.push(warning("rough-patches", inPart.text, { surfaces: inPart.surfaces }));
  }
  return notices;
}

/** All the advice on a fit. */
export function advise(fit: Fit): Notice[] {
  return [
    ...RULES.flatMap((rule) => applyRule(fit, rule)),
    ...adviseOnPatches(fit),
    ...adviseOnPositions(fit),
    ...adviseOnSummit(fit),
    ...adviseOnBackground(fit),
  ];
}
