/**
 * Installs climspline and the classic names with `deno install -g`, pointing at this checkout.
 * Arguments are passed on, such as `--root FOLDER`.
 */
import { fileURLToPath } from "node:url";
import { PROGRAMS } from "../src/anusplin/registry.ts";

const inProject = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));

for (const name of ["climspline", ...Object.keys(PROGRAMS)]) {
  const options = [
    "-g",
    "-A",
    "-f",
    "-q",
    "--config",
    inProject("deno.json"),
    "--name",
    name,
    ...Deno.args,
  ];
  const args = [
    "install",
    ...options,
    inProject("main.ts"),
    ...name in PROGRAMS ? ["--", name] : [],
  ];
  const { code } = await new Deno.Command(Deno.execPath(), { args }).spawn().status;
  if (code !== 0) Deno.exit(code);
}
console.log(
  `Installed climspline, ${
    Object.keys(PROGRAMS).join(", ")
  }. Deno puts them in ~/.deno/bin unless told otherwise.`,
);
