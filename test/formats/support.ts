import assert from "node:assert/strict";
import { InputError } from "../../src/base/errors.ts";

export const utf8 = (text) => new TextEncoder().encode(text);

/** A string whose characters are bytes. */
export const raw = (text) => Uint8Array.from(text, (character) => character.charCodeAt(0));

/** A folder holding these files, removed at the end of the block. */
export function scratch(files = {}) {
  const path = Deno.realPathSync(Deno.makeTempDirSync());
  for (const [name, text] of Object.entries(files)) {
    Deno.mkdirSync(`${path}/${name}`.replace(/\/[^/]*$/, ""), { recursive: true });
    Deno.writeTextFileSync(`${path}/${name}`, text);
  }
  return {
    path,
    read: (name) => Deno.readTextFileSync(`${path}/${name}`),
    list: () => [...Deno.readDirSync(path)].map(({ name }) => name).sort(),
    [Symbol.dispose]: () => Deno.removeSync(path, { recursive: true }),
  };
}

/** A check for `assert.throws` and `assert.rejects`: our own error, saying this. */
export function refusal(pattern) {
  return (error) => {
    assert.ok(error instanceof InputError, error.stack);
    assert.match(error.message, pattern);
    return true;
  };
}

/** Stations with these labels, each with a value on every surface. */
export function completeSites(ids, surfaces) {
  const values = new Float64Array(ids.length);
  return {
    ids,
    stationOf: Int32Array.from(ids.keys()),
    surfaces: Array(surfaces).fill({ values }),
  };
}
