/** A command that climspline prints makes the model that it is printed for. */
import assert from "node:assert/strict";
import { unwrapFit } from "../../../src/api/model.ts";
import { fit, load, save } from "../../../src/mod.ts";
import { entriesOf } from "../../../src/model/history/record.ts";
import { choiceOf } from "../../../src/report/choice.ts";
import { modelProvenance } from "../../../src/report/page/provenance.ts";
import { climspline, wordsOf } from "../support/commands.ts";
import { ANOTHER_SEARCH, assertSameModel, ROUNDING } from "../support/slices.ts";

/** `--auto` rescales elevation's column, and its flags divide the table's: the last bit may differ. */
function toleranceOf({ has }) {
  return has("auto") ? ANOTHER_SEARCH : ROUNDING;
}

/** The block of the report's page that holds the command. Drawing the rest would be slow. */
async function assertReportRemakes(specimen, model) {
  const output = specimen.at("remade.model");
  const inside = unwrapFit("test", model);
  const blocks = modelProvenance(inside, entriesOf(inside), output);
  const command = blocks.find(({ kind }) => kind === "outcome")?.text;
  assert.ok(command, blocks[1].text);
  const [program, ...words] = wordsOf(command);
  assert.equal(program, "climspline");
  await climspline(...words);
  await assertSameModel(specimen, load(output), model, toleranceOf(specimen));
}

async function assertFlagsRemake(specimen, model) {
  const output = specimen.at("explicit.model");
  const flags = wordsOf(choiceOf(unwrapFit("test", model)).options);
  assert.ok(!flags.includes("--auto"));
  await climspline("fit", specimen.table, ...flags, "-o", output);
  await assertSameModel(specimen, load(output), model, toleranceOf(specimen));
}

export function reportedCommandRemakes(specimen) {
  return assertReportRemakes(specimen, load(specimen.file));
}

export function flagsWithoutAutoRemake(specimen) {
  return assertFlagsRemake(specimen, specimen.model);
}

export async function commandsFollowAnEdit(specimen, job) {
  save(await fit(job), specimen.at("edited.model"));
  const edited = load(specimen.at("edited.model"));
  await assertReportRemakes(specimen, edited);
  if (choiceOf(unwrapFit("test", edited))) await assertFlagsRemake(specimen, edited);
}
