/** A job being set up: its files, and what has been typed for each option of `fit`. */
import { dirname, join } from "node:path";
import { flagsLine } from "../../src/base/command_line.ts";
import { InputError } from "../../src/base/errors.ts";
import type { Option } from "../../src/base/options.ts";
import { shellWord } from "../../src/base/text.ts";
import { expandHome } from "../../src/io/path_completion.ts";
import { fitTask } from "../../src/tasks/fit.ts";
import { worksOf } from "../shell/runner.ts";
import { optionsFrom, type OptionTexts } from "../widgets/option_form.ts";
import { filesIn, isPattern, listsBeside, wordsIn } from "./files.ts";
import { Lookout, type Sighting } from "./lookout.ts";
import { guessRoles, hasPlace, type Role, takesDem, textsOfRoles } from "./roles.ts";
import type { FitRequest, JobOutline, Survey } from "./work.ts";

/** The functions of work.ts, for `app.run`. */
export const setupWork = worksOf<typeof import("./work.ts")>(import.meta.resolve("./work.ts"));

/** The fit task's options. */
export const TABLE: Record<string, Option> = fitTask.options;

/** The options that change what columns a table has. */
const SHAPING = ["stations", "sheet", "delimiter", "decimal", "encoding"];

type Latest<Result> = Sighting<Result> & { isCurrent: boolean };

/** The three steps all edit one of these. */
export class Draft {
  /** The data files, as they were typed. */
  names = "";
  texts: OptionTexts = {};
  roles: Role[] = [];
  /** The columns that the roles are for. */
  #header = "";
  #dem?: string;
  /** What the roles last gave, so that what the user has typed in its place is left alone. */
  #proposed: OptionTexts = {};
  readonly #surveys: Lookout<FitRequest, Survey>;
  readonly #outlines: Lookout<FitRequest, JobOutline>;

  constructor(onNews: () => void) {
    this.#surveys = new Lookout(setupWork.survey, onNews);
    this.#outlines = new Lookout(setupWork.outline, onNews);
  }

  /** Starts again, on other files. */
  reset(names = ""): void {
    this.names = names;
    this.texts = {};
    this.roles = [];
    this.#header = "";
    this.#proposed = {};
    this.#surveys.clear();
    this.#outlines.clear();
  }

  /** Throws if a pattern matches no file, or an option is not of its kind. */
  get request(): FitRequest {
    return { files: filesIn(this.names), options: optionsFrom(TABLE, this.texts) };
  }

  get #surveyRequest(): FitRequest {
    const shaping = Object.fromEntries(SHAPING.map((name) => [name, this.texts[name]]));
    return { files: filesIn(this.names), options: optionsFrom(TABLE, shaping) };
  }

  /** What the job's files are named after: its one file, or else its values. */
  get name(): string {
    const files = filesIn(this.names);
    if (files.length === 1) return files[0].replace(/[\\/]+$/, "");
    const values = /^[\p{L}\p{N}_]+/u.exec(this.texts.values ?? "")?.[0] ?? "stations";
    return join(dirname(files[0]), values);
  }

  /** The command that does the same, with patterns left for the shell. */
  get command(): string {
    const operand = (word: string): string =>
      isPattern(word) ? word.replace(/[^*?]+/g, shellWord) : shellWord(word);
    const operands = wordsIn(this.names).map(expandHome).map(operand);
    const isSound = ([name, text]: [string, string]): boolean =>
      !faultOf(() => optionsFrom(TABLE, { [name]: text }));
    const texts = Object.fromEntries(Object.entries(this.texts).filter(isSound));
    return ["climspline fit", ...operands, flagsLine(TABLE, optionsFrom(TABLE, texts))].join(" ");
  }

  /** The table, as far as it has been read. */
  get survey(): Latest<Survey> {
    const fault = faultOf(() => this.#surveyRequest);
    if (fault) return { fault, isCurrent: true };
    const latest = this.#surveys.latest(this.#surveyRequest);
    if (latest.isCurrent && latest.result) this.#adopt(latest.result);
    return latest;
  }

  /** The job, as far as it has been read. */
  get outline(): Latest<JobOutline> {
    const { fault: unread, isCurrent } = this.survey;
    if (!isCurrent) return { isCurrent };
    const fault = faultOf(() => this.request) ?? (this.texts.values ? undefined : unread);
    return fault ? { fault, isCurrent } : this.#outlines.latest(this.request);
  }

  /** Waits for the table, so that the proposals are in the options. */
  async settle(): Promise<void> {
    const { result } = await this.#surveys.answer(this.#surveyRequest);
    if (result) this.#adopt(result);
  }

  /** Offers files that have no positions the first list of stations in the folder that gives them some. */
  async proposeList(): Promise<void> {
    const lists = listsBeside(filesIn(this.names));
    if (this.texts.stations !== undefined || lists.length === 0) return;
    const { names, texts } = this;
    for (const stations of [undefined, ...lists]) {
      if (stations) texts.stations = stations;
      const { result } = await this.#surveys.answer(this.#surveyRequest);
      const isOvertaken = this.names !== names || this.texts !== texts ||
        texts.stations !== stations;
      if (isOvertaken || (result && hasPlace(result.columns))) return;
    }
    delete texts.stations;
  }

  #adopt({ columns, hints, dem }: Survey): void {
    const header = JSON.stringify([dem, ...columns.map(({ name }) => name)]);
    if (header === this.#header) return;
    this.#header = header;
    this.#dem = dem;
    this.roles = guessRoles(columns, hints);
    const isPlaced = this.roles.filter((role) => role === "spline").length > 1;
    if (isPlaced) this.texts.auto ??= "yes";
    this.applyRoles(columns, { isGentle: true });
  }

  /** Puts the roles into the options. A gentle proposal leaves any option that the user has typed. */
  applyRoles(columns: Survey["columns"], { isGentle = false } = {}): void {
    const isAutomatic = Boolean(this.texts.auto);
    const dem = takesDem(columns, this.roles, isAutomatic) && this.#dem;
    const proposed = { ...textsOfRoles(columns, this.roles, isAutomatic), dem: dem || "" };
    for (const [name, text] of Object.entries(proposed)) {
      const isOwn = (this.texts[name] ?? "") !== (this.#proposed[name] ?? "");
      const isChanged = text !== this.#proposed[name];
      if (!isOwn || (isChanged && !isGentle)) this.texts[name] = text;
    }
    this.#proposed = proposed;
  }

  /** Stops reading, as when the fit itself starts. The files are read afresh when next wanted. */
  stop(): void {
    this.#surveys.stop();
    this.#outlines.stop();
  }
}

function faultOf(attempt: () => unknown): string | undefined {
  try {
    attempt();
    return undefined;
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}
