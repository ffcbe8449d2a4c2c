/** Commands, run in this process, which is much quicker than starting one. */
import assert from "node:assert/strict";
import { host } from "../../src/api/arguments.ts";
import { commandOf } from "../../src/cli/task_command.ts";
import { reportText } from "../../src/report/text.ts";
import { perform } from "../../src/tasks/task.ts";

/** What a command line would print, its JSON and its notices. File names must be absolute. */
export async function runLine(folder, line) {
  const [program, name, ...words] = folder.tool("sh", "-c", `printf '%s\\0' ${line}`)
    .split("\0").slice(0, -1);
  assert.equal(program, "climspline");
  const task = (await import(`../../src/tasks/${name}.ts`))[`${name}Task`];
  const command = commandOf(task);
  const { operands, unknown } = command.parseOptions(words);
  assert.deepEqual(unknown, []);
  const report = await perform(task, operands, command.opts(), { notify() {} });
  return { ...report, text: reportText(report) };
}

/** The same, from its words. One that starts with `./` is a file in the folder. */
export function runIn(folder, line) {
  return runLine(folder, `climspline ${line.replaceAll(" ./", ` '${folder.path}'/`)}`);
}

/** The notices that the library gives during some work. */
export async function noticesOf(work) {
  const notices = [];
  const { notify } = host;
  host.notify = (notice) => notices.push(notice);
  try {
    await work();
  } finally {
    host.notify = notify;
  }
  return notices;
}

/** A page's words, without its markup. */
export const wordsOf = (html) =>
  html.replace(/<\/?(td|th|text)\b[^>]*>/g, " ").replace(/<[^>]+>/g, "")
    .replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code)).replace(/\s+/g, " ");

/** The command with which a page says that its model is made again. */
export function commandIn(html) {
  const lines = html.match(/<pre\b.*?<\/pre>/gs).map((markup) => wordsOf(markup).trim());
  return lines.find((line) => line.startsWith("climspline fit "));
}
