import assert from "node:assert/strict";
import { InputError } from "../../../src/base/errors.ts";
import { Outputs } from "../../../src/io/output.ts";
import * as stored from "../../../src/formats/stored/mod.ts";
import { Folder } from "../../support/cli.ts";
import { damage } from "./damage.ts";

/** Every array is visited, since a large model's are read only then. */
function numbersIn(value) {
  if (ArrayBuffer.isView(value)) return [value];
  return value && typeof value === "object" ? Object.values(value).flatMap(numbersIn) : [];
}

/** The files of a format. The newest are written from those of the one before. */
async function samplesOf(format) {
  const folder = new Folder(`stored/${Math.min(format, 2)}`);
  if (format < 3) return folder;
  const fit = stored.readModelFile(folder.at("patches.model"));
  using outputs = new Outputs();
  stored.writeModelFile(outputs.create(folder.at("patches.model")), fit);
  stored.writeSurfaceFile(outputs.create(folder.at("patches.sur")), fit);
  stored.writeCovarianceFile(outputs.create(folder.at("patches.cov")), fit);
  await outputs.commit();
  return folder;
}

function readersIn({ at }) {
  const surface = () => stored.readSurfaceFile(at("patches.sur"), at("patches.cov"));
  return [
    [at("patches.model"), () => stored.readModelFile(at("patches.model"))],
    [at("patches.model"), () => stored.readModelFile(at("patches.model"), 0)],
    [at("patches.sur"), surface],
    [at("patches.cov"), surface],
    [at("exact.opt"), () => stored.readOptimisationFile(at("exact.opt"))],
  ];
}

for (const format of [1, 2, 3]) {
  Deno.test(`damaged files of format ${format} are refused, or give the same numbers`, async () => {
    using folder = await samplesOf(format);
    for (const [path, read] of readersIn(folder)) {
      await damage(path, () => numbersIn(read()), { runs: 40, check: assert.deepEqual });
    }
  });

  Deno.test(`a file of format ${format} whose banner gives another is refused`, async () => {
    using folder = await samplesOf(format);
    for (const [path, read] of readersIn(folder)) {
      const bytes = Deno.readFileSync(path);
      const digit = bytes.indexOf(0x0a) - 1;
      for (const other of [0x30, 0x31, 0x32, 0x33].filter((code) => code !== bytes[digit])) {
        Deno.writeFileSync(path, bytes.with(digit, other));
        assert.throws(read, InputError, `${path} as ${other - 0x30}`);
      }
      Deno.writeFileSync(path, bytes);
    }
  });
}
