/** LAPGRD: grids of values and errors. */
import { InputError } from "../base/errors.ts";
import { textsOf } from "../base/notice.ts";
import { formatI, isFreeFormat } from "../formats/fortran/mod.ts";
import { formatByEnding, openRaster } from "../formats/raster/mod.ts";
import { checkGeometry, describeGeometry, sameCells, sameEdges } from "../geo/geometry.ts";
import type { Geometry, RasterReader } from "../geo/raster.ts";
import {
  countBands,
  Gridder,
  type GridPlan,
  rastersOf,
  type Recipe,
  rowsPerBand,
} from "../grid/bands.ts";
import { claimTargets, type GridTarget, writeBands } from "../grid/write.ts";
import { describeEngine } from "../spline/mod.ts";
import { type Answers, fieldsOf } from "./directives/directive.ts";
import { LAPGRD } from "./lapgrd_directives.ts";
import type { Program, Run } from "./program.ts";
import { logSummary } from "./summary_log.ts";
import { chosenSurfaces, loadChoice, modelOf } from "./surface_choice.ts";

const OUTPUT_MODES = ["xyz", "generic", "arc", "idrisi"] as const;
const USUAL_SPECIAL_VALUE = -9999;

/** The limits as given, so the counts may not be whole. With corners, the limits are the outer cells' centres. */
function statedGeometry(answers: Answers): Geometry {
  const corners = answers.number("position") === 0;
  const [[west, columns, cellWidth], [south, rows, cellHeight]] = ["xLimits", "yLimits"].map(
    (key) => {
      const [low, high, step] = answers.numbers(key);
      return [corners ? low - step / 2 : low, (high - low) / step + +corners, step];
    },
  );
  return { columns, rows, west, south, cellWidth, cellHeight };
}

function rounded(geometry: Geometry): Geometry {
  return { ...geometry, columns: Math.round(geometry.columns), rows: Math.round(geometry.rows) };
}

/** Opens every input grid. The first with a header sets the geometry, which the directives must nearly match. */
async function openInputs(
  run: Run,
  closing: DisposableStack,
): Promise<{ geometry: Geometry; rasters: Map<string, RasterReader> }> {
  const { answers } = run;
  const stated = statedGeometry(answers);
  const rasters = new Map<string, RasterReader>();
  const grids = [...fieldsOf(LAPGRD, answers)].filter(({ directive }) => directive.type === "grid")
    .map((field) => ({
      ...field,
      mode: field.at.length ? answers.number("mode", field.at[0]) : answers.number("maskMode"),
    }));
  let geometry: Geometry | undefined;
  const fallback = (): Geometry => geometry ?? checkGeometry(rounded(stated), run.commandFile);
  for (
    const { id, at, mode, directive: { key } } of grids.sort((a, b) =>
      +(a.mode === 1) - +(b.mode === 1)
    )
  ) {
    await run.attempt(async () => {
      const noData = answers.number(`${key}Flag`, ...at)
        ? answers.number(`${key}NoData`, ...at)
        : undefined;
      const format = mode > 1
        ? mode === 2 ? "arc" : "idrisi"
        : { geometry: fallback(), binary: !answers.text(`${key}Format`, ...at), noData };
      const raster = await openRaster(answers.text(key, ...at), { folder: answers.folder, format })
        .catch((error) => {
          throw error instanceof InputError && !error.file
            ? run.fault(error.reason, key, ...at)
            : error;
        });
      closing.defer(() => raster.close());
      const found = raster.geometry;
      const spacing = [found.cellWidth / stated.cellWidth, found.cellHeight / stated.cellHeight];
      const matches = geometry ? sameCells(geometry, found) : sameCells(rounded(stated), found) ||
        (sameEdges(stated, found) && spacing.every((ratio) => Math.abs(ratio - 1) < 0.01));
      if (!matches) {
        throw run.fault(
          `Cannot use ${raster.path}: its cells are not the grid's.\n  The grid: ${
            describeGeometry(geometry ?? rounded(stated))
          }\n` +
            `  The file: ${
              describeGeometry(found)
            }\nGive the file's limits and spacing, with grid position 1; or resample it.`,
          key,
          ...at,
        );
      }
      geometry = { ...geometry ?? found, crs: geometry?.crs ?? found.crs };
      rasters.set(id, raster);
    });
  }
  if (!geometry && !sameEdges(stated, rounded(stated))) {
    run.warnings.push(
      `The limits are not a whole number of cells apart, so the grid is ${
        describeGeometry(rounded(stated))
      }.`,
    );
  }
  return { geometry: fallback(), rasters };
}

function recipesOf(answers: Answers, rasters: Map<string, RasterReader>): GridPlan["recipes"] {
  return modelOf(answers).spec.variables.map(({ perSurface }, v) => {
    const recipe = (_: number, s: number): Recipe => {
      const axis = (["x", "y"] as const).find((key) => answers.number(`${key}Index`) === v + 1);
      const constants = answers.numbers("constant", v);
      const raster = rasters.get(`grid.${v}.${s}`);
      return {
        sources: [
          axis ? { axis } : raster ? { raster } : { constant: constants[s] ?? constants[0] },
        ],
      };
    };
    return perSurface ? chosenSurfaces(answers).map(recipe) : recipe(0, 0);
  });
}

function targetsOf(run: Run, { model, geometry, options }: GridPlan): GridTarget[] {
  const { answers } = run;
  return (["values", "errors"] as const).filter((kind) => answers.text(`${kind}Mode`)).flatMap((
    kind,
  ) =>
    options.surfaces.map((surface, s) => {
      const path = run.output(kind, surface)!;
      const text = answers.text(`${kind}Format`);
      const format = formatByEnding(path)?.format === "geotiff"
        ? "geotiff"
        : OUTPUT_MODES[answers.number(`${kind}Mode`)];
      const spec = {
        format,
        geometry,
        title: model.spec.title,
        layers: [model.surfaces[surface].name + (kind === "errors" ? " error" : "")],
        noData: answers.numbers(`${kind}Special`)[0] ?? USUAL_SPECIAL_VALUE,
        text: !text ? undefined : isFreeFormat(text) ? "(*(g15.7))" : text,
      } as const;
      return { path, spec: { ...spec, layers: [...spec.layers] }, layers: [{ kind, index: s }] };
    })
  );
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
  await run.attempt(() => claimTargets(outputs, plan, targets = targetsOf(run, plan)));
  for (const raster of run.options.check ? rastersOf(plan) : []) {
    await run.attempt(async () => {
      for (let band = 0, height = rowsPerBand(plan); band < countBands(plan); band++) {
        await raster.readRows(band * height, Math.min(height, geometry.rows - band * height));
      }
    });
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
  logSummary(
    log,
    summary,
    "CELLS",
    "GRIDS",
    options.meanError ? calculator.meanErrors!() : undefined,
  );
  log.add(`Arithmetic: ${describeEngine()}`);
  if (calculator.beyondLimits) {
    warnings.push(
      `Cells beyond the surface's limits and margins have no value: ${calculator.beyondLimits} of them.`,
    );
  }
  run.warnings.push(...warnings);
  log.paragraphs("WARNINGS", run.warnings);
  if (options.backTransform) log.paragraphs("ADVICE", textsOf(summary.advice()));
}

export const lapgrd: Program = { directives: LAPGRD, execute };
