/** How many threads the engine may use. */
import { InputError } from "../base/errors.ts";

/** Beyond this the factorisations are bound by memory, and more threads only add start-up time. */
const MOST_BY_DEFAULT = 32;
const MOST_THREADS = 256;

/** A program that ends by `Deno.exit` says so here, and gets workers that start sooner. */
export const host = { endsByExit: false };

let chosen: number | undefined;

/** `processors` already respects the process's CPU affinity and its cgroup's quota. */
export function defaultThreads(processors: number, slurmCpus: string | undefined): number {
  const granted = Number.parseInt(slurmCpus ?? "");
  return granted >= 1 ? Math.min(processors, granted) : Math.min(processors, MOST_BY_DEFAULT);
}

/** The most threads to use, counting this one. */
export function threadCount(): number {
  chosen ??= defaultThreads(navigator.hardwareConcurrency, Deno.env.get("SLURM_CPUS_PER_TASK"));
  return chosen;
}

/** Workers beyond a lowered count stay, but take no work. */
export function setThreadCount(threads: number): void {
  if (!Number.isInteger(threads) || threads < 1 || threads > MOST_THREADS) {
    throw new InputError(
      `Cannot use ${threads} threads: give a whole number from 1 to ${MOST_THREADS}.`,
    );
  }
  chosen = threads;
}
