/** The columns that `--auto` finds by their names. */
import assert from "node:assert/strict";
import { Folder } from "../support/cli.ts";
import { daysFrom, scatter, seriesOf, toCsv, warmthAt } from "../support/networks.ts";
import { runIn } from "../support/tasks.ts";

const ROWS = seriesOf(
  scatter(25, 1),
  daysFrom(2020, 3),
  (site, d) => ({ value: warmthAt(site) + d }),
);
const DATES = ["2020-01-01", "2020-01-02", "2020-01-03"];

/** `header` names the id, x, y, the height, the columns that `spell` gives, and the values. */
async function auto(header, spell = (date) => [date]) {
  using folder = new Folder();
  const lineOf = ({ station, lon, lat, elevation, date, value }) =>
    [station, lon, lat, elevation, ...spell(date), value].join(";");
  folder.write("t.csv", [header, ...ROWS.map(lineOf)]);
  return await runIn(folder, "fit ./t.csv --auto");
}

const packed = (date) => [date.replaceAll("-", "")];

Deno.test("position, height, date and measure are known in six languages, with remarks", async () => {
  const tables = [
    ["NUM_POSTE;LON;LAT;ALTI;AAAAMMJJ;TX", "temperature", packed],
    ["Estación;Longitud;Latitud;Altitud (m);Fecha;Precipitación (mm)", "rain"],
    [
      "Estação;Longitude (graus);Latitude (graus);Altitude [m];Data;Temperatura (°C)",
      "temperature",
    ],
    ["Stationsnummer;Länge;Breite;Stationshöhe;Datum;Niederschlagshöhe", "rain"],
    ["区站号;经度（度）;纬度（度）;海拔高度(米);日期;平均气温", "temperature"],
    ["id;Longitude (x);Latitude (y);Elevation (m);YYYYMMDD;Température", "temperature", packed],
    ["id;lon;lat;elev;YEAR;DOY;chuva", "rain", (date) => [2020, Number(date.slice(8))]],
    ["id;lon;lat;elev;timestamp;pluie", "rain", (date) => [Date.parse(date) / 1000]],
  ];
  for (const [header, quantity, spell] of tables) {
    const { data } = await auto(header, spell);
    assert.deepEqual(data.surfaces.map(({ name }) => name), DATES, header);
    assert.equal(data.covariates.length, 1, header);
    assert.equal(data.choice.quantity, quantity, header);
    assert.match(data.choice.reasons[0], /from their name/, header);
    assert.match(data.choice.options, /--anisotropy/, header);
  }
});

Deno.test("with no elevation it says so, and names the likely column, which is no measure", async () => {
  for (const name of ["nivel", "Höhe (0.1m)"]) {
    const { data, notices } = await auto(`id;lon;lat;${name};date;obs`);
    assert.deepEqual(data.surfaces.map(({ name }) => name), DATES);
    const { level, text } = notices.find(({ code }) => code === "no-elevation");
    assert.equal(level, "warning");
    assert.ok(text.includes(`If "${name}" is elevation`), text);
  }
  const { notices } = await auto("id;lon;lat;serial number;date;tmax");
  assert.equal(notices.find(({ code }) => code === "no-elevation").level, "note");
});

Deno.test("values may be called mm or data, and an instrument's height is no elevation", async () => {
  const parts = (date) => date.split("-");
  for (
    const [header, spell] of [["id;lon;lat;elev;year;month;day;mm", parts], [
      "id;lon;lat;elev;date;data",
    ]]
  ) {
    assert.deepEqual((await auto(header, spell)).data.surfaces.map(({ name }) => name), DATES);
  }
  using folder = new Folder();
  folder.write("t.csv", toCsv(ROWS.map((row) => ({ height: 2, ...row }))));
  assert.deepEqual((await runIn(folder, "fit ./t.csv --auto")).data.covariates, ["elevation/1000"]);
});
