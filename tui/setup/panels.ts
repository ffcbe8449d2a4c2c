/** What more than one of Setup's steps shows: records, the stations, a verdict and the command. */
import type { Notice } from "../../src/base/notice.ts";
import { plot } from "../../src/report/charts/plot.ts";
import * as draw from "../draw.ts";
import { count, dim, type Drawing, panel, printable, type Size, wrap } from "../draw.ts";
import type { Draft } from "./draft.ts";

const WIDEST_CELL = 14;
const MOST_COLUMNS = 40;
const MOST_COMMAND_LINES = 4;
const SHELL_WORD = /(?:'[^']*'|\\.|[^\s'])+/g;
const CONTINUATION = " \\";

/** A header and some rows, in aligned columns. */
export function recordLines(records: string[][], { height }: Size): string[] {
  const rows = records.slice(0, height).map((row) => row.slice(0, MOST_COLUMNS).map(printable));
  const widthOf = (j: number): number =>
    Math.min(WIDEST_CELL, Math.max(...rows.map((row) => draw.widthOf(row[j]))));
  const widths = rows[0]?.map((_, j) => widthOf(j)) ?? [];
  const lines = rows.map((row) => row.map((cell, j) => draw.right(cell, widths[j])).join(" "));
  return lines.map((line, i) => i === 0 ? draw.bold(line) : line);
}

/** Any message, as lines of a style. */
export function messageLines(text: string, width: number, style: draw.Style): string[] {
  return text.split("\n").flatMap((line) => wrap(printable(line), width)).map(style);
}

/** Warnings first. */
export function noticeLines(notices: Notice[], width: number): string[] {
  const isWarning = ({ level }: Notice): boolean => level === "warning";
  return [...notices.filter(isWarning), ...notices.filter((each) => !isWarning(each))].flatMap((
    each,
  ) =>
    messageLines(
      `${isWarning(each) ? "!" : "•"} ${each.text}`,
      width,
      isWarning(each) ? draw.warn : dim,
    )
  );
}

/** Whether the options read the data, and what they make of them. */
export function verdictLines({ outline }: Draft, width: number): string[] {
  const { result, fault, isCurrent } = outline;
  if (!isCurrent) return [dim("Reading…")];
  if (!result) return messageLines(`✗ ${fault}`, width, draw.bad);
  const { stations, surfaces, notices } = result;
  const names = surfaces.length > 1 ? `${surfaces[0]} to ${surfaces.at(-1)}` : surfaces[0];
  const summary = `✓ ${count(stations, "station")}; ${
    count(surfaces.length, "surface")
  }, ${names}.`;
  return [...messageLines(summary, width, draw.good), ...noticeLines(notices, width)];
}

/** The stations on a small map. */
export function stationPanel(draft: Draft, ascii: boolean): Drawing {
  const { result, isCurrent } = draft.outline;
  const map: Drawing = (room) => {
    if (!result) {
      return draw.centred(isCurrent ? "No map, until the data can be read." : "Reading…", room);
    }
    const [x, y] = result.places;
    return plot([{ x, y, style: draw.accent }], { ...room, ascii });
  };
  const note = result && count(result.stations, "station");
  return (box) => panel(map, { ...box, title: "Stations", note });
}

/** A command broken between its words, as a shell would take it if it were pasted. */
function continued(command: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of command.match(SHELL_WORD) ?? []) {
    const longer = `${lines.at(-1)} ${word}`;
    const fits = lines.length > 0 && draw.widthOf(longer + CONTINUATION) <= width;
    if (fits) lines[lines.length - 1] = longer;
    else lines.push(lines.length > 0 ? `  ${word}` : word);
  }
  return lines.flatMap((line, k) =>
    draw.fold(line + (k < lines.length - 1 ? CONTINUATION : ""), width)
  );
}

/** A drawing, over the command that repeats the job. That has no border, so that it can be copied. */
export function withCommand(draft: Draft, drawing: Drawing): Drawing {
  return (size) => {
    const all = continued(printable(draft.command), size.width);
    const most = Math.min(MOST_COMMAND_LINES, size.height >> 2);
    const lines = all.length > most
      ? [...all.slice(0, most - 1), draw.spread(all[most - 1], "… Ctrl-O shows it all", size.width)]
      : all;
    return draw.stacked(drawing, () => lines.map(dim), lines.length)(size);
  };
}
