/**
 * Turns a mathjs syntax tree into loops over arrays. Expressions also come from model files, so
 * only arithmetic is let through: nothing is handed to mathjs to evaluate.
 */
import * as math from "npm:mathjs@15.3.0";
import { printable } from "../base/text.ts";
import type { Evaluator } from "./evaluator.ts";

type Scalar = (...values: number[]) => number;
type Refuse = (reason: string) => Error;

/** By mathjs's name, which operators have too: the least and most arguments, and the function. */
const FUNCTIONS = new Map<string, [number, number, Scalar]>([
  ...([
    "abs",
    "sign",
    "sqrt",
    "cbrt",
    "exp",
    "expm1",
    "log10",
    "log2",
    "log1p",
    "floor",
    "ceil",
    "sin",
    "cos",
    "tan",
    "asin",
    "acos",
    "atan",
    "sinh",
    "cosh",
    "tanh",
    "asinh",
    "acosh",
    "atanh",
  ] as const).map((name): [string, [number, number, Scalar]] => [name, [1, 1, Math[name]]]),
  ...([
    "erf",
    "gamma",
    "lgamma",
    "fix",
    "square",
    "cube",
    "sec",
    "csc",
    "cot",
    "sech",
    "csch",
    "coth",
  ] as const).map((name): [string, [number, number, Scalar]] => [name, [1, 1, real(math[name])]]),
  ["round", [1, 2, real(math.round)]],
  ["nthRoot", [1, 2, real(math.nthRoot)]],
  ["log", [1, 2, (x, base) => base === undefined ? Math.log(x) : Math.log(x) / Math.log(base)]],
  ["atan2", [2, 2, Math.atan2]],
  ["pow", [2, 2, Math.pow]],
  ["hypot", [1, Infinity, Math.hypot]],
  ["min", [1, Infinity, Math.min]],
  ["max", [1, Infinity, Math.max]],
  ["sum", [1, Infinity, (...all) => all.reduce((a, b) => a + b)]],
  ["mean", [1, Infinity, (...all) => all.reduce((a, b) => a + b) / all.length]],
  ["unaryMinus", [1, 1, (a) => -a]],
  ["unaryPlus", [1, 1, (a) => a]],
  ["add", [2, 2, (a, b) => a + b]],
  ["subtract", [2, 2, (a, b) => a - b]],
  ["multiply", [2, 2, (a, b) => a * b]],
  ["divide", [2, 2, (a, b) => a / b]],
  ["mod", [2, 2, (a, b) => b === 0 ? a : a - b * Math.floor(a / b)]],
  ["equal", [2, 2, (a, b) => +(a === b)]],
  ["unequal", [2, 2, (a, b) => +(a !== b)]],
  ["smaller", [2, 2, (a, b) => +(a < b)]],
  ["larger", [2, 2, (a, b) => +(a > b)]],
  ["smallerEq", [2, 2, (a, b) => +(a <= b)]],
  ["largerEq", [2, 2, (a, b) => +(a >= b)]],
  ["and", [2, 2, (a, b) => +!!(a && b)]],
  ["or", [2, 2, (a, b) => +!!(a || b)]],
  ["xor", [2, 2, (a, b) => +(!a !== !b)]],
  ["not", [1, 1, (a) => +!a]],
]);

/** `source` names its inputs c0, c1 and so on. */
export function compileWithMathjs(source: string, refuse: Refuse): Evaluator {
  let tree;
  try {
    tree = math.parse(source);
  } catch (error) {
    throw refuse(printable((error as Error).message.replace(/ \(char \d+\)/, "").toLowerCase()));
  }
  return compile(tree, refuse);
}

function compile(node: math.MathNode, refuse: Refuse): Evaluator {
  const each = (nodes: math.MathNode[]): Evaluator[] => nodes.map((part) => compile(part, refuse));
  if (math.isParenthesisNode(node)) return compile(node.content, refuse);
  if (math.isConstantNode(node) && typeof node.value === "number") return constant(node.value);
  if (math.isSymbolNode(node)) {
    if (node.name === "pi" || node.name === "e") return constant(math[node.name]);
    const index = Number(/^c(\d+)$/.exec(node.name)?.[1]);
    if (index >= 0) return (inputs) => new Float64Array(inputs[index]);
  }
  if (math.isConditionalNode(node)) {
    return apply(
      (test, yes, no) => test ? yes : no,
      each([node.condition, node.trueExpr, node.falseExpr]),
    );
  }
  if (math.isOperatorNode(node) || math.isFunctionNode(node)) {
    const name = typeof node.fn === "string" ? node.fn : String(node.fn.name);
    const other = node.args.filter((part) => !isNaNLiteral(part));
    if (/^(un)?equal$/.test(name) && other.length === 1 && node.args.length === 2) {
      return apply((value) => +(Number.isNaN(value) === (name === "equal")), each(other));
    }
    const known = FUNCTIONS.get(name) ?? FUNCTIONS.get(name.toLowerCase());
    if (!known) {
      throw refuse(`${printable(name)} is not a column, nor a function such as log, sqrt or tanh`);
    }
    const [least, most, scalar] = known;
    if (node.args.length < least || node.args.length > most) {
      throw refuse(`${name} cannot take ${node.args.length} arguments`);
    }
    return apply(scalar, each(node.args));
  }
  throw refuse(
    "it can hold only numbers, columns, operators and functions; put odd names in `backquotes`",
  );
}

function isNaNLiteral(node: math.MathNode): boolean {
  return math.isConstantNode(node) && Number.isNaN(node.value);
}

function constant(value: number): Evaluator {
  return (inputs) => new Float64Array(inputs[0].length).fill(value);
}

function apply(scalar: Scalar, parts: Evaluator[]): Evaluator {
  return (inputs) => {
    const all = parts.map((part) => part(inputs));
    const [a, b] = all;
    if (all.length === 1) { for (let i = 0; i < a.length; i++) a[i] = scalar(a[i]); }
    else if (all.length === 2) { for (let i = 0; i < a.length; i++) a[i] = scalar(a[i], b[i]); }
    else for (let i = 0; i < a.length; i++) a[i] = scalar(...all.map((part) => part[i]));
    return a;
  };
}

/** A mathjs function, giving NaN where it would throw or leave the real numbers. */
function real(general: unknown): Scalar {
  return (...values) => {
    try {
      const result = values.every(Number.isFinite) ? (general as Scalar)(...values) : NaN;
      return typeof result === "number" ? result : NaN;
    } catch {
      return NaN;
    }
  };
}
