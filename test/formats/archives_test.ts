import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import { Folder, testWith } from "../support/cli.ts";
import { assertClose } from "../support/dense.ts";
import { tidied } from "../support/tables.ts";
import { SAMPLES } from "./archive_samples.ts";
import { refusal } from "./support.ts";

const pick = (...names) => Object.fromEntries(names.map((name) => [name, SAMPLES[name]]));
const PLACE = "station,lon,lat,elevation";
const read = (names, stations, shown, options) =>
  tidied(
    pick(...[names, stations ?? []].flat()),
    { stations, ...options },
    `${PLACE},date,${shown}`,
  );
const at = (place, ...rows) => rows.map((row) => `${place},${row}`);

const UPLAND = "ZZC00000001,-105.25,40.5,1500";
const GHCN = at(UPLAND, "2020-02-01,12.5,0", "2020-02-02,-3.1,25.4", "2020-02-03,,0.3");

Deno.test("GHCN-Daily reads the same from .dly, by year and by station", async () => {
  for (const name of ["ZZC00000001.dly", "2020.csv", "ZZC00000001.csv"]) {
    const list = name === "ZZC00000001.csv" ? undefined : "ghcnd-stations.txt";
    const { rows, said } = await read(name, list, "tmax,prcp");
    assert.deepEqual(rows, GHCN, name);
    assert.match(said, /GHCN-Daily.*tmax \(degC\), prcp \(mm\)\. 1 value was left out/);
  }
  const { rows } = await tidied(pick("ghcnd-stations.txt"), {}, `${PLACE},name`);
  assert.deepEqual(rows, [`${UPLAND},UPLAND, NEAR TOWN`, "ZZC00000002,30,-12.25,,ST JOHN"]);
});

Deno.test("an archive's own names, --time and --missing work beside the usual ones", async () => {
  const own = { values: "DATA_VALUE", where: 'ELEMENT == "TMAX"', time: "DATE", missing: -31 };
  assert.deepEqual((await tidied(pick("2020.csv"), own, "date,DATA_VALUE")).rows, [
    "2020-02-01,12.5",
  ]);
  const dwd = { values: "TXK", spline: "geoLaenge,geoBreite", time: "MESS_DATUM", missing: -999 };
  const { rows } = await read("produkt_klima_tag.txt", "Beschreibung_Stationen.txt", "TXK", dwd);
  assert.deepEqual(rows, at("00044,8.25,52.5,40", "2020-02-01,8.25", "2020-02-02,-0.5"));
  const range = await tidied(
    pick("ZZC00000001.dly"),
    { values: "tmax-prcp,wt01" },
    "tmax-prcp,wt01",
  );
  assert.deepEqual(range.rows, ["12.5,1", "-28.5,"]);
  const twice = await tidied(pick("TX_STAID000007.txt"), { values: "TX/10" });
  assert.match(twice.said, /TX\/10 scales it twice/);
});

Deno.test("GHCN-M has months, in hundredths of a degree and tenths of a millimetre", async () => {
  const { rows } = await read(["ghcnm.dat", "ghcnm.inv"], undefined, "tavg");
  assert.deepEqual(rows, at(UPLAND, "1990-01,-1.25", "1990-02,20.5", "1990-04,0.75"));
  const rain = await read("ghcnm-prcp.csv", undefined, "prcp");
  assert.deepEqual(rain.rows, at(UPLAND, "1990-01,25.3", "1990-02,0"));
});

Deno.test("GSOD comes out in °C and mm, without the rain that was never reported", async () => {
  const expected = at(
    "01234099999,-105.25,40.5,1500",
    "2020-02-01,10,0,5,25.4,1007.5",
    "2020-02-02,,-10,-5,,",
    "2020-02-03,20,10,15,,990",
  );
  for (const [name, list] of [["gsod.csv"], ["012340-99999-2020.op", "isd-history.csv"]]) {
    assert.deepEqual((await read(name, list, "tmax,tmin,tavg,prcp,stp")).rows, expected);
  }
});

Deno.test("GSOD's winds are in knots, and come out in metres a second", async () => {
  const { rows } = await tidied(pick("012340-99999-2020.op", "isd-history.csv"), {
    stations: "isd-history.csv",
  }, "wdsp,mxspd");
  // A knot is 0.514444 m/s, and the file has 5 and 9.
  assertClose(rows[0].split(",").map(Number), [2.5722, 4.63], 0.006);
});

Deno.test("DWD's days, months and list are read, and the better checked of two rows", async () => {
  const list = "Beschreibung_Stationen.txt";
  const files = {
    ...pick("produkt_klima_monat.txt"),
    [list]: Buffer.from(SAMPLES[list], "latin1"),
  };
  const { rows } = await tidied(files, { stations: list }, "name,Bundesland,date,tmax,prcp");
  assert.deepEqual(
    rows,
    at("Groß Höhe, Am See 2,Niedersachsen", "2020-01,5.25,60.5", "2020-02,,41"),
  );
  const recent = SAMPLES["produkt_klima_tag.txt"];
  const checked = recent.replace("    3;   1.5", "   10;   2.5");
  const both = await tidied({ "a.txt": recent, "b.txt": checked }, {}, "date,prcp,tmin");
  assert.deepEqual(both.rows, ["2020-02-01,2.5,", "2020-02-02,,-4"]);
});

Deno.test("ECA&D's files of different elements make one row, without suspect values", async () => {
  const { rows } = await read(["TX_STAID000007.txt", "rain.txt"], "stations.txt", "tmax,prcp");
  assert.deepEqual(rows, at("7,-0.5,52.42,12", "2020-02-01,12.5,1.5", "2020-02-02,,0"));
});

Deno.test("BoM's totals of several days are left out, and either list places the station", async () => {
  for (const list of ["bom-stations.txt", "IDCJAC0009_009999_1800_Note.txt"]) {
    const { rows } = await read("IDCJAC0009_009999_1800_Data.csv", list, "prcp");
    assert.deepEqual(rows, at("009999,116.25,-31.5,15", "2020-02-01,2.5", "2020-02-04,0"));
  }
});

Deno.test("Meteostat's files take their ids from their names, and lose their forecasts", async () => {
  const { rows } = await read(["D1234.csv", "D1235.csv"], "lite.json", "tmax,prcp");
  const days = ["2020-02-01,9.5,2.5", "2020-02-02,,0"];
  assert.deepEqual(rows, [...at("D1234,8.5,50,100", ...days), ...at("D1235,8.5,51,100", ...days)]);
});

Deno.test("values that are not in the archive's units are left alone, with a warning", async () => {
  const ordered = SAMPLES["ZZC00000001.csv"].replace(/^("[^"]*"),("[^"]*")(.*)$/gm, "$1$3,$2");
  const converted = SAMPLES["TX_STAID000007.txt"].replace("  125", " 12.5");
  for (
    const [text, first, warning] of [[ordered, "125", /not converted/], [
      converted,
      "12.5",
      /fractions/,
    ]]
  ) {
    const { rows, said } = await tidied({ "a.csv": text }, { values: "tmax" }, "tmax");
    assert.equal(rows[0], first);
    assert.match(said, warning);
  }
});

Deno.test("a record that is cut short or has slipped is refused by line", async () => {
  const dly = SAMPLES["ZZC00000001.dly"];
  for (
    const [text, reason] of [
      [dly.slice(0, 400), /line 2.*GHCN-Daily.*cut short/],
      [dly.replace("PRCP", "PRCP "), /line 2.*slipped/],
      [SAMPLES["Beschreibung_Stationen.txt"].replace("48.7500", ""), /line 4.*DWD/],
      [SAMPLES["2020.csv"].replace("20200203", "20200230"), /line 6.*20200230/],
      [gzipSync(dly).subarray(0, 60), /gzip.*cut short/],
    ]
  ) await assert.rejects(tidied({ "a": text }), refusal(reason));
});

testWith(
  "python3",
  "gzip, zip, tar and folders are opened, with the list that is inside",
  async () => {
    using folder = new Folder();
    folder.write("in/a.dly.gz", gzipSync(SAMPLES["ZZC00000001.dly"]));
    folder.write("in/list.txt", SAMPLES["ghcnd-stations.txt"]);
    folder.write("in/about.txt", 'Notes, with an "open quote\n');
    folder.tool("python3", "-m", "zipfile", "-c", "all.zip", "in");
    folder.tool("tar", "-czf", "all.tar.gz", "in");
    for (const name of ["all.zip", "all.tar.gz"]) {
      assert.deepEqual(
        (await tidied({ [name]: folder.bytes(name) }, {}, `${PLACE},date,tmax,prcp`)).rows,
        GHCN,
      );
    }
    assert.match(folder.ok("table", "in"), /,2020-02-02,-3.1,25.4\n/);
  },
);
