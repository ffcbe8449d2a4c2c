/** Styled text. Lines are drawn in Unicode and colour, then `adapt`ed to what the terminal has. */
import process from "node:process";

/** What the terminal can show. */
export interface Look {
  ascii: boolean;
  colour: boolean;
  /** Set where it has only the first 16 colours. */
  fewColours?: boolean;
}

/** Puts codes round some text. */
export type Style = (text: string) => string;

function style(on: string, off: string): Style {
  const open = `\x1b[${on}m`;
  const close = `\x1b[${off}m`;
  return (text) => text && open + text.replaceAll(close, close + open) + close;
}

/** The styles. A colour says how good something is, or that it can be chosen. */
export const plain: Style = (text) => text;
export const bold = style("1", "22");
export const dim = style("2", "22");
export const inverse = style("7", "27");
export const bad = style("31", "39");
export const good = style("32", "39");
export const warn = style("33", "39");
export const accent = style("36", "39");

/** Any code that takes no room. Splitting by it keeps the codes, at the odd indices. */
// deno-lint-ignore no-control-regex
export const STYLE_CODE = /(\x1b\[[\d;]*m)/g;
// deno-lint-ignore no-control-regex
const COLOUR_CODE = /\x1b\[(?:[349]\d|10\d)[\d;]*m/g;

/** Each glyph, then the one ASCII character that stands for it. */
const TWINS = "─-│|╭+╮+╰+╯+┌+┐+└+┘+├+┤+┬+┴+┼+━=┃#╌-┊:█#▀#▄#▌#▐#░.▒:▓%·.•*●o○o◆K▲^▼v▶>▸>◀<›>‹<" +
  "←<→>↑^↓v…~✓+✗x×x−-–-—-°o±~≈~ρr²2³3‘'’'“\"”\"";
const ASCII_OF = new Map(TWINS.match(/../g)!.map(([glyph, twin]) => [glyph, twin]));
const WIDE =
  /[\u1100-\u115f\u2e80-\u303e\u3041-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff01-\uff60\uffe0-\uffe6\u{20000}-\u{3fffd}\p{Emoji_Presentation}]/u;

/** The columns that one character takes. */
export function columnsOf(character: string): number {
  const code = character.codePointAt(0)!;
  if (code < 0x300 || (code >= 0x2500 && code < 0x25fd) || code >> 8 === 0x28) return 1;
  return /[\p{Mn}\p{Me}\p{Cf}]/u.test(character) ? 0 : WIDE.test(character) ? 2 : 1;
}

function toAscii(character: string): string {
  const bare = character.normalize("NFD")[0];
  return ASCII_OF.get(character) ?? (bare <= "~" ? bare : "?".repeat(columnsOf(character)));
}

/** The line without colour, or in pure ASCII, as the look demands. Its width does not change. */
export function adapt(line: string, { ascii, colour }: Look): string {
  if (!colour) line = line.replace(COLOUR_CODE, "");
  return ascii ? line.replace(/\P{ASCII}/gu, toAscii) : line;
}

/** The bare text. */
export function unstyled(line: string): string {
  return line.replace(STYLE_CODE, "");
}

/** The DEC terminals, which have neither colour nor Unicode. */
const PLAIN_TERMINAL = /^(dumb|vt\d+)/;
const MANY_COLOURS = /256|direct|truecolor|kitty|alacritty|foot|wezterm|ghostty/;

/** Braille where the locale has it, and colour on a terminal unless NO_COLOR is set. */
export function detectLook(
  env: Record<string, string | undefined> = process.env,
  isTerminal: boolean = Deno.stdout.isTerminal(),
): Look {
  const locale = env.LC_ALL || env.LC_CTYPE || env.LANG;
  const hasUnicode = locale ? /utf-?8/i.test(locale) : Deno.build.os === "windows";
  const name = env.TERM ?? "";
  const isPlain = PLAIN_TERMINAL.test(name);
  // Windows names no terminal, and has them all.
  const hasMany = name === "" || MANY_COLOURS.test(name) || Boolean(env.COLORTERM);
  return {
    ascii: !hasUnicode || name === "linux" || (isPlain && isTerminal),
    colour: isTerminal && !env.NO_COLOR && !isPlain,
    fewColours: !hasMany,
  };
}
