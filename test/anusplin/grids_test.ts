import assert from "node:assert/strict";
import { COMMAND, Folder, TMAX } from "../support/cli.ts";
import { assertClose } from "../support/dense.ts";

async function fitted() {
  const folder = new Folder("examples/temperature");
  await folder.program("splina", "01-splina.cmd");
  return folder;
}

const start = (position, x, y) => ["exact.sur", 7, 1, "", position, 1, x, 2, y, 0];

Deno.test("corners, centres, constants, X,Y,Z and generic grids give LAPPNT's values", async () => {
  using folder = await fitted();
  await folder.program("lapgrd", [
    ...start(0, "-106 -105 0.5", "39 39.5 0.5"),
    0,
    2000,
    0,
    "corners.xyz",
    "(3f10.4)",
  ]);
  const corners = folder.rows("corners.xyz");
  const values = corners.map((row) => row[2]);
  assert.deepEqual(
    corners.map(([x, y]) => [x, y]),
    [39.5, 39].flatMap((y) => [-106, -105.5, -105].map((x) => [x, y])),
  );
  folder.write("p.dat", corners.map(([x, y]) => `${x} ${y} 2000`));
  await folder.program("lappnt", ["exact.sur", 7, 1, "", "p.dat", 0, "", "p.out", 0, "(f10.4)"]);
  assert.deepEqual(folder.rows("p.out").flat(), values);
  const centres = start(1, "-106.25 -104.75 0.5", "38.75 39.75 0.5");
  folder.write("z.txt", ["2000, 2000", "-1 2000 2000 2000"]);
  await folder.program("lapgrd", [
    ...centres,
    1,
    "z.txt",
    "(free)",
    "1 -1",
    1,
    -99,
    "rows.txt",
    "(2f10.4)",
  ]);
  assert.deepEqual(folder.rows("rows.txt").flat(), values.with(2, -99));
  // Our own unformatted rows serve as a mask.
  await folder.program("lapgrd", [...centres, 1, "z.txt", "*", 1, -1, 1, -99, "rows.bin", ""]);
  await folder.program("lapgrd", [
    ...centres.slice(0, -1),
    1,
    "rows.bin",
    "",
    1,
    -99,
    0,
    2000,
    2,
    -9999,
    "masked.asc",
    "(f10.4)",
  ]);
  assertClose(folder.cells("masked.asc"), values.with(2, NaN), 0);
});

Deno.test("limits that miss the DEM or the surface are refused with both extents", async () => {
  using folder = await fitted();
  await assert.rejects(
    folder.program("lapgrd", [
      ...start(1, "-106 -105 0.5", "39 40 0.5"),
      2,
      "dem.asc",
      2,
      -9999,
      "a.asc",
      "(f9.2)",
    ]),
    /The grid: x -106 to -105.*\n.*The file: x -106\.35/,
  );
  await assert.rejects(
    folder.program("lapgrd", [
      ...start(1, "10 11 0.5", "39 40 0.5"),
      0,
      0,
      2,
      -9999,
      "a.asc",
      "(f9.2)",
    ]),
    /Limits: variable 1 from -110 to -100.*\n.*Grid: x 10 to 11/,
  );
  assert.ok(!folder.has("a.asc"));
  folder.write("01-splina.cmd", folder.text("01-splina.cmd").replace("0 5000", "0 9000"));
  await folder.program("splina", "01-splina.cmd");
  const { log } = await folder.program("lapgrd", [
    ...start(1, "-111 -109 1", "39 40 1"),
    0,
    9000,
    2,
    -9999,
    "a.asc",
    "(f9.2)",
  ]);
  assert.match(log, /BEYOND THE SURFACE'S LIMITS =\s+1\n[^]*far outside the data's range/);
});

Deno.test("grid and predict take a .sur and its .cov, and agree with LAPGRD", async () => {
  using folder = await fitted();
  await folder.program("lapgrd", "06-lapgrd.cmd");
  folder.ok(
    "grid",
    "exact.sur",
    "--with",
    "3=dem.img",
    "--surfaces",
    "7",
    "--errors",
    "prediction",
    "--anusplin-errors",
    "-o",
    "g.asc",
  );
  assertClose([folder.cells("g.asc"), folder.cells("g_se.asc")], [
    folder.cells("jul.asc"),
    folder.cells("jul-se.asc"),
  ], 0.0006);
  const guide = folder.cells("jul-se.asc");
  assert.match(folder.ok("lapgrd", "--full-errors", "06-lapgrd.cmd"), /--full-errors/);
  const july = ["exact.sur", "--with", "3=dem.img", "--surfaces", "7"];
  folder.ok("grid", ...july, "--errors", "prediction", "-o", "full.asc");
  assertClose(folder.cells("full_se.asc"), folder.cells("jul-se.asc"), 0.0006);
  assert.ok(folder.cells("jul-se.asc").some((error, i) => error > guide[i]));
  const [x, y, z] = ["lon", "lat", "dem"].map((name) => folder.cells(`${name}.asc`)[50]);
  folder.write("s.csv", ["name,x,y,z", `=1+1,${x},${y},${z}`, "007,0,0,0"]);
  const [header, first, second] = folder.ok("predict", "exact.sur", "s.csv", "--surfaces", "7")
    .split("\n");
  assert.deepEqual([header, first.split(",")[0], second], [
    "name,x,y,z,surface 7",
    `"'=1+1"`,
    '"007",0,0,0,',
  ]);
  assertClose(Number(first.split(",")[4]), folder.cells("jul.asc")[50], 0.001);
});

Deno.test("grid reconciles longitudes, and refuses other units, a lacking input and its own input", () => {
  using folder = new Folder("colorado");
  folder.ok(
    "fit",
    "tmax.csv",
    "--spline",
    "lat,lon",
    "--covariates",
    "2*tanh(elevation/3000)",
    "--values",
    "jul",
    "-o",
    "m.model",
  );
  const dem = folder.text("dem.asc");
  const grid = (name, output) => ["grid", "m.model", "--with", `elevation=${name}`, "-o", output];
  folder.write("east.asc", dem.replace("-109.5208320917", "250.4791679083"));
  folder.write(
    "metres.asc",
    dem.replace("-109.5208320917", "-400000").replace("36.5208343317", "-200000").replace(
      "0.041666666667",
      "4000",
    ),
  );
  folder.ok(...grid("dem.asc", "a.asc"));
  assert.match(folder.run(grid("east.asc", "b.asc")).err, /differ by 360/);
  assertClose(folder.cells("b.asc"), folder.cells("a.asc"), 1e-4);
  folder.refuses(
    grid("metres.asc", "c.tif"),
    /Stations: lon -109.48 to -101.02.*\n.*Grid: x -400000/,
  );
  folder.refuses(["grid", "m.model", "--mask", "dem.asc", "-o", "c.tif"], /without elevation/);
  folder.refuses(grid("dem.asc", "dem.asc"), /overwrite/);
  folder.refuses([
    "grid",
    "m.model",
    "--with",
    "elevation=0",
    "--extent",
    "-110,36,-100,42",
    "--cell",
    "1e-9",
    "-o",
    "c.tif",
  ], /the limit is/);
});

Deno.test("an interrupt or a full disk leaves no part of a grid, and the earlier one whole", async () => {
  using folder = new Folder("colorado");
  folder.ok("fit", "tmax.csv", ...TMAX, "--values", "jul", "-o", "m.model");
  folder.write("a.tif", "earlier");
  const args = [
    "grid",
    "m.model",
    "--with",
    "elevation=0",
    "--extent",
    "-110,36,-100,42",
    "--cell",
    "0.0005",
    "-o",
    "a.tif",
  ];
  const before = folder.list();
  const child = new Deno.Command(COMMAND[0], {
    args: [...COMMAND.slice(1), ...args],
    cwd: folder.path,
    stdout: "null",
  }).spawn();
  while (folder.list().length === before.length) {
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
  child.kill("SIGINT");
  assert.equal((await child.status).code, 130);
  const { code, err } = folder.spawn("sh", [
    "-c",
    'trap "" XFSZ; ulimit -f 4000; exec "$@"',
    "sh",
    ...COMMAND,
    ...args,
  ]);
  assert.deepEqual([code, /Cannot write a\.tif/.test(err), folder.list(), folder.text("a.tif")], [
    1,
    true,
    before,
    "earlier",
  ]);
});
