/** The same data, given again in another form, make the same model. */
import assert from "node:assert/strict";
import { unwrapFit } from "../../../src/api/model.ts";
import { fit, load, validate } from "../../../src/mod.ts";
import { entriesOf } from "../../../src/model/history/record.ts";
import { seeded } from "../../support/dense.ts";
import { ANOTHER_SEARCH, assertSameModel, assertSameSlices, namedIn } from "../support/slices.ts";

/**
 * Of RTGCV. Surfaces with gaps that share a decomposition choose rho from interpolated curves, which
 * docs/method.md holds to half a percent. A surface on the wrong date would be out by about 1.
 */
const OTHER_COMPANY = 0.005;

export async function jobRemakesTheModel(specimen) {
  const again = await fit(load(specimen.file).job);
  await assertSameModel(specimen, again, specimen.model);
  const remade = unwrapFit("test", again);
  const historyOf = (job) => JSON.parse(JSON.stringify(entriesOf(job)));
  assert.deepEqual(historyOf(remade), historyOf(specimen.inside));
  const factsOf = ({ surfaces }) => surfaces.map(({ measure, step }) => ({ measure, step }));
  assert.deepEqual(factsOf(remade), factsOf(specimen.inside));
}

export async function shuffledRowsChangeNothing(specimen) {
  const { uniform } = seeded(2);
  const keyed = specimen.observations.map((row) => [uniform(), row]);
  const shuffled = keyed.sort(([a], [b]) => a - b).map(([, row]) => row);
  const again = await fit(shuffled, specimen.options);
  await assertSameModel(specimen, again, specimen.model, ANOTHER_SEARCH);
  const [found, wanted] = [again, specimen.model].map((model) => validate(model).overall.rmse);
  assert.ok(Math.abs(found / wanted - 1) < ANOTHER_SEARCH.relative, `RMSE ${found}, not ${wanted}`);
}

/** Its slices and its dates must be the specimen's own. */
async function assertKeepsSurfaces(specimen, surfaces) {
  const { model, inside } = specimen;
  const edited = await fit({ ...model.job, surfaces });
  assert.deepEqual(edited.surfaces, surfaces.map(({ name }) => name));
  for (const { name, measure, step } of unwrapFit("test", edited).surfaces) {
    const own = inside.surfaces.find((surface) => surface.name === name);
    assert.deepEqual({ measure, step }, { measure: own.measure, step: own.step });
  }
  const options = { backTransform: false };
  const slices = await specimen.slicesOf(edited, options);
  const absolute = OTHER_COMPANY * Math.min(...model.statistics.map(({ rtgcv }) => rtgcv));
  assertSameSlices(slices, namedIn(slices, await specimen.slices(options)), {
    relative: 0,
    absolute,
  });
}

export function reversedSurfacesKeepTheirValues(specimen) {
  return assertKeepsSurfaces(specimen, specimen.model.job.surfaces.toReversed());
}

export function someSurfacesKeepTheirValues(specimen) {
  const { surfaces } = specimen.model.job;
  return assertKeepsSurfaces(specimen, [surfaces.at(-1), surfaces[1]]);
}
