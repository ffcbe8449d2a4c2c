/** Drives the real UI in tmux, and puts its screens into the README and the manual. */
import { spawnSync } from "node:child_process";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { ownCommand } from "../src/cluster/slurm.ts";
import { fillSection } from "./sections.ts";

const folder = Deno.makeTempDirSync();

function tmux(...args: string[]): string {
  return spawnSync("tmux", ["-u", "-f", "/dev/null", "-S", join(folder, ".tmux"), ...args], {
    encoding: "utf8",
  }).stdout;
}

/** Presses keys, and returns the screen once it shows some text. */
async function after(keys: string[], wanted: string): Promise<string> {
  if (keys.length > 0) tmux("send-keys", ...keys);
  for (const end = Date.now() + 60_000; Date.now() < end;) {
    const screen = tmux("capture-pane", "-p");
    if (screen.includes(wanted)) return screen;
    await new Promise((resolve) => setTimeout(resolve, 100));
  }
  throw new Error(`Never saw "${wanted}"`);
}

try {
  // One elevation is made 700 m too high, so that there is something to find.
  cpSync(new URL("../fixtures/colorado", import.meta.url), folder, { recursive: true });
  const table = join(folder, "tmax.csv");
  Deno.writeTextFileSync(
    table,
    Deno.readTextFileSync(table).replace("-105.27,40,1672", "-105.27,40,2372"),
  );
  tmux(
    "new-session",
    "-d",
    "-x",
    "80",
    "-y",
    "25",
    "-c",
    folder,
    "env",
    "LC_ALL=C.UTF-8",
    "NO_COLOR=1",
    ...ownCommand(),
  );
  tmux("set", "-g", "status", "off", ";", "resize-window", "-x", "80", "-y", "24");
  await after([], "New job");
  await after(["Enter"], "Step 1");
  await after(["tmax.csv", "Enter"], "Step 2");
  await after(["Enter"], "Step 3");
  const setup = await after(Array(8).fill("Enter"), "Limits (elevation) ─");
  await after(["C-r"], "Save the command file as");
  await after(["Enter"], "Fitted");
  const screens = {
    setup,
    fit: await after(["Down", "Down"], "RTGCV of mar"),
    residuals: await after(["3"], "Nearest"),
  };
  for (const [name, screen] of Object.entries(screens)) {
    for (const page of ["README.md", "docs/ui.md"]) {
      fillSection(page, `capture ${name}`, `\`\`\`text\n${screen}\`\`\``);
    }
  }
} finally {
  tmux("kill-server");
  Deno.removeSync(folder, { recursive: true });
}
