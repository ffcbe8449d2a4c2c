/** The ANUSPLIN programs by name. Each loads only when it is wanted. */
import { InputError } from "../base/errors.ts";
import type { Program } from "./program.ts";

/** In the order that help lists them. */
export const PROGRAMS: Record<string, { summary: string; load(): Promise<Program> }> = {
  splina: {
    summary: "Fit surfaces, with every point a knot",
    load: async () => (await import("./fitting/mod.ts")).splina,
  },
  splinb: {
    summary: "Fit surfaces on chosen knots",
    load: async () => (await import("./fitting/mod.ts")).splinb,
  },
  spline: {
    summary: "Choose knots and fit, as in ANUSPLIN 4.4",
    load: async () => (await import("./fitting/mod.ts")).spline,
  },
  selnot: { summary: "Choose knots", load: async () => (await import("./selnot.ts")).selnot },
  addnot: { summary: "Add knots", load: async () => (await import("./knot_editing.ts")).addnot },
  delnot: {
    summary: "Renumber knots after removing points",
    load: async () => (await import("./knot_editing.ts")).delnot,
  },
  gcvgml: {
    summary: "Tabulate GCV or GML against rho",
    load: async () => (await import("./gcvgml.ts")).gcvgml,
  },
  lappnt: {
    summary: "Calculate values and errors at points",
    load: async () => (await import("./lappnt.ts")).lappnt,
  },
  lapgrd: {
    summary: "Calculate grids of values and errors",
    load: async () => (await import("./lapgrd.ts")).lapgrd,
  },
};

/** Those whose command file describes a fit. */
export const FITTING_PROGRAMS = ["splina", "splinb", "spline"];

/** Refuses an unknown name at once, not by rejecting. */
export function loadProgram(name: string): Promise<Program> {
  if (Object.hasOwn(PROGRAMS, name)) return PROGRAMS[name].load();
  throw new InputError(
    `Cannot run "${name}": the programs are ${Object.keys(PROGRAMS).join(", ")}`,
  );
}
