import assert from "node:assert/strict";
import { joinedRecords, linkSites } from "../../src/data/identity.ts";

/** Each site is a label, an x, and a character a date: "x" where it reports. Two more span 0 to 100. */
function sitesOf(listed) {
  const all = [...listed, ["west", 0, "xxxxxx"], ["east", 100, "xxxxxx"]];
  const sites = {
    ids: all.map(([label]) => label),
    columns: [Float64Array.from(all, ([, x]) => x)],
    surfaces: [..."xxxxxx"].map((_, s) => ({
      values: Float64Array.from(all, ([, , record]) => record[s] === "x" ? 1 : NaN),
    })),
  };
  return { ...sites, stationOf: linkSites(sites) };
}

/** The x of each site's main site. */
function mainsOf(listed) {
  const { stationOf, columns: [x] } = sitesOf(listed);
  return Object.fromEntries(listed.map(([, own], site) => [own, x[stationOf[site]]]));
}

function joinedOf(listed) {
  const sites = sitesOf(listed);
  return joinedRecords(sites).map((record) => record.map((site) => sites.columns[0][site]));
}

const ordersOf = (items) =>
  items.length < 2
    ? [items]
    : items.flatMap((item, k) => ordersOf(items.toSpliced(k, 1)).map((rest) => [item, ...rest]));

Deno.test("a station's sites are linked to its longest record, in any order of rows", () => {
  for (const listed of ordersOf([["A", 10, "x....."], ["A", 11, ".xxx.."], ["A", 60, "....xx"]])) {
    assert.deepEqual(mainsOf(listed), { 10: 11, 11: 11, 60: 11 });
  }
  for (const listed of ordersOf([["A", 10, "...xxx"], ["A", 11, "xxx..."]])) {
    assert.deepEqual(mainsOf(listed), { 10: 10, 11: 10 }, "a tie is settled by place");
  }
});

Deno.test("namesakes that report together are two stations, and a move joins the nearer", () => {
  for (const listed of ordersOf([["A", 10, "xxxx.."], ["A", 80, "xxx..."], ["A", 79, "....xx"]])) {
    assert.deepEqual(mainsOf(listed), { 10: 10, 80: 80, 79: 80 });
  }
  assert.deepEqual(mainsOf([["A", 10, "xxx..."], ["B", 11, "...xxx"]]), { 10: 10, 11: 11 });
});

Deno.test("a record runs on across a move of up to a twentieth of the range", () => {
  assert.deepEqual(joinedOf([["A", 10, "xx...."], ["A", 14.9, "..xxxx"]]), [[14.9, 10]]);
  assert.deepEqual(joinedOf([["A", 10, "xx...."], ["A", 15.1, "..xxxx"]]), []);
  assert.deepEqual(joinedOf([["A", 10, "xxx..."], ["A", 11, "..xxxx"]]), [], "they overlap");
  const wandering = [["A", 10, "xxx..."], ["A", 60, "...x.."], ["A", 11, "....xx"]];
  for (const listed of ordersOf(wandering)) assert.deepEqual(joinedOf(listed), [[10, 11]]);
});
