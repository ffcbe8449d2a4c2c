/** GCVGML: tabulates a criterion against log10 rho. */
import { printable } from "../base/text.ts";
import { formatE, formatF, formatG, formatI } from "../formats/fortran/mod.ts";
import { readOptimisationFile } from "../formats/stored/mod.ts";
import type { Program, Run } from "./program.ts";

function execute(run: Run): void {
  const { title, curves } = readOptimisationFile(run.input("opt")!);
  const { logRho } = curves[0];
  run.begin();
  const key = run.answers.number("statistic") === 4 ? "gml" : "gcv";
  const columns = curves.map((curve) => curve[key]);
  const mean = logRho.map((_, i) =>
    columns.reduce((sum, values) => sum + values[i], 0) / columns.length
  );
  run.log.block([`SURFACE TITLE = ${printable(title)}`]);
  run.log.block([
    `SURF  LOG10 RHO  LOWEST ${key.toUpperCase()}`,
    ...columns.map((values, s) => {
      const lowest = values.indexOf(Math.min(...values));
      return formatI(s + 1, 4) + formatF(logRho[lowest], 11, 1) + formatG(values[lowest], 16, 4);
    }),
  ]);
  const all = columns.length > 1 ? [...columns, mean] : columns;
  const row = (x: number, i: number): string => {
    const fields = all.map((values) => formatE(values[i], 16, 8));
    return `${formatF(x, 7, 2)}${fields.join("")}\n`;
  };
  run.write("table", () => Array.from(logRho, row).join(""));
}

/** The program, for the registry. */
export const gcvgml: Program = {
  directives: [
    {
      key: "opt",
      name: "Optimisation file",
      help: "From the fit.",
      type: "input",
      extensions: ["opt"],
    },
    {
      key: "statistic",
      name: "Statistic",
      help: "Which to tabulate.",
      type: "whole",
      choices: { 1: "GCV", 4: "GML" },
      default: "1",
    },
    {
      key: "table",
      name: "Output file",
      help: "log10 rho, a column for each surface, and their mean.",
      type: "output",
      extensions: ["gcv"],
    },
  ],
  execute,
};
