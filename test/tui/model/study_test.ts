/** The UI's model of a session, without a terminal. */
import assert from "node:assert/strict";
import { unwrapFit, wrapModel } from "../../../src/api/model.ts";
import { fit, load, predict, report } from "../../../src/mod.ts";
import { made } from "../../../tui/model/script.ts";
import { Study } from "../../../tui/model/study.ts";
import * as work from "../../../tui/work.ts";
import { Folder } from "../../support/cli.ts";
import { assertClose } from "../../support/dense.ts";
import {
  normals,
  scatter,
  seriesOf,
  TMAX_SERIES,
  toCsv,
  warmthAt,
  yearsFrom,
} from "../../support/networks.ts";
import { commandIn, runLine, wordsOf } from "../../support/tasks.ts";

const RECIPE = made.model`model`;
const SITES = scatter(30, 1).map((site, i) => ({ ...site, station: `S${i}` }));
const noise = normals(1);
/** S0 moves after a year. */
const ROWS = seriesOf(SITES, yearsFrom(2001, 2), (site, d, i) => ({
  lon: site.lon + (i === 0 ? 0.01 * d : 0),
  tmax: warmthAt(site) + d + 0.4 * noise(),
}));

async function studyOf(source = ROWS, options = TMAX_SERIES) {
  return new Study({
    fit: unwrapFit("study", await fit(source, options)),
    source: { name: "t.csv", inputs: [], notices: [], files: {} },
    recipe: RECIPE,
    isStored: false,
  });
}

async function refit(study) {
  study.refit("the refit", (await work.fit({ job: study.job })).fit, RECIPE);
}

/** The words of the study's page, once its command has been seen to make the model on show. */
async function remadePage(folder, study) {
  const shown = wrapModel(study.fit);
  await report(shown, { output: folder.at("t.html") });
  const command = commandIn(folder.text("t.html"));
  assert.match(command, / -o t\.model$/);
  await runLine(folder, command.replace(/t\.model$/, `'${folder.at("again.model")}'`));
  const valuesOf = async (model) => (await predict(model, scatter(4, 2))).map(({ tmax }) => tmax);
  assertClose(await valuesOf(load(folder.at("again.model"))), await valuesOf(shown), 1e-6);
  return wordsOf(folder.text("t.html"));
}

Deno.test("undo can be redone, until there is a new edit", async () => {
  const study = await studyOf();
  study.setFlags("the first flag", [{ station: 1 }], true);
  assert.equal(study.undo(), "the first flag");
  assert.equal(study.redo(), "the first flag");
  assert.ok(study.isFlagged({ station: 1 }));
  study.undo();
  study.setFlags("the second flag", [{ station: 2 }], true);
  assert.equal(study.canRedo, false);
  assert.deepEqual([1, 2].map((station) => study.isFlagged({ station })), [false, true]);
});

Deno.test("a trial rho lasts only while its surface is on show", async () => {
  const study = await studyOf();
  work.hold(study.fit);
  study.trying = 2;
  study.trial = { surface: 0, fit: work.heldAt({ surface: 0, rho: 100 }) };
  study.surface = 0;
  assert.equal(study.shown.surfaces[0].rho, 100);
  study.surface = 1;
  assert.equal(study.trying, undefined);
  assert.ok(study.shown === study.fit);
});

Deno.test("after flags and knots by hand, the page's command makes the model on show", async () => {
  using folder = new Folder();
  const study = await studyOf(folder.write("t.csv", toCsv(ROWS)), { ...TMAX_SERIES, knots: 20 });
  study.setFlags("a station", [{ station: 0 }], true);
  study.setFlags("a value", [{ station: 5, surfaces: [1] }], true);
  study.setFlags("a slip", [{ station: 9 }], true);
  study.undo();
  study.setKnot("a knot", study.job.stations.knots[3], false);
  await refit(study);
  assert.deepEqual(study.fit.results.map(({ statistics }) => statistics.points), [29, 28]);
  const words = await remadePage(folder, study);
  assert.match(words, /3 values at 2 stations were left out of the fit, flagged as bad by hand/);
  assert.match(words, /Flagged by hand: S0\..*S5 \(2002\)\..*Changed the knots by hand/);
  assert.doesNotMatch(words, /by hand: S9/);
});

Deno.test("after a rho is kept, an automatic model's page drops its old recipe", async () => {
  using folder = new Folder();
  const study = await studyOf(folder.write("t.csv", toCsv(ROWS)), { auto: true, time: "date" });
  work.hold(study.fit);
  study.refit("the change of rho", work.keptAt({ surface: 1, rho: 50 }), RECIPE);
  const words = await remadePage(folder, study);
  assert.match(words, /Changed the smoothing by hand/);
  for (const [smoothing] of words.matchAll(/--smoothing \S+/g)) assert.match(smoothing, /,rho=50/);
});
