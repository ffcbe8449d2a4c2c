/** The report of a screening. */
import {
  describeExplanation,
  describeMetres,
  describeOffset,
  describeValue,
} from "../assess/explanations.ts";
import type { Explanation, FlaggedValue, Screening, Slip, Suspect } from "../assess/mod.ts";
import { asDoubtfulRecord } from "../assess/records/findings.ts";
import type { Stations } from "../data/stations.ts";
import type { DoubtfulRecord } from "../model/history/entries.ts";
import { type Block, paragraph, type Report } from "./report.ts";

const MOST_LISTED = 15;
const MOST_EXPLANATIONS = 2;

/** A screening with names in place of indices. */
export interface ScreeningReport {
  threshold: number;
  screened: number;
  flagged: number;
  /** Stations that are wrong in most surfaces, worst first. `offset` is data minus expected. */
  suspects: {
    label: string;
    score: number;
    flagged: boolean;
    offset: number;
    explanations: (Explanation & { text: string })[];
  }[];
  /** Single bad values, worst first. */
  values: {
    label: string;
    surface: string;
    value: number;
    expected: number;
    score: number;
    slip?: Slip;
  }[];
  /** Faults that run over some dates, worst first. */
  records: DoubtfulRecord[];
  terrainConflicts: { label: string; recorded: number; terrain: number }[];
}

/** What the JSON and the library give. */
export function screeningData(
  stations: Stations,
  screening: Screening,
): ScreeningReport {
  const { ids: labels, surfaces } = stations;
  const { threshold, screened, flagged } = screening;
  const labelled = <T extends { point: number }>(
    { point, ...rest }: T,
  ): Omit<T, "point"> & { label: string } => ({ label: labels[point], ...rest });
  return {
    ...{ threshold, screened, flagged },
    suspects: screening.suspects.map((each) => ({
      ...labelled(each),
      explanations: each.explanations.map((explanation) => ({
        ...explanation,
        text: describeExplanation(explanation),
      })),
    })),
    values: screening.values.map((each) => ({
      ...labelled(each),
      surface: surfaces[each.surface].name,
    })),
    records: screening.records.map((found) => asDoubtfulRecord(stations, found)),
    terrainConflicts: screening.terrainConflicts.map(labelled),
  };
}

function describeSuspect({ offset, flagged, explanations }: Suspect): string {
  const size = describeOffset(offset);
  const causes = explanations.slice(0, MOST_EXPLANATIONS).map(describeExplanation).join("; or ");
  return `${size}${flagged ? "" : " (not flagged)"}; ${causes || "no common slip explains it"}.`;
}

/** The flagged values that are not a part of a finding in their station's record. */
export function loneValues(
  { stationOf }: Stations,
  { values, records }: Screening,
): FlaggedValue[] {
  const keyOf = (site: number, surface: number): string => `${stationOf[site]} ${surface}`;
  const covered = new Set(
    records.flatMap(({ point, surfaces }) => surfaces.map((s) => keyOf(point, s))),
  );
  return values.filter(({ point, surface }) => !covered.has(keyOf(point, surface)));
}

/** The suspects, the faults in records, the single values, and the stations that a DEM contradicts. */
export function reportScreening(stations: Stations, screening: Screening): Report {
  const { threshold, screened, flagged, suspects, records, terrainConflicts } = screening;
  const list = <T extends { point: number }>(
    title: string,
    found: T[],
    say: (each: T) => string,
  ): Block => {
    const items = found.map((each) => ({
      label: stations.ids[each.point],
      station: each.point,
      text: say(each),
    }));
    return { kind: "list", title, items, mostItems: MOST_LISTED };
  };
  const describeFlagged = (flagged: FlaggedValue): string =>
    describeValue({ ...flagged, surface: stations.surfaces[flagged.surface].name });
  const blocks = [
    paragraph(`Flagged ${flagged} of ${screened} values, beyond ${threshold} standard errors.`),
    list("Stations that are wrong in most surfaces", suspects, describeSuspect),
    list("Faults that run over several dates", records, ({ text }) => text),
    list("Single values", loneValues(stations, screening), describeFlagged),
    list(
      "Stations at odds with the DEM",
      terrainConflicts,
      ({ recorded, terrain }) =>
        `${describeMetres(recorded)}, where the DEM has ${describeMetres(terrain)}.`,
    ),
  ];
  return { blocks, notices: [], data: screeningData(stations, screening) };
}
