/** Setup's route through command files. */
import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { loadProgram } from "../../src/anusplin/registry.ts";
import { parseCommands } from "../../src/anusplin/run_program.ts";
import { readNames } from "../../tui/commands/names.ts";
import { describeRecord, readRecords } from "../../tui/commands/records.ts";
import { Folder, tableIn, testWith } from "../support/cli.ts";
import { assertClose } from "../support/dense.ts";
import { Terminal } from "../support/tmux.ts";

const FORMAT = "(a6,f9.3,f8.3,f7.0,12f8.2)";
const LAYOUT = { variables: 3, surfaces: 12, before: 0, after: 0, labelLength: 6, format: FORMAT };

testWith(
  "tmux",
  "a job is saved as a command file that keeps its names, and LAPGRD grids it",
  async () => {
    using folder = new Folder("colorado");
    using ui = new Terminal({ cwd: folder.path });
    ui.start();
    await ui.waitFor("New job");
    await ui.step(["Down", "Down", "Enter", "Enter"], /Step 3 of 3[^]*--auto\n/);
    await ui.step("C-s", /directives cannot say the automatic model/);
    await ui.step(["Enter", "Space"], "--spline lon,lat --covariates elevation/1000");
    await ui.step("C-s", "Save the command file as");
    await ui.step("Enter", /Parameters \(elevation\) +1000[^]*Saved tmax\.cmd/);
    await ui.step([...Array(6).fill("Enter"), "-109 -101 0 5"], "209 of 222 stations are within");
    await ui.step(["C-u", "9 1"], "Give the lower limit first");
    await ui.step(["C-u", "-110 -100 0 5"], "222 of 222");
    const last = await ui.step(Array(3).fill("PageDown"), "climspline splina < tmax.cmd");
    assert.doesNotMatch(last, /\\x0a/);
    await ui.step("Enter", /jan +145\.3[^]*Fitted;/);

    // A kept rho is not dropped in silence, and is what LAPGRD is given.
    await ui.step(["Right", "Right", "Right"], /jan +121\.2/);
    await ui.step("Enter", "Kept rho");
    await ui.step(["1", "C-r"], "unsaved work of yours");
    await ui.step(["n", "2", "G"], "The DEM");
    await ui.step("Enter", "Save the surfaces as");
    await ui.step(["C-u", "kept.sur", "Enter"], "lapgrd directives");
    await ui.step(["Enter", "1", "C-r"], "Save the command file as");
    await ui.step("Enter", "Wrote 2 grids");
    await ui.step(["M-2", "w", "Enter"], "Saved tmax.model");
    await ui.step(["W", "Enter"], "Replay it");
    await ui.step("q", "exit 0");
    assert.equal(folder.ok("splina", "tmax.cmd"), folder.text("tmax.log"));
    assert.equal(tableIn(folder.text("tmax.log"), "SURFACE STATISTICS")[0][4], 145.3);
    folder.ok("grid", "tmax.model", "--dem", "dem.asc", "--surfaces", "jan", "-o", "jan.asc");
    assertClose(folder.cells("kept-jan.asc"), folder.cells("jan.asc"), 0.001);
    for (const name of ["kept.sur", "kept.cov", "kept-jan.asc"]) rmSync(folder.at(name));
    folder.ok("run", "tmax-session.js");
    assertClose(folder.cells("kept-jan.asc"), folder.cells("jan.asc"), 0.001);

    ui.start("inspect", "tmax.cmd");
    await ui.waitFor(/jan +mar[^]*Nearest[^]*elevation/);
    await ui.step("2", /▸jan +145\.3/);
  },
);

testWith("tmux", "with no DEM, the grid that is proposed has whole cells", async () => {
  using folder = new Folder("colorado");
  folder.ok("fit", "tmax.csv", "--spline", "lon,lat", "--values", "jul", "-o", "a.model");
  rmSync(folder.at("dem.asc"));
  using ui = new Terminal({ cwd: folder.path });
  ui.start("inspect", "a.model");
  await ui.waitFor("Nearest");
  await ui.step(["g", "Enter"], /cells of 0\.05[^]*Wrote a\.tif/);
  await ui.escape("Mean error");
  await ui.step(["G", "Enter", "Enter"], "lapgrd directives");
  await ui.step(["C-r", "Enter"], "Wrote 2 grids");
  assert.doesNotMatch(folder.text("a-grid.log"), /whole number of cells/);
});

testWith(
  "tmux",
  "SELNOT leads to SPLINB, filled in, and its log is on the home screen",
  async () => {
    using folder = new Folder();
    folder.ok("example", "rain");
    using ui = new Terminal({ cwd: folder.path });
    ui.start();
    await ui.waitFor(/rain\/01-selnot.cmd +command file[^]*SELNOT, then SPLINB/);
    await ui.step(["Down", "Enter"], "selnot directives");
    await ui.step(["PageDown", ...Array(4).fill("Down")], /First record: 0\d{5} at -10\d/);
    await ui.step("C-r", "SPLINB is filled in");
    await ui.step(["C-r", "Enter"], "Fitted;");
    assert.match(folder.text("rain/rain-splinb.log"), /KNOTS.* 120/);
    assert.ok(["res", "opt", "sur", "lis", "cov"].every((end) => folder.has(`rain/rain.${end}`)));
    await ui.step("Escape", /rain\/rain-splinb\.log +log/);
    ui.mouse("rain/rain-splinb.log");
    await ui.step("Enter", /rain-splinb\.log[^]*Residuals: all surfaces/);
    await ui.step(["Right", "Right"], "Residuals: surface 2");
    await ui.step("f", "A log has only the ranking");
  },
);

Deno.test("names are read from remarks only if they fit the counts", async () => {
  using folder = new Folder("examples/temperature");
  const program = await loadProgram("splina");
  const namesIn = (variables, surfaces) => {
    const lines = folder.text("01-splina.cmd").split("\n");
    for (const [line, remark] of [[2, variables], [3, '["elevation"]'], [12, surfaces]]) {
      lines[line] += `  ! names: ${remark} `;
    }
    const text = lines.join("\r\n");
    return readNames(text, parseCommands(program, text, { folder: folder.path }).answers);
  };
  const months = JSON.stringify([..."abcdefghijkl"]);
  assert.deepEqual(namesIn('["lon","lat"]', months).variables, ["lon", "lat", "elevation"]);
  for (const faulty of ['["lon"]', '["lon","lon"]', "[lon, lat]", "[1,2]"]) {
    assert.equal(namesIn(faulty, months), undefined, faulty);
  }
});

Deno.test("a format that cuts a digit, or has too few numbers, gets no tick", () => {
  using folder = new Folder("examples/temperature");
  const read = (change) =>
    readRecords(folder.bytes("tmax.dat"), "tmax.dat", { ...LAYOUT, ...change });
  const { records, fault, doubt } = read({});
  assert.deepEqual([fault, doubt], [undefined, undefined]);
  const first = "028468 at -109.1, 36.9, 1580; values 4.66, 9.26 … 6.18";
  assert.equal(describeRecord(records, LAYOUT), first);

  assert.match(read({ format: "(a6,f9.3,f8.3,f6.0,1x,12f8.2)" }).doubt, /has 1580, read as 158\./);
  assert.match(read({ format: "(a6,f9.3,f8.3,4x,f3.0,12f8.2)" }).doubt, /has 1580, read as 580\./);
  const count = "3 variables and 13 surfaces need 16 numbers a record, but";
  assert.ok(read({ surfaces: 13 }).fault.startsWith(`${count} the format has 15.`));
  const wider = read({ surfaces: 13, format: FORMAT.replace("12f", "13f") });
  assert.equal(wider.doubt, `${count} no record has more than 15.`);
  assert.ok(read({ surfaces: 13, format: "" }).fault);
});
