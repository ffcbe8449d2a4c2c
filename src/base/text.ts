/** Users' text, made safe to show. */

/** Lines without their ends. A final line end does not start another line. */
export function splitLines(text: string): string[] {
  const lines = text.split(text.includes("\r") ? /\r*\n|\r/ : "\n");
  if (lines.at(-1) === "") lines.pop();
  return lines;
}

/** Makes control, escape and direction codes visible, so that a user's text stays text. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu, (character) => {
    const code = character.charCodeAt(0).toString(16);
    if (character === "\t") return " ";
    return code.length > 2 ? `\\u${code}` : `\\x${code.padStart(2, "0")}`;
  });
}

/** A user's text in quotes for a message: printable, and cut short if long. */
export function quote(text: string, limit = 60): string {
  return `"${printable(text.length > limit ? `${text.slice(0, limit)}...` : text)}"`;
}

const MOST_NAMES = 12;

/** Printable, and cut short when there are many. */
export function listOf(names: string[], separator = ", "): string {
  const more = names.length > MOST_NAMES ? ` and ${names.length - MOST_NAMES} more` : "";
  return printable(names.slice(0, MOST_NAMES).join(separator)) + more;
}

/** One word of a shell command, whatever it holds. */
export function shellWord(text: string): string {
  if (/^[\w@%+=:,./-]+$/.test(text)) return text;
  const escaped = text.replaceAll("'", "'\\''");
  return `'${escaped}'`;
}

/** A path in a command that the user may paste: printable, and never taken for an option. */
export function pathWord(path: string): string {
  return shellWord(printable(path.startsWith("-") ? `./${path}` : path));
}

/** "1 station" or "2,000 stations". */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en-GB")} ${noun}${count === 1 ? "" : "s"}`;
}

/** "a, b and c". */
export function joined(words: string[]): string {
  return new Intl.ListFormat("en-GB").format(words);
}
