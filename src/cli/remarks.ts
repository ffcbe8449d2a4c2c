import { wrap } from "../base/layout.ts";

/** On standard error, so that a report or JSON stands alone on standard output. */
export function printRemarks(
  { warnings = [], notes = [] }: { warnings?: string[]; notes?: string[] },
): void {
  for (const warning of warnings) console.error(wrap(warning, "Warning: "));
  for (const note of notes) console.error(wrap(note, "Note: "));
}
