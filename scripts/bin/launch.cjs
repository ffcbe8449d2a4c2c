/** Runs climspline from an npm install, on the Deno that npm fetched beside it. */
"use strict";
const { spawn } = require("node:child_process");
const { join } = require("node:path");
const process = require("node:process");
const { isatty } = require("node:tty");

const ROOT = join(__dirname, "..", "..");

/** @returns {string} */
function findDeno() {
  try {
    return require("deno/install_api.cjs").runInstall();
  } catch {
    return "deno"; // npm left out the optional package: use one on the PATH.
  }
}

/**
 * Node undoes nohup before a script starts, so it is recognised by its work: no terminal is left
 * on either output.
 * @returns {boolean}
 */
function outlivesHangUp() {
  return process.platform !== "win32" && !isatty(1) && !isatty(2);
}

/** @param {...string} program The classic program that this launcher stands for, if any. */
module.exports = function launch(...program) {
  const options = ["-A", "-q", "--frozen", "--config", join(ROOT, "deno.json")];
  const args = ["run", ...options, join(ROOT, "main.ts"), ...program, ...process.argv.slice(2)];
  const env = { ...process.env, DENO_NO_UPDATE_CHECK: "1", DENO_NO_PACKAGE_JSON: "1" };
  const shield = outlivesHangUp() ? ["/bin/sh", "-c", 'trap "" HUP; exec "$0" "$@"'] : [];
  const [command, ...rest] = [...shield, findDeno(), ...args];
  const child = spawn(command, rest, { stdio: "inherit", env });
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
