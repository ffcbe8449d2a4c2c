/** The log that is kept beside a command file or a script, and must never replace a file of the job's. */
import { dirname, resolve } from "node:path";
import { InputError } from "../base/errors.ts";
import { splitLines } from "../base/text.ts";
import { readText } from "../io/decode.ts";
import { Outputs } from "../io/output.ts";
import { ignoreFailure } from "../io/pending_file.ts";
import { fieldsOf } from "./directives/directive.ts";
import { tableOf } from "./program.ts";
import { loadProgram } from "./registry.ts";
import { guessProgram, parseCommands } from "./run_program.ts";

const FILE_TYPES = ["input", "grid", "output", "grid output"];

/** NAME.log, for NAME.cmd. */
export function logPathOf(file: string): string {
  return file.replace(/(\.\w+)?$/, ".log");
}

/** Whether a job is a script, and not a command file. */
export function isScript(file: string): boolean {
  return /\.[cm]?[jt]s$/i.test(file);
}

/** A command file's file names; or, if its program cannot be told, all its lines. */
async function namesInCommands(text: string, folder: string): Promise<string[]> {
  const name = await guessProgram(text, { folder }) ?? await guessProgram(text);
  if (!name) return splitLines(text).map((line) => line.trim());
  const program = await loadProgram(name);
  const { answers } = parseCommands(program, text, { folder });
  return [...fieldsOf(tableOf(program, answers.dialect), answers)]
    .filter(({ directive }) => FILE_TYPES.includes(directive.type))
    .map(({ directive, at }) => answers.text(directive.key, ...at));
}

/** The paths, in lower case, that the names ending in .log in a job could mean. */
async function logsNamedBy(file: string): Promise<string[]> {
  const text = ignoreFailure(() => readText(file)) ?? "";
  if (!/\.log\b/i.test(text)) return [];
  const names = isScript(file)
    ? Array.from(text.matchAll(/["'`]([^"'`\n]+\.log)["'`]/gi), ([, name]) => name)
    : await namesInCommands(text, dirname(file));
  return names.flatMap((name) =>
    [".", dirname(file)].map((folder) => resolve(folder, name.replaceAll("\\", "/")).toLowerCase())
  );
}

/** Refuses jobs whose logs would be each other's, or a file that any of them reads or writes. */
export async function checkLogs(files: string[]): Promise<void> {
  const logs = new Map<string, string>();
  for (const file of files) {
    const log = resolve(logPathOf(file));
    if (logs.has(log)) {
      throw new InputError(`Cannot run two jobs whose log would be ${logPathOf(file)}; rename one`);
    }
    logs.set(log, file);
  }
  const owners = new Map([...logs].map(([log, file]) => [log.toLowerCase(), file]));
  for (const file of files) {
    for (const named of [resolve(file).toLowerCase(), ...await logsNamedBy(file)]) {
      const owner = owners.get(named);
      if (owner === undefined) continue;
      const log = logPathOf(owner);
      throw new InputError(
        `Cannot run ${owner}: its log would overwrite ${log}, which ${file} uses; rename one`,
      );
    }
  }
}

/** Writes a job's log. `files` are all that the job read and wrote, under any name or link. */
export function writeLog(file: string, log: string, files: string[] = []): void {
  using outputs = new Outputs([file, ...files]);
  outputs.create(logPathOf(file)).write(log);
  outputs.commit();
}
