/** Forms that start filled in: a fit from a job, and a grid from a fit and a DEM. */
import { basename, dirname, join, relative, resolve } from "node:path";
import type { Answers, Field } from "../../src/anusplin/directives/directive.ts";
import { commandsFor } from "../../src/anusplin/job_commands.ts";
import { loadProgram } from "../../src/anusplin/registry.ts";
import { chosenSurfaces, modelOf } from "../../src/anusplin/surface_choice.ts";
import { openRaster } from "../../src/formats/raster/mod.ts";
import { eastOf, northOf } from "../../src/geo/geometry.ts";
import type { Geometry } from "../../src/geo/raster.ts";
import { fieldVariable, type Job, numberedSurface } from "../../src/model/spec.ts";
import { Form } from "./form.ts";

const CELLS_WITHOUT_A_DEM = 200;

function stemOf(path: string): string {
  return basename(path).replace(/\.\w+$/, "");
}

/** Its files go beside the table, which is never itself written. */
export async function fitForm(job: Job, source: string): Promise<Form> {
  const stem = stemOf(source);
  const name = `${stem}${/\.dat$/i.test(source) ? "-fit" : ""}.dat`;
  const folder = dirname(source);
  const { program, answers, data, knots, order } = commandsFor(job, stem, name);
  return new Form({
    name: program,
    program: await loadProgram(program),
    path: join(folder, `${stem}.cmd`),
    folder,
    dialect: program === "spline" ? "spline-4.4" : "splina-4.37",
    texts: answers,
    names: Object.fromEntries(
      order.map((v, k) => [fieldVariable(k).label, job.spec.variables[v].label]),
    ),
    data: { name, text: data, source },
    knots: knots === undefined ? undefined : { name: answers.get("knots")!, text: knots },
  });
}

async function geometryOf(path: string): Promise<Geometry> {
  const raster = await openRaster(path);
  raster.close();
  return raster.geometry;
}

/** `names` are the surfaces', where they have better ones than their numbers. */
export async function gridForm(
  { sur, cov = "", folder, dem, names = [] }: {
    sur: string;
    cov?: string;
    folder?: string;
    dem?: string;
    names?: string[];
  },
): Promise<Form> {
  const stem = stemOf(sur);
  const geometry = dem ? await geometryOf(dem) : undefined;
  const demName = dem && relative(resolve(folder ?? "."), resolve(dem));
  const mode = /\.(img|rst|doc|rdc)$/i.test(dem ?? "") ? "3" : "2";
  const limits = (answers: Answers, v: number): string => {
    const [x, y] = modelOf(answers).spec.variables.map((variable) => variable.limits!);
    const { low, high } = (v ? y : x) ?? x;
    const numbers = !geometry
      ? [low, high, Number(((x.high - x.low) / CELLS_WITHOUT_A_DEM).toPrecision(1))]
      : v
      ? [geometry.south, northOf(geometry), geometry.cellHeight]
      : [geometry.west, eastOf(geometry), geometry.cellWidth];
    return numbers.map((value) => Number(value.toPrecision(10))).join(" ");
  };
  const propose = (
    { directive: { key }, at: [first] }: Field,
    answers: Answers,
  ): string | undefined => {
    if (key === "sur") return sur;
    const { variables, transformation } = modelOf(answers).spec;
    const isMasked = dem && variables.length < 3;
    const output = (suffix: string): string =>
      `${stem}-${(names[first] ?? String(first + 1)).replace(/[^\w.-]+/g, "_")}${suffix}.asc`;
    switch (key) {
      case "cov":
        return transformation === "occurrence" ? "" : cov;
      case "xLimits":
      case "yLimits":
        return limits(answers, +(key === "yLimits"));
      case "maskMode":
        return isMasked ? mode : "0";
      case "mode":
        return dem && first === 2 ? mode : "0";
      case "mask":
      case "grid":
        return demName;
      case "values":
      case "errors":
        return chosenSurfaces(answers).includes(first)
          ? output(key === "errors" ? "-se" : "")
          : undefined;
      case "valuesFormat":
      case "errorsFormat":
        return "(100f10.3)";
    }
  };
  return new Form({
    name: "lapgrd",
    fullErrors: true,
    program: await loadProgram("lapgrd"),
    path: join(folder ?? ".", `${stem}-grid.cmd`),
    folder,
    names: Object.fromEntries(names.map((name, s) => [numberedSurface(s), name])),
    propose,
  });
}
