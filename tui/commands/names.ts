/**
 * Names for a command file's variables and surfaces, which its directives have no place for. They
 * go in remarks after the lines that count them, which Fortran passes over.
 */
import type { Answers } from "../../src/anusplin/directives/directive.ts";
import { VARIABLE_KINDS } from "../../src/anusplin/fitting/directives.ts";
import { splitLines } from "../../src/base/text.ts";
import { outlineOf } from "../../src/data/expression.ts";
import { commonUnit, factsOfNames } from "../../src/data/surface_facts.ts";
import { withEntry } from "../../src/model/history/record.ts";
import { settleJob } from "../../src/model/place.ts";
import type { Job } from "../../src/model/spec.ts";

/** The variables' expressions, in the order of a record, and the surfaces' names. */
export interface Names {
  variables: string[];
  surfaces: string[];
}

const REMARK = /! names: (\[.*\])\s*$/;

/** The remark for each line that counts something, by its field's id. None if the counts differ. */
export function remarksFor({ variables, surfaces }: Names, answers: Answers): Map<string, string> {
  const rest = [...variables];
  const lists = VARIABLE_KINDS.map((key) => [key, rest.splice(0, answers.number(key))] as const);
  const counted = [...lists, ["surfaces", surfaces] as const];
  const isTrue = counted.every(([key, names]) => names.length === answers.number(key));
  if (!isTrue || rest.length > 0) return new Map();
  const named = counted.filter(([, names]) => names.length > 0);
  return new Map(named.map(([key, names]) => [key, `  ! names: ${JSON.stringify(names)}`]));
}

function namesOn(line: string | undefined, count: number): string[] | undefined {
  if (count === 0) return [];
  try {
    const names: unknown[] = JSON.parse(REMARK.exec(line ?? "")![1]);
    const isSound = new Set(names).size === count &&
      names.length === count && names.every((name) => typeof name === "string" && name !== "");
    return isSound ? names as string[] : undefined;
  } catch {
    // Any other remark is the user's own.
    return undefined;
  }
}

/** Undefined unless the remarks name every variable and surface. */
export function readNames(text: string, answers: Answers): Names | undefined {
  const lines = splitLines(text);
  const lists = [...VARIABLE_KINDS, "surfaces"].map((key) =>
    namesOn(lines[(answers.get(key)?.line ?? 0) - 1], answers.number(key))
  );
  if (lists.includes(undefined) || answers.number("surfaces") === 0) return undefined;
  const surfaces = lists.pop()!;
  return { variables: lists.flatMap((list) => list!), surfaces };
}

/** A command file's job, or its fit, under those names. */
export function withNames<Named extends Job>(job: Named, names: Names): Named {
  const variables = job.spec.variables.map((variable, v) => {
    const expression = names.variables[v];
    const { columns, factor } = outlineOf(expression);
    const label = factor === 1 ? columns[0] : expression;
    return { ...variable, label, expression, source: "column" as const };
  });
  const facts = factsOfNames(names.surfaces, job.spec.title, commonUnit(job.stations.surfaces));
  const rename = <Item>(items: Item[]): Item[] =>
    items.map((item, s) => ({ ...item, ...facts[s] }));
  const draft = { ...job.spec, variables, numberedSurfaces: false };
  const named = settleJob(draft, { ...job.stations, surfaces: rename(job.stations.surfaces) });
  const fitted = "surfaces" in job && { surfaces: rename(job.surfaces as object[]) };
  // Names change nothing that was done.
  return withEntry({ ...job, ...named, ...fitted });
}
