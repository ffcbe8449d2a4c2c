/** Where in the user's files a fault lies. */
export interface FilePlace {
  file?: string;
  line?: number;
}

/**
 * A fault that the user can mend. The message says what was found and what to do; the faces print
 * it without a stack trace.
 */
export class InputError extends Error {
  override name = "InputError";
  readonly file?: string;
  readonly line?: number;
  /** The message without its file and line. */
  readonly reason: string;

  constructor(reason: string, { file, line }: FilePlace = {}) {
    const where = [file, line === undefined ? "" : `line ${line}`].filter(Boolean).join(", ");
    super(where ? `${where}: ${reason}` : reason);
    this.reason = reason;
    this.file = file;
    this.line = line;
  }
}

/** Thrown by work that was asked to stop. */
export class Cancelled extends Error {
  override name = "Cancelled";

  constructor() {
    super("Cancelled");
  }
}
