/** SELNOT: chooses knots. */
import { formatKnot, formatKnotFile } from "../formats/stored/knot_file.ts";
import { withNames } from "../model/naming.ts";
import { problemOf } from "../model/spec.ts";
import { knotsFor } from "../model/spline.ts";
import { refuseEmptyLimits } from "../spline/fit/checks.ts";
import { suggestKnots } from "../spline/knots/knots.ts";
import { networkOf } from "../spline/knots/neighbours.ts";
import { transformValue } from "../spline/mod.ts";
import { between } from "./directives/directive.ts";
import { DATA_FILE, SURFACES, VARIABLES } from "./fitting/directives.ts";
import { readAnsweredJob } from "./fitting/job.ts";
import { countLine, logPointCounts } from "./fitting/tables.ts";
import type { Program, Run } from "./program.ts";

function execute(run: Run): void {
  const { job } = readAnsweredJob(run);
  const { log, answers } = run;
  const labels = job.stations.ids;
  for (const surface of job.stations.surfaces) {
    surface.values = surface.values.map((value) => transformValue(job.spec.transformation, value));
  }
  const problem = problemOf(job);
  const points = withNames(job, () => networkOf(problem)).points.length;
  const wanted = answers.number("knotCount");
  if (points === 0) withNames(job, () => refuseEmptyLimits(problem, 0));
  run.begin();
  const { knots, rejected } = knotsFor(job, wanted);
  const [low, high] = suggestKnots(points);
  if (wanted > points) {
    run.warnings.push(`There are only ${points} points with data, so every one is a knot.`);
  }
  logPointCounts(log, "DATA SUMMARY", job);
  log.block([
    `SUGGESTED NUMBER OF KNOTS: ${low} TO ${high}`,
    countLine("NUMBER OF KNOTS     ", knots.length),
  ]);
  log.paragraphs("WARNINGS", run.warnings);
  run.write("knotsOut", () => formatKnotFile(knots, labels));
  const width = 9 + answers.number("labelLength");
  const entry = (point: number): string => formatKnot(point, labels[point]);
  run.write("rejected", () => {
    const rows = rejected.map(({ point, closest }) => {
      return `${entry(point).padEnd(width)} ${entry(closest)}\n`;
    });
    return rows.join("");
  });
}

/** The program, for the registry. */
export const selnot: Program = {
  directives: [
    ...VARIABLES,
    ...SURFACES,
    ...DATA_FILE,
    {
      key: "knotsOut",
      name: "Output knot file",
      help: "The knots, for SPLINB.",
      type: "output",
      extensions: ["not"],
    },
    {
      key: "rejected",
      name: "Rejected points file",
      help: "The other points, the last rejected first, each with its closest knot.",
      type: "output",
      optional: true,
      extensions: ["rej"],
    },
    {
      key: "knotCount",
      name: "Number of knots",
      help: "A third to a half of the points is a good start.",
      type: "whole",
      check: between(1),
    },
  ],
  execute,
};
