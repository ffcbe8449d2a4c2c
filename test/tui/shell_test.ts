/** What works on every tab: the terminal, the palette, the mouse, reasons, and the Console. */
import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { load, readRaster } from "../../src/mod.ts";
import { detectLook, unstyled } from "../../src/report/charts/style.ts";
import { listRow } from "../../tui/draw.ts";
import { changesBetween } from "../../tui/shell/changes.ts";
import { Folder, testWith, TMAX } from "../support/cli.ts";
import { assertClose } from "../support/dense.ts";
import { Terminal } from "../support/tmux.ts";

/** Fits Colorado's tmax, and opens that. */
async function inspect(ui, folder, ...options) {
  folder.ok("fit", "tmax.csv", ...TMAX, ...options, "-o", "a.model");
  ui.start("inspect", "a.model");
  await ui.waitFor("Nearest");
}

testWith(
  "tmux",
  "ASCII, no colour, odd labels, resizing, suspending and a kill all leave a sane terminal",
  async () => {
    using folder = new Folder("colorado");
    folder.write("tmax.csv", folder.text("tmax.csv").replace("053005", "\x1b[2J気"));
    using ui = new Terminal({ cwd: folder.path, env: { LANG: "C", NO_COLOR: "1" } });
    const modes = () =>
      ui.tmux("display", "-p", "#{alternate_on}#{cursor_flag}#{mouse_any_flag}").trim();
    await inspect(ui, folder, "--values", "jun:jul");
    await ui.waitFor("\\x1b[2J");
    assert.equal(modes(), "101");
    const views = [["h", "Data high"], ["2", "RTGCV of ju"], ["4", "stations:"], [
      "?",
      "on every tab",
    ]];
    for (const [key, wanted] of views) {
      await ui.step(key, wanted);
      assert.match(ui.screen(), /^\p{ASCII}*$/u);
      assert.doesNotMatch(ui.screen({ styles: true }), /\[(3[0-8]|4[0-8]|9\d)[;m]/);
    }
    await ui.escape("on every tab");
    ui.tmux("run-shell", "printf '\\033[H\\033[2JSPOILT' > #{pane_tty}");
    await ui.waitFor("SPOILT");
    await ui.step("C-l", /^ 1 Setup[^]*q quit/);
    ui.resize(120, 40);
    await ui.waitFor((screen) => {
      const lines = screen.split("\n");
      return lines[39].includes("q quit") && lines[1].length === 120;
    });
    await ui.step("C-z", "Stopped");
    assert.equal(modes(), "010");
    ui.run("fg");
    await ui.waitFor(/4 Map[^]*stations[^]*q quit/);
    assert.equal(modes(), "101");
    ui.tmux("run-shell", `kill -TERM $(pgrep -P #{pane_pid})`);
    await ui.waitFor(() => modes() === "010");
  },
);

testWith("tmux", "the palette, reasons, notices, CSV, the mouse and the report", async () => {
  using folder = new Folder("colorado");
  folder.write("tmax.csv", folder.text("tmax.csv").replace("-103.17,40.12", "-103.15,40.15"));
  using ui = new Terminal({ cwd: folder.path });
  await inspect(ui, folder, "--values", "jan:feb");
  await ui.step("r", "Nothing has changed since the fit.");
  await ui.step("K", "Every station is a knot already");
  await ui.step("v", "v is for the Fit tab (2)");
  await ui.step("z", "z does nothing");

  await ui.step(["x", "Enter"], "Save the table as");
  await ui.step("Enter", "Saved a-residuals.csv");
  const [header, ...rows] = folder.lines("a-residuals.csv");
  assert.equal(header, "rank,station,rms,data_are,outlier,knot,flagged");
  const [, first] = /▸ +1 (\w+)/.exec(ui.screen());
  assert.ok(rows[0].includes(first) && rows.length > 200);
  await ui.step(["x", "Enter", "C-u", "a.model", "Enter", "y"], "would overwrite the input file");
  await ui.escape("That did not work");

  ui.mouse(" 5 0");
  await ui.waitFor("5 of 2");
  ui.mouse("Station", "down");
  await ui.waitFor("6 of 2");
  ui.mouse("4 Map");
  await ui.waitFor("[4 Map]");

  await ui.step([":", "valid", "Enter"], /\[2 Fit\][^]*left out in turn/);
  await ui.escape("left out in turn");
  await ui.step(["a", "coincident", "Enter"], /\[3 Residuals\][^]*050109[^]*1 of 2 /);
  await ui.step(["a", "signal", "Enter"], /\[2 Fit\][^]*Those in the notice/);
  await ui.step(["R", "Enter"], "Wrote a.html");
  assert.match(folder.text("a.html"), /<svg/);
});

testWith(
  "tmux",
  "the map's cursor reads the model, and its legend has the grid's range",
  async () => {
    using folder = new Folder("colorado");
    using ui = new Terminal({ cwd: folder.path });
    await inspect(ui, folder, "--values", "jul");
    const table = folder.ok("grid", "a.model", "--dem", "dem.asc", "-o", "a.tif");
    const [, lowest] = /jul +\d+ +(\S+)/.exec(table);
    await ui.step("4", new RegExp(`▀[^]* ${lowest} to \\d[^]*from dem\\.asc`));
    const reading = /At (\S+), (\S+): (\S+)/;
    const [, west] = reading.exec(ui.screen());
    await ui.step(["+", "+", "+"], /×8[^]*At \S+\.\d{3},[^]*from dem/);
    const isMoved = (screen) =>
      screen.includes("from dem") && reading.exec(screen)?.[1] > Number(west) + 0.3;
    const screen = await ui.step("S-Right", isMoved);
    const [, lon, lat, value] = reading.exec(screen);
    const { west: edge, south, cellWidth, columns, rows, layers } = await readRaster(
      folder.at("a.tif"),
    );
    const row = rows - 1 - Math.floor((lat - south) / cellWidth);
    const cell = row * columns + Math.floor((lon - edge) / cellWidth);
    // A character is the mean of two samples, which may be in neighbouring cells.
    const around = [-1, 0, 1].map((step) => layers.values[cell + step * columns]);
    const slack = 0.05;
    assert.ok(value > Math.min(...around) - slack && value < Math.max(...around) + slack, screen);
    const [, station] = /│ (\w+), [\d.]+ km away: data/.exec(screen);
    await ui.step("Enter", new RegExp(`Residuals: jul[^]*▸ *\\d+ ${station}`));
  },
);

testWith(
  "tmux",
  "a script replays a kept rho among pooled ones, and a refit after it",
  async () => {
    using folder = new Folder("colorado");
    using ui = new Terminal({ cwd: folder.path });
    await inspect(ui, folder, "--values", "jan:mar", "--pool-rho");
    await ui.step(["2", "S-Right", "w"], "Keep rho =");
    await ui.step("y", "Save the model as");
    await ui.step(["C-u", "kept.model", "Enter"], "Saved kept.model");
    await ui.step(["3", "F", "Down", "F", "u", "r"], "Refitted");
    await ui.step(["w", "C-u", "last.model", "Enter"], "Save the flags as");
    await ui.escape("Save the flags as");
    await ui.step(["W", "Enter"], "Replay it");
    assert.equal(folder.text("a-session.js").match(/= withFlags/g).length, 1);
    const names = ["kept.model", "last.model"];
    const figures = () =>
      names.flatMap((name) => load(folder.at(name)).statistics.map(({ signal }) => signal));
    const saved = figures();
    for (const name of names) rmSync(folder.at(name));
    folder.ok("run", "a-session.js");
    assertClose(figures(), saved, 1e-6);
  },
);

testWith("tmux", "a model of two stages says why its rho cannot be moved", async () => {
  using folder = new Folder("colorado");
  const dry = ["--values", "jan > 20 ? jan : 0", "--transform", "sqrt", "--dry-days"];
  folder.ok("fit", "rain.csv", "--spline", "lon,lat", ...dry, "-o", "a.model");
  using ui = new Terminal({ cwd: folder.path });
  ui.start("inspect", "a.model");
  await ui.waitFor("Nearest");
  assert.doesNotMatch(await ui.step(["2", "Right"], "the model has two stages"), /keep rho/);
  await ui.step("4", "km away");
});

testWith(
  "tmux",
  "Ctrl-C cancels a job and keeps the work; the Console shares the model",
  async () => {
    using folder = new Folder("colorado");
    using ui = new Terminal({ cwd: folder.path });
    await inspect(ui, folder, "--values", "jan:dec");
    await ui.step(["2", "c"], "Comparing");
    await ui.step("C-c", /RTGCV of jan[^]*Cancelled/);
    await ui.step(["5", "model.surfaces.length + job.order", "Enter"], /│ 14 /);
    await ui.step("C-c", "Nothing is running");
    await ui.step(["fit?", "Enter"], "Example:");
    await ui.step(['"ab".repeat(45) + "END"', "Enter"], /│ (ab)+END/);
    await ui.step(['show(await fit("rain.csv", {spline: "lon,la', "Tab"], /> show.*"lon,lat/);
    await ui.step(['", values: "may"}))', "Enter"], "now in tabs");
    await ui.step("M-2", "RTGCV of may");
    await ui.step(["W", "Enter"], "Replay it");
    assert.deepEqual(load(folder.at("console-session-console1.model")).surfaces, ["may"]);
    assert.match(folder.ok("run", "console-session.js"), /may/);
    await ui.step("u", "RTGCV of jan");
  },
);

testWith(
  "tmux",
  "knots are refined, changed by hand and saved as a file that a fit takes",
  async () => {
    using folder = new Folder("colorado");
    using ui = new Terminal({ cwd: folder.path });
    await inspect(ui, folder, "--values", "jan", "--knots", "30");
    const [, count] = /(\d+) knots ─/.exec(await ui.step(["2", "K"], "worst residuals"));
    await ui.step(["Enter", "3"], "Nearest");
    const change = (await ui.step("K", "a knot. Press r")).includes("is now") ? 1 : -1;
    await ui.step([":", "save the knots", "Enter"], "Save the knots as");
    await ui.step("Enter", "Saved a.not");
    const report = folder.ok("fit", "tmax.csv", ...TMAX, "--values", "jan", "--knots", "a.not");
    assert.match(report, new RegExp(`; ${Number(count) + change} knots`));
  },
);

testWith("tmux", "a dumb terminal is sent to the batch commands", async () => {
  using ui = new Terminal({ env: { TERM: "dumb" } });
  ui.start();
  await ui.waitFor(/TERM=dumb[^]*exit 1/);
});

Deno.test("a terminal is sent only the colours that it has", () => {
  const lookOf = (TERM) => Object.values(detectLook({ LANG: "C.UTF-8", TERM }, true));
  assert.deepEqual(lookOf("vt100"), [true, false, true]);
  assert.deepEqual(lookOf("xterm"), [false, true, true]);
  assert.deepEqual(lookOf("xterm-256color"), [false, true, false]);
});

Deno.test("with no terminal, one line points to the batch commands, and plot still draws", () => {
  using folder = new Folder("examples/sine");
  folder.refuses([], /^[^\n]*without a terminal[^\n]*--help\.\n$/);
  const curve = folder.ok("plot", "01-splina.cmd", "--ascii");
  assert.match(curve, /^RTGCV of surface 1\n\p{ASCII}*log10 rho/u);
  assert.match(folder.ok("plot", "01-splina.cmd", "map"), /95% interval/);
});

Deno.test("the selected row's bar is outside its highlight", () => {
  assert.equal(listRow("a", 5, true, "██"), "\x1b[7m▸a \x1b[27m██");
});

Deno.test("only changed cells are sent, with their styles, and wide characters whole", () => {
  assert.equal(
    changesBetween(["same", "abcdefgh"], ["same", "abcdefg\x1b[1mH\x1b[22m"]),
    "\x1b[2;8H\x1b[0;1mH\x1b[0m",
  );
  assert.equal(unstyled(changesBetween(["a気b long"], ["a温c"])), "\x1b[1;2H温c     ");
});
