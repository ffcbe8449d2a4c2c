/** A scratch folder in which to run climspline, in this process or as a command. */
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { runProgram } from "../../src/anusplin/run_program.ts";

export const root = join(import.meta.dirname, "..", "..");
export const COMMAND = [
  Deno.execPath(),
  "run",
  "-qA",
  "--config",
  join(root, "deno.json"),
  join(root, "main.ts"),
];
export const TMAX = ["--spline", "lon,lat", "--covariates", "elevation/1000"];

export const has = (tool) => spawnSync("sh", ["-c", `command -v ${tool}`]).status === 0;

/** A test that needs another program, and says so when it is skipped. */
export function testWith(tool, name, fn) {
  Deno.test({
    name: has(tool) ? name : `${name} (skipped: ${tool} is not installed)`,
    ignore: !has(tool),
    fn,
  });
}

export class Folder {
  path = Deno.makeTempDirSync({ prefix: "climspline-test-" });

  /** Starts as a copy of a folder of fixtures, if one is named. */
  constructor(fixture) {
    if (fixture) cpSync(join(root, "fixtures", fixture), this.path, { recursive: true });
  }

  at = (name) => join(this.path, name);
  has = (name) => existsSync(this.at(name));
  list = (name = ".") => readdirSync(this.at(name)).sort();
  bytes = (name) => readFileSync(this.at(name));
  text = (name) => readFileSync(this.at(name), "utf8");
  lines = (name) => this.text(name).split("\n").filter((line) => line.trim());
  rows = (name) => this.lines(name).map((line) => line.trim().split(/[\s,]+/).map(Number));
  /** An ASCII grid's cells, with NaN for no data. */
  cells = (name) => this.rows(name).slice(6).flat().map((value) => value === -9999 ? NaN : value);

  write(name, content) {
    mkdirSync(dirname(this.at(name)), { recursive: true });
    writeFileSync(this.at(name), Array.isArray(content) ? `${content.join("\n")}\n` : content);
    return this.at(name);
  }

  spawn(command, args, { input = "", env } = {}) {
    const { status, stdout, stderr } = spawnSync(command, args, {
      cwd: this.path,
      input,
      encoding: "utf8",
      env: { ...process.env, ...env },
      maxBuffer: 1e8,
    });
    return { code: status, out: stdout, err: stderr };
  }

  /** Another program's output; it must succeed. */
  tool(command, ...args) {
    const { code, out, err } = this.spawn(command, args);
    assert.equal(code, 0, `${command} ${args.join(" ")}: ${err}`);
    return out;
  }

  run(args, options) {
    return this.spawn(COMMAND[0], [...COMMAND.slice(1), ...args], options);
  }

  /** climspline's output; it must succeed. */
  ok(...args) {
    return this.tool(...COMMAND, ...args);
  }

  /** It must fail with a matching message and no stack trace, and change no file's name. */
  refuses(args, pattern, options) {
    const before = this.list();
    const { code, err } = this.run(args, options);
    assert.equal(code, 1, err);
    assert.match(err, pattern);
    assert.doesNotMatch(err, /^\s+at /m);
    assert.deepEqual(this.list(), before);
  }

  /** Runs a program in this process, on a command file's name or its lines. */
  program(name, commands, options = {}) {
    return runProgram(
      name,
      Array.isArray(commands) ? `${commands.join("\n")}\n` : this.text(commands),
      { folder: this.path, ...options },
    );
  }

  [Symbol.dispose]() {
    rmSync(this.path, { recursive: true, force: true });
  }
}

/** The rows of numbers under one of a log's headings. */
export function tableIn(log, heading) {
  const lines = log.slice(log.indexOf(heading)).split("\n").slice(1).filter((line) =>
    !/^(-+|SURF .*)$/.test(line)
  );
  return lines.slice(0, lines.indexOf("")).map((line) => line.trim().split(/\s+/).map(Number));
}
