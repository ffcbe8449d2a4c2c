/** Stand-ins for Slurm's commands, which note how they were called. */
import { Folder } from "../support/cli.ts";

export class FakeSlurm extends Folder {
  env = { PATH: `${this.path}:${Deno.env.get("PATH")}` };

  /** Each command's reply is a line of shell. */
  constructor(replies = {}) {
    super();
    const all = { sbatch: "echo 41", squeue: ":", scancel: ":", scontrol: ":", ...replies };
    for (const [name, reply] of Object.entries(all)) {
      const lines = ["#!/bin/sh", 'echo "$*" >> "$0.calls"', 'env > "$0.env"', reply];
      Deno.chmodSync(this.write(name, lines), 0o755);
    }
  }

  calls = (name) => this.lines(`${name}.calls`);
}
