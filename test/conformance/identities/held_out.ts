/** `validate` equals fitting again without the station, as docs/validation.md defines it. */
import assert from "node:assert/strict";
import { unwrapFit } from "../../../src/api/model.ts";
import { validateFit } from "../../../src/assess/validation.ts";
import { fit, validate } from "../../../src/mod.ts";
import { estimatorOf, predictOnce } from "../../../src/model/kinds.ts";
import { assertClose } from "../../support/dense.ts";
import { rmse } from "../../support/networks.ts";
import { atOwnRho, withFlags } from "../edits.ts";

/** Where stations move, the first makes a small move and the second a large one. */
const HELD_OUT = ["S0", "S1"];

// Tolerances are shares of the held-out RMSE. A station that is left in errs by most of that.

/** An identity of linear algebra, which a long series interpolates in ln rho. */
const EXACT = 1e-4;
/**
 * The other stations keep their normals, which a refit adjusts for each date without this one. That
 * moves them by about one part in the number of stations. A close neighbour too short to have a
 * normal of its own would move more, since it takes the fitted one.
 */
const WITH_NORMALS_KEPT = 0.05;

const hasAnomalies = ({ has }) => has("anomalies") || has("dry anomalies");

/** A background's weight has seen the station. */
const WITH_WEIGHT_KEPT = 0.1;

function toleranceOf(specimen) {
  if (specimen.has("background")) return WITH_WEIGHT_KEPT;
  return hasAnomalies(specimen) ? WITH_NORMALS_KEPT : EXACT;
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

/** Of each value that has been held out, on the transformed scale. */
function errorsOf({ results }, held) {
  const errors = held.flatMap(({ values }, s) => [...values].map((z, i) => z - results[s].data[i]));
  return errors.filter(Number.isFinite);
}

/**
 * How far `held` is from a refit without some stations, as a share of the held-out RMSE. Patches are
 * cut among the stations that have data, so `keepsCuts` leaves them theirs on one surface.
 */
async function missOfRefit({ job, whole }, held, labels, keepsCuts) {
  const { ids, columns } = whole.stations;
  const sites = [...ids.keys()].filter((site) => labels.includes(ids[site]));
  const hasData = (site, s) => !Number.isNaN(whole.results[s].data[site]);
  const all = [...whole.results.keys()];
  const spared = sites.map((site) => keepsCuts ? all.findLast((s) => hasData(site, s)) : -1);
  const compared = all.filter((s) => !spared.includes(s));
  const rest = unwrapFit("test", await fit(withFlags(job, labels, (s) => compared.includes(s))));
  const { values } = predictOnce(rest, columns, { backTransform: false, exact: true });
  const misses = compared.flatMap((s) =>
    sites.filter((site) => hasData(site, s)).map((site) =>
      held[s].values[site] - (held[s].censored ? Math.max(0, values[s][site]) : values[s][site])
    )
  );
  assert.ok(misses.length > 0, "nothing was compared");
  return Math.max(...misses.map(Math.abs)) / rmse(errorsOf(whole, held));
}

export async function leaveOneOutEqualsRefit(specimen) {
  const stated = await withStatedRho(specimen);
  const held = estimatorOf(stated.whole).holdOut();
  const reported = validateFit(stated.whole).overall.rmse;
  assertClose(reported, rmse(errorsOf(stated.whole, held)), EXACT * reported, "the RMSE");
  const tolerance = toleranceOf(specimen);
  for (const label of HELD_OUT) {
    const miss = await missOfRefit(stated, held, [label], specimen.has("patches"));
    assertClose(miss, 0, tolerance, `the miss at ${label}`);
  }
}

export function someSurfacesAreHeldOutAlike({ inside }) {
  const last = inside.surfaces.length - 1;
  const some = estimatorOf(inside).holdOut(undefined, { surfaces: [last] });
  const all = estimatorOf(inside).holdOut();
  assertClose(some[last].values, all[last].values, EXACT * rmse(errorsOf(inside, all)));
}

/** Each group's sites. No station may be in two. */
function groupsOf(ids, groupOf) {
  const used = [...ids.keys()].filter((site) => groupOf[site] >= 0);
  for (const [label, sites] of Map.groupBy(used, (site) => ids[site])) {
    assert.equal(new Set(sites.map((site) => groupOf[site])).size, 1, `${label} is split`);
  }
  return [...Map.groupBy(used, (site) => groupOf[site]).values()];
}

export async function groupsEqualRefit(specimen, scheme) {
  const stated = await withStatedRho(specimen);
  const { ids } = stated.whole.stations;
  const { groupOf, overall } = validateFit(stated.whole, scheme);
  assert.equal(overall.points, validate(specimen.model).overall.points);
  const groups = groupsOf(ids, groupOf);
  const held = estimatorOf(stated.whole).holdOut(groups);
  assertClose(overall.rmse, rmse(errorsOf(stated.whole, held)), EXACT * overall.rmse, "the RMSE");

  const labels = groups.map((sites) => sites.map((site) => ids[site]))
    .find((group) => group.includes(HELD_OUT[1]));
  const misses = [await missOfRefit(stated, held, labels, false)];
  // Plain patches keep their cuts, unless the group takes half of one.
  if (specimen.has("plain") && specimen.has("patches")) {
    misses.push(await missOfRefit(stated, held, labels, true));
  }
  assertClose(Math.min(...misses), 0, EXACT, "the miss");
}
