/** `report`: one page on a fit, to read, print or send. */
import type { HoldOutOptions } from "../assess/mod.ts";
import { commandLine } from "../base/command_line.ts";
import { type List, refuse } from "../base/lists.ts";
import { NUMBERS } from "../base/options.ts";
import { VERSION } from "../base/version.ts";
import { checksumsOf } from "../io/checksums.ts";
import { predictOptions } from "../model/calculation.ts";
import { withChecksums } from "../model/history/record.ts";
import type { Fit } from "../model/model.ts";
import type { MapInputs } from "../report/figures/map_plan.ts";
import { findingsOf, SCREENING_EXTENTS, type ScreeningExtent } from "../report/page/findings.ts";
import { longReport } from "../report/page/sections.ts";
import { summaryBlocks } from "../report/page/summary.ts";
import { type Report, withOutcome } from "../report/report.ts";
import type { ErrorOptions } from "../spline/mod.ts";
import { fitOf, type OpenJob, openJob } from "./open.ts";
import { bindingOption, ERROR_FORMULA, HOLD_OUT, type ThreadOptions, THREADS } from "./options.ts";
import { type Context, outputPath, type Task } from "./task.ts";

/** What `report` is asked. */
export interface ReportOptions extends MapInputs, HoldOutOptions, ErrorOptions, ThreadOptions {
  /** It ends in .html. */
  output: string;
  /** Those to map. Default: two that differ. */
  surfaces?: List | number | readonly number[];
  /** Default: the model's. */
  title?: string;
  /** How much of the data to search for suspects. Default: "quick". */
  screening?: ScreeningExtent;
}

/** A job, and its name if a command gave one. */
export interface ReportSubject extends OpenJob {
  name?: string;
}

/** More maps than this would make the page too heavy to send. */
const MOST_MAPPED = 12;

function pagePath({ output }: ReportOptions): string {
  const path = outputPath(output)!;
  return /\.html?$/i.test(path) ? path : refuse("output", path, "end the name in .html");
}

function surfacesToMap(fit: Fit, { surfaces }: ReportOptions): number[] | undefined {
  if (surfaces === undefined) return undefined;
  const chosen = predictOptions(fit, { surfaces }).surfaces;
  if (chosen.length <= MOST_MAPPED) return chosen;
  const reason = `that is ${chosen.length} surfaces; choose up to ${MOST_MAPPED}`;
  return refuse("surfaces", String(surfaces), reason);
}

/** Writes the page, and gives its summary. */
async function run(
  subject: ReportSubject,
  options: ReportOptions,
  { monitor, notify, outputs }: Context,
): Promise<Report> {
  const { screening = "quick" } = options;
  if (!SCREENING_EXTENTS.includes(screening)) {
    refuse("screening", screening, `give ${SCREENING_EXTENTS.join(", ")}`);
  }
  const fit = withChecksums(fitOf(subject, { monitor, notify }));
  const shown = surfacesToMap(fit, options);
  const findings = await findingsOf(fit, { ...options, shown, monitor });
  findings.warnings.forEach(notify);
  const { name, inputs } = subject;
  const files = [...inputs, ...findings.files];
  const asked = { ...options, threads: undefined };
  const command = name && commandLine("report", [name], reportTask.options, asked);
  const own = { command, version: VERSION, inputs: checksumsOf(files) };
  const { reportHtml } = await import("../report/page/html.ts");
  const page = longReport(findings, own, subject.fit && name);
  const html = reportHtml(options.title ?? (fit.spec.title || "A climspline model"), page);
  outputs.protect(...findings.files);
  outputs.create(pagePath(options)).write(html);
  return { blocks: summaryBlocks(findings), notices: page.notices };
}

/** Its entry among the tasks. */
export const reportTask: Task<ReportSubject, ReportOptions, Promise<Report>> = {
  operands: [{ name: "<fit>", help: "a model, or a fitting program's command file" }],
  options: {
    output: { kind: "text", value: "<file>", short: "o", required: true, help: "ending in .html" },
    dem: { kind: "text", value: "<raster>", help: "elevation for the maps (default: the fit's)" },
    with: bindingOption("a raster or a number for another input (default: its median)"),
    surfaces: {
      kind: "list",
      value: "<list>",
      accepts: NUMBERS,
      help: `up to ${MOST_MAPPED} to map (default: two that differ)`,
    },
    title: { kind: "text", value: "<text>", help: "the page's heading (default: the model's)" },
    screening: {
      kind: "text",
      value: "<extent>",
      choices: SCREENING_EXTENTS,
      help: "quick, the default, samples a long series and passes over a large network",
    },
    ...HOLD_OUT,
    ...ERROR_FORMULA,
    ...THREADS,
  },
  examples: `Examples:
  climspline report tmax.model --dem dem.tif -o tmax.html
  climspline report rain.model --surfaces jan,apr,jul,oct --blocks 10 -o rain.html`,
  read: async ([name]) => ({ ...await openJob(name), name }),
  writes: (_, options) => [{ path: pagePath(options) }],
  run,
  report: (summary, _, options) => withOutcome(summary, `Wrote ${pagePath(options)}.`),
};
