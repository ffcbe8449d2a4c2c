/** Temporary names say whose they are, so that a later run can clear what a killed one left. */
import { createHash } from "node:crypto";
import { hostname } from "node:os";
import { basename, dirname, join } from "node:path";
import process from "node:process";

/** File systems allow 255 bytes, and a character may take four. */
const MOST_OF_NAME = 50;
const TEMPORARY = /^\..*\.([\da-f]{8})-(\d+)-[\da-z]*\.tmp(\.old)?$/s;

let machine: string | undefined;

/** Stands for the place in which process ids have meaning: a host, and a container on it. */
function machineTag(): string {
  if (machine) return machine;
  let place = "";
  try {
    place = hostname();
    place += Deno.readLinkSync("/proc/self/ns/pid");
  } catch {
    // Only Linux has the second.
  }
  return machine = createHash("sha256").update(place).digest("hex").slice(0, 8);
}

/** A new hidden name beside `target`. */
export function temporaryName(target: string): string {
  const unique = Math.random().toString(36).slice(2, 10);
  const name = basename(target).slice(0, MOST_OF_NAME);
  return join(dirname(target), `.${name}.${machineTag()}-${Deno.pid}-${unique}.tmp`);
}

function hasEnded(pid: number): boolean {
  try {
    // Signal 0 sends nothing: it only asks whether the process exists.
    process.kill(pid, 0);
    return false;
  } catch (error) {
    return (error as { code?: string }).code === "ESRCH";
  }
}

/** Temporary files whose runs have ended. Another machine's run may be alive, so it is passed over. */
export function leftoversIn(folder: string): string[] {
  const names = [...Deno.readDirSync(folder)].map(({ name }) => name);
  return names.filter((name) => {
    const [, tag, pid] = TEMPORARY.exec(name) ?? [];
    return tag === machineTag() && hasEnded(Number(pid));
  }).map((name) => join(folder, name));
}
