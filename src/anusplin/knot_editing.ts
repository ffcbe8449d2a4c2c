/** ADDNOT and DELNOT: changing a knot file. */
import { formatKnotFile, parseIndexLines, readKnots } from "../formats/stored/knot_file.ts";
import { readText } from "../io/decode.ts";
import { type Answers, between, type Directive, type Repeat } from "./directives/directive.ts";
import { startsWithNumber } from "./directives/reader.ts";
import { labelLength, maximum } from "./fitting/directives.ts";
import { countLine } from "./fitting/tables.ts";
import type { Program, Run } from "./program.ts";

const OLD: Directive = {
  key: "knots",
  name: "Old knot file",
  help: "The knots so far.",
  type: "input",
  extensions: ["not"],
};
const MAXIMUM = maximum("maxKnots", "Maximum knots");
const LABELS = labelLength("labelLength", "Label length");
const NEW: Directive = {
  key: "knotsOut",
  name: "New knot file",
  help: "It cannot be the old one.",
  type: "output",
  extensions: ["not"],
};

function indexList(help: string, check?: Directive["check"]): Repeat {
  const omitted = (next: string | undefined): boolean => next === undefined;
  return {
    each: "point",
    over: "until 0",
    entries: [{ key: "index", name: "Index", help, type: "whole", labelled: true, omitted, check }],
  };
}

/** The listed indices, as typed, each with the text after it. */
function listed(answers: Answers): { index: number; rest: string }[] {
  const found = [];
  for (let i = 0; answers.number("index", i) !== 0; i++) {
    found.push({
      index: answers.number("index", i),
      rest: answers.text("index", i).replace(/^\S+\s*/, ""),
    });
  }
  return found;
}

/** Each knot's label, by its point. */
function oldKnots(run: Run): Map<number, string> {
  return new Map(readKnots(run.input("knots")!).map(({ point, label }) => [point, label]));
}

function finish(run: Run, before: number, knots: Map<number, string>): void {
  const labels: string[] = [];
  for (const [point, label] of knots) labels[point] = label;
  run.begin();
  run.log.block([
    countLine("NUMBER OF OLD KNOTS ", before),
    countLine("NUMBER OF KNOTS     ", knots.size),
  ]);
  run.log.paragraphs("WARNINGS", run.warnings);
  run.write("knotsOut", () => formatKnotFile([...knots.keys()].sort((a, b) => a - b), labels));
}

/** The label that starts a ranked row: the row's text before its residual. */
function labelIn(rest: string, length: number): string {
  if (length === 0) return "";
  return /^(.*?)\s+-?\d*\.\d*(E[-+]\d+)?(\s|$)/.exec(rest)?.[1] ?? rest;
}

function add(run: Run): void {
  const { answers } = run;
  const knots = oldKnots(run);
  const before = knots.size;
  const path = run.input("res");
  const wanted = path ? answers.number("additions") : Infinity;
  const offered = path ? parseIndexLines(readText(path), path) : listed(answers);
  for (const { index, rest } of offered) {
    if (knots.size - before >= wanted) break;
    if (index > 0 && !knots.has(index - 1)) {
      knots.set(index - 1, labelIn(rest, answers.number("labelLength")));
    }
  }
  if (path && knots.size - before < wanted) {
    run.warnings.push(`Only ${knots.size - before} of the listed points were not knots already.`);
  }
  finish(run, before, knots);
}

function remove(run: Run): void {
  const old = oldKnots(run);
  const gone = [...new Set(listed(run.answers).map(({ index }) => index - 1))];
  const labelled = [...old].some(([point, label]) => label !== String(point + 1));
  const kept = new Map<number, string>();
  for (const [point, label] of old) {
    if (gone.includes(point)) continue;
    const earlier = gone.filter((other) => other < point).length;
    kept.set(point - earlier, labelled ? label : "");
  }
  finish(run, old.size, kept);
}

const fromFile = (answers: Answers): boolean => answers.text("res") !== "";
const ADDITIONS = [
  LABELS,
  {
    key: "res",
    name: "Large residual file",
    help: "From SPLINB; blank to list the points below.",
    type: "input",
    optional: true,
    extensions: ["res"],
  },
  {
    key: "additions",
    name: "Knots to add",
    help: "How many of the largest residuals that are not knots yet.",
    type: "whole",
    default: "20",
    when: ["with a residual file", fromFile],
    check: between(1),
  },
  NEW,
  {
    ...indexList(
      "Its place in the data file, then its label. A negative one is a knot already; 0 ends the list.",
    ),
    when: ["without a residual file", (answers) => !fromFile(answers)],
  },
] satisfies Program["directives"];

/** Adds the worst-fitted points, or listed ones. Version 4.4 has no line for the maximum. */
export const addnot: Program = {
  directives: [OLD],
  dialects: {
    tails: { "addnot-4.37": [MAXIMUM, ...ADDITIONS], "addnot-4.4": ADDITIONS },
    detect(lines): string {
      // Only 4.37 has two numbers here: the maximum, then the label length.
      const second = lines.nextFilled(lines.nextFilled() + 1);
      return startsWithNumber(lines.all[second]) ? "addnot-4.37" : "addnot-4.4";
    },
  },
  execute: add,
};

/** Renumbers the knots for a data file from which some points are being removed. */
export const delnot: Program = {
  directives: [
    OLD,
    MAXIMUM,
    LABELS,
    NEW,
    indexList(
      "The place of a point that is being removed from the data file; 0 ends the list.",
      between(0),
    ),
  ],
  execute: remove,
};
