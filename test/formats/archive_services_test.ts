import assert from "node:assert/strict";
import { textsOf } from "../../src/base/notice.ts";
import { parseReadRequest } from "../../src/read/request.ts";
import { readAllDates } from "../../src/read/table/table.ts";
import { Folder } from "../support/cli.ts";
import { china, midas, MIDAS_EXTREMES, SERVICES } from "./archive_service_samples.ts";
import { refusal } from "./support.ts";

const PLACE = "station,lon,lat,elevation";
const pick = (...names) => Object.fromEntries(names.map((name) => [name, SERVICES[name]]));

/** Some columns of the converted table, before any date is read. */
async function read(files, shown, options = {}) {
  using folder = new Folder();
  if (typeof files === "string") files = pick(files);
  for (const [name, content] of Object.entries(files)) folder.write(name, content);
  const names = Object.keys(files).filter((name) => name !== options.stations);
  const stations = options.stations && folder.at(options.stations);
  const table = await readAllDates(
    names.map(folder.at),
    parseReadRequest({ ...options, stations }),
  );
  const columns = shown.split(",").map((name) => table.column(name));
  const rows = table.rows.map((_, row) => {
    const cells = table.cellsForOutput(row);
    return columns.map((j) => cells[j]).join();
  });
  return { rows, table, said: textsOf(table.notices).join("\n") };
}

async function assertRows(files, shown, expected, options = {}) {
  const found = await read(files, shown, options);
  assert.deepEqual(found.rows, expected);
  return found;
}

const refuses = (files, pattern, options = {}) =>
  assert.rejects(read(files, "date", options), refusal(pattern));

Deno.test("CDT's rows of positions, and its one measure", async () => {
  const { table } = await assertRows("cdt.csv", `${PLACE},date,value`, [
    "A1,38.75,9.125,2354,20200101,0.5",
    "007,-99,19.5,,20200101,",
    "A1,38.75,9.125,2354,20200102,",
    "007,-99,19.5,,20200102,12.5",
  ]);
  assert.deepEqual(table.known.values, ["value"]);
  const named = await read("cdt.csv", "rain", { values: "rain" });
  assert.deepEqual(named.table.known.values, ["rain"]);

  const file = (...rows) => ({ "a.txt": ["Stations A B", "LON 1 2", "LAT 3 4", ...rows] });
  await assertRows(file("2020111 5 6"), "date,lat,value", ["2020-11-D1,3,5", "2020-11-D1,4,6"]);
  await assertRows(file("DEKADAL/ELEV 7 8", "20201121 5 6"), "date", ["2020-11-D3", "2020-11-D3"]);
  await assertRows(file("202011 5 6"), "date", ["202011", "202011"]);
  await refuses(file("2020111 5 6", "2020114 5 6"), /line 5.*"2020114".*pentads/);
  await refuses(file("20200101 5"), /line 4.*1 cells for 2 stations/);
  await refuses(file("SLOPE 1 2", "20200101 5 6"), /line 4.*"SLOPE"/);
});

Deno.test("a position in lines above the table", async () => {
  await assertRows("gauge.csv", `${PLACE},date,rain`, [
    "50000,109.125,36.900,1580.5,2020-01-01,25.5",
    "50000,109.125,36.900,1580.5,2020-01-02,0.25",
  ]);
  const body = ["date,rain", "2020-01-01,2"];
  const top = [
    "# Station name = Akron 4 E",
    "# Lat: 40.5 N  Lon: 103.25 W",
    "# Elevation: 4540 ft",
  ];
  const { table } = await assertRows({ "a.csv": [...top, ...body] }, "station,elevation_ft", [
    "Akron 4 E,4540",
  ]);
  assert.deepEqual([...table.numbers(table.column("lon"))], [-103.25]);
  const south = ["Latitude (°S),33.5", "Longitude,151", ...body];
  await assertRows({ "a.csv": south, "b.csv": south }, "station,lat", ["a,33.5S", "b,33.5S"]);
  await refuses({ "a.csv": [...top, ...body, ...top, ...body] }, /line 7.*second station/);
});

Deno.test("a table's own positions, and a list's ids, come before the lines above it", async () => {
  const top = ["Station: Akron", "Latitude: 30 to 40", "Longitude: 100 to 110"];
  const own = await read({ "a.csv": [...top, "x,y,rain", "1,2,3"] }, "x");
  assert.deepEqual(own.table.header, ["x", "y", "rain"]);
  const several = await read({ "a.csv": [...top, "id,rain", "a,2", "b,3"] }, "id");
  assert.deepEqual(several.table.header, ["id", "rain"]);
  const files = {
    "050114.csv": [...top, "date,rain", "2020-01-01,2"],
    "list.csv": ["id,lon,lat", "050114,1,2"],
  };
  await assertRows(files, "lon,lat,rain", ["1,2,2"], { stations: "list.csv" });
});

Deno.test("China's rain codes, positions and heights", async () => {
  const name = "SURF_CLI_CHN_MUL_DAY-PRE-13011-202001.TXT";
  const { said } = await assertRows(name, "prcp", ["2.5", "0", "1.2", "0.3", "14", "", ""]);
  assert.match(said, /1 value was left out/);
  const { rows } = await read(name, `${PLACE},date`);
  assert.equal(rows[0], "50001,109.1,36.9,1580.5,2020-01-01");
  await refuses({ "rain.txt": SERVICES[name] }, /line 1.*PRE, TEM/);
  await refuses({ "WIN.txt": SERVICES[name] }, /line 1.*cut short/);
  await refuses({ [name]: SERVICES[name].replace("3654", "3674") }, /line 1.*"3674"/);
});

Deno.test("China's elements make one row, without their marks", async () => {
  const files = {
    "TEM.TXT": china("-15 32 -101 0 0 0"),
    "EVP.TXT": china("32700 1200 0 0"),
    "GST.TXT": china("12 10800 -10400 0 0 0"),
    "PRS.TXT": china("8450 28470 8431 0 0 0"),
    "RHU.TXT": china("55 321 0 0"),
    "SSD.TXT": china("84 0"),
    "WIN.TXT": china("21 1400 7 155 108 0 0 0 0 0"),
  };
  const shown =
    "tavg,tmax,tmin,evap_small,evap_large,gst_max,gst_min,pres_max,rhum_min,sunshine,wspd_max";
  await assertRows(files, shown, ["-1.5,3.2,-10.1,,20,80,-40,847,21,8.4,40"]);
});

Deno.test("ISD-Lite takes its id from the file's name", async () => {
  await assertRows(pick("725650-03017-2020", "isd-history.csv"), "station,lat,date,temp,prcp", [
    "72565003017,39.750,2020-01-31T23:00Z,-1.5,0",
    "72565003017,39.750,2020-02-01T00:00Z,,1.3",
  ], { stations: "isd-history.csv" });
});

Deno.test("INMET's hours, days and months", async () => {
  const hours = [
    "A999,-44.5,-20.25,915.5,2020-01-31T00:00Z,0.2,21.5,22",
    "A999,-44.5,-20.25,915.5,2020-01-31T01:00Z,,20,",
  ];
  const shown = `${PLACE},date,prcp,temp,tmax`;
  await assertRows("inmet_hours.csv", shown, hours);
  const older = SERVICES["inmet_hours.csv"].replace("Data;Hora UTC", "DATA (YYYY-MM-DD);HORA (UTC)")
    .replace(/(\d\d)00 UTC/g, "$1:00");
  await assertRows({ "a.csv": older }, shown, hours);
  await refuses({ "a.csv": older.replace("01:00", "25:00") }, /line 10.*"25:00"/);
  await assertRows("inmet_days.csv", "station,date,prcp,tmax", [
    "83999,2020-01-01,4.5,",
    "83999,2020-01-02,0,28.25",
  ]);
  await assertRows("inmet_months.csv", "date,prcp,tmax", ["2020-01,210.5,29.5"]);
});

Deno.test("KNMI's tenths, traces and hours", async () => {
  const { table } = await assertRows("knmi_days.txt", `${PLACE},name,tmax,prcp`, [
    "901,5.125,52.250,-1.50,Lage Polder,-1.2,0",
    "902,6.500,53.000,12.00,Hoogveld,,10.5",
  ]);
  assert.deepEqual(table.warnings, []);
  await assertRows("knmi_hours.txt", "date,temp,prcp", [
    "2020-01-01T01:00Z,-0.1,0",
    "2020-01-01T24:00Z,3.5,0.4",
  ]);
  await assertRows({ "a.csv": ["STN,YYYYMMDD,TX", "901,20200101,12"] }, "TX", ["12"]);
});

Deno.test("MIDAS gives one reading of rain a day", async () => {
  const { said } = await assertRows("midas_rain.csv", `${PLACE},date,prcp`, [
    "99,-2.5,54.125,310,2020-01-01,1.5",
    "99,-2.5,54.125,310,2020-01-02,7",
    "99,-2.5,54.125,310,2020-01-03,",
    "99,-2.5,54.125,310,2020-01-06,",
  ]);
  assert.match(said, /2 values were left out.*2 rows from a station's second/);
  const hours = midas(
    "ob_end_time,id,ob_hour_count,version_num,src_id,prcp_amt,prcp_amt_q",
    "2020-01-01 09:00:00,11,1,1,99,0.2,9",
    "2020-01-01 09:00:00,11,12,1,99,4,9",
  );
  await assertRows({ "a.csv": hours }, "date,prcp", ["2020-01-01T09:00Z,0.2"]);
});

Deno.test("MIDAS's half days are joined, even across files", async () => {
  const files = {
    "2019.csv": midas(
      MIDAS_EXTREMES,
      "2019-12-30 09:00:00,5,24,1,99,8,1,9,9",
      "2019-12-31 21:00:00,5,12,1,99,6,-2,9,9",
    ),
    "2020.csv": midas(
      MIDAS_EXTREMES,
      "2020-01-01 09:00:00,5,12,1,99,7,0,9,9",
      "2020-01-01 21:00:00,5,12,1,99,9,3,9,9",
    ),
  };
  const { rows, said } = await read(files, "date,tmax,tmin");
  assert.deepEqual(rows.sort(), [
    "2019-12-29,8,",
    "2019-12-30,,1",
    "2019-12-31,7,",
    "2020-01-01,,-2",
  ]);
  assert.match(said, /Left out 2 maxima and minima of 12 hours/);
});

Deno.test("Environment Canada reads the same in both languages", async () => {
  for (const name of ["canada_days.csv", "canada_jours.csv"]) {
    await assertRows(name, "station,lon,date,tmax,snow,prcp", [
      "610A001,-75.50,2020-01-01,-2.5,12,0",
      "610A001,-75.50,2020-01-02,,,",
      "610A001,-75.50,2020-01-03,1.5,,",
    ]);
  }
  const files = pick("canada_hours.csv", "inventory.csv");
  await assertRows(files, "lat,elevation,date,Temp (°C),prcp", [
    "45.25,79.2,2020-01-01T05:00,-7.5,0.4",
  ], {
    stations: "inventory.csv",
  });
  await assertRows("canada_months.csv", `${PLACE},date,tmax,prcp`, [
    "610A001,-75.50,45.25,79.20,2001-01,-4.5,",
  ]);
});

Deno.test("Météo-France's doubtful values go, and overseas hours are local", async () => {
  await assertRows("Q_01.csv", "station,ALTI,prcp,TX,dg", [
    "01999001,534,1.5,,",
    "01999001,534,0,4.5,60",
  ], {
    values: "RR,TX,DG",
  });
  await assertRows("MENSQ_01.csv", "date,prcp,tmax", ["2020-01,88.5,6.5"]);
  await assertRows("H_01.csv", "date,prcp,temp", ["2020-01-01T06:00Z,0.2,-1.5"]);
  const overseas = { "H.csv": SERVICES["H_01.csv"].replace("01999001", "97499001") };
  await assertRows(overseas, "date", ["2020-01-01T06:00"]);
});

Deno.test("DWD's and Meteostat's hours", async () => {
  const dwd = ["STATIONS_ID;MESS_DATUM;QN_9;TT_TU;RF_TU;eor", "44;2020013123;3;-1.5;-999;eor"];
  await assertRows({ "a.txt": dwd }, "date,temp,rhum", ["2020-01-31T23:00Z,-1.5,"]);
  const meteostat = ["2020-01-31,7,4.5,1.0,80,0.3,,200,11.2,,1011.5,,3"];
  await assertRows({ "10999.csv": meteostat }, "date,temp,prcp", ["2020-01-31T07:00Z,4.5,0.3"]);
});

const GHCN_YEAR = [
  "ZZC00000001,20200101,PRCP,15,,,7,",
  "ZZC00000001,20200104,DAPR,3,,,7,",
  "ZZC00000001,20200104,MDPR,120,,,7,",
  "ZZC00000001,20200104,PRCP,0,,,7,",
  "ZZC00000001,20200107,MDPR,55,,,7,",
  "ZZC00000001,20200209,MDPR,990,,X,7,",
];
const GHCN_STATION = [
  "STATION,DATE,LATITUDE,LONGITUDE,ELEVATION,NAME,PRCP,PRCP_ATTRIBUTES,DAPR,DAPR_ATTRIBUTES,MDPR,MDPR_ATTRIBUTES",
  'ZZC00000001,2020-01-01,40,-105,1500,UP,15,",,7",,,,',
  'ZZC00000001,2020-01-04,40,-105,1500,UP,0,",,7",3,",,7",120,",,7"',
  'ZZC00000001,2020-01-07,40,-105,1500,UP,,,,,55,",,7"',
  'ZZC00000001,2020-02-09,40,-105,1500,UP,,,,,990,",X,7"',
];

Deno.test("rain that gathered is kept apart, for totals alone", async () => {
  const options = { values: "prcp", aggregate: "monthly", sum: true };
  const shown = "prcp,prcp_gathered,prcp_days";
  for (const lines of [GHCN_YEAR, GHCN_STATION]) {
    const files = { "a.csv": lines };
    const { table, said } = await assertRows(
      files,
      shown,
      ["1.5,,", ",12,3", ",5.5,", ",,"],
      options,
    );
    assert.match(said, /1 value was left out/);
    assert.ok(table.known.spent.includes("prcp_days"));
    assert.ok(!table.known.values.includes("prcp_gathered"));
    const daily = await read(files, "prcp", { values: "prcp" });
    assert.equal(daily.table.find("prcp_gathered"), undefined);
  }
  const bom = [
    "Product code,Bureau of Meteorology station number,Year,Month,Day,Rainfall amount (millimetres),Period over which rainfall was measured (days),Quality",
    "IDCJAC0009,99001,2020,01,03,8.5,3,Y",
    "IDCJAC0009,99001,2020,01,05,70,2,W",
  ];
  await assertRows({ "a.csv": bom }, shown, [",8.5,3", ",,"], options);
  await assertRows("midas_rain.csv", shown, ["1.5,,", "7,,", ",,", ",12.5,3"], options);
  const { said } = await assertRows("canada_jours.csv", shown, ["0,,", ",,", ",9.5,2"], options);
  assert.doesNotMatch(said, /left out/);
});

Deno.test("flagged values are counted within the period", async () => {
  const within = await read("Q_01.csv", "tmax", { period: "2020-01-01:2020-01-01" });
  assert.match(within.said, /1 value was left out/);
  const outside = await read("Q_01.csv", "tmax", { period: "2020-01-02:" });
  assert.doesNotMatch(outside.said, /left out/);
});
