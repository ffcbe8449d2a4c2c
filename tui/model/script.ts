/** How each model and file of a session was made, and the script that makes them again. */
import { printable } from "../../src/base/text.ts";
import type { Fit } from "../../src/model/model.ts";

/** A statement of the script. Its values are other recipes, helpers, or data to write as JSON. */
export class Recipe {
  constructor(
    /** What its result is called. An action has none. */
    readonly kind: "model" | "job" | "action",
    readonly parts: readonly string[],
    readonly values: unknown[],
  ) {}
}

/** A function that the script declares if it is used. */
class Helper {
  constructor(readonly name: string, readonly source: string) {}
}

/** A model that no statement can make again. It is saved beside the script, and this is its name. */
export class Attachment {
  constructor(readonly fit: Fit) {}
}

type Tag = (parts: TemplateStringsArray, ...values: unknown[]) => Recipe;

function tag(kind: Recipe["kind"]): Tag {
  return (parts, ...values) => new Recipe(kind, parts, values);
}

/** Recipes, as templates: ``made.model`await fit(${job})` ``. */
export const made = { model: tag("model"), job: tag("job"), action: tag("action") };

/** Sets or lifts flags. */
export const FLAG = new Helper(
  "withFlags",
  `/** Each mark is a station's label or row, then its surfaces if not all of them. */
function withFlags(job, flag, marks) {
  const surfaces = job.surfaces.map((surface) => {
    const own = marks.filter(([, ...names]) => names.length === 0 || names.includes(surface.name));
    if (own.length === 0) return surface;
    const flags = surface.flags?.slice() ?? new Uint8Array(job.labels.length);
    for (const [station] of own) {
      const row = typeof station === "number" ? station : job.labels.indexOf(station);
      if (row < 0) throw new Error(\`There is no station \${station}\`);
      flags[row] = flag;
    }
    return { ...surface, flags };
  });
  return { ...job, surfaces };
}`,
);

/** Fixes some surfaces' rhos. */
export const RHOS = new Helper(
  "withRhos",
  `/** Each pair is a surface's name and its rho. The surfaces then share nothing. */
function withRhos(job, pairs) {
  const rhos = new Map(pairs);
  const surfaces = job.surfaces.map((surface) => {
    const rho = rhos.get(surface.name);
    return rho === undefined ? surface : { ...surface, smoothing: { method: "rho", rho } };
  });
  return { ...job, surfaces, commonRho: false };
}`,
);

/** Gives a command file's job the names that are in its remarks. */
export const NAMES = new Helper(
  "withNames",
  `function withNames(job, names) {
  const rename = (items, list) => items.map((item, k) => ({ ...item, name: list[k] }));
  const variables = rename(job.variables, names.variables);
  return { ...job, variables, surfaces: rename(job.surfaces, names.surfaces) };
}`,
);

/** Runs a command file where its names are found. */
export const IN_FOLDER = new Helper(
  "inFolder",
  `async function inFolder(folder, run) {
  const home = Deno.cwd();
  Deno.chdir(folder);
  try {
    return await run();
  } finally {
    Deno.chdir(home);
  }
}`,
);

/** Gives a job the variables that LAPGRD takes. */
export const PLAIN = new Helper(
  "withDivisors",
  `/** Each variable that has a divisor becomes its raw input, with that as its transformation. */
function withDivisors(job, plain) {
  const variables = job.variables.map((variable, v) => ({ ...variable, ...plain[v] }));
  const columns = job.columns.map((column, v) =>
    plain[v] ? column.map((value) => value * plain[v].transform.a) : column
  );
  return { ...job, variables, columns };
}`,
);

/** The text of a script, and the models that must be saved beside it. */
export interface Script {
  text: string;
  attachments: { path: string; fit: Fit }[];
}

/** A script of these actions and only what they need, so that what was undone is left out. */
export function scriptOf(actions: Recipe[], path: string): Script {
  const names = new Map<Recipe, string>();
  const counts = { model: 0, job: 0, action: 0 };
  const helpers = new Set<Helper>();
  const attachments: Script["attachments"] = [];
  const statements: string[] = [];

  function spell(value: unknown): string {
    if (value instanceof Recipe) return names.get(value) ?? declare(value);
    if (value instanceof Helper) {
      helpers.add(value);
      return value.name;
    }
    if (!(value instanceof Attachment)) return JSON.stringify(value);
    const beside = `${path.replace(/\.\w+$/, "")}-console${attachments.length + 1}.model`;
    attachments.push({ path: beside, fit: value.fit });
    return JSON.stringify(beside);
  }

  function declare(recipe: Recipe): string {
    const code = String.raw({ raw: recipe.parts }, ...recipe.values.map(spell));
    counts[recipe.kind]++;
    const name = recipe.kind + counts[recipe.kind];
    names.set(recipe, name);
    statements.push(recipe.kind === "action" ? `${code};` : `const ${name} = ${code};`);
    return name;
  }

  actions.forEach(spell);
  const parts = [
    `// To repeat this session, in its folder: climspline run ${printable(path)}`,
    statements.join("\n"),
    ...[...helpers].map(({ source }) => source),
  ];
  return { text: `${parts.join("\n\n")}\n`, attachments };
}
