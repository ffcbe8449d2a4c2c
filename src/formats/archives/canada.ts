/** Environment and Climate Change Canada's bulk CSV, in English and in French. */
import type { Table } from "../../data/table.ts";
import {
  type Archive,
  type Check,
  DEWP,
  type FileContext,
  PRCP,
  RHUM,
  TAVG,
  TEMP,
  TMAX,
  TMIN,
} from "./archive.ts";
import { cellsIn, columnOf, withColumns } from "./columns.ts";

const NAME = "Environment Canada";
/** The flags of a day whose rain was not measured, and of the day on which it was. */
const UNMEASURED = /^[CL]$/;
const ACCUMULATED = /^[AF]$/;
const DAYS = "days_gathered";

const KEYS = {
  lon: /^Longitude \(x\)/i,
  lat: /^Latitude \(y\)/i,
  name: /^(Station Name|Nom de la Station)$/i,
  station: /^(Climate ID|ID climatologique)$/i,
  Year: /^(Year|Ann\S{1,2}e)$/i,
  Month: /^(Month|Mois)$/i,
  Day: /^(Day|Jour)$/i,
};

const TOTALS = {
  ...KEYS,
  tmax: /^((Mean )?Max Temp|Temp\.? max\.? ?(moy\.?)?) ?\(/i,
  tmin: /^((Mean )?Min Temp|Temp\.? min\.? ?(moy\.?)?) ?\(/i,
  tavg: /^(Mean Temp|Temp\.? moy\.?) ?\(/i,
  prcp: /^(Total Precip|Pr\S{1,2}cip\.? tot\.?) ?\(mm/i,
  rain: /^(Total Rain|Pluie tot\.?) ?\(mm/i,
  snow: /^(Total Snow|Neige tot\.?) ?\(cm/i,
  snwd: /^(Snow on Grnd|Neige au sol) ?\(cm/i,
};

const HOURS = {
  ...KEYS,
  Time: /^(Time|Heure)( \(\w+\))?$/i,
  temp: /^Temp\.? ?\(/i,
  prcp: /^(Precip\.? Amount|Hauteur de pr\S{1,2}cip\.?) ?\(mm/i,
  dewp: /^(Dew Point Temp|Point de ros\S{1,2}e) ?\(/i,
  rhum: /^(Rel Hum|Hum\.? rel\.?) ?\(/i,
};

const fromCentimetres = (value: number): number => value * 10;

/** Not measured, missing, or from incomplete data. An estimate and a trace are kept. */
const UNSOUND: Check = { column: "{}_flag", fails: /[CLMNYI^]/ };

const DATA: Archive = {
  name: NAME,
  // Until 2019 the station was in lines above the table.
  signature:
    /^(?=[^]*(Climate ID|ID climatologique|Identification Climat))[^]* (Flag|Indicateur),/i,
  flagName: /(Flag|Indicateur)$/i,
  spent: new RegExp(`^(Date/|${DAYS}$)|_flag$`),
  measures: {
    temp: TEMP,
    tmax: TMAX,
    tmin: TMIN,
    prcp: PRCP,
    tavg: TAVG,
    rain: { unit: "mm" },
    snow: { unit: "mm", convert: fromCentimetres },
    snwd: { unit: "mm", convert: fromCentimetres },
    dewp: DEWP,
    rhum: RHUM,
  },
  checks: [UNSOUND],
};

/** An accumulated amount covers the unmeasured days that lead up to it. */
function countDays(table: Table, { request }: FileContext): Table {
  const at = table.find("prcp");
  if (!request.gathers || at === undefined) return table;
  const flagOf = cellsIn(table, "prcp_flag");
  const counts = new Map<number, string>();
  const covered = new Set<number>();
  for (let last = 0; last < table.length; last++) {
    if (!ACCUMULATED.test(flagOf(last))) continue;
    let first = last;
    while (first > 0 && UNMEASURED.test(flagOf(first - 1))) covered.add(--first);
    // A run at the top of a file may have begun in the year before.
    if (first > 0 && first < last) counts.set(last, String(last - first + 1));
  }
  const rainOf = (row: number): string => covered.has(row) ? "" : table.cell(row, at);
  return withColumns(table, {
    prcp: columnOf(table.length, rainOf, table.columns[at].marks),
    [DAYS]: columnOf(table.length, (row) => counts.get(row) ?? ""),
  });
}

/** The inventory also has each position packed into a whole number, under the plainer name. */
function dropPacked(table: Table): Table {
  const isKept = (_: unknown, j: number): boolean =>
    !/^(Latitude|Longitude)$/i.test(table.header[j]);
  return table.with({ header: table.header.filter(isKept), columns: table.columns.filter(isKept) });
}

const LANGUAGES = [
  { stamp: "Date/Time", time: "Time", local: "LST", day: "Day", month: "Month" },
  { stamp: "Date/Heure", time: "Heure", local: "HNL", day: "Jour", month: "Mois" },
];

/** In the order in which they are tried. */
export const CANADA: Archive[] = [
  ...LANGUAGES.flatMap(({ stamp, time, local, day, month }): Archive[] => [
    ...[" (UTC)", ` (${local})`, ""].map((zone, i): Archive => ({
      ...DATA,
      columns: [stamp + zone, time + zone],
      spellings: HOURS,
      date: ["Year", "Month", "Day"],
      clock: { column: "Time", isUtc: i === 0 },
      remark: i === 0 ? "Times are UTC." : "Times are each station's local standard time.",
    })),
    {
      ...DATA,
      columns: [stamp, day],
      spellings: TOTALS,
      prepare: countDays,
      date: ["Year", "Month", "Day"],
      checks: [UNSOUND, { column: "{}_flag", fails: ACCUMULATED, days: DAYS }],
    },
    { ...DATA, columns: [stamp, month], spellings: TOTALS, date: ["Year", "Month"] },
  ]),
  {
    name: NAME,
    isList: true,
    columns: ["Climate ID", "Latitude (Decimal Degrees)", "Longitude (Decimal Degrees)"],
    prepare: dropPacked,
    names: {
      "Climate ID": "station",
      "Name": "name",
      "Latitude (Decimal Degrees)": "lat",
      "Longitude (Decimal Degrees)": "lon",
      "Elevation (m)": "elevation",
    },
  },
];
