/** The lines after the data format, which differ between versions, and telling which a file has. */
import { InputError } from "../../base/errors.ts";
import { quote } from "../../base/text.ts";
import { holdsFlags } from "../../formats/stored/flag_file.ts";
import { findInput } from "../../io/paths.ts";
import {
  type Answers,
  between,
  type Directive,
  type DirectiveEntry,
  fieldsOf,
} from "../directives/directive.ts";
import { type Lines, readDirectives } from "../directives/reader.ts";
import type { Dialects } from "../program.ts";
import { format, labelLength, maximum } from "./directives.ts";

function output(key: string, name: string, help: string): Directive {
  return { key, name, help, type: "output", optional: true, extensions: [key] };
}

const res = output("res", "Large residual file", "The ranked residuals, which ADDNOT reads.");
const rcv = output("rcv", "Cross-validation residual file", "The ranked leave-one-out residuals.");
const opt = output("opt", "Optimisation file", "The criteria against rho, for GCVGML.");
const sur = output("sur", "Surface file", "The fitted surfaces, for LAPPNT and LAPGRD.");
const lis = output("lis", "List file", "Each point's data, fitted values and standard errors.");
const cov = output("cov", "Covariance file", "What LAPPNT and LAPGRD need for errors.");
const crv = output(
  "crv",
  "Cross-validation list file",
  "Each point's data and leave-one-out values.",
);

const FLAGS: Directive[] = [{
  key: "flagsIn",
  name: "Input flag file",
  help: "Values to leave out: a label, then 0 or 1 for each surface.",
  type: "input",
  optional: true,
  extensions: ["flg"],
}, {
  ...output(
    "flagsOut",
    "Output flag file",
    "Those flags, and one for each value over 3.6 standard deviations out.",
  ),
  extensions: ["flg"],
}];

const knots: Directive = {
  key: "knots",
  name: "Knot file",
  help: "The points that are knots, as from SELNOT.",
  type: "input",
  extensions: ["not"],
};
const KNOTS = [knots, maximum("maxKnots", "Maximum knots")];
const selects = (answers: Answers): boolean => answers.number("knotCount") > 0;
const SELECTED_KNOTS: Directive[] = [
  {
    key: "knotCount",
    name: "Number of knots",
    help: "How many to choose, as SELNOT does; 0 to read them.",
    type: "whole",
    steers: true,
    check: between(0),
  },
  { ...knots, when: ["if that is 0", (answers) => !selects(answers)] },
  {
    ...output("knotsOut", "Output knot file", "The knots that were chosen."),
    extensions: ["not"],
    when: ["otherwise", selects],
  },
];

const VALIDATION: Directive[] = [
  {
    key: "validation",
    name: "Validation file",
    help: "Other stations, at which to report the errors.",
    type: "input",
    optional: true,
    extensions: ["val"],
  },
  ...[
    maximum("maxValidation", "Maximum validation points"),
    labelLength("validationLabelLength", "Validation label length"),
    format(
      "validationFormat",
      "Validation format",
      "the same items as the data, without variances",
    ),
    {
      ...output(
        "validationList",
        "Validation list file",
        "Each validation point's data and fitted values.",
      ),
      extensions: ["out"],
    },
  ].map((directive): Directive => ({
    ...directive,
    when: ["with a validation file", (answers) => answers.text("validation") !== ""],
  })),
];

const OUTPUTS = [res, opt, sur, lis, cov, ...VALIDATION];
const TAILS: Record<string, DirectiveEntry[]> = {
  "splina-4.37": [...FLAGS, ...OUTPUTS],
  "splina-4.36": OUTPUTS,
  "splinb-4.37": [...KNOTS, ...FLAGS, ...OUTPUTS],
  "splinb-old": [...KNOTS, ...OUTPUTS],
  "spline-4.4": [...SELECTED_KNOTS, ...FLAGS, res, rcv, opt, sur, cov, lis, crv, ...VALIDATION],
};
const TELLING = new Set(["res", "rcv", "opt", "sur", "lis", "cov", "crv", "flg", "not", "val"]);

/** What counts against a reading: a line that cannot be what it says, and not reaching the end. */
const STRONG_DOUBT = 2;
const UNREADABLE = 100;
/** A number or a format, where a file's name should be. */
const NOT_A_NAME = /^(\d+(\s.*)?|\(.*)$/;

interface Reading {
  dialect: string;
  /** How much speaks against it. */
  doubts: number;
  /** What each line would be, as "Surface file a.sur". */
  uses: string[];
}

function tryReading(dialect: string, lines: Lines, start: Answers): Reading {
  const answers = start.copy();
  const rest = lines.copy();
  const uses: string[] = [];
  let doubts = 0;
  const complete = readDirectives(TAILS[dialect], rest, answers, () => {
    doubts += STRONG_DOUBT;
  });
  if (!complete) return { dialect, doubts: doubts + UNREADABLE, uses };
  for (const { id, directive: { key, name, extensions } } of fieldsOf(TAILS[dialect], answers)) {
    const { text } = answers.byId.get(id)!;
    if (!text) continue;
    uses.push(`${name.toLowerCase()} ${quote(text)}`);
    if (!extensions) continue;
    const ending = /\.(\w+)["']?$/.exec(text)?.[1].toLowerCase() ?? "";
    if (extensions.includes(ending)) doubts--;
    else if (TELLING.has(ending) || NOT_A_NAME.test(text)) doubts += STRONG_DOUBT;
    const flags = key === "flagsIn" && findInput(text, answers.folder);
    if (flags && !holdsFlags(flags)) doubts += STRONG_DOUBT;
  }
  // A covariance file is of no use without its surfaces.
  if (answers.text("cov") && !answers.text("sur")) doubts++;
  if (rest.nextFilled() < rest.all.length) doubts++;
  return { dialect, doubts, uses };
}

/** The first is the one that we write. */
export function dialectsAmong(...names: string[]): Dialects {
  return {
    tails: Object.fromEntries(names.map((name) => [name, TAILS[name]])),
    detect(lines: Lines, answers: Answers): string {
      const tried = names.map((name) => tryReading(name, lines, answers));
      const [best, ...others] = tried.sort((a, b) => a.doubts - b.doubts);
      const rival = others.find(({ doubts, uses }) =>
        doubts === best.doubts && uses.join() !== best.uses.join()
      );
      if (!rival) return best.dialect;
      const readings = [best, rival].map(({ dialect, uses }) =>
        `  ${dialect}: ${uses.join(", ") || "no files"}`
      );
      const message = [
        "Cannot tell which dialect the lines from here are in, and a wrong guess could overwrite a file.",
        ...readings,
        "Say which with --dialect or CLIMSPLINE_DIALECT, or give the files their usual endings.",
      ].join("\n");
      throw new InputError(message, { file: lines.file, line: lines.next + 1 });
    },
  };
}
