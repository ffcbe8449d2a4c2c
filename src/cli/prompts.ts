/** Asks for a program's directives one at a time, on a terminal. */
import { InputError } from "../errors.ts";
import { printable } from "../formats/text.ts";
import { helpOf } from "../programs/directives/describe.ts";
import { Answers, fieldsOf, writeCommands } from "../programs/directives/directive.ts";
import { faultIn, parseAnswer } from "../programs/directives/reader.ts";
import { wrap } from "../programs/log.ts";
import { type Program, tableOf } from "../programs/program.ts";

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
    while (true) {
      const answer = parseAnswer(
        field,
        ask(`${field.label}${usual ? ` [${usual}]` : ""}: `) || usual || "",
        answers,
      );
      answers.byId.set(field.id, answer);
      const fault = faultIn(field, answer, answers);
      if (fault === undefined) break;
      console.error(wrap(printable(fault.replace(/^give/, "Give"))));
    }
  }
  return writeCommands(table, answers);
}
