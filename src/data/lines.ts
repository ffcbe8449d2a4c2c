/** Line numbers that run on through several files, so that one number says where a row was read. */

/** One of several files, and how many lines come before it. */
export interface FilePart {
  file: string;
  before: number;
}

/** The file and its own line. */
export function placeAmong(parts: FilePart[], line: number): { file: string; line: number } {
  const { file, before } = parts.findLast((part) => part.before < line) ?? parts[0];
  return { file, line: line - before };
}
