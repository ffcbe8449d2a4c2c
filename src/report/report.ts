/** What a task has to say, as data, so that the terminal, JSON and the UI say the same. */
import type { Notice } from "../base/notice.ts";
import type { Figure } from "../formats/figure/figure.ts";

/** One entry of a list. */
export interface Item {
  /** What it is about, such as a station's id. Omitted, it is a bullet. */
  label?: string;
  text: string;
  /** The station that it concerns. */
  station?: number;
}

/** A part of a report. Text is not wrapped, and need not be printable. */
export type Block =
  | { kind: "paragraph"; text: string; title?: string; lead?: string }
  | {
    kind: "table";
    title?: string;
    header: string[];
    rows: (string | number)[][];
    mostRows?: number;
  }
  | { kind: "list"; title: string; items: Item[]; mostItems?: number }
  /** Lines that are laid out already, perhaps in colour. */
  | { kind: "chart"; lines: string[] }
  /** A chart as data, for a page or a file. In a terminal it is its caption. */
  | { kind: "figure"; figure: Figure; caption: string }
  /** Starts a section of a long report. */
  | { kind: "heading"; text: string }
  /** What was written, or how to keep the result. It stays on one line, for the sake of names. */
  | { kind: "outcome"; text: string };

/** The whole of what a task reports. */
export interface Report {
  blocks: Block[];
  /** Its advice; and, once the task has run, its warnings and notes. */
  notices: Notice[];
  /** The figures, by the keys that the JSON promises. */
  data?: object;
  /** Set when the work was done in part. */
  failed?: boolean;
}

/** Plain words. */
export function paragraph(text: string, lead?: string): Block {
  return { kind: "paragraph", text, lead };
}

/** A report that ends by saying what became of the result. */
export function withOutcome(report: Report, text: string, data: object = {}): Report {
  const blocks = [...report.blocks, ...text ? [{ kind: "outcome", text } as const] : []];
  return { ...report, blocks, data: { ...report.data, ...data } };
}
