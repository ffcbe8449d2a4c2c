import assert from "node:assert/strict";
import { unstyled } from "../../src/report/charts/style.ts";
import { changesBetween } from "../../tui/shell/changes.ts";
import { Folder, tableIn, testWith, TMAX } from "../support/cli.ts";
import { assertClose } from "../support/dense.ts";
import { Terminal } from "../support/tmux.ts";

/** Presses keys, then waits for the screen. */
const stepsOn = (ui) => (keys, wanted) => (ui.press(...[keys].flat()), ui.waitFor(wanted));

for (const [width, height] of [[80, 24], [160, 50]]) {
  testWith(
    "tmux",
    `${width}x${height}: from a CSV to a saved command file, a fit and a grid`,
    async () => {
      using folder = new Folder("colorado");
      using ui = new Terminal({ cwd: folder.path, width, height });
      const step = stepsOn(ui);
      ui.start();
      await ui.waitFor("New job");
      await step("Enter", "Step 1 of 3");
      await step(["tm", "Tab"], /028468 +-109.1/);
      await step("Enter", "2 spline variables, 1 covariate, 12 surfaces");
      await step("Enter", /Parameters \(elevation\) +1000/);
      await step([...Array(6).fill("Enter"), "-109 -101 0 5"], "of 222 stations are within");
      await ui.waitFor("209 of 222");
      await step(["C-u", "9 1"], "Give the lower limit first");
      await step(["C-u", "-110 -100 0 5"], "222 of 222");
      await step("C-r", "Save the command file as");
      await step("Enter", /Fitted;[^]*g grid/);
      await step(["Right", "Right", "Right"], /jan +.*121\.2/);
      await step("Escape", /jan +.*145\.3/);
      await step("g", "The DEM");
      await step(["dem.asc", "Enter"], "lapgrd directives");
      await step(["Enter", "7", "C-r"], "Save the command file as");
      await step("Enter", /elevation from dem\.asc[^]*Wrote 2 grids/);
      await step("q", "exit 0");
      assert.equal(folder.ok("splina", "tmax.cmd"), folder.text("tmax.log"));
      assert.equal(tableIn(folder.text("tmax.log"), "SURFACE STATISTICS")[0][4], 145.3);
      folder.ok("fit", "tmax.csv", ...TMAX, "--values", "jul", "-o", "jul.model");
      folder.ok("grid", "jul.model", "--with", "elevation=dem.asc", "-o", "jul.asc");
      assertClose(folder.cells("tmax-jul.asc"), folder.cells("jul.asc"), 0.001);
    },
  );

  testWith(
    "tmux",
    `${width}x${height}: a wrong elevation is found, flagged and refitted`,
    async () => {
      using folder = new Folder("examples/temperature");
      using ui = new Terminal({ cwd: folder.path, width, height });
      const step = stepsOn(ui);
      const before = folder.list();
      const data = folder.text("wrong.dat");
      ui.start("inspect", "01-splina.cmd");
      await ui.waitFor(/1 053662 .*\*[^]*Nearest/);
      await step("e", /053662: .*an elevation near 2,[234]\d0 m, not 1,629 m/);
      await step("Escape", (screen) => !screen.includes("Screening"));
      await step("f", "Flagged 053662");
      const [, was, now] = /fell from ([\d.]+) to ([\d.]*\d)/.exec(await step("r", "Refitted"));
      assert.ok(Number(now) < 0.95 * Number(was));
      await step("u", /1 053662 [^]*Undid the refit/);
      await step("U", /1 050848 [^]*Redid/);
      await step(["/", "0536"], /053662 +- +F/);
      await step("Enter", "flag station");
      await step("q", "lose your changes to the flags");
      assert.deepEqual(folder.list(), before);
      await step("n", "w save");
      await step("w", "Save the flags as");
      await step("Enter", "Saved");
      await step("q", "exit 0");
      assert.deepEqual([folder.text("01-splina.flg"), folder.text("wrong.dat")], [
        `053662${" 1".repeat(12)}\n`,
        data,
      ]);
    },
  );
}

testWith(
  "tmux",
  "ASCII, no colour, odd labels, resizing, suspending and a kill all leave a sane terminal",
  async () => {
    using folder = new Folder("colorado");
    folder.write("tmax.csv", folder.text("tmax.csv").replace("053005", "\x1b[2J気"));
    folder.ok("fit", "tmax.csv", ...TMAX, "--values", "jun:jul", "-o", "a.model");
    using ui = new Terminal({ cwd: folder.path, env: { LANG: "C", NO_COLOR: "1" } });
    const step = stepsOn(ui);
    const onAlternate = () => ui.tmux("display", "-p", "#{alternate_on}#{cursor_flag}").trim();
    ui.start("inspect", "a.model");
    await ui.waitFor("\\x1b[2J");
    for (const [key, wanted] of [["2", "RTGCV of jun"], ["4", "stations"], ["?", "Everywhere"]]) {
      await step(key, wanted);
      assert.match(ui.screen(), /^\p{ASCII}*$/u);
      assert.doesNotMatch(ui.screen({ styles: true }), /\[(3[0-8]|4[0-8]|9\d)[;m]/);
    }
    await step("Escape", (screen) => !screen.includes("Everywhere"));
    ui.resize(120, 40);
    await ui.waitFor((screen) =>
      screen.split("\n")[39].includes("q quit") && screen.split("\n")[1].length === 120
    );
    await step("C-z", "Stopped");
    assert.equal(onAlternate(), "01");
    ui.run("fg");
    await ui.waitFor(/4 Map[^]*stations[^]*q quit/);
    ui.tmux("run-shell", `kill -TERM $(pgrep -P #{pane_pid})`);
    await ui.waitFor(() => onAlternate() === "01");
  },
);

testWith(
  "tmux",
  "Ctrl-C cancels a job and keeps the work; the Console shares the model",
  async () => {
    using folder = new Folder("colorado");
    folder.ok("fit", "tmax.csv", ...TMAX, "--values", "jan:dec", "-o", "a.model");
    using ui = new Terminal({ cwd: folder.path });
    const step = stepsOn(ui);
    ui.start("inspect", "a.model");
    await ui.waitFor("Nearest");
    await step(["2", "c"], "Comparing");
    await step("C-c", /RTGCV of jan[^]*Cancelled/);
    await step(["5", "model.surfaces.length + job.order", "Enter"], /│ 14 /);
    await step(
      ['show(fit("rain.csv", {spline: "lon,lat", values: "may"}))', "Enter"],
      "now in tabs",
    );
    await step("M-2", "RTGCV of may");
  },
);

testWith(
  "tmux",
  "knots are refined, changed by hand and saved as a file that a fit takes",
  async () => {
    using folder = new Folder("colorado");
    using ui = new Terminal({ cwd: folder.path });
    const step = stepsOn(ui);
    const fit = (...more) => folder.ok("fit", "tmax.csv", ...TMAX, "--values", "jan", ...more);
    fit("--knots", "30", "-o", "a.model");
    ui.start("inspect", "a.model");
    await ui.waitFor("Nearest");
    const [, count] = /(\d+) knots ─/.exec(await step(["2", "K"], "worst residuals"));
    await step(["Enter", "3"], "Nearest");
    const change = (await step("K", "a knot. Press r")).includes("is now") ? 1 : -1;
    await step("w", "Save the knots as");
    await step("Enter", "Saved a.not");
    assert.match(fit("--knots", "a.not"), new RegExp(`; ${Number(count) + change} knots`));
  },
);

testWith("tmux", "the home screen lists the jobs of a copied example", async () => {
  using folder = new Folder();
  using ui = new Terminal({ cwd: folder.path });
  folder.ok("example", "rain");
  ui.start();
  await ui.waitFor(/rain\/02-splinb.cmd +command file/);
  await stepsOn(ui)(["Down", "Down", "Enter"], "Monthly rain");
});

testWith("tmux", "a log's ranked residuals are shown", async () => {
  using folder = new Folder("examples/temperature");
  using ui = new Terminal({ cwd: folder.path });
  folder.write("fit.log", folder.ok("splina", "01-splina.cmd"));
  ui.start("inspect", "fit.log");
  await ui.waitFor(/all surfaces[^]*1 053662/);
  await stepsOn(ui)(["Right", "Right"], "Residuals: surface 2");
});

Deno.test("with no terminal, one line points to the batch commands, and plot still draws", () => {
  using folder = new Folder("examples/sine");
  folder.refuses([], /^[^\n]*without a terminal[^\n]*--help\.\n$/);
  assert.match(
    folder.ok("plot", "01-splina.cmd", "--ascii"),
    /^RTGCV of surface 1\n\p{ASCII}*log10 rho/u,
  );
  assert.match(folder.ok("plot", "01-splina.cmd", "map"), /95% interval/);
});

Deno.test("only changed cells are sent, with their styles, and wide characters whole", () => {
  assert.equal(
    changesBetween(["same", "abcdefgh"], ["same", "abcdefg\x1b[1mH\x1b[22m"]),
    "\x1b[2;8H\x1b[0;1mH\x1b[0m",
  );
  assert.equal(unstyled(changesBetween(["a気b long"], ["a温c"])), "\x1b[1;2H温c     ");
});
