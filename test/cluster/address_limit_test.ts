import assert from "node:assert/strict";
import { join } from "node:path";
import { scriptOf } from "../../src/cluster/slurm.ts";
import { Folder, has, root } from "../support/cli.ts";

const ignore = Deno.build.os !== "linux";
const GIGABYTE = 2 ** 20;

function limited(folder, options, ...command) {
  return folder.spawn("sh", ["-c", `ulimit ${options}; exec "$@"`, "sh", ...command]);
}

Deno.test({ name: "each launcher explains a low ulimit -v, with no crash", ignore }, () => {
  using folder = new Folder();
  const install = ["run", "-A", join(root, "scripts/install.ts"), "--root", folder.path];
  folder.tool(Deno.execPath(), ...install);
  folder.write(
    "job.sh",
    scriptOf({ name: "job", megabytes: 1, tasks: [["--version"]] }, {}, 1, folder.path),
  );
  const launchers = [["bin/climspline"], ["bin/splina"], ["sh", "job.sh"]];
  if (has("node")) launchers.push(["node", join(root, "scripts/bin/climspline.cjs")]);
  for (const launcher of launchers) {
    const { code, err } = limited(folder, `-S -v ${16 * GIGABYTE}`, ...launcher);
    assert.equal(code, 1, err);
    assert.match(err, /^Cannot start climspline: ulimit -v is 16777216 kB.*Run: ulimit -S -v.*\n$/);
  }
  const roomy = limited(folder, `-v ${64 * GIGABYTE}`, "bin/climspline", "--version");
  assert.deepEqual([roomy.code, roomy.err], [0, ""]);
});

Deno.test({ name: "a limit that only sometimes kills Deno gets a warning", ignore }, () => {
  using folder = new Folder();
  const check = join(root, "scripts/bin/address_limit.sh");
  const { code, err } = limited(folder, `-v ${40 * GIGABYTE}`, "sh", check);
  assert.equal(code, 0);
  assert.match(err, /^Warning.*ask the administrator/);
});
