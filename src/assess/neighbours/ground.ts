/**
 * Where the sites are, in kilometres, and their covariates. It reads only what the table gave, and
 * none of what `--auto` tunes, so cleaning finds the same with that option or with those it prints.
 */
import { heightVariables, horizontalOf, scaledInput } from "../../model/place.ts";
import type { Job } from "../../model/spec.ts";
import { type Column, columnFor } from "../../spline/mod.ts";
import { toSpace } from "../../spline/sphere.ts";
import { assumedMetresAUnit, metresAUnit } from "../automatic/geometry.ts";

/** The sites as a check against neighbours sees them. */
export interface SiteLayout {
  /** Two or three axes that measure distance along the ground. */
  axes: Float64Array[];
  /** Elevation in kilometres, if the model has it. It is the first covariate too. */
  heights?: Float64Array;
  covariates: Column[];
  /** The same axes for another x and y. */
  axesAt(x: number, y: number): number[];
}

const KILOMETRES_A_DEGREE = 111.2;
/** A millimetre, so that elevation is the same number whatever its variable was divided by. */
const HEIGHT_STEPS_A_KILOMETRE = 1e6;

/** A latitude beyond the pole is a slip, which must still be somewhere. */
function onEarth(latitude: number): number {
  return Math.max(-90, Math.min(90, latitude));
}

function horizontalAxes(job: Job, columns: Float64Array[]): Pick<SiteLayout, "axes" | "axesAt"> {
  const { spec } = job;
  if (spec.position.degrees === "yes" && columns.length === 2) {
    const [east, north] = horizontalOf(spec).map((v) =>
      scaledInput(spec.variables[v])?.factor ?? 1
    );
    const place = (x: Float64Array, y: Float64Array): Float64Array[] =>
      toSpace(x.map((each) => each / east), y.map((each) => onEarth(each / north)), [0, 0])
        .map((axis) => axis.map((each) => each * KILOMETRES_A_DEGREE));
    return {
      axes: place(columns[0], columns[1]),
      axesAt: (x, y) => place(Float64Array.of(x), Float64Array.of(y)).map(([each]) => each),
    };
  }
  const kilometres = (metresAUnit(job) ?? assumedMetresAUnit(job)) / 1000;
  return {
    axes: columns.map((values) => values.map((each) => each * kilometres)),
    axesAt: (x, y) => [x * kilometres, y * kilometres].slice(0, columns.length),
  };
}

/** Any spline variable but the position counts as a covariate. */
export function groundOf(job: Job): SiteLayout {
  const { spec, stations: { columns } } = job;
  const position = horizontalOf(spec);
  const ofHeight = heightVariables(spec);
  const isCovariate = (v: number): boolean =>
    !position.includes(v) && !spec.variables[v].valley &&
    ofHeight.every(({ variable }) => variable !== v);
  const heights = spec.elevation && columnFor(columns[spec.elevation.variable], 0).map((each) => {
    const kilometres = each * spec.elevation!.toMetres / 1000;
    return Math.round(kilometres * HEIGHT_STEPS_A_KILOMETRE) / HEIGHT_STEPS_A_KILOMETRE;
  });
  return {
    ...horizontalAxes(job, position.map((v) => columnFor(columns[v], 0))),
    heights,
    covariates: [...heights ? [heights] : [], ...columns.filter((_, v) => isCovariate(v))],
  };
}
