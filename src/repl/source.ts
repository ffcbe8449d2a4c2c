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

function applyEdits(text: string, edits: Edit[]): string {
  return edits.toSorted((a, b) => b[0] - a[0]).reduce(
    (result, [start, end, insert]) => result.slice(0, start) + insert + result.slice(end),
    text,
  );
}

/** Whether more lines are needed: a bracket, template or comment is open, or an operator dangles. */
export function isUnfinished(source: string): boolean {
  let depth = 0, last = "";
  try {
    for (const { type, start, end } of tokenizer(source, OPTIONS)) {
      depth += +["(", "[", "{", "${"].includes(type.label) - +[")", "]", "}"].includes(type.label);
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
  return JSON.stringify(
    /^\.{0,2}\//.test(String(specifier))
      ? pathToFileURL(resolve(String(specifier))).href
      : specifier,
  );
}

function asDynamicImport({ specifiers, source }: ImportDeclaration): string {
  const module = `await import(${fromWorkingFolder(source.value)})`;
  const bindings = specifiers.map((each) => {
    const key = each.type === "ImportDefaultSpecifier"
      ? "default"
      : each.type === "ImportSpecifier" &&
        (each.imported.type === "Identifier" ? each.imported.name : each.imported.value);
    return `${each.local.name} = (${module})${key ? `[${JSON.stringify(key)}]` : ""}`;
  });
  return bindings.length ? `const ${bindings.join(", ")};` : `void ${module};`;
}

/** A line such as { a: 1 } is meant as an object, not a block. */
function asExpression(source: string): string {
  return /^\s*\{[^;]*\}\s*$/.test(source) && /^\s*\{\s*(\}|\.\.\.|["\w]+\s*[:,}])/.test(source)
    ? `(${source})`
    : source;
}

/** JavaScript whose loops can be stopped, and whether it ends in a value to print. */
export function toEvaluable(source: string): { code: string; hasValue: boolean } {
  const { code, program } = parseTypeScript(asExpression(source));
  const edits = [...nodesOf(program)].flatMap((node): Edit[] => {
    if (node.type === "ImportDeclaration") return [[node.start, node.end, asDynamicImport(node)]];
    if (node.type === "ImportExpression" && node.source.type === "Literal") {
      return [[node.source.start, node.source.end, fromWorkingFolder(node.source.value)]];
    }
    if (!/^(For|While|DoWhile)\w*Statement$/.test(node.type)) return [];
    const { start, end } = (node as { body: AnyNode }).body;
    return [[start, start, `{${POLL}();`], [end, end, "}"]];
  });
  return {
    code: applyEdits(code, edits),
    hasValue: program.body.at(-1)?.type === "ExpressionStatement",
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
  const namesIn = (
    declaration: typeof declarations[0],
  ): string[] => [
    ...new Set(
      declaration.declarations.flatMap(({ id }) =>
        [...nodesOf(id)].flatMap((node) => node.type === "Identifier" ? [node.name] : [])
      ),
    ),
  ];
  const all = declarations.flatMap(namesIn),
    isRepeated = (name: string): boolean => all.indexOf(name) !== all.lastIndexOf(name);
  const functions = parsed.flatMap(({ body }) =>
    body.flatMap((node) => node.type === "FunctionDeclaration" ? [node.id.name] : [])
  );
  const lines = parsed.map(({ source, body }) =>
    applyEdits(
      source,
      body.flatMap((node, i): Edit[] => {
        if (node.type === "VariableDeclaration" && namesIn(node).some(isRepeated)) {
          return [[node.start, node.start + node.kind.length, "var"]];
        }
        if (
          node.type === "FunctionDeclaration" &&
          functions.filter((name) => name === node.id.name).length > 1
        ) {
          return [[node.start, node.start, `var ${node.id.name} = `]];
        }
        if (node.type !== "ExpressionStatement" || i < body.length - 1) return [];
        const end = node.end - +(source[node.end - 1] === ";");
        return [[node.start, node.start, "await show("], [end, end, ")"]];
      }),
    ).trimEnd().replace(/[^;]$/, (last) => /\/\/[^\n]*$/.test(source) ? `${last}\n;` : `${last};`)
  );
  return `// Run with: climspline run THIS_FILE\n${lines.join("\n")}\n`;
}
