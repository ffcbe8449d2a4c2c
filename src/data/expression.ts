/** Variables given as column names, or as mathjs expressions of them. */
import { InputError } from "../base/errors.ts";
import { sameName } from "../base/names.ts";
import { quote } from "../base/text.ts";
import type { Evaluator } from "./evaluator.ts";
import type { Table } from "./table.ts";

/** What can be told of an expression without compiling it. */
export interface Outline {
  /** As typed, but with backquotes round any odd column name, so that it stands by itself. */
  text: string;
  /** The columns that it needs, each once. */
  columns: string[];
  /** If it is one column times a constant, that constant; 1 for a bare name. */
  factor?: number;
  /** With its columns called c0, c1, and so on. */
  source: string;
}

/** A compiled expression. */
export interface Expression extends Outline {
  /** Takes one array for each of `columns`. NaN where an input is NaN or the result not finite. */
  evaluate(inputs: readonly ArrayLike<number>[]): Float64Array;
  /** The same arithmetic alone, in which a comparison with NaN is false. */
  run: Evaluator;
}

const MAX_LENGTH = 1000;
const NAME = String.raw`[\p{L}_][\p{L}\p{M}\p{N}_]*`;
const NUMBER = String.raw`(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?`;
const TOKEN = new RegExp(`\`([^\`]+)\`|${NUMBER}|(${NAME})`, "gu");
const SCALED = new RegExp(`^c0 *(?:([-+*/]) *(${NUMBER}))?$|^(${NUMBER}) *\\* *c0$`);
const RESCALED = new RegExp(String.raw`^\( *(.+?) *\) *([*/]) *(${NUMBER})$`);
const NAN_TEST = /\bc(\d+) *[=!]= *NaN|NaN *[=!]= *c(\d+)/g;
const KEYWORD = /^(pi|NaN|and|or|not|xor|mod)$/;

/**
 * A surface variable's expression for one surface. `{}` stands for the surface's name, and
 * `{jan=t1;feb=t2}` for a column chosen by it.
 */
export function expressionFor(template: string, surface: string): string {
  return template
    .replace(/\{([^{}]*=[^{}]*)\}/g, (whole, pairs: string) => {
      const pair = pairs.split(";").find((pair) => pair.startsWith(`${surface}=`));
      return pair ? quoteName(pair.slice(surface.length + 1)) : whole;
    })
    .replace(
      /`[^`]*`|[\p{L}\p{N}_]*\{\}[\p{L}\p{N}_]*/gu,
      (name) =>
        name.includes("{}")
          ? quoteName(name.replaceAll("`", "").replaceAll("{}", () => surface))
          : name,
    );
}

/** Odd names such as `elev (m)` need backquotes unless they are in `available`. */
export function outlineOf(typed: string, available: readonly string[] = []): Outline {
  if (typed.length > MAX_LENGTH) throw cannotUse(typed, `it is over ${MAX_LENGTH} characters long`);
  const text = quoteOddNames(typed.trim(), available);
  const columns: string[] = [];
  // Columns become c0, c1, ... so that none can clash with a name that mathjs knows.
  const source = text.replace(
    TOKEN,
    (token, quoted: string | undefined, name: string | undefined, at: number) => {
      const rest = text.slice(at + token.length);
      const isOwn = name &&
        (KEYWORD.test(name) || /^\s*\(/.test(rest) || (name === "e" && /^\s*\^/.test(rest)));
      const column = quoted ?? name;
      if (isOwn || column === undefined) return token;
      if (!columns.some((known) => sameName(known, column))) columns.push(column);
      return `c${columns.findIndex((known) => sameName(known, column))}`;
    },
  );
  return { text, columns, factor: factorOf(source), source };
}

/** `(elevation/1000)/2`, as a printed command spells a rescaled variable, is still elevation. */
function factorOf(source: string): number | undefined {
  const [, inner, operator, constant] = RESCALED.exec(source) ?? [];
  if (inner === undefined) {
    const linear = parseLinear(source);
    return linear?.offset === 0 ? linear.factor / linear.divisor : undefined;
  }
  const factor = factorOf(inner);
  return factor && (operator === "*" ? factor * Number(constant) : factor / Number(constant));
}

/** A name alone, or with one constant as in `elevation/1000`, does not load mathjs. */
export async function compileExpression(
  typed: string,
  available: readonly string[] = [],
): Promise<Expression> {
  const outline = outlineOf(typed, available);
  const { columns, source } = outline;
  if (columns.length === 0) throw cannotUse(typed, "it names no column");
  const run = compileScaled(source) ??
    (await import("./expression_mathjs.ts")).compileWithMathjs(
      source,
      (reason) => cannotUse(typed, reason),
    );

  // An expression that asks whether a column is NaN says itself what then becomes of the row.
  const tested = new Set([...source.matchAll(NAN_TEST)].map(([, a, b]) => Number(a ?? b)));
  const evaluate: Evaluator = (inputs) => {
    const values = run(inputs);
    for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) values[i] = NaN;
    for (const input of inputs.filter((_, c) => !tested.has(c))) {
      for (let i = 0; i < values.length; i++) if (Number.isNaN(input[i])) values[i] = NaN;
    }
    return values;
  };
  return { ...outline, evaluate, run };
}

/** The value of a name or an expression at each row of a table. */
export async function evaluateColumn(table: Table, text: string): Promise<Float64Array> {
  const { columns, evaluate } = await compileExpression(text, table.names);
  return evaluate(columns.map((name) => table.numbers(table.column(name))));
}

function parseLinear(
  source: string,
): { factor: number; divisor: number; offset: number } | undefined {
  const found = SCALED.exec(source);
  if (!found) return undefined;
  const [, operator = "*", after, before] = found;
  const constant = Number(after ?? before ?? 1);
  const factor = operator === "*" ? constant : 1;
  const divisor = operator === "/" ? constant : 1;
  const offset = operator === "+" ? constant : operator === "-" ? -constant : 0;
  return { factor, divisor, offset };
}

function compileScaled(source: string): Evaluator | undefined {
  const linear = parseLinear(source);
  if (!linear) return undefined;
  const { factor, divisor, offset } = linear;
  return ([input]) => {
    const values = new Float64Array(input.length);
    for (let i = 0; i < values.length; i++) values[i] = input[i] * factor / divisor + offset;
    return values;
  };
}

/** Text with backquotes round each of the `available` names in it that needs them. */
export function quoteOddNames(text: string, available: readonly string[]): string {
  if (text && available.some((name) => sameName(name, text))) return quoteName(text);
  const odd = available
    .filter((name) => quoteName(name) !== name && /\p{L}/u.test(name) && !KEYWORD.test(name))
    .filter((name) => text.toLowerCase().includes(name.toLowerCase()))
    .sort((a, b) => b.length - a.length)
    .map((name) => name.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&"));
  if (odd.length === 0) return text;
  const pattern = new RegExp(
    `\`[^\`]*\`|(?<![\\p{L}\\p{N}_])(${odd.join("|")})(?![\\p{L}\\p{N}_])`,
    "giu",
  );
  return text.replace(pattern, (whole, name) => name ? quoteName(name) : whole);
}

/** A column's name as an expression. */
export function quoteName(name: string): string {
  return new RegExp(`^${NAME}$`, "u").test(name) && !KEYWORD.test(name) ? name : `\`${name}\``;
}

function cannotUse(text: string, reason: string): InputError {
  return new InputError(`Cannot use ${quote(text)} as a column or an expression: ${reason}`);
}
