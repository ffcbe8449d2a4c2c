/** Checks the arguments of the public functions, which people type by hand. */
import { InputError } from "../base/errors.ts";
import { nearestName } from "../base/names.ts";
import type { Option } from "../base/options.ts";
import type { Look } from "../report/charts/style.ts";
import { noticeText } from "../report/text.ts";
import type { Host } from "../tasks/task.ts";

/** What the host of a script, such as the REPL, has to say about long work and output. */
export const host: Host & { width: number; look?: Look; warn(text: string): void } = {
  width: 80,
  warn: (text) => console.warn(text),
  notify: (notice) => host.warn(noticeText(notice)),
};

const TYPES = {
  text: "string",
  list: "string|array",
  number: "number",
  count: "number",
  switch: "boolean",
};

/** The types that a task's options take from a program, but for those that `leftOut` names. */
export function typesOf(
  options: Record<string, Option>,
  leftOut: object = {},
): Record<string, string> {
  const kept = Object.entries(options).filter(([name, { commandOnly }]) =>
    !commandOnly && !(name in leftOut)
  );
  return Object.fromEntries(
    kept.map(([name, { kind, accepts }]) => [name, accepts ?? TYPES[kind]]),
  );
}

function kindOf(value: unknown): string {
  return value === null
    ? "null"
    : Array.isArray(value)
    ? "array"
    : value instanceof Promise
    ? "promise"
    : typeof value;
}

/** Refuses an argument whose type is not among `kinds`, such as "string|array". */
export function checkValue(call: string, name: string, value: unknown, kinds: string): void {
  const kind = kindOf(value);
  if (kinds.split("|").includes(kind)) return;
  const remedy = kind === "promise"
    ? "put await before it"
    : `give ${
      kinds.split("|").map((each) => `a${/^[ao]/.test(each) ? "n" : ""} ${each}`).join(" or ")
    }`;
  throw new InputError(
    `Cannot ${call}: ${name} is ${
      value === undefined ? "missing" : `of the type ${kind}`
    }; ${remedy}`,
  );
}

/** Refuses an unknown option, or one of the wrong type. */
export function checkOptions(call: string, options: unknown, kinds: Record<string, string>): void {
  checkValue(call, "the options", options, "object");
  const names = Object.keys(kinds);
  for (const [name, value] of Object.entries(options as object)) {
    if (!Object.hasOwn(kinds, name)) {
      const near = nearestName(name, names);
      throw new InputError(
        `Cannot ${call}: there is no option "${name}"; ${
          near ? `did you mean "${near}"?` : `they are ${names.join(", ")}`
        }`,
      );
    }
    if (value !== undefined) checkValue(call, `the option "${name}"`, value, kinds[name]);
  }
}
