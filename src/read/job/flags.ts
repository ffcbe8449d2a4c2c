/** `--flags` and `--leave-out`: the values that the user has marked as bad. */
import { refuse } from "../../base/lists.ts";
import { sameName } from "../../base/names.ts";
import { type Notice, warning } from "../../base/notice.ts";
import { quote } from "../../base/text.ts";
import { looseId } from "../../data/station_list.ts";
import { rowLabel, type Stations, withFlags } from "../../data/stations.ts";
import { readFlagFile } from "../../formats/stored/flag_file.ts";
import { nearName } from "../../io/checksums.ts";
import { resolveInput } from "../../io/paths.ts";
import { markValues, type ValueSet } from "../../model/history/flags.ts";
import { recordFlags } from "../../model/history/record.ts";
import type { Job } from "../../model/spec.ts";
import type { ModelRequest } from "./request.ts";

/** A job with its flags, and what reading them showed. */
export interface Flagged {
  job: Job;
  inputs: string[];
  notices: Notice[];
}

/** The sites that have a label; or the one that has a number, such as `#12`. */
function sitesNamed({ ids }: Stations, text: string): number[] {
  const labelled = [...ids.keys()].filter((site) => looseId(ids[site]) === looseId(text));
  if (labelled.length > 0) return labelled;
  const site = Number(/^#(\d+)$/.exec(text)?.[1]) - 1;
  return site in ids ? [site] : [];
}

/** A label may hold an equals sign, so each is tried as the one that ends it. */
function parseMark(stations: Stations, item: string): { sites: number[]; surface?: number } {
  const ends = [item.length, ...Array.from(item.matchAll(/=/g), ({ index }) => index)];
  for (const end of ends) {
    const sites = sitesNamed(stations, item.slice(0, end).trim());
    if (sites.length === 0) continue;
    if (end === item.length) return { sites };
    const name = item.slice(end + 1);
    const surface = stations.surfaces.findIndex((each) => sameName(each.name, name));
    if (surface >= 0) return { sites, surface };
    refuse("leave-out", item, `there is no surface ${quote(name)}; name one as fit prints it`);
  }
  return refuse("leave-out", item, "no station has that label; give one as the table spells it");
}

/** Some values as items of `--leave-out`. A site is known by its number only where it must be. */
export function spellLeftOut(stations: Stations, values: ValueSet): string[] {
  const items = markValues(stations, values).flatMap(({ site, label, surfaces }) => {
    const others = sitesNamed(stations, label).filter((other) => other !== site);
    const isCovered = (other: number, s: number): boolean =>
      Number.isNaN(stations.surfaces[s].values[other]) || values.get(other)?.includes(s) === true;
    const named = surfaces ? values.get(site)! : [...stations.surfaces.keys()];
    const isSafe = others.every((other) => named.every((s) => isCovered(other, s)));
    const key = isSafe ? label : rowLabel(site);
    return surfaces?.map((name) => `${key}=${name}`) ?? [key];
  });
  return [...new Set(items)];
}

function withLeftOut({ spec, stations }: Job, items: string[]): Job {
  const flags = stations.surfaces.map((surface) =>
    surface.flags?.slice() ?? new Uint8Array(stations.ids.length)
  );
  for (const item of items) {
    const { sites, surface } = parseMark(stations, item);
    for (const own of surface === undefined ? flags : [flags[surface]]) {
      for (const site of sites) own[site] = 1;
    }
  }
  return recordFlags({ spec, stations: withFlags(stations, flags) }, "option");
}

/** `formerIds` are what release 1 called the sites, where it numbered them. */
export function withGivenFlags(given: Job, request: ModelRequest, formerIds?: string[]): Flagged {
  const flagged: Flagged = { job: given, inputs: [], notices: [] };
  if (request.flags !== undefined) {
    const path = resolveInput(request.flags);
    const { flags, warnings } = readFlagFile(path, given.stations, formerIds);
    const { surfaces } = given.stations;
    const all = flags.map((own, s) =>
      own.map((flag, site) => flag | (surfaces[s].flags?.[site] ?? 0))
    );
    const job = { spec: given.spec, stations: withFlags(given.stations, all) };
    flagged.job = recordFlags(job, "file", nearName(path));
    flagged.inputs.push(path);
    flagged.notices.push(
      ...warnings.map((text) => warning("flag-file", text, { option: "flags" })),
    );
  }
  if (request.leaveOut.length > 0) flagged.job = withLeftOut(flagged.job, request.leaveOut);
  return flagged;
}
