/** Keeps the answer to a changing question up to date, on a worker, without holding up the keys. */
import { Runner, type Work } from "../shell/runner.ts";

/** An answer, or why there is none. */
export interface Sighting<Result> {
  result?: Result;
  fault?: string;
}

/** Typing must pause for this long before files are read again. */
const REST_MS = 150;

/** Its worker is its own, so that reading which is no longer wanted can be stopped dead. */
export class Lookout<Input, Result> {
  readonly #runner = new Runner();
  #wanted?: { key: string; outcome: Promise<Sighting<Result>> };
  #latest: Sighting<Result> & { key?: string } = {};

  constructor(readonly work: Work<Input, Result>, readonly onNews: () => void) {}

  async #ask(input: Input, key: string): Promise<Sighting<Result>> {
    await new Promise((resolve) => setTimeout(resolve, REST_MS));
    await this.#runner.idle;
    if (this.#wanted?.key !== key) return {};
    const outcome = await this.#runner.run(this.work, input)
      .then((result) => ({ result }), (error) => ({ fault: (error as Error).message }));
    if (this.#wanted?.key === key) this.#latest = { ...outcome, key };
    this.onNews();
    return outcome;
  }

  /** The answer to this question, once it is known. */
  answer(input: Input): Promise<Sighting<Result>> {
    const key = JSON.stringify(input);
    if (this.#wanted?.key !== key) this.#wanted = { key, outcome: this.#ask(input, key) };
    return this.#wanted.outcome;
  }

  /** The last answer. If that was to another question, this one is asked. */
  latest(input: Input): Sighting<Result> & { isCurrent: boolean } {
    this.answer(input);
    return { ...this.#latest, isCurrent: this.#latest.key === JSON.stringify(input) };
  }

  /** Stops any reading, and forgets the question, so that it is asked afresh. */
  stop(): void {
    this.#wanted = undefined;
    this.#runner.terminate();
  }

  /** Forgets the last answer too. */
  clear(): void {
    this.#wanted = undefined;
    this.#latest = {};
  }
}
