/** LAPGRD: grids of values and errors. */
import { InputError } from "../base/errors.ts";
import { textsOf } from "../base/notice.ts";
import { formatI, isFreeFormat } from "../formats/fortran/mod.ts";
import { formatByEnding, openRaster } from "../formats/raster/mod.ts";
import { checkGeometry, describeGeometry, sameCells, sameEdges } from "../geo/geometry.ts";
import type { Geometry, RasterReader } from "../geo/raster.ts";
import { countBands, Gridder, rowsPerBand } from "../grid/bands.ts";
import { type GridPlan, rastersOf } from "../grid/mod.ts";
import type { InputRecipe } from "../grid/plan.ts";
import { claimTargets, type GridTarget, writeBands } from "../grid/write.ts";
import { type Slice, slicesOf } from "../model/slices.ts";
import { describeEngine } from "../spline/mod.ts";
import { type Answers, type Field, fieldsOf } from "./directives/directive.ts";
import { LAPGRD } from "./lapgrd_directives.ts";
import type { Program, Run } from "./program.ts";
import { logSummary } from "./summary_log.ts";
import { chosenSurfaces, loadChoice, modelOf } from "./surface_choice.ts";

const OUTPUT_MODES = ["xyz", "generic", "arc", "idrisi"] as const;
const USUAL_SPECIAL_VALUE = -9999;
/** The input modes whose files have no header, and whose format is Arc/Info or GeoTIFF. */
const GENERIC_MODE = 1;
const ARC_MODE = 2;
/** The share by which a stated spacing may differ from an input grid's. */
const SPACING_TOLERANCE = 0.01;
const FREE_ROW_FORMAT = "(*(g15.7))";

/** The limits as given, so the counts may not be whole. With corners, the limits are the outer cells' centres. */
function statedGeometry(answers: Answers): Geometry {
  const corners = answers.number("position") === 0;
  const along = (key: string): [edge: number, count: number, step: number] => {
    const [low, high, step] = answers.numbers(key);
    const steps = (high - low) / step;
    return corners ? [low - step / 2, steps + 1, step] : [low, steps, step];
  };
  const [west, columns, cellWidth] = along("xLimits");
  const [south, rows, cellHeight] = along("yLimits");
  return { columns, rows, west, south, cellWidth, cellHeight };
}

function rounded(geometry: Geometry): Geometry {
  return { ...geometry, columns: Math.round(geometry.columns), rows: Math.round(geometry.rows) };
}

/** A directive that names an input grid. */
interface InputGrid extends Field {
  mode: number;
}

/** Those with headers come first. */
function inputGrids(answers: Answers): InputGrid[] {
  const fields = [...fieldsOf(LAPGRD, answers)].filter(({ directive }) =>
    directive.type === "grid"
  );
  const grids = fields.map((field) => {
    const isMask = field.at.length === 0;
    const mode = isMask ? answers.number("maskMode") : answers.number("mode", field.at[0]);
    return { ...field, mode };
  });
  const isGeneric = ({ mode }: InputGrid): boolean => mode === GENERIC_MODE;
  return [...grids.filter((grid) => !isGeneric(grid)), ...grids.filter(isGeneric)];
}

/** `geometry` is asked for only if the file has no header. */
async function openInput(
  run: Run,
  { at, mode, directive: { key } }: InputGrid,
  geometry: () => Geometry,
): Promise<RasterReader> {
  const { answers } = run;
  const hasNoData = answers.number(`${key}Flag`, ...at) !== 0;
  const noData = hasNoData ? answers.number(`${key}NoData`, ...at) : undefined;
  const binary = !answers.text(`${key}Format`, ...at);
  const withHeader = mode === ARC_MODE ? "arc" : "idrisi";
  const format = mode > GENERIC_MODE ? withHeader : { geometry: geometry(), binary, noData };
  try {
    return await openRaster(answers.text(key, ...at), { folder: answers.folder, format });
  } catch (error) {
    if (error instanceof InputError && !error.file) throw run.fault(error.reason, key, ...at);
    throw error;
  }
}

function nearlyMatches(stated: Geometry, found: Geometry): boolean {
  if (sameCells(rounded(stated), found)) return true;
  const ratios = [found.cellWidth / stated.cellWidth, found.cellHeight / stated.cellHeight];
  const sameSpacing = ratios.every((ratio) => Math.abs(ratio - 1) < SPACING_TOLERANCE);
  return sameEdges(stated, found) && sameSpacing;
}

function describeMismatch(raster: RasterReader, wanted: Geometry): string {
  return [
    `Cannot use ${raster.path}: its cells are not the grid's.`,
    `  The grid: ${describeGeometry(wanted)}`,
    `  The file: ${describeGeometry(raster.geometry)}`,
    "Give the file's limits and spacing, with grid position 1; or resample it.",
  ].join("\n");
}

/** Opens every input grid. The first with a header sets the geometry, which the directives must nearly match. */
async function openInputs(
  run: Run,
  closing: DisposableStack,
): Promise<{ geometry: Geometry; rasters: Map<string, RasterReader> }> {
  const { answers } = run;
  const stated = statedGeometry(answers);
  const rasters = new Map<string, RasterReader>();
  let geometry: Geometry | undefined;
  const fallback = (): Geometry => geometry ?? checkGeometry(rounded(stated), run.commandFile);
  for (const grid of inputGrids(answers)) {
    await run.attempt(async () => {
      const raster = await openInput(run, grid, fallback);
      closing.defer(() => raster.close());
      const found = raster.geometry;
      const matches = geometry ? sameCells(geometry, found) : nearlyMatches(stated, found);
      if (!matches) {
        const reason = describeMismatch(raster, geometry ?? rounded(stated));
        throw run.fault(reason, grid.directive.key, ...grid.at);
      }
      geometry = { ...geometry ?? found, crs: geometry?.crs ?? found.crs };
      rasters.set(grid.id, raster);
    });
  }
  if (!geometry && !sameEdges(stated, rounded(stated))) {
    const used = describeGeometry(rounded(stated));
    run.warnings.push(`The limits are not a whole number of cells apart, so the grid is ${used}.`);
  }
  return { geometry: fallback(), rasters };
}

function recipesOf(answers: Answers, rasters: Map<string, RasterReader>): GridPlan["recipes"] {
  return modelOf(answers).spec.variables.map(({ perSurface }, v) => {
    const recipe = (_: number, s: number): InputRecipe => {
      const axis = (["x", "y"] as const).find((key) => answers.number(`${key}Index`) === v + 1);
      const constants = answers.numbers("constant", v);
      const raster = rasters.get(`grid.${v}.${s}`);
      if (axis) return { sources: [{ axis }] };
      if (raster) return { sources: [{ raster }] };
      return { sources: [{ constant: constants[s] ?? constants[0] }] };
    };
    return perSurface ? chosenSurfaces(answers).map(recipe) : recipe(0, 0);
  });
}

/** Undefined for binary rows. */
function rowFormat(text: string): string | undefined {
  if (text === "") return undefined;
  return isFreeFormat(text) ? FREE_ROW_FORMAT : text;
}

function targetsOf(run: Run, { model, geometry, options }: GridPlan): GridTarget[] {
  const { answers } = run;
  const targetOf = (slice: Slice): GridTarget => {
    const { surface, layer: { key: kind } } = slice;
    const path = run.output(kind, surface)!;
    const isTiff = formatByEnding(path)?.format === "geotiff";
    const { name } = model.surfaces[surface];
    const spec: GridTarget["spec"] = {
      format: isTiff ? "geotiff" : OUTPUT_MODES[answers.number(`${kind}Mode`)],
      geometry,
      title: model.spec.title,
      layers: [kind === "errors" ? `${name} error` : name],
      noData: answers.numbers(`${kind}Special`)[0] ?? USUAL_SPECIAL_VALUE,
      text: rowFormat(answers.text(`${kind}Format`)),
    };
    return { path, spec, slices: [slice] };
  };
  const isWanted = ({ layer }: Slice): boolean => answers.text(`${layer.key}Mode`) !== "";
  return slicesOf(model, options).filter(isWanted).map(targetOf);
}

/** Reads every row, for a check to find any fault in them. */
async function readThrough(raster: RasterReader, plan: GridPlan): Promise<void> {
  const height = rowsPerBand(plan);
  for (let band = 0; band < countBands(plan); band++) {
    const first = band * height;
    await raster.readRows(first, Math.min(height, plan.geometry.rows - first));
  }
}

async function execute(run: Run): Promise<void> {
  using closing = new DisposableStack();
  const { answers, log, outputs } = run;
  const { model, options } = await loadChoice(run);
  const { geometry, rasters } = await openInputs(run, closing);
  if (model.spec.variables[answers.number("xIndex") - 1]?.unit === "degrees") {
    geometry.crs ??= { geographic: true };
  }
  const plan: GridPlan = {
    model,
    geometry,
    options,
    recipes: recipesOf(answers, rasters),
    mask: rasters.get("mask"),
  };
  let targets: GridTarget[] = [];
  await run.attempt(() => {
    targets = targetsOf(run, plan);
    return claimTargets(outputs, plan, targets);
  });
  if (run.options.check) {
    for (const raster of rastersOf(plan)) await run.attempt(() => readThrough(raster, plan));
  }
  run.begin();

  using gridder = new Gridder(plan, run.options.monitor);
  const { summary, warnings } = await writeBands(outputs, plan, targets, gridder.bands());
  const { calculator } = gridder;
  log.block([
    `NUMBER OF COLUMNS =${formatI(geometry.columns, 6)}`,
    `NUMBER OF  ROWS   =${formatI(geometry.rows, 6)}`,
  ]);
  log.add(`CELLS BEYOND THE SURFACE'S LIMITS =${formatI(calculator.beyondLimits, 10)}`);
  log.heading("LAPGRD SUMMARY STATISTICS");
  const meanErrors = options.meanError ? calculator.meanErrors!() : undefined;
  logSummary(log, summary, "CELLS", "GRIDS", meanErrors);
  log.add(`Arithmetic: ${describeEngine()}`);
  if (calculator.beyondLimits) {
    warnings.push(
      `Cells beyond the surface's limits and margins have no value: ${calculator.beyondLimits} of them. ` +
        `In the grid, ${gridder.watch.describeExcess()}.`,
    );
  }
  run.warnings.push(...warnings);
  log.paragraphs("WARNINGS", run.warnings);
  if (options.backTransform) log.paragraphs("ADVICE", textsOf(summary.advice()));
}

/** The program, for the registry. */
export const lapgrd: Program = { directives: LAPGRD, execute };
