/** Seeded stations and their observations, shaped by a model's features. */
import proj4 from "proj4";
import { range, seeded } from "../../support/dense.ts";

export const FIRST_YEAR = 2001;
export const LAST_YEAR = 2007;
export const PROJECTION = { code: "EPSG:32632", definition: "+proj=utm +zone=32 +datum=WGS84" };
export const REGION = { west: 8, south: 45, width: 4, height: 3 };
const MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ");

const GAP_SHARE = 0.04;
const CODE = 55377;
/** In degrees, between the stations and the edge of the region. */
const MARGIN = 0.3;
/** Late enough that the old site has a normal, which could leak to the new one. */
const YEAR_OF_MOVES = LAST_YEAR;
/** In degrees. A small move leaves one record, and a large one makes two. */
const MOVES = { S0: 0.0001, S1: 0.3, S2: 0.0001, S10: 0.0001, S20: 0.0001 };

const rounded = (value, places) => Number(value.toFixed(places));
const twoDigits = (number) => String(number).padStart(2, "0");

/** In metres, with valleys a few cells wide. */
export function elevationAt(lon, lat) {
  const hills = 500 * Math.sin(2.1 * lon) * Math.cos(2.7 * lat);
  const valleys = 300 * Math.sin(23 * lon + 5 * lat) * Math.sin(19 * lat);
  return Math.round(1000 + hills + valleys);
}

/** The covariate that differs by surface. It is positive, so that it can be a background too. */
export function cloudAt(lon, lat, step) {
  return rounded(1.1 + Math.sin(5 * lon + step) * Math.cos(4 * lat - step), 3);
}

/** Whether a model needs that. */
export function hasClouds({ has }) {
  return has("surface covariate") || has("background");
}

/** A place's columns in a table, in the model's own system. */
export function placeAt({ has }, lon, lat) {
  const elevation = elevationAt(lon, lat);
  if (!has("projection")) return { lon, lat, elevation };
  const [x, y] = proj4(PROJECTION.definition, [lon, lat]);
  return { x, y, elevation };
}

/** Fewer where each month costs more. */
export function monthsOfNormals({ has }) {
  return has("measures") || hasClouds({ has }) ? 4 : MONTHS.length;
}

/** A long table's dates. One is missing from the middle of a series. */
function datesOf({ has }) {
  const years = range(LAST_YEAR - FIRST_YEAR + 1).map((k) => FIRST_YEAR + k);
  const within = (some, endings) => some.flatMap((year) => endings.map((end) => `${year}-${end}`));
  if (has("normals")) {
    const months = range(monthsOfNormals({ has })).map((m) => twoDigits(m + 1));
    return within([YEAR_OF_MOVES - 1, YEAR_OF_MOVES], months);
  }
  const endings = has("days") ? range(4).map((d) => `01-${twoDigits(d + 1)}`) : ["01", "02"];
  return within(years, endings).toSpliced(3, 1);
}

function hasDryDays({ has }) {
  return ["dry days", "dry anomalies", "censored", "occurrence"].some(has);
}

function isRain(model) {
  return hasDryDays(model) || model.has("sqrt") || model.has("log");
}

export function measuresOf(model) {
  const names = isRain(model) ? ["rain", "prcp"] : ["tmax", "tmin"];
  return model.has("measures") ? names : names.slice(0, 1);
}

/** A wide table's columns of values. */
export function wideColumnsOf(model) {
  const months = MONTHS.slice(0, 3);
  if (!model.has("measures")) return months;
  return measuresOf(model).flatMap((measure) => months.map((month) => `${measure}_${month}`));
}

function stationsOf(count, { uniform, normal }) {
  const inside = (low, size) => rounded(low + MARGIN + (size - 2 * MARGIN) * uniform(), 4);
  return range(count).map((i) => ({
    station: `S${i}`,
    lon: inside(REGION.west, REGION.width),
    lat: inside(REGION.south, REGION.height),
    variance: rounded(0.5 + uniform(), 2),
    // What no neighbour can tell, so that a station which is not wholly held out shows.
    offset: 0.3 * normal() + (`S${i}` in MOVES ? 1 : 0),
  }));
}

function observe(model, { station, lon, lat, offset }, step, { normal }) {
  const climate = Math.sin(2 * lon) + Math.cos(2.5 * lat) - elevationAt(lon, lat) / 1000;
  const weather = Math.sin(1.7 * lon + 2 * step) * Math.cos(1.9 * lat + step);
  const level = climate + weather + 0.3 * (cloudAt(lon, lat, step) - 1.1) + offset +
    0.25 * normal();
  if (model.has("clean") && step === 0 && ["S7", "S8"].includes(station)) return CODE;
  if (hasDryDays(model)) return rounded(Math.max(0, 1 + level) ** 2, 2);
  return rounded(isRain(model) ? 40 * Math.exp(level / 3) : 15 + 3 * level, 2);
}

function rowOf(model, { station, lon, lat, variance }) {
  return { station, ...placeAt(model, lon, lat), ...model.has("weights") && { variance } };
}

function wideRows(model, stations, random) {
  return stations.map((site) => {
    const row = rowOf(model, site);
    wideColumnsOf(model).forEach((name, step) => {
      row[name] = random.uniform() < GAP_SHARE ? "" : observe(model, site, step, random);
      if (hasClouds(model)) row[`cloud_${name}`] = cloudAt(site.lon, site.lat, step);
    });
    return row;
  });
}

function longRow(model, station, date, step, random) {
  const hasMoved = model.has("moves") && parseInt(date) >= YEAR_OF_MOVES;
  const move = hasMoved ? MOVES[station.station] ?? 0 : 0;
  const site = { ...station, lon: rounded(station.lon + move, 4) };
  const row = { ...rowOf(model, site), date };
  measuresOf(model).forEach((name, m) => row[name] = observe(model, site, step + m / 2, random));
  if (hasClouds(model)) row.cloud = cloudAt(site.lon, site.lat, step);
  return row;
}

/** The rows of a model's table. */
export function observationsOf(model) {
  const random = seeded(1);
  const stations = stationsOf(model.size.stations, random);
  if (model.has("wide")) return wideRows(model, stations, random);
  const dates = datesOf(model);
  return stations.flatMap((station) =>
    dates.map((date, step) => longRow(model, station, date, step, random))
  ).filter(({ station }) => random.uniform() >= GAP_SHARE || station in MOVES);
}
