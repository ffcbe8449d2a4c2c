/** Where a job's output goes. Slurm reads a log's whole path as a pattern, folders and all. */
import { shellWord } from "../base/text.ts";

/** How a script gets its log. */
export interface SlurmLog {
  /** For sbatch's `--output`, as it is written in an #SBATCH line. */
  pattern: string;
  /** What the script must run first. */
  lines: string[];
}

const SPECIAL = /[%\\]/;
/** A backslash turns off `%a` with every other pattern. The others would end an #SBATCH word. */
const UNSPEAKABLE = /[\\"\p{Cc}]/u;

/** NAME-0.out and so on, in `folder`, which is a real and absolute path. */
export function logOf(folder: string, name: string, isArray: boolean): SlurmLog {
  const file = `${name}-${isArray ? "%a" : 0}.out`;
  if (!SPECIAL.test(folder)) return { pattern: file, lines: [] };
  if (!UNSPEAKABLE.test(folder)) {
    return { pattern: `"${folder.replaceAll("%", "%%")}/${file}"`, lines: [] };
  }
  // The last resort, since it loses Slurm's own messages. The test leaves a user's --output alone.
  const element = isArray ? '"$SLURM_ARRAY_TASK_ID"' : 0;
  const path = `${shellWord(`${folder}/${name}-`)}${element}.out`;
  return { pattern: "/dev/null", lines: [`[ /dev/stdout -ef /dev/null ] && exec > ${path} 2>&1`] };
}
