import assert from "node:assert/strict";
import { basename, join } from "node:path";
import { Folder, root } from "../support/cli.ts";
import { RELEASES } from "./promised.ts";

for (const release of RELEASES) {
  Deno.test(`the library's types keep the promises of release ${basename(release)}`, () => {
    using folder = new Folder();
    const args = ["check", "-q", "--config", join(root, "deno.json"), join(release, "promises.ts")];
    const { code, err } = folder.spawn(Deno.execPath(), args);
    assert.equal(code, 0, err);
  });
}
