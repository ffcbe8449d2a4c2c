/** `validate` equals fitting again without the station, as docs/validation.md defines it. */
import assert from "node:assert/strict";
import { unwrapFit } from "../../../src/api/model.ts";
import { validateFit } from "../../../src/assess/validation.ts";
import { fit, validate } from "../../../src/mod.ts";
import { estimatorOf, predictOnce } from "../../../src/model/kinds.ts";
import { atOwnRho, withFlags } from "../edits.ts";
import { assertSameNumbers } from "../support/slices.ts";

/** Where stations move, the first makes a small move and the second a large one. */
const HELD_OUT = ["S0", "S1"];

/** Tolerances, as shares of RTVAR. A station that leaked into its own prediction would be out by about 1. */
const TOLERANCES = {
  /** One identity of linear algebra. A series interpolates it in ln rho, to a millionth. */
  exact: 1e-4,
  /** Patches are cut among the stations that have data, so a refit has slightly other patches. */
  patches: 0.1,
  /** The other stations keep their normals, which a refit adjusts for each date without this one. */
  anomalies: 0.1,
};

const hasAnomalies = ({ has }) => has("anomalies") || has("dry anomalies");

/** A model's values at all the sites of `whole`, where that has data and the site is one of `labels`. */
function heldOf(whole, values, labels) {
  return whole.results.map(({ data }, s) =>
    data.map((datum, site) =>
      labels.includes(whole.stations.ids[site]) && !Number.isNaN(datum) ? values[s][site] : NaN
    )
  );
}

async function assertEqualsRefit(whole, values, job, labels, options, share) {
  const rest = unwrapFit("test", await fit(withFlags(job, labels)));
  const refitted = predictOnce(rest, whole.stations.columns, { ...options, exact: true }).values;
  const found = heldOf(whole, values, labels);
  heldOf(whole, refitted, labels).forEach((wanted, s) => {
    const absolute = share * Math.sqrt(whole.results[s].statistics.variance);
    assertSameNumbers(found[s], wanted, { relative: 0, absolute }, whole.surfaces[s].name);
  });
}

/**
 * Patches and stages have more rhos than a job can state, so those models are first fitted at rhos
 * that it can.
 */
async function withStatedRho({ model, inside, has }) {
  const job = atOwnRho(model);
  const isStated = has("plain") && !has("patches");
  return { job, whole: isStated ? inside : unwrapFit("test", await fit(job)) };
}

export async function leaveOneOutEqualsRefit(specimen) {
  const { job, whole } = await withStatedRho(specimen);
  const values = estimatorOf(whole).holdOut().map((held) => held.values);
  const share = Math.max(
    TOLERANCES.exact,
    specimen.has("patches") ? TOLERANCES.patches : 0,
    hasAnomalies(specimen) ? TOLERANCES.anomalies : 0,
  );
  for (const label of HELD_OUT) {
    await assertEqualsRefit(whole, values, job, [label], { backTransform: false }, share);
  }
}

export async function groupsEqualRefit(specimen, scheme) {
  const { job, whole } = await withStatedRho(specimen);
  const { ids } = whole.stations;
  const { groupOf, overall } = validateFit(whole, scheme);
  const used = [...ids.keys()].filter((site) => groupOf[site] >= 0);
  for (const [label, sites] of Map.groupBy(used, (site) => ids[site])) {
    assert.equal(new Set(sites.map((site) => groupOf[site])).size, 1, `${label} is split`);
  }
  assert.equal(overall.points, validate(specimen.model).overall.points);

  const groups = Map.groupBy(used, (site) => groupOf[site]);
  const group = groups.get(groupOf[ids.indexOf(HELD_OUT[1])]);
  const values = estimatorOf(whole).holdOut([group]).map((held) => held.values);
  const labels = group.map((site) => ids[site]);
  const share = specimen.has("plain") && specimen.has("patches")
    ? TOLERANCES.patches
    : TOLERANCES.exact;
  await assertEqualsRefit(whole, values, job, labels, { backTransform: false }, share);
}
