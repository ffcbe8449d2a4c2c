/** A series on Slurm: each job writes one year's file, so nothing is merged. */
import { join } from "node:path";
import { InputError } from "../base/errors.ts";
import { refuse } from "../base/lists.ts";
import { listOf } from "../base/text.ts";
import { type GridPlan, type GridReport, type OpenPlan, writeGrid } from "../grid/mod.ts";
import { filesOfPiece, NO_DATA, type Piece, piecesFor, YEAR_MARK } from "../grid/targets.ts";
import { readText } from "../io/decode.ts";
import { Outputs } from "../io/output.ts";
import { ignoreFailure } from "../io/pending_file.ts";
import { fingerprint } from "./fingerprint.ts";
import {
  folderFor,
  type GridRequest,
  megabytesFor,
  openRequest,
  writeRequest,
} from "./grid_request.ts";
import { refuseIfQueued, type SlurmOptions, submit } from "./slurm.ts";

/** What says that a year was written from these inputs, and has not changed since. */
function markOf(piece: Piece, request: GridRequest, inputs: string[]): string {
  return fingerprint([...inputs, ...filesOfPiece(piece)], request);
}

function markPath(folder: string, { year }: Piece): string {
  return join(folder, `${year}.done`);
}

function piecesOf({ options }: GridRequest, plan: GridPlan): Piece[] {
  return piecesFor(options.output, plan, options.fill);
}

/** Writes one year of the request in a folder. */
export async function calculateYear(folder: string, year: number): Promise<GridReport> {
  const { request, files, plan: opened } = await openRequest(folder);
  using plan = opened;
  const inputs = [...files, ...plan.files];
  const piece = piecesOf(request, plan).find((each) => each.year === year);
  if (!piece) {
    throw new InputError(`Cannot write ${year}: the model has changed; give the command again`);
  }
  using outputs = new Outputs(inputs);
  const options = { noData: request.options.fill ?? NO_DATA, history: request.history };
  const report = await writeGrid(outputs, plan, [piece], options);
  outputs.commit();
  Deno.writeTextFileSync(markPath(folder, piece), markOf(piece, request, inputs));
  return report;
}

/** Submits the years that are lacking. Returns what to tell the user. */
export async function submitYears(
  request: GridRequest,
  plan: OpenPlan,
  files: string[],
  options: SlurmOptions,
): Promise<string> {
  const { output } = request.options;
  if (!output.includes(YEAR_MARK)) {
    const example = output.replace(/\.\w+$/, `_${YEAR_MARK}$&`);
    refuse("output", output, `on Slurm a series is a file a year; give ${example}`);
  }
  if (request.tasks !== undefined) {
    refuse("tasks", String(request.tasks), "a series has one for each year; leave it out");
  }
  const folder = folderFor(request);
  const pieces = piecesOf(request, plan);
  const lacking = (): Piece[] =>
    pieces.filter((piece) => {
      const mark = ignoreFailure(() => readText(markPath(folder, piece)));
      return mark !== markOf(piece, request, [...files, ...plan.files]);
    });
  const todo = lacking();
  if (todo.length === 0) return `${output} is up to date.`;
  refuseIfQueued(folder);
  writeRequest(folder, request);
  const tasks = todo.map(({ year }) => ["task", "year", folder, String(year)]);
  const said = await submit(folder, [{
    name: "years",
    megabytes: megabytesFor(todo[0].plan, files),
    tasks,
  }], options);
  const failed = options.wait && !options.dryRun ? lacking() : undefined;
  if (failed?.length) {
    throw new InputError(
      `Cannot finish the grid: ${
        listOf(failed.map(({ year }) => String(year)))
      } failed. See the .out ` +
        `files in ${folder}; the same command redoes only what is lacking`,
    );
  }
  return `${todo.length} of ${pieces.length} years to calculate. ${said}${
    failed ? ` Wrote ${output}.` : ""
  }`;
}
