/** The report of a grid. */
import { formatNumber } from "../base/numbers.ts";
import type { GridReport } from "../grid/mod.ts";
import { type Block, paragraph, type Report, withOutcome } from "./report.ts";

const MOST_FILES_NAMED = 4;

/** Where it lies, each surface's range, and the files. */
export function reportGrid({ files, where, summary }: GridReport): Report {
  const withErrors = summary.errors.some(({ count }) => count > 0);
  const header = [
    "Surface",
    "Cells",
    "Lowest",
    "Mean",
    "Highest",
    ...withErrors ? ["Mean error"] : [],
  ];
  const rows = summary.values.map(({ count, low, mean, high }, s) => {
    const figures = [low, mean, high, ...withErrors ? [summary.errors[s].mean] : []];
    const { name } = summary.model.surfaces[summary.surfaces[s]];
    return [name, count, ...figures.map((value) => formatNumber(value, 4))];
  });
  const written = files.length > MOST_FILES_NAMED
    ? `${files.length} files, ${files[0]} to ${files.at(-1)}`
    : files.join(", ");
  const blocks: Block[] = [paragraph(where, "Grid: "), { kind: "table", header, rows }];
  return withOutcome({ blocks, notices: [] }, `Wrote ${written}.`);
}
