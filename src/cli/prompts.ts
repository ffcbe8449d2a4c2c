/** Asks for a program's directives one at a time, on a terminal. */
import { helpOf } from "../anusplin/directives/describe.ts";
import { Answers, fieldsOf, writeCommands } from "../anusplin/directives/directive.ts";
import { faultIn, parseAnswer } from "../anusplin/directives/reader.ts";
import { type Program, tableOf } from "../anusplin/program.ts";
import { InputError } from "../base/errors.ts";
import { wrap } from "../base/layout.ts";
import { printable } from "../base/text.ts";

/** Prompts go to standard error, since the log may be on its way to a file. */
function ask(question: string): string {
  Deno.stderr.writeSync(new TextEncoder().encode(question));
  const buffer = new Uint8Array(8192);
  const count = Deno.stdin.readSync(buffer);
  if (!count) throw new InputError("Cannot go on: the input ended before the last directive.");
  return new TextDecoder().decode(buffer.subarray(0, count)).trim();
}

/** The command file that the answers make. */
export function askFor(program: Program, dialect?: string): string {
  const answers = new Answers(undefined, dialect);
  const table = tableOf(program, dialect);
  for (const field of fieldsOf(table, answers)) {
    const usual = field.directive.default;
    console.error(`\n${wrap(helpOf({ ...field.directive, default: undefined }))}`);
    const question = usual ? `${field.label} [${usual}]: ` : `${field.label}: `;
    while (true) {
      const typed = ask(question);
      const answer = parseAnswer(field, typed || usual || "", answers);
      answers.byId.set(field.id, answer);
      const fault = faultIn(field, answer, answers);
      if (fault === undefined) break;
      console.error(wrap(printable(fault.replace(/^give/, "Give"))));
    }
  }
  return writeCommands(table, answers);
}
