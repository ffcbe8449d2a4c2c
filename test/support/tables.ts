/** Reading files as the tasks do, from a scratch folder. */
import { textsOf } from "../../src/base/notice.ts";
import { readAsRows, readJob } from "../../src/read/mod.ts";
import { Folder } from "./cli.ts";

/** Files are text, lines or bytes. Those that the options name are not read as observations. */
async function inFolder(files, options, read) {
  using folder = new Folder();
  for (const [name, content] of Object.entries(files)) folder.write(name, content);
  const named = ["stations", "flags", "knots"].filter((key) => options[key] in files);
  const names = Object.keys(files).filter((name) => !named.some((key) => options[key] === name));
  const paths = Object.fromEntries(named.map((key) => [key, folder.at(options[key])]));
  return await read(names.map(folder.at), { ...options, ...paths });
}

/** What `table` would write, with only the `shown` columns if any are named; and all that it says. */
export function tidied(files, options = {}, shown = "") {
  return inFolder(files, options, async (paths, options) => {
    const { header, rows, notices } = await readAsRows(paths, options);
    const columns = shown
      ? shown.split(",").map((name) => header.indexOf(name))
      : [...header.keys()];
    return {
      header: header.join(),
      rows: [...rows()].map((cells) => columns.map((j) => cells[j]).join().replaceAll("NaN", "")),
      said: textsOf(notices).join("\n"),
    };
  });
}

/** The job of a fit in lon and lat, its surfaces' names, and all that reading it says. */
export function jobFrom(files, options = {}) {
  return inFolder(files, { spline: "lon,lat", ...options }, async (paths, options) => {
    const { job, notices, skipped } = await readJob(paths, options);
    const names = job.stations.surfaces.map(({ name }) => name);
    return { ...job, names, skipped, said: textsOf(notices).join("\n") };
  });
}

/** Stations spread over a few degrees: an id, a longitude and a latitude each. */
export function network(count) {
  return Array.from({ length: count }, (_, i) => [
    `S${i}`,
    Number((-109 + 7 * (i * 0.618034 % 1)).toFixed(3)),
    Number((37 + 4 * (i * 0.414214 % 1)).toFixed(3)),
  ]);
}
