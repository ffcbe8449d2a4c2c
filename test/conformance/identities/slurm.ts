/** The scripts of `grid --slurm --dry-run`, run by sh, write the bytes of a local run. */
import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { gridTask } from "../../../src/tasks/grid.ts";
import { FakeSlurm } from "../../cluster/fake_slurm.ts";
import { range } from "../../support/dense.ts";
import { climspline, flagsFor } from "../support/commands.ts";
import { LAST_YEAR } from "../support/network.ts";

/** Runs each element of a script's array, and says how many there were. */
function runScript(specimen, path) {
  const last = /^#SBATCH --array=0-(\d+)/m.exec(specimen.text(path))?.[1] ?? 0;
  for (const element of range(Number(last) + 1)) {
    const { code, err } = specimen.spawn("sh", [path], { env: { SLURM_ARRAY_TASK_ID: element } });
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
async function assertSameOnSlurm(specimen, options, name, scripts, ...slurmFlags) {
  using slurm = new FakeSlurm();
  const words = [specimen.file, ...flagsFor(gridTask, options), "-o", specimen.at(`out/${name}`)];
  Deno.mkdirSync(specimen.at("out"), { recursive: true });
  await climspline("grid", ...words);
  const local = takeFiles(specimen);

  Deno.mkdirSync(specimen.at("out"));
  const dryRun = ["grid", ...words, "--slurm", "--dry-run", ...slurmFlags];
  const { code, err } = specimen.run(dryRun, { env: slurm.env });
  assert.equal(code, 0, err);
  const [folder] = specimen.list("out");
  const [tasks] = scripts.map((script) => runScript(specimen, `out/${folder}/${script}`));
  const remote = takeFiles(specimen);
  assert.deepEqual([...remote.keys()], [...local.keys()]);
  for (const [file, bytes] of local) assert.ok(bytes.equals(remote.get(file)), `${file} differs`);
  return tasks;
}

const IN_PARTS = ["parts.sh", "merge.sh"];

/** Each kind of time axis goes by a route of its own. */
export async function slurmEqualsLocal(specimen, layers) {
  const options = { ...specimen.window, ...layers };
  if (specimen.isSeries) {
    const surfaces = `${LAST_YEAR - 1}:${LAST_YEAR}`;
    const years = await assertSameOnSlurm(specimen, { ...options, surfaces }, "{year}.nc", [
      "years.sh",
    ]);
    assert.equal(years, 2);
  } else if (specimen.has("normals")) {
    await assertSameOnSlurm(specimen, { ...options, climatology: true }, "normals.nc", IN_PARTS);
  } else {
    await assertSameOnSlurm(specimen, options, "cells.tif", IN_PARTS);
  }
}

/** A part is some bands, and a band is 160,000 cells. The mask spares the work of most. */
export async function slurmInPartsEqualsLocal(specimen, layers) {
  const options = {
    ...specimen.window,
    ...layers,
    like: undefined,
    extent: [9, 46.05, 11.5, 48],
    cell: 0.005,
    mask: specimen.at("window.asc"),
    surfaces: specimen.model.surfaces.slice(0, 2),
  };
  const parts = await assertSameOnSlurm(specimen, options, "large.tif", IN_PARTS, "--tasks", "2");
  assert.equal(parts, 2);
}
