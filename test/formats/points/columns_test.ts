import assert from "node:assert/strict";
import { Folder } from "../../support/cli.ts";
import { refusal } from "../support.ts";
import { read } from "./support.ts";

const NAMES = "station,lon,lat,rain";
const LINES = ["A1 7.5 46.5 T", "B2 8.5 47.5 2.5", "C3 9.5 48.5 0"];

Deno.test("--columns names the columns of a file that has no names", async () => {
  using folder = new Folder();
  for (const mark of [" ", ",", ";", "\t"]) {
    const path = folder.write("a.txt", LINES.map((line) => line.replaceAll(" ", mark)));
    for (const columns of [NAMES, NAMES.split(",")]) {
      const { header, rows } = await read(path, { columns });
      assert.equal(header, NAMES);
      assert.deepEqual(rows, LINES.map((line) => line.replaceAll(" ", ",")));
    }
  }
  const titled = await read(folder.write("b.txt", ["Rain", "# by hand", ...LINES]), {
    columns: NAMES,
  });
  assert.equal(titled.rows.length, 3);
});

Deno.test("--columns is not for the list of stations, and overrules a likeness to an archive", async () => {
  using folder = new Folder();
  const stations = folder.write("list.csv", ["id,lon,lat", "A1,7,46"]);
  const joined = await read(folder.write("a.txt", ["A1 2.5"]), { columns: "id,rain", stations });
  assert.deepEqual(joined.rows, ["A1,2.5,7,46"]);
  const columns = "date,a,b,c,d,e,f,g,h,i,j";
  const path = folder.write("b.csv", ["2020-01-01,1,2,3,4,5,6,7,8,9,10"]);
  assert.equal((await read(path, { columns })).header, columns);
});

Deno.test("--columns is refused where it does not suit the file", async () => {
  using folder = new Folder();
  const faults = [
    [LINES, "station,lon,lat", /gives 3 names, and the row .* has 4 cells/],
    [LINES, `${NAMES},more`, /gives 5 names, and the row .* has 4 cells/],
    [LINES, "a,b,c,A", /"A" twice/],
    [["id east north mm", ...LINES], NAMES, /line 1: .* looks like the columns' own names/],
    [["id east north 2020", ...LINES], NAMES, /looks like the columns' own names/],
    [[...LINES, "D4 9.5 1", ...LINES], NAMES, /line 4: .*found 3 cells/],
    [['{"type":"Point","coordinates":[1,2]}'], NAMES, /names its own columns/],
  ];
  for (const [lines, columns, pattern] of faults) {
    await assert.rejects(read(folder.write("a.txt", lines), { columns }), refusal(pattern));
  }
});
