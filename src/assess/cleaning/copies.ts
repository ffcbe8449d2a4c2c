/**
 * Stations that are in a table twice, as they often are in merged archives. Each predicts its copy
 * perfectly, so the fit takes the data to have no noise, and its errors shrink to nothing everywhere.
 */
import { NeighbourCheck } from "../neighbours/check.ts";
import type { BadStation } from "./stations.ts";

/** Whether all of one site's values are another's too. */
function isCopyOf(surfaces: Float64Array[], copy: number, original: number): boolean {
  return surfaces.every((values) =>
    Number.isNaN(values[copy]) || values[copy] === values[original]
  );
}

/** Of two that are alike, the longer record stays, or else the first by its label. They are removed from the check. */
export function removeCopies(check: NeighbourCheck): BadStation[] {
  const { ids, stationOf } = check.job.stations;
  const { axes } = check.ground;
  const byPlace = Map.groupBy(
    check.kriging.sites,
    (site) => axes.map((values) => values[site]).join(),
  );
  const shared = [...byPlace.values()].filter(({ length }) => length > 1);
  if (shared.length === 0) return [];
  const surfaces = check.misses.map((_, s) => check.dataOf(s));
  const countAt = (site: number): number =>
    surfaces.filter((values) => !Number.isNaN(values[site])).length;
  return shared.flatMap((sites) => {
    const ranked = sites.toSorted((a, b) => countAt(b) - countAt(a) || (ids[a] < ids[b] ? -1 : 1));
    return ranked.flatMap((site, k): BadStation[] => {
      const original = ranked.slice(0, k).find((other) =>
        stationOf[other] !== stationOf[site] && isCopyOf(surfaces, site, other)
      );
      if (original === undefined) return [];
      check.remove(site);
      return [{
        sites: [site],
        offset: 0,
        score: 0,
        explanation: { kind: "copy", of: ids[original] },
      }];
    });
  });
}
