/** Names that promise one kind of file, and may belong to one that is still wanted. */
import { InputError } from "../base/errors.ts";
import { printable } from "../base/text.ts";
import { holdsFlags } from "../formats/stored/flag_file.ts";
import { checkReplacesModel, isModelFile } from "../formats/stored/mod.ts";
import type { Outputs } from "../io/output.ts";
import { cannotWrite, statIfAny } from "../io/pending_file.ts";

/** A file that a task will write, if it was asked for. */
export interface Written {
  path?: string;
  /** What is easily sent to the wrong name. */
  holds?: "model" | "flags";
}

const DATA_ENDING = /\.(sur|cov|csv|dat|tiff?|nc|asc|png)$/i;

function checkModelPath(path: string): void {
  const ending = DATA_ENDING.exec(path)?.[0];
  if (!ending) return checkReplacesModel(path);
  const harm = statIfAny(path) ? ", and would overwrite one" : "";
  throw new InputError(printable(
    `Cannot write the model as ${path}: it is not a ${ending} file${harm}; end its name in .model, then run grid or predict on it`,
  ));
}

function checkFlagPath(path: string): void {
  if (!statIfAny(path)?.isFile) return;
  if (isModelFile(path) || (DATA_ENDING.test(path) && !holdsFlags(path))) {
    throw cannotWrite(
      path,
      "that would overwrite a file that does not hold flags; end the name in .flg",
    );
  }
}

/** Refuses an input's name, and another kind of file's. */
export function claim(outputs: Outputs, { path, holds }: Written): void {
  if (path === undefined) return;
  outputs.check(path);
  if (holds === "model") checkModelPath(path);
  if (holds === "flags") checkFlagPath(path);
}
