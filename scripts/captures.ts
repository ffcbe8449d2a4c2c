/** Drives the real UI in tmux, and puts its screens into the README and the manual. */
import { spawnSync } from "node:child_process";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { ownCommand } from "../src/cluster/slurm.ts";
import { fillSection } from "./sections.ts";

const PATIENCE_MS = 60_000;
const POLL_MS = 100;
/** Long enough for a map to get its true range. */
const SETTLING_MS = 2000;
const SIZE = ["-x", "80", "-y", "24"];

const folder = Deno.makeTempDirSync();
const pause = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));

function tmux(...args: string[]): string {
  const server = ["-u", "-f", "/dev/null", "-S", join(folder, ".tmux")];
  return spawnSync("tmux", [...server, ...args], { encoding: "utf8" }).stdout;
}

/** Presses keys, and returns the screen once it shows some text. */
async function after(keys: string[], wanted: string): Promise<string> {
  if (keys.length > 0) tmux("send-keys", ...keys);
  const end = Date.now() + PATIENCE_MS;
  while (Date.now() < end) {
    const screen = tmux("capture-pane", "-p");
    if (screen.includes(wanted)) return screen;
    await pause(POLL_MS);
  }
  throw new Error(`Never saw "${wanted}"`);
}

/** One elevation is made 700 m too high, so that there is something to find. */
function prepare(): void {
  cpSync(new URL("../fixtures/colorado", import.meta.url), folder, { recursive: true });
  const table = join(folder, "tmax.csv");
  const text = Deno.readTextFileSync(table);
  Deno.writeTextFileSync(table, text.replace("-105.27,40,1672", "-105.27,40,2372"));
  const command = ["env", "LC_ALL=C.UTF-8", "NO_COLOR=1", ...ownCommand()];
  tmux("new-session", "-d", ...SIZE, "-c", folder, ...command);
  tmux("set", "-g", "status", "off", ";", "resize-window", ...SIZE);
}

async function captureAll(): Promise<Record<string, string>> {
  await after([], "New job");
  await after(["Enter", "tmax.csv", "Enter"], "222 stations;");
  const setup = await after(["Enter"], "Step 3");
  await after(["Enter"], "Fitted");
  const fit = await after(["Down", "Down"], "of mar");
  const residuals = await after(["3"], "Nearest");
  await after(["4"], "from dem.asc");
  await pause(SETTLING_MS);
  const map = await after([], "from dem.asc");
  return { setup, fit, residuals, map };
}

try {
  prepare();
  for (const [name, screen] of Object.entries(await captureAll())) {
    for (const page of ["README.md", "docs/ui.md"]) {
      fillSection(page, `capture ${name}`, `\`\`\`text\n${screen}\`\`\``);
    }
  }
} finally {
  tmux("kill-server");
  Deno.removeSync(folder, { recursive: true });
}
