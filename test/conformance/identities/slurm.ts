/** The scripts of `grid --slurm --dry-run`, run by sh, write the bytes of a local run. */
import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { gridTask } from "../../../src/tasks/grid.ts";
import { FakeSlurm } from "../../cluster/fake_slurm.ts";
import { range } from "../../support/dense.ts";
import { flagsFor } from "../support/commands.ts";
import { LAST_YEAR } from "../support/network.ts";

/** A process takes up OpenBLAS once it has done enough work, and its last bits differ. */
const ONE_BACKEND = { CLIMSPLINE_BLAS: "off" };

function runCommand(specimen, words) {
  using slurm = new FakeSlurm();
  Deno.mkdirSync(specimen.at("out"), { recursive: true });
  const { code, err } = specimen.run(words, { env: { ...slurm.env, ...ONE_BACKEND } });
  assert.equal(code, 0, err);
}

/** Runs each element of a script's array, and says how many there were. */
function runScript(specimen, path) {
  const last = /^#SBATCH --array=0-(\d+)/m.exec(specimen.text(path))?.[1] ?? 0;
  for (const element of range(Number(last) + 1)) {
    const env = { SLURM_ARRAY_TASK_ID: element, ...ONE_BACKEND };
    const { code, err } = specimen.spawn("sh", [path], { env });
    assert.equal(code, 0, err);
  }
  return Number(last) + 1;
}

/** Takes the files that a run wrote, and leaves their folder empty. */
function takeFiles(specimen) {
  const names = specimen.list("out").filter((name) => !name.endsWith(".parts"));
  const files = new Map(names.map((name) => [name, specimen.bytes(`out/${name}`)]));
  rmSync(specimen.at("out"), { recursive: true });
  return files;
}

/** NetCDF records its command, so both runs write to one name. Gives the first script's tasks. */
function assertSameOnSlurm(specimen, options, name, scripts, ...slurmFlags) {
  const words = ["grid", specimen.file, ...flagsFor(gridTask, options), "-o", `out/${name}`];
  runCommand(specimen, words);
  const local = takeFiles(specimen);
  runCommand(specimen, [...words, "--slurm", "--dry-run", ...slurmFlags]);
  const [folder] = specimen.list("out");
  const [tasks] = scripts.map((script) => runScript(specimen, `out/${folder}/${script}`));
  const remote = takeFiles(specimen);
  assert.deepEqual([...remote.keys()], [...local.keys()]);
  for (const [file, bytes] of local) assert.ok(bytes.equals(remote.get(file)), `${file} differs`);
  return tasks;
}

const IN_PARTS = ["parts.sh", "merge.sh"];

/** Each kind of time axis goes by a route of its own. */
export function slurmEqualsLocal(specimen, layers) {
  const options = { ...specimen.window, ...layers };
  if (specimen.isSeries) {
    const surfaces = `${LAST_YEAR - 1}:${LAST_YEAR}`;
    const years = assertSameOnSlurm(specimen, { ...options, surfaces }, "{year}.nc", [
      "years.sh",
    ]);
    assert.equal(years, 2);
  } else if (specimen.has("normals")) {
    assertSameOnSlurm(specimen, { ...options, climatology: true }, "normals.nc", IN_PARTS);
  } else {
    assertSameOnSlurm(specimen, options, "cells.tif", IN_PARTS);
  }
}

/** A part is some bands, and a band is 160,000 cells. The mask spares the work of most. */
export function slurmInPartsEqualsLocal(specimen, layers) {
  const options = {
    ...specimen.window,
    ...layers,
    like: undefined,
    extent: [9, 46.05, 11.5, 48],
    cell: 0.005,
    mask: specimen.at("window.asc"),
    surfaces: specimen.model.surfaces.slice(0, 2),
  };
  const parts = assertSameOnSlurm(specimen, options, "large.tif", IN_PARTS, "--tasks", "2");
  assert.equal(parts, 2);
}
