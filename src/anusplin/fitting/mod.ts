/** SPLINA, SPLINB and 4.4's SPLINE: one program in several dialects. */
import { advise } from "../../assess/advice.ts";
import { flagOutliers } from "../../assess/residuals.ts";
import { textsOf } from "../../base/notice.ts";
import { formatI } from "../../formats/fortran/mod.ts";
import { formatFlagFile, readFlagFile } from "../../formats/stored/flag_file.ts";
import { formatKnotFile, readKnotFile } from "../../formats/stored/knot_file.ts";
import {
  writeCovarianceFile,
  writeOptimisationFile,
  writeSurfaceFile,
} from "../../formats/stored/mod.ts";
import { checkJob, fitJob, fittedErrors } from "../../model/kinds.ts";
import type { Fit } from "../../model/model.ts";
import type { Job } from "../../model/spec.ts";
import { knotsFor } from "../../model/spline.ts";
import { describeEngine } from "../../spline/mod.ts";
import type { Log } from "../log.ts";
import type { Program, Run } from "../program.ts";
import type { Records } from "../records.ts";
import { dialectsAmong } from "./dialects.ts";
import { FITTING } from "./directives.ts";
import { readAnsweredJob, VALIDATION_KEYS } from "./job.ts";
import { formatList, Rankings } from "./listings.ts";
import { compareAt, compareFitted, compareLeftOut } from "./scores.ts";
import {
  logDataSummary,
  logOriginalUnits,
  logPointCounts,
  logScores,
  logStatistics,
} from "./tables.ts";

const RANKED_IN_LOG = 100;
const USUAL_MISSING = -999;

/** The whole job of a fitting program's answers: its data, flags and knots. */
export async function loadJob(run: Run): Promise<{ job: Job; records: Records }> {
  const { job, records } = readAnsweredJob(run);
  const { answers } = run;
  await run.attempt(() => {
    const path = run.input("flagsIn");
    if (!path) return;
    const { flags, warnings } = readFlagFile(path, job.stations);
    job.stations.surfaces.forEach((surface, s) => surface.flags = flags[s]);
    run.warnings.push(...warnings);
  });
  // After a faulty record the points are numbered wrongly.
  if (run.problems.some(({ file }) => file === records.path)) return { job, records };
  await run.attempt(() => {
    const path = run.input("knots");
    const most = answers.number("maxKnots");
    if (path) job.stations.knots = readKnotFile(path, job.stations.ids);
    else if (answers.number("knotCount")) {
      job.stations.knots = knotsFor(job, answers.number("knotCount")).knots;
    }
    if (most && job.stations.knots!.length > most) {
      const count = job.stations.knots!.length;
      run.warnings.push(
        `There are ${count} knots, more than the maximum of ${most}; all were used.`,
      );
    }
  });
  return { job, records };
}

function numbered(rows: string[]): string[] {
  return rows.map((row, rank) => formatI(rank + 1, 6) + row);
}

function logRankings(log: Log, rankings: Rankings): void {
  log.heading("RANKED ROOT MEAN SQUARE RESIDUALS");
  log.add(...numbered(rankings.overall(RANKED_IN_LOG)));
  for (const s of rankings.fit.surfaces.keys()) {
    const number = formatI(s + 1, 3).replace(/^\S/, " $&");
    log.block([
      `RANKED ROOT MEAN SQUARE RESIDUALS FOR SURFACE${number}`,
      ...numbered(rankings.forSurface(s, RANKED_IN_LOG)),
    ]);
  }
}

async function execute(run: Run): Promise<Fit> {
  const { answers, log, outputs, options } = run;
  const test = answers.text("validation")
    ? await run.attempt(() => readAnsweredJob(run, VALIDATION_KEYS).job)
    : undefined;
  const { job, records } = await loadJob(run);
  if (options.check && run.problems.every(({ file }) => file !== records.path)) {
    checkJob(job);
  }
  run.begin();

  const fit = fitJob(job, options.monitor);
  const is44 = answers.dialect === "spline-4.4";
  const corrected = options.biasCorrection;
  const validation = test && compareAt(fit, test);
  const leftOut = is44 ? compareLeftOut(fit) : undefined;
  const errors = answers.text("lis") ? fittedErrors(fit, { anusplinErrors: true }) : undefined;
  const rankings = new Rankings(fit, answers.number("labelLength"), is44);

  logDataSummary(log, fit, records.blanks);
  logStatistics(log, fit);
  if (validation) {
    logPointCounts(log, "VALIDATION DATA SUMMARY", test);
    logScores(log, "VALIDATION STATISTICS", fit, validation, corrected);
  }
  logRankings(log, rankings);
  logOriginalUnits(log, fit);
  if (leftOut) logScores(log, "CROSS VALIDATION STATISTICS", fit, leftOut, corrected);
  log.block([`Arithmetic: ${describeEngine()}`]);
  log.paragraphs("WARNINGS", run.warnings);
  log.paragraphs("ADVICE", textsOf(advise(fit)));

  const missing = answers.numbers("units")[1] ?? USUAL_MISSING;
  const text = (rows: string[]): string => `${rows.join("\n")}\n`;
  run.write("knotsOut", () => formatKnotFile(job.stations.knots!, job.stations.ids));
  run.write("flagsOut", () => formatFlagFile(job.stations, flagOutliers(fit)));
  run.write("res", () => text(rankings.overall(Infinity)));
  run.write("rcv", () => text(rankings.overall(Infinity, leftOut!.predicted)));
  run.write("lis", () => formatList(compareFitted(fit), missing, errors));
  run.write("crv", () => formatList(leftOut!, missing));
  run.write("validationList", () => formatList(validation!, missing));
  const stored = { opt: writeOptimisationFile, sur: writeSurfaceFile, cov: writeCovarianceFile };
  for (const [key, write] of Object.entries(stored)) {
    const path = run.output(key);
    if (path) write(outputs.create(path), fit);
  }
  return fit;
}

function program(...dialects: string[]): Program {
  return { directives: FITTING, dialects: dialectsAmong(...dialects), execute };
}

/** Every point is a knot, unless the file proves to be in 4.4's dialect. */
export const splina: Program = program("splina-4.37", "splina-4.36", "spline-4.4");
/** The knots come from a file. */
export const splinb: Program = program("splinb-4.37", "splinb-old", "spline-4.4");
/** Version 4.4's one program, which can also choose its knots. */
export const spline: Program = program("spline-4.4");
