/** Forms that start filled in: from a file, a job, the program before, or a model and a DEM. */
import { basename, dirname, join, relative, resolve } from "node:path";
import type { Answers, Field } from "../../src/anusplin/directives/directive.ts";
import { loadProgram } from "../../src/anusplin/registry.ts";
import { parseCommands } from "../../src/anusplin/run_program.ts";
import { chosenSurfaces, modelOf } from "../../src/anusplin/surface_choice.ts";
import { openRaster } from "../../src/formats/raster/mod.ts";
import { eastOf, northOf } from "../../src/geo/geometry.ts";
import type { Geometry } from "../../src/geo/raster.ts";
import { readText } from "../../src/io/decode.ts";
import type { AxisRange } from "../../src/report/charts/axes.ts";
import { wholeCells } from "../model/cells.ts";
import { Form } from "./form.ts";
import { readNames } from "./names.ts";
import type { Translation } from "./work.ts";

/** The outputs that a new form names after its data file, with their endings. */
const USUAL_OUTPUTS: Record<string, string> = {
  res: "res",
  opt: "opt",
  sur: "sur",
  lis: "lis",
  cov: "cov",
  knotsOut: "not",
};
/** These limit nothing here; in ANUSPLIN they must be large enough. */
const USUAL_MAXIMUM = "10000";
const MODES = { none: "0", arc: "2", idrisi: "3" };
const EDGE_DIGITS = 10;

/** A file's name without its folder or its ending. */
export function stemOf(path: string): string {
  return basename(path).replace(/(\.\w+)?(\.gz)?$/, "");
}

function proposeUsual({ directive: { key, type } }: Field, answers: Answers): string | undefined {
  if (key === "maxPoints" || key === "maxKnots") return USUAL_MAXIMUM;
  const stem = stemOf(answers.text("data"));
  const isNamed = stem && type === "output" && key in USUAL_OUTPUTS;
  return isNamed ? `${stem}.${USUAL_OUTPUTS[key]}` : undefined;
}

function textsOf({ byId }: Answers): Map<string, string> {
  return new Map([...byId].map(([id, { text }]) => [id, text]));
}

/** A command file as it stands. */
export async function openedForm(path: string, name: string): Promise<Form> {
  const program = await loadProgram(name);
  const folder = dirname(path);
  const text = readText(path);
  const { answers } = parseCommands(program, text, { file: path, folder });
  const { dialect } = answers;
  const names = readNames(text, answers);
  const form = new Form({ name, program, path, folder, dialect, names, texts: textsOf(answers) });
  form.saved = form.text;
  return form;
}

/** A program's form with nothing typed. */
export async function blankForm(name: string): Promise<Form> {
  const program = await loadProgram(name);
  const [dialect] = Object.keys(program.dialects?.tails ?? {});
  const path = `${name}.cmd`;
  return new Form({ name, program, dialect, path, fullErrors: true, propose: proposeUsual });
}

/** SPLINB on the data and the knots of a SELNOT that has run. */
export async function splinbForm({ answers, options }: Form): Promise<Form> {
  const { options: blank } = await blankForm("splinb");
  const { folder, names } = options;
  const texts = textsOf(answers);
  texts.set("title", answers.text("data"));
  texts.set("knots", answers.text("knotsOut"));
  const path = join(folder ?? ".", `${stemOf(answers.text("data"))}-splinb.cmd`);
  return new Form({ ...blank, path, folder, names, texts });
}

/** The directives of a job from Setup. Its files go in `folder`. */
export async function fitForm(
  translation: Translation,
  stem: string,
  folder: string,
): Promise<Form> {
  const { program: name, answers: texts, data, knots, names, inputs } = translation;
  const { options: blank } = await blankForm(name);
  const companions = { [texts.get("data")!]: data, ...knots && { [texts.get("knots")!]: knots } };
  const path = join(folder, `${stem}.cmd`);
  return new Form({ ...blank, propose: undefined, path, folder, texts, names, companions, inputs });
}

/** What LAPGRD's form starts from. Names of files are as seen from `folder`, but for the DEM's. */
export interface GridStart {
  sur: string;
  cov?: string;
  folder?: string;
  dem?: string;
  /** The stations' box, for a model that has no limits. */
  box?: AxisRange[];
  /** The surfaces', where they have better ones than their numbers. */
  names?: string[];
}

async function geometryOf(path: string): Promise<Geometry> {
  const raster = await openRaster(path);
  raster.close();
  return raster.geometry;
}

/** Each axis's two edges and its cell: the DEM's, or else whole cells within the model's limits. */
function gridAxes(answers: Answers, geometry?: Geometry, box: AxisRange[] = []): number[][] {
  if (geometry) {
    return [
      [geometry.west, eastOf(geometry), geometry.cellWidth],
      [geometry.south, northOf(geometry), geometry.cellHeight],
    ];
  }
  const { variables, position } = modelOf(answers).spec;
  const [east, north = east] = position.variables.map((v, k): AxisRange => {
    const { limits } = variables[v];
    return limits && Number.isFinite(limits.high - limits.low)
      ? [limits.low, limits.high]
      : box[k] ?? [0, 1];
  });
  const { x, y, cell } = wholeCells(east, north, "inside");
  return [[...x, cell], [...y, cell]];
}

/** LAPGRD on a surface file, with errors, on the DEM's cells. */
export async function gridForm(start: GridStart): Promise<Form> {
  const { sur, cov = "", folder, dem, names = [] } = start;
  const stem = stemOf(sur);
  const geometry = dem ? await geometryOf(dem) : undefined;
  const demName = dem && relative(resolve(folder ?? "."), resolve(dem));
  const mode = /\.(img|rst|doc|rdc)$/i.test(dem ?? "") ? MODES.idrisi : MODES.arc;

  function propose(
    { directive: { key }, at: [first] }: Field,
    answers: Answers,
  ): string | undefined {
    if (key === "sur") return sur;
    const { variables, transformation, position, elevation } = modelOf(answers).spec;
    const axis = key.startsWith("y") ? 1 : 0;
    const surface = (names[first] ?? String(first + 1)).replace(/[^\w.-]+/g, "_");
    switch (key) {
      case "cov":
        return transformation === "occurrence" ? "" : cov;
      case "xIndex":
      case "yIndex":
        return String((position.variables[axis] ?? axis) + 1);
      case "xLimits":
      case "yLimits":
        return gridAxes(answers, geometry, start.box)[axis]
          .map((value) => Number(value.toPrecision(EDGE_DIGITS))).join(" ");
      case "maskMode":
        return dem && variables.length < 3 ? mode : MODES.none;
      case "mode":
        return dem && first === (elevation?.variable ?? 2) ? mode : MODES.none;
      case "mask":
      case "grid":
        return demName;
      case "values":
      case "errors":
        if (!chosenSurfaces(answers).includes(first)) return undefined;
        return `${stem}-${surface}${key === "errors" ? "-se" : ""}.asc`;
      case "valuesFormat":
      case "errorsFormat":
        return "(100f10.3)";
    }
  }

  const { options: blank } = await blankForm("lapgrd");
  const path = join(folder ?? ".", `${stem}-grid.cmd`);
  return new Form({ ...blank, path, folder, names: { variables: [], surfaces: names }, propose });
}
