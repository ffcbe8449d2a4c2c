/** Prepares typed TypeScript for evaluation, and for keeping as a script. */
import { stripTypeScriptTypes } from "node:module";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { type AnyNode, type ImportDeclaration, parse, type Program, tokenizer } from "acorn";

/** Called on every turn of every loop; it throws once Ctrl-C has been pressed. */
export const POLL = "$climsplinePoll";

type Edit = [start: number, end: number, text: string];

const OPTIONS = { ecmaVersion: "latest", sourceType: "module" } as const;

/** Types become blanks, so positions in the result are those in the source. */
function parseTypeScript(source: string): { code: string; program: Program } {
  const code = stripTypeScriptTypes(source, { mode: "strip" });
  return { code, program: parse(code, OPTIONS) };
}

/** Edits at one place appear in the order given. */
function applyEdits(text: string, edits: Edit[]): string {
  return edits.toSorted((a, b) => a[0] - b[0]).reduceRight(
    (result, [start, end, insert]) => result.slice(0, start) + insert + result.slice(end),
    text,
  );
}

/** The name in `fit?` or `?fit`, which ask for help as they do in IPython and R. */
export function helpAskedBy(source: string): string | undefined {
  const [, before, after] = /^\s*(?:(\w+)\?|\?\s*(\w+))\s*$/.exec(source) ?? [];
  return before ?? after;
}

/** Whether more lines are needed: a bracket, template or comment is open, or an operator dangles. */
export function isUnfinished(source: string): boolean {
  if (helpAskedBy(source)) return false;
  let depth = 0;
  let last = "";
  try {
    for (const { type, start, end } of tokenizer(source, OPTIONS)) {
      if (["(", "[", "{", "${"].includes(type.label)) depth++;
      if ([")", "]", "}"].includes(type.label)) depth--;
      last = source.slice(start, end);
    }
  } catch (error) {
    return /^Unterminated (template|comment)/.test((error as Error).message);
  }
  return depth > 0 || (depth === 0 && /^([-+*/,.?:=]|=>|&&|\|\||\?\?)$/.test(last));
}

function* nodesOf(node: AnyNode): Generator<AnyNode> {
  yield node;
  for (const child of Object.values(node).flat()) {
    if (typeof child?.type === "string") yield* nodesOf(child);
  }
}

function fromWorkingFolder(specifier: unknown): string {
  const isPath = /^\.{0,2}\//.test(String(specifier));
  return JSON.stringify(isPath ? pathToFileURL(resolve(String(specifier))).href : specifier);
}

/** The export that a specifier names; undefined for the whole module. */
function importedKey(specifier: ImportDeclaration["specifiers"][number]): unknown {
  if (specifier.type === "ImportDefaultSpecifier") return "default";
  if (specifier.type !== "ImportSpecifier") return undefined;
  const { imported } = specifier;
  return imported.type === "Identifier" ? imported.name : imported.value;
}

function importAsAssignments({ specifiers, source }: ImportDeclaration): string {
  const module = `await import(${fromWorkingFolder(source.value)})`;
  const assignments = specifiers.map((each) => {
    const key = importedKey(each);
    const access = key ? `[${JSON.stringify(key)}]` : "";
    return `${each.local.name} = (${module})${access}`;
  });
  return `;${assignments.join(", ") || module};`;
}

/** The names that a declaration, or a pattern within one, binds. */
function namesIn(node: AnyNode | null): string[] {
  switch (node?.type) {
    case "Identifier":
      return [node.name];
    case "VariableDeclaration":
      return node.declarations.flatMap(({ id }) => namesIn(id));
    case "FunctionDeclaration":
    case "ClassDeclaration":
      return namesIn(node.id);
    case "ImportDeclaration":
      return node.specifiers.map(({ local }) => local.name);
    case "ObjectPattern":
      return node.properties.flatMap((each) => namesIn("value" in each ? each.value : each));
    case "ArrayPattern":
      return node.elements.flatMap(namesIn);
    case "AssignmentPattern":
      return namesIn(node.left);
    case "RestElement":
      return namesIn(node.argument);
    default:
      return [];
  }
}

/** Turns a top-level declaration into assignments to globals, so that its names outlast the entry. */
function asAssignments(node: AnyNode): Edit[] {
  const { start, end } = node;
  const [name] = namesIn(node);
  switch (node.type) {
    case "ImportDeclaration":
      return [[start, end, importAsAssignments(node)]];
    case "FunctionDeclaration":
      return [[0, 0, `globalThis.${name} = ${name};`]];
    case "ClassDeclaration":
      return [[start, start, `;${name} = `], [end, end, ";"]];
    case "VariableDeclaration":
      return [
        [start, node.declarations[0].start, ";"],
        ...node.declarations.flatMap(({ start, end, init }): Edit[] => [
          [start, start, "("],
          [end, end, init ? ")" : " = undefined)"],
        ]),
      ];
    default:
      return [];
  }
}

/** A line such as { a: 1 } is meant as an object, not a block. */
function asExpression(source: string): string {
  return /^\s*\{[^;]*\}\s*$/.test(source) && /^\s*\{\s*(\}|\.\.\.|["\w]+\s*[:,}])/.test(source)
    ? `(${source})`
    : source;
}

/** An entry, rewritten so that what it declares outlasts it. */
export interface Evaluable {
  /** The body of an async function, whose loops can be stopped. It returns any value in an array. */
  body: string;
  /** The globals that it assigns, and those of them that are then constant. */
  names: string[];
  constants: string[];
}

/** Puts text round an expression statement, inside its semicolon. */
function enclose(source: string, { start, end }: AnyNode, before: string, after: string): Edit[] {
  const last = source[end - 1] === ";" ? end - 1 : end;
  return [[start, start, before], [last, last, after]];
}

/** Strips an entry's types and rewrites it. Throws a SyntaxError if it does not parse. */
export function toEvaluable(source: string): Evaluable {
  const { code, program } = parseTypeScript(asExpression(source));
  const last = program.body.at(-1);
  const inner = [...nodesOf(program)].flatMap((node): Edit[] => {
    if (node.type === "ImportExpression" && node.source.type === "Literal") {
      return [[node.source.start, node.source.end, fromWorkingFolder(node.source.value)]];
    }
    if (!/^(For|While|DoWhile)\w*Statement$/.test(node.type)) return [];
    const { start, end } = (node as { body: AnyNode }).body;
    return [[start, start, `{${POLL}();`], [end, end, "}"]];
  });
  const hoisted = program.body.filter(({ type }) => type === "FunctionDeclaration");
  const edits = [
    ...hoisted.flatMap(asAssignments),
    ...inner,
    ...program.body.filter((node) => !hoisted.includes(node)).flatMap(asAssignments),
    ...last?.type === "ExpressionStatement" ? enclose(code, last, ";return [(", ")]") : [],
  ];
  const constants = program.body.filter((node) => "kind" in node && node.kind === "const");
  return {
    body: applyEdits(code, edits),
    names: program.body.flatMap(namesIn),
    constants: constants.flatMap(namesIn),
  };
}

/** The entries as one module. It shows what the REPL showed, and may declare a name twice, as they could. */
export function toScript(entries: string[]): string {
  const parsed = entries.map(asExpression).map((source) => ({
    source,
    body: parseTypeScript(source).program.body,
  }));
  const declarations = parsed.flatMap(({ body }) =>
    body.filter((node) => node.type === "VariableDeclaration")
  );
  const all = declarations.flatMap(namesIn);
  const isRepeated = (name: string): boolean => all.indexOf(name) !== all.lastIndexOf(name);
  const functions = parsed.flatMap(({ body }) =>
    body.flatMap((node) => node.type === "FunctionDeclaration" ? [node.id.name] : [])
  );
  const editsOf = (source: string, node: AnyNode, isLast: boolean): Edit[] => {
    if (node.type === "VariableDeclaration" && namesIn(node).some(isRepeated)) {
      return [[node.start, node.start + node.kind.length, "var"]];
    }
    if (node.type === "FunctionDeclaration") {
      const [name] = namesIn(node);
      const isRedefined = functions.indexOf(name) !== functions.lastIndexOf(name);
      return isRedefined ? [[node.start, node.start, `var ${name} = `]] : [];
    }
    const isShown = node.type === "ExpressionStatement" && isLast;
    return isShown ? enclose(source, node, "await show(", ")") : [];
  };
  const lines = parsed.map(({ source, body }) => {
    const edits = body.flatMap((node) => editsOf(source, node, node === body.at(-1)));
    const text = applyEdits(source, edits).trimEnd();
    if (text === "" || text.endsWith(";")) return text;
    const endsInComment = /\/\/[^\n]*$/.test(source);
    return endsInComment ? `${text}\n;` : `${text};`;
  });
  return `// Run with: climspline run THIS_FILE\n${lines.join("\n")}\n`;
}
