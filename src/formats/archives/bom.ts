/** The Australian Bureau of Meteorology's Climate Data Online. */
import { type Archive, SEVERAL } from "./archive.ts";

const PERIOD = /^(Period over which|Days of accumulation)/i;

const DATA: Archive = {
  name: "BoM",
  names: { "Bureau of Meteorology station number": "station", "Station number": "station" },
  measures: {
    "Maximum temperature (Degree C)": { name: "tmax", unit: "degC" },
    "Minimum temperature (Degree C)": { name: "tmin", unit: "degC" },
    "Rainfall amount (millimetres)": { name: "prcp", unit: "mm" },
    "Daily global solar exposure (MJ/m*m)": { name: "srad", unit: "MJ m-2" },
    "Mean maximum temperature (°C)": { name: "tmax", unit: "degC" },
    "Mean minimum temperature (°C)": { name: "tmin", unit: "degC" },
    "Monthly Precipitation Total (millimetres)": { name: "prcp", unit: "mm" },
  },
  // What gathered over several days is no one day's. A quality of N only means not yet checked.
  checks: [
    { column: PERIOD, fails: SEVERAL, days: PERIOD },
    { column: "Quality", fails: /^[SW]$/ },
  ],
};

const SIGNATURE = /^(?=.*Product code).*station number/im;

const NOTE = {
  station: /station number: *(\d+)/,
  name: /Station name: *(.*)/,
  lat: /Latitude \(.*\): *(\S*)/,
  lon: /Longitude \(.*\): *(\S*)/,
  elevation: /Height of station.*: *(\S*)/,
};

/** In the order in which they are tried. */
export const BOM: Archive[] = [
  {
    ...DATA,
    signature: SIGNATURE,
    columns: ["Year", "Month", "Day"],
    date: ["Year", "Month", "Day"],
  },
  { ...DATA, signature: SIGNATURE, columns: ["Year", "Month"], date: ["Year", "Month"] },
  {
    name: "BoM",
    isList: true,
    signature: /^ *Site +Dist +Site name +Start +End +Lat +Lon/m,
    records: {
      start: /^ *\d{4,6} .*\.\d/,
      pattern:
        /^ *(?<Site>\d+) +\S+ +(?<name>.*?) +(?<Start>\d{4}|\.\.) +(?<End>\d{4}|\.\.)? +(?<Lat>-?\d+\.\d+) +(?<Lon>-?\d+\.\d+) .*? (?<STA>[A-Z]{2,3}) +(?<Height>[-\d.]+) +\S+ +\S+ *$/,
    },
    names: {
      "Site": "station",
      "Lat": "lat",
      "Lon": "lon",
      "Height": "elevation",
      "Height (m)": "elevation",
    },
    missingElevation: [".."],
  },
  {
    name: "BoM",
    isList: true,
    signature: /^ *Site +Name +Lat +Lon +Start +End/m,
    records: {
      start: /^ *\d{4,6} .*\.\d/,
      pattern: /^ *(?<Site>\d+) +(?<Name>.*?) +(?<Lat>-?\d+\.\d+) +(?<Lon>-?\d+\.\d+) /,
    },
    names: { Site: "station", Name: "name", Lat: "lat", Lon: "lon" },
  },
  {
    name: "BoM",
    isList: true,
    // The note that comes with each station's data.
    signature: /^Bureau of Meteorology station number: *\d+\n[^]*^Latitude \(decimal/m,
    parse: (text) => [
      Object.fromEntries(
        Object.entries(NOTE).map(([name, field]) => [name, field.exec(text)?.[1]]),
      ),
    ],
    names: { station: "station" },
  },
];
