/** What the user should know, as data, so that every face says the same and can point to its cause. */

/** What a notice concerns. Stations and surfaces are indices. */
export interface Concern {
  stations?: number[];
  surfaces?: number[];
  /** An option's name, in camel case. */
  option?: string;
}

/** A warning may mean a wrong result; a note says what was chosen; advice says what to try. */
export interface Notice extends Concern {
  level: "warning" | "note" | "advice";
  /** The same for every notice of its kind. */
  code: string;
  /** Printable, and not wrapped. */
  text: string;
}

/** Something that may be wrong. */
export function warning(code: string, text: string, concern?: Concern): Notice {
  return { level: "warning", code, text, ...concern };
}

/** Something that was decided for the user. */
export function note(code: string, text: string, concern?: Concern): Notice {
  return { level: "note", code, text, ...concern };
}

/** Something that an experienced user would try. */
export function advice(code: string, text: string, concern?: Concern): Notice {
  return { level: "advice", code, text, ...concern };
}

/** The notices' words; with a level, only those of that level. */
export function textsOf(notices: Notice[], level?: Notice["level"]): string[] {
  return notices.filter((notice) => !level || notice.level === level).map(({ text }) => text);
}
