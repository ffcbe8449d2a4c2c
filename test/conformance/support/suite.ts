/** Has the models meet the identities. */
import { IDENTITIES } from "../identities/mod.ts";
import { MODELS } from "../models.ts";
import { Specimen } from "./specimen.ts";

/** Set, a costly identity meets every entry with every model. That takes several times as long. */
const IS_EXHAUSTIVE = Deno.env.get("CLIMSPLINE_TEST_EXHAUSTIVE") === "1";

const suiting = (model) => ({ suits }) => suits?.(model) ?? true;

/**
 * For each model that an identity suits, the entries that it meets. A costly identity deals them
 * out: each entry goes to the model with the fewest, the rarest first, until none of either is left.
 */
export function meetingsOf(identity) {
  const { over = [{}], isCostly } = identity;
  const models = MODELS.filter((model) => suiting(model)(identity));
  if (!isCostly || IS_EXHAUSTIVE) {
    return new Map(models.map((model) => [model, over.filter(suiting(model))]));
  }

  const met = new Map(models.map((model) => [model, []]));
  const takersOf = (entry) => models.filter((model) => suiting(model)(entry));
  const entries = over.filter((entry) => takersOf(entry).length > 0)
    .sort((a, b) => takersOf(a).length - takersOf(b).length);
  // Each identity starts elsewhere, so that between them a model meets many entries.
  const turn = IDENTITIES.indexOf(identity);
  for (let round = 0; models.some((model) => met.get(model).length === 0); round++) {
    for (const entry of entries) {
      const fewest = Math.min(...takersOf(entry).map((model) => met.get(model).length));
      if (round > 0 && fewest > 0) continue;
      const free = takersOf(entry).filter((model) => met.get(model).length === fewest);
      met.get(free[turn % free.length]).push(entry);
    }
  }
  return met;
}

let current;

async function discardSpecimen() {
  (await current?.specimen.catch(() => undefined))?.[Symbol.dispose]();
  current = undefined;
}

/** A model's tests run one after another, and share its fit. */
async function specimenOf(model) {
  if (current?.model !== model) {
    await discardSpecimen();
    current = { model, specimen: Specimen.of(model) };
  }
  return await current.specimen;
}

async function check(identity, model, entries) {
  const specimen = await specimenOf(model);
  for (const entry of entries) {
    try {
      await identity.check(specimen, await entry.options?.(specimen), entry);
    } catch (cause) {
      throw entry.name ? new Error(`With ${entry.name}: ${cause.message}`, { cause }) : cause;
    }
  }
}

/** Declares a test for each identity of each model that `isChosen` passes. */
export function testModels(isChosen) {
  const meetings = IDENTITIES.map(meetingsOf);
  for (const model of MODELS.filter(isChosen)) {
    IDENTITIES.forEach((identity, i) => {
      const entries = meetings[i].get(model);
      if (!entries) return;
      Deno.test(`${model.name}: ${identity.name}`, () => check(identity, model, entries));
    });
  }
  Deno.test.afterAll(discardSpecimen);
}
