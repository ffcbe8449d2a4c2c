/** Meteostat's bulk data: a file for each station, which is named for it. */
import { type Archive, DEWP, each, TEMP } from "./archive.ts";

const DATA: Archive = {
  name: "Meteostat",
  measures: {
    ...each("tmax tmin", { unit: "degC" }),
    prcp: { unit: "mm" },
    ...each("tavg temp", { name: "tavg", unit: "degC" }),
    snow: { name: "snwd", unit: "mm" },
    wdir: { unit: "degrees" },
    ...each("wspd wpgt", { unit: "km h-1" }),
    pres: { unit: "hPa" },
    tsun: { unit: "min" },
    rhum: { unit: "%" },
    ...each("snwd cldc", {}),
  },
  // Gaps are filled from forecasts, which are no observations.
  checks: [{ column: "{}_source", fails: /^(\w*(mosmix|forecast)\w* ?)+$/ }],
};

const HOURS: Archive = {
  ...DATA,
  measures: { ...DATA.measures, temp: TEMP, dwpt: DEWP },
  clock: { column: "hour", isUtc: true },
  remark: "Times are UTC.",
};

const HOURLY = "temp dwpt rhum prcp snow wdir wspd wpgt pres tsun coco".split(" ");
const DAILY = "tavg tmin tmax prcp snow wdir wspd wpgt pres tsun".split(" ");
const MONTHLY = "tavg tmin tmax prcp wspd pres tsun".split(" ");

interface Listed {
  id: string;
  name?: { en?: string };
  country?: string;
  region?: string;
  location?: { latitude: number; longitude: number; elevation: number };
}

/** In the order in which they are tried. */
export const METEOSTAT: Archive[] = [
  {
    ...HOURS,
    signature: /^\d{4}-\d\d-\d\d,[012]?\d(,[-\d.]*){11}\n/,
    header: ["date", "hour", ...HOURLY],
    date: ["date"],
  },
  {
    ...HOURS,
    signature: /\b(temp|prcp)_source\b/i,
    columns: ["year", "month", "day", "hour"],
    date: ["year", "month", "day"],
  },
  {
    ...DATA,
    signature: /^\d{4}-\d\d-\d\d(,[-\d.]*){10}\n/,
    header: ["date", ...DAILY],
    date: ["date"],
  },
  ...[DAILY, MONTHLY].map((measures): Archive => ({
    ...DATA,
    signature: new RegExp(`^(1[789]|20)\\d\\d,(0?[1-9]|1[012])(,[-\\d.]*){${measures.length}}\\n`),
    header: ["year", "month", ...measures],
    date: ["year", "month"],
  })),
  ...["date", "time"].map((date): Archive => ({
    ...DATA,
    columns: [date, ...DAILY],
    date: [date],
  })),
  ...[["year", "month", "day"], ["year", "month"]].map((date): Archive => ({
    ...DATA,
    signature: /\b(temp|tmax|prcp)_source\b/i,
    columns: date,
    date,
  })),
  {
    name: "Meteostat",
    isList: true,
    signature: /^\[\s*\{(?=[^]*\bid:)(?=[^]*\blocation:)/,
    parse: (text) =>
      (JSON.parse(text) as Listed[]).map(({ id, name, country, region, location }) => {
        return { id, name: name?.en, country, region, ...location };
      }),
    names: { id: "station", latitude: "lat", longitude: "lon" },
  },
];
