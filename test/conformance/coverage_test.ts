/** The lists leave nothing out. */
import assert from "node:assert/strict";
import { KINDS } from "../../src/model/kinds.ts";
import { EXTRA_LAYERS } from "../../src/model/layers.ts";
import { TRANSFORMATIONS } from "../../src/model/spec.ts";
import { completed, FEATURES } from "./features.ts";
import { IDENTITIES } from "./identities/mod.ts";
import { LAYER_CHOICES } from "./layers.ts";
import { MODELS } from "./models.ts";
import { meetingsOf } from "./support/suite.ts";

const NAMES = Object.keys(FEATURES);

Deno.test("each listed model has features that go together, and all that they need", () => {
  for (const { features } of MODELS) assert.deepEqual(completed(features), features);
});

Deno.test("every pair of features that can go together is in some model", () => {
  const pairs = NAMES.flatMap((a, i) => NAMES.slice(i + 1).map((b) => [a, b]));
  const lacking = pairs.filter((pair) =>
    completed(pair) && !MODELS.some(({ has }) => pair.every(has))
  );
  assert.deepEqual(lacking, []);
});

Deno.test("every kind of model and every transformation is a feature", () => {
  const kinds = Object.values(FEATURES).map(({ kind }) => kind);
  assert.deepEqual(KINDS.map(({ name }) => name).filter((name) => !kinds.includes(name)), []);
  assert.deepEqual(TRANSFORMATIONS.filter((name) => !NAMES.includes(name)), ["none"]);
});

Deno.test("every extra layer is in a choice that suits some model", () => {
  const suited = LAYER_CHOICES.filter(({ suits }) => !suits || MODELS.some(suits));
  const suffixes = suited.flatMap((choice) => choice.suffixes ?? []);
  const extras = Object.values(EXTRA_LAYERS).map(({ suffix }) => suffix);
  assert.deepEqual(extras.filter((suffix) => !suffixes.includes(suffix)), []);
});

Deno.test("each identity meets some model, and every entry that suits one of its models", () => {
  for (const identity of IDENTITIES) {
    const meetings = meetingsOf(identity);
    assert.ok(meetings.size > 0, identity.name);
    const met = [...meetings.values()].flat();
    const suitable = (identity.over ?? []).filter(({ suits }) =>
      !suits || meetings.keys().some(suits)
    );
    assert.deepEqual(suitable.filter((entry) => !met.includes(entry)), [], identity.name);
  }
});
