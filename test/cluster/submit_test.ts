import assert from "node:assert/strict";
import { checkSbatchOption, passedOn } from "../../src/cluster/sbatch_options.ts";
import { scriptOf } from "../../src/cluster/slurm.ts";
import { Folder, root, TMAX } from "../support/cli.ts";
import { FakeSlurm } from "./fake_slurm.ts";

const JOB = { name: "jobs", megabytes: 9, tasks: [["a"], ["b"], ["c"]] };

Deno.test("our memory and processors give way to options that clash with them", () => {
  const asked = (option) => {
    const script = scriptOf(JOB, { sbatch: [option] }, 9, root);
    return ["--mem=", "--cpus-per-task="].filter((ours) => script.includes(ours)).join();
  };
  for (const option of ["--mem-per-cpu=2G", "--mem-per-c=2G", "--mem-per-gpu=1G"]) {
    assert.equal(asked(option), "--cpus-per-task=");
  }
  for (const option of ["--cpus-per-gpu=2", "--tres-per-task=gres/gpu:1,cpu=2"]) {
    assert.equal(asked(option), "--mem=");
  }
  for (const option of ["--mem-bind=local", "--tres-per-task=gres/gpu:1", "--time=5"]) {
    assert.equal(asked(option), "--mem=,--cpus-per-task=");
  }
});

Deno.test("options that would break the jobs are refused or held back, however shortened", () => {
  assert.throws(() => checkSbatchOption("--array=0-2%1"), /--throttle/);
  assert.throws(() => checkSbatchOption("--arr=0-2"), /--throttle/);
  assert.throws(() => checkSbatchOption("--test"), /--dry-run/);
  const harmless = ["--account=a", "--verbose", "--wait-all-nodes=1", "--qos=low"];
  harmless.forEach(checkSbatchOption);
  assert.deepEqual(passedOn(["--quiet", "--wait", ...harmless]), harmless);
  checkSbatchOption("--wait");
});

Deno.test("a grid's jobs keep to the site's limit, the throttle and their cluster", () => {
  using folder = new Folder("colorado");
  using slurm = new FakeSlurm({
    scontrol: "echo 'MaxArraySize = 100'; echo 'SchedulerParameters = defer,max_array_tasks=2'",
    sbatch: `echo "4$(wc -l < "$0.calls" | tr -d ' ');north2"`,
    squeue: "echo 'CLUSTER: north2'; echo 41_1",
  });
  const defaults = { SBATCH_ACCOUNT: "ours", SBATCH_ARRAY_INX: "0-5", SQUEUE_NAMES: "other" };
  const env = { ...slurm.env, ...defaults };
  folder.ok("fit", "tmax.csv", ...TMAX, "--values", "jul", "-o", "a.model");
  const area = ["--extent", "-109,37,-102,41", "--cell", "0.007"];
  const grid = ["grid", "a.model", "-w", "elevation=0", ...area, "-o", "a.tif", "--throttle", "1"];
  folder.refuses(grid, /--throttle without --slurm/, { env });

  const submit = [...grid, "--slurm", "--tasks", "3"];
  assert.match(folder.run(submit, { env }).out, /job 41, then 42/);
  assert.match(folder.text("a.tif.parts/parts.sh"), /--array=0-1%1\n/);
  assert.doesNotMatch(folder.text("a.tif.parts/merge.sh"), /array/i);
  assert.match(slurm.calls("sbatch")[1], /--clusters=north2 --dependency=afterany:41 merge/);
  assert.deepEqual(slurm.text("sbatch.env").match(/^SBATCH_.*/gm), ["SBATCH_ACCOUNT=ours"]);

  folder.refuses(submit, /still has job 41 and 42/, { env });
  assert.match(slurm.calls("squeue")[0], /--clusters=north2 --jobs=41,42/);
  assert.doesNotMatch(slurm.text("squeue.env"), /^SQUEUE_/m);
});

Deno.test("waiting asks ever less often, down to once a minute", () => {
  using slurm = new FakeSlurm({ squeue: '[ $(wc -l < "$0.calls") -gt 25 ] || echo 41' });
  slurm.write("wait.ts", [
    `import { waitFor } from ${JSON.stringify(`${root}/src/cluster/slurm_commands.ts`)};`,
    'await waitFor({ ids: ["41"] }, (ms) => console.log(String(ms)));',
  ]);
  const { out } = slurm.spawn(Deno.execPath(), ["run", "-A", "wait.ts"], { env: slurm.env });
  const pauses = out.trim().split("\n").map(Number);
  assert.deepEqual([pauses.length, pauses[0], pauses.at(-1)], [25, 1000, 60_000]);
});

Deno.test("a grid of values alone is merged from its parts", () => {
  using folder = new Folder("colorado");
  folder.ok("fit", "tmax.csv", "--spline", "lon,lat", "--values", "jul", "-o", "t.model");
  const grid = ["grid", "t.model", "--like", "dem.asc", "-o"];
  folder.ok(...grid, "local.tif");
  folder.ok(...grid, "merged.tif", "--slurm", "--dry-run");
  folder.tool("sh", "merged.tif.parts/parts.sh");
  folder.tool("sh", "merged.tif.parts/merge.sh");
  assert.ok(folder.bytes("local.tif").equals(folder.bytes("merged.tif")));
});
