/** What the command line prints. */
import { InputError } from "../base/errors.ts";
import type { Notice } from "../base/notice.ts";
import { describeFailure } from "../io/failure.ts";
import { noticeText } from "../report/text.ts";

/** A report that did not reach the disk is a failure, which console.log would hide or misname. */
export function print(text: string, what = "the report"): void {
  const bytes = new TextEncoder().encode(text);
  try {
    for (let done = 0; done < bytes.length;) done += Deno.stdout.writeSync(bytes.subarray(done));
  } catch (error) {
    if (error instanceof Deno.errors.BrokenPipe) throw error;
    throw new InputError(
      `Cannot write ${what}: ${describeFailure(error)}. Any other outputs are complete.`,
    );
  }
}

/** As {@link print}, with a line end; nothing for no text. */
export function printLine(text: string): void {
  if (text) print(`${text}\n`);
}

/** On standard error, so that a report or JSON stands alone on standard output. */
export function printNotice(notice: Notice): void {
  console.error(noticeText(notice));
}
