/** Runs climspline from an npm install, on the Deno that npm fetched beside it. */
"use strict";
const { spawn, spawnSync } = require("node:child_process");
const { existsSync, mkdirSync, writeFileSync } = require("node:fs");
const { homedir } = require("node:os");
const { join } = require("node:path");
const process = require("node:process");
const { isatty } = require("node:tty");

const ROOT = join(__dirname, "..", "..");
const PROJECT = ["-q", "--frozen", "--config", join(ROOT, "deno.json")];
const MAIN = join(ROOT, "main.ts");
const ENV = { ...process.env, DENO_NO_UPDATE_CHECK: "1", DENO_NO_PACKAGE_JSON: "1" };

/** @returns {string} */
function findDeno() {
  try {
    return require("deno/install_api.cjs").runInstall();
  } catch {
    return "deno"; // npm left out the optional package: use one on the PATH.
  }
}

/**
 * Deno fetches a package only when it is first imported, which may be on a compute node with no
 * network. So the first run fetches them all, and leaves a mark with them in Deno's cache.
 * @param {string} deno
 */
function fetchPackagesOnce(deno) {
  const cache = ENV.DENO_DIR || join(ENV.XDG_CACHE_HOME || join(homedir(), ".cache"), "deno");
  const mark = join(cache, `climspline-${require("../../package.json").version}`);
  if (existsSync(mark)) return;
  const args = ["install", ...PROJECT, "--entrypoint", MAIN];
  const { status } = spawnSync(deno, args, { stdio: "ignore", env: ENV });
  if (status !== 0) return;
  mkdirSync(cache, { recursive: true });
  writeFileSync(mark, "");
}

/**
 * Node undoes nohup before a script starts, so it is recognised by its work: no terminal is left
 * on either output.
 * @returns {boolean}
 */
function outlivesHangUp() {
  return process.platform !== "win32" && !isatty(1) && !isatty(2);
}

/** Ends the process, having said why, if `ulimit -v` leaves Deno no room to start. */
function checkAddressLimit() {
  if (process.platform !== "linux") return;
  const script = join(__dirname, "address_limit.sh");
  const { status } = spawnSync("/bin/sh", [script], { stdio: ["ignore", "ignore", "inherit"] });
  if (status === 1) process.exit(1);
}

/** @param {...string} program The classic program that this launcher stands for, if any. */
module.exports = function launch(...program) {
  checkAddressLimit();
  const deno = findDeno();
  fetchPackagesOnce(deno);
  const args = ["run", "-A", ...PROJECT, MAIN, ...program, ...process.argv.slice(2)];
  const shield = outlivesHangUp() ? ["/bin/sh", "-c", 'trap "" HUP; exec "$0" "$@"'] : [];
  const [command, ...rest] = [...shield, deno, ...args];
  const child = spawn(command, rest, { stdio: "inherit", env: ENV });
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
    process.on(signal, () => child.kill(signal));
  }
  child.on("error", (error) => {
    console.error(`Cannot start Deno (${error.code}). Install it with: npm install -g deno`);
    process.exit(1);
  });
  child.on("exit", (code, signal) => {
    if (!signal) process.exit(code);
    process.removeAllListeners(signal);
    process.kill(process.pid, signal);
  });
};
