/** What an experienced user would say on reading a fit's statistics. */
import { rangeOf } from "../base/arrays.ts";
import { listOf, printable } from "../base/text.ts";
import { type Fit, type Model, type SurfaceResult, transformColumns } from "../spline/mod.ts";

/** Elevation in kilometres spans about as much as position in degrees; in metres, far more. */
const LOPSIDED = 10;
const DRAWN = "Their rho was drawn towards their neighbours', where those have a sound one.";

function usedPoints({ job, results }: Fit): number[] {
  return [...job.labels.keys()].filter((i) => results.some(({ data }) => !Number.isNaN(data[i])));
}

function adviseOnPositions(fit: Fit): (string | false)[] {
  const used = usedPoints(fit);
  const transformed = transformColumns(fit.variables, fit.job.columns);
  const spline = [...fit.variables.keys()].filter((v) => fit.variables[v].role === "spline");
  const ranges = spline.map((v) => rangeOf(used.map((i) => transformed[v][i])));
  const spans = ranges.map(([low, high]) => high - low);
  const inDegrees = ranges.length > 2 && ranges.slice(0, 2).flat().every((x) => Math.abs(x) <= 360);
  const tall = spans.findIndex((span, k) =>
    k > 1 && span > 100 && span > LOPSIDED * Math.max(spans[0], spans[1])
  );
  const sites = Map.groupBy(used, (i) => spline.map((v) => transformed[v][i]).join());
  const shared = [...sites.values()].filter((points) => points.length > 1)
    .map((points) => listOf(points.map((i) => fit.job.labels[i]), " and "));
  return [
    inDegrees && tall > 0 && printable(
      `The spline variable "${fit.variables[spline[tall]].name}" spans ${
        Math.round(spans[tall])
      }, beside ` +
        "a position in degrees, so it swamps the position. If it is elevation in metres, put it in " +
        "kilometres: transformation 1 with 1000, or elevation/1000.",
    ),
    shared.length > 0 && `These stations are coincident: ${listOf(shared, "; ")}. All were used. ` +
      "Check that they are not one record entered twice, or a wrong position.",
  ];
}

/** Names the surfaces that have patches at an end of the search, each with how many. */
function patchesAt(end: "rough" | "smooth", model: Model, surfaces: number[]): string {
  return listOf(surfaces.flatMap((s) => {
    const { name, patchesAtBoundary } = model.surfaces[s];
    const count = patchesAtBoundary?.[end];
    return count ? [`${name} (${count} of ${model.patches.length})`] : [];
  }));
}

function adviseOnPatches(fit: Fit): string[] {
  const others = (end: string): number[] =>
    [...fit.surfaces.keys()].filter((s) => fit.results[s].boundary !== end);
  const rough = patchesAt("rough", fit, others("rough"));
  const smooth = patchesAt("smooth", fit, others("smooth"));
  return [
    rough && `Some patches' own optima are at the rough boundary, for ${rough}. ${DRAWN} ` +
      "Look there for bad values and repeated stations, or try GML or larger patches.",
    smooth && `Some patches' own optima are at the smooth boundary, for ${smooth}. ${DRAWN} ` +
      "Look there for bad values, or try larger patches.",
  ].filter(Boolean);
}

/** What those who use a model's values should know of how its fit ended. */
export function warnOfRoughFit(model: Model | Fit, surfaces: number[]): string[] {
  const boundaryOf = (s: number): string | undefined =>
    "results" in model ? model.results[s].boundary : model.surfaces[s].boundary;
  const rough = surfaces.filter((s) => boundaryOf(s) === "rough");
  const names = listOf(rough.map((s) => model.surfaces[s].name));
  const inPart = patchesAt("rough", model, surfaces.filter((s) => !rough.includes(s)));
  return [
    names && `The fit ended at the rough boundary for ${names}: it follows every value as ` +
      "closely as it can, bad ones too, and its errors are not to be trusted. Check it with " +
      "validate, or fit again by GML.",
    inPart && `Some patches' own optima were at the rough boundary, for ${inPart}. ${DRAWN}`,
  ].filter(Boolean);
}

/** Printable paragraphs, unwrapped. */
export function advise(fit: Fit): string[] {
  const knots = fit.job.knots?.length ?? Infinity;
  const on = (
    test: (result: SurfaceResult) => boolean,
    say: (surfaces: string) => string,
  ): string | false => {
    const names = fit.surfaces.filter((_, s) =>
      fit.results[s].statistics.standardDeviation > 0 && test(fit.results[s])
    )
      .map(({ name }) => name);
    const all = names.length === fit.surfaces.length && names.length > 1;
    return names.length > 0 && say(all ? "every surface" : listOf(names));
  };
  return [
    on(
      ({ boundary }) => boundary === "rough",
      (surfaces) =>
        `The optimum is at the rough boundary (*) for ${surfaces}: the surface passes through the data, ` +
        "and its errors are not to be trusted. Look for bad values and repeated stations, add a " +
        "variable such as elevation, or try GML or a fixed signal.",
    ),
    on(
      ({ boundary }) => boundary === "smooth",
      (surfaces) =>
        `The optimum is at the smooth boundary (*) for ${surfaces}: the surface is a plain polynomial. ` +
        "Look for bad values, which hide real detail, or add stations.",
    ),
    on(
      ({ statistics: { signal, points }, boundary }) => !boundary && signal > points / 2,
      (surfaces) =>
        `The signal is above half the points for ${surfaces}. The stations may be too few for the detail, ` +
        "or their errors correlated. Try another variable, or GML, and check the errors with validate.",
    ),
    on(
      ({ statistics: { signal, points } }) => knots < points && signal > 0.9 * knots,
      (surfaces) =>
        `The signal is within 10% of the ${knots} knots for ${surfaces}, so they limit the detail. ` +
        "Start again with more knots.",
    ),
    on(
      ({ otherMinima }) => otherMinima.length > 0,
      (surfaces) =>
        `The criterion has several minima for ${surfaces}; the smoothest was taken. This can mean bad ` +
        "values or a missing variable. GCVGML or `climspline plot` shows the curve.",
    ),
    ...adviseOnPatches(fit),
    ...adviseOnPositions(fit),
  ].filter((text) => text !== false);
}
