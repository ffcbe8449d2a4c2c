/** Small files in each archive's layout, with invented stations and values. */

const lines = (...all) => `${all.join("\n")}\n`;
/** A GHCN line: values of five characters, each with three flags, padded with missing ones. */
const run = (start, count, ...values) =>
  start + Array.from({ length: count }, (_, i) => {
    const [value, flags = "   "] = [values[i] ?? -9999].flat();
    return String(value).padStart(5) + flags;
  }).join("");
const quoted = (line) => line.split("|").map((cell) => `"${cell}"`).join(",");

const ecad = (element, about, ...rows) =>
  lines(
    "EUROPEAN CLIMATE ASSESSMENT & DATASET (ECA&D), file created on 01-03-2021",
    "",
    "A reference, 2002. Its title, 22, 1441-1453.",
    "FILE FORMAT (MISSING VALUE CODE IS -9999):",
    "",
    "15-22 DATE : Date YYYYMMDD",
    `24-28 ${element}   : ${about}`,
    "",
    "This is the blended series of station UPLAND, NETHERLANDS (STAID: 7).",
    "",
    ...rows,
  );

export const SAMPLES = {
  "ZZC00000001.dly": lines(
    run("ZZC00000001202002TMAX", 31, [125, "  7"], [-31, "  7"], [999, " X7"]),
    run("ZZC00000001202002PRCP", 31, [0, "T 7"], [254, "  7"], [3, "  7"]),
    run("ZZC00000001202002WT01", 31, [1, "  7"]),
  ),
  "2020.csv": lines(
    "ZZC00000001,20200201,TMAX,125,,,7,0700",
    "ZZC00000001,20200201,PRCP,0,T,,7,0700",
    "ZZC00000001,20200201,WT01,1,,,7,",
    "ZZC00000001,20200202,TMAX,-31,,,7,0700",
    "ZZC00000001,20200202,PRCP,254,,,7,0700",
    "ZZC00000001,20200203,TMAX,999,,X,7,0700",
    "ZZC00000001,20200203,PRCP,3,,,7,0700",
  ),
  "ZZC00000001.csv": lines(...[
    "STATION|DATE|LATITUDE|LONGITUDE|ELEVATION|NAME|PRCP|PRCP_ATTRIBUTES|TMAX|TMAX_ATTRIBUTES",
    "ZZC00000001|2020-02-01|40.5|-105.25|1500.0|UPLAND, CO US|    0|T,,7,0700|  125|,,7",
    "ZZC00000001|2020-02-02|40.5|-105.25|1500.0|UPLAND, CO US|  254|,,7,0700|  -31|,,7",
    "ZZC00000001|2020-02-03|40.5|-105.25|1500.0|UPLAND, CO US|    3|,,7,0700|  999|,X,7",
  ].map(quoted)),
  "ghcnd-stations.txt": lines(
    "ZZC00000001  40.5000 -105.2500 1500.0 CO UPLAND, NEAR TOWN              GSN HCN 72000",
    "ZZC00000002 -12.2500   30.0000 -999.9    ST JOHN",
  ),
  "ghcnm.dat": lines(
    run("ZZC000000011990TAVG", 12, [-125, "  k"], [2050, "a k"], [4000, " Ok"], [75, " Ak"]),
  ),
  "ghcnm.inv": lines("ZZC00000001  40.5000 -105.2500 1500.0 UPLAND                        "),
  "ghcnm-prcp.csv": lines(
    ...[["199001", "   253, , "], ["199002", "    -1, , "], ["199003", " 99000, ,O"]].map((
      [month, rest],
    ) =>
      `ZZC00000001,${"UPLAND".padEnd(40)},  40.5000, -105.2500,  1500.0,${month},${rest},D,  1234`
    ),
  ),
  "gsod.csv": lines(...[
    "STATION|DATE|LATITUDE|LONGITUDE|ELEVATION|NAME|TEMP|TEMP_ATTRIBUTES|STP|MAX|MAX_ATTRIBUTES|MIN|PRCP|PRCP_ATTRIBUTES|FRSHTT",
    "01234099999|2020-02-01|40.5|-105.25|1500.0|UPLAND, US|  41.0|24|007.5|  50.0|*|  32.0| 1.00|G|010000",
    "01234099999|2020-02-02|40.5|-105.25|1500.0|UPLAND, US|  23.0|24|999.9|9999.9| |  14.0|99.99| |000000",
    "01234099999|2020-02-03|40.5|-105.25|1500.0|UPLAND, US|  59.0|24|990.0|  68.0| |  50.0| 0.00|I|000000",
  ].map(quoted)),
  "012340-99999-2020.op": lines(
    "STN--- WBAN   YEARMODA    TEMP       DEWP      SLP        STP       VISIB      WDSP     MXSPD   GUST    MAX     MIN   PRCP   SNDP   FRSHTT",
    "012340 99999  20200201    41.0 24    30.0 24  1010.0 24  1007.5 24   10.0 24    5.0 24    9.0  999.9    50.0*   32.0   1.00G 999.9  010000",
    "012340 99999  20200202    23.0 24    20.0 24  9999.9  0  9999.9  0  999.9  0    5.0 24    9.0  999.9  9999.9    14.0* 99.99  999.9  000000",
    "012340 99999  20200203    59.0 24    30.0 24  1010.0 24   990.0 24   10.0 24    5.0 24    9.0  999.9    68.0    50.0   0.00I 999.9  000000",
  ),
  "isd-history.csv": lines(...[
    "USAF|WBAN|STATION NAME|CTRY|STATE|ICAO|LAT|LON|ELEV(M)|BEGIN|END",
    "012340|99999|UPLAND|US|CO||+40.500|-105.250|+1500.0|19730101|20201231",
    "012350|99999|NO PLACE|US||||||19730101|20201231",
  ].map(quoted)),
  "produkt_klima_tag.txt": lines(
    "STATIONS_ID;MESS_DATUM;QN_3;  FX;QN_4; RSK;RSKF; TXK; TNK;eor",
    "         44;20200201;   10;  12.5;    3;   1.5;   6;   8.25;  -999;eor",
    "         44;20200202;-999;-999;    3;-999;-999;   -0.5;  -4.0;eor",
  ),
  "produkt_klima_monat.txt": lines(
    "STATIONS_ID;MESS_DATUM_BEGINN;MESS_DATUM_ENDE;QN_4;MO_TT;MO_TX;QN_6;MO_RR;eor",
    "         44;20200101;20200131;    3;   2.50;   5.25;    3;    60.5;eor",
    "         44;20200201;20200229;    3;   4.00;   -999;    3;    41.0;eor",
  ),
  "Beschreibung_Stationen.txt": lines(
    "Stations_id von_datum bis_datum Stationshoehe geoBreite geoLaenge Stationsname Bundesland Abgabe",
    "----------- --------- --------- ------------- --------- --------- ----------------------------------------- ---------- ------",
    `00044 19690101 20201231             40     52.5000    8.2500 ${
      "Groß Höhe, Am See 2".padEnd(41)
    }${"Niedersachsen".padEnd(41)}Frei`,
    `00073 19590301 20201231            370     48.7500   13.0000 ${"Unterdorf".padEnd(41)}Bayern`,
  ),
  "TX_STAID000007.txt": ecad(
    "TX",
    "maximum temperature in 0.1 &#176;C",
    "STAID, SOUID,    DATE,   TX, Q_TX",
    "     7,100007,20200201,  125,    0",
    "     7,100007,20200202,-9999,    9",
    "     7,100007,20200203,  400,    1",
  ),
  "rain.txt": ecad(
    "RR",
    "precipitation amount in 0.1 mm",
    " SOUID,    DATE,   RR, Q_RR",
    "100008,20200201,   15,    0",
    "100008,20200202,    0,    0",
  ),
  "stations.txt": ecad(
    "LAT",
    "Latitude in degrees:minutes:seconds (+: North, -: South)",
    "STAID,STANAME                                 ,CN,      LAT,       LON,HGHT",
    "",
    "    7,UPLAND, OLD SITE                        ,NL,+52:25:12,-000:30:00,  12",
    "    8,LOWLAND                                 ,NL,+51:00:00,+005:15:00,-999",
  ),
  "IDCJAC0009_009999_1800_Data.csv": lines(
    "Product code,Bureau of Meteorology station number,Year,Month,Day,Rainfall amount (millimetres),Period over which rainfall was measured (days),Quality",
    "IDCJAC0009,009999,2020,02,01,2.5,1,Y",
    "IDCJAC0009,009999,2020,02,02,,,",
    "IDCJAC0009,009999,2020,02,03,30.0,2,Y",
    "IDCJAC0009,009999,2020,02,04,0.0,,N",
  ),
  "IDCJAC0009_009999_1800_Note.txt": lines(
    "** Station Details **",
    "Bureau of Meteorology station number: 9999",
    "Station name: UPLAND",
    "Latitude (decimal degrees, south negative): -31.5",
    "Longitude (decimal degrees, east positive): 116.25",
    "Height of station above mean sea level (metres): 15",
  ),
  "bom-stations.txt": lines(
    "Bureau of Meteorology product IDCJMC0014.                                       Produced: 01 Mar 2021",
    "",
    "   Site  Dist  Site name                                 Start     End      Lat       Lon Source         STA Height (m)   Bar_ht    WMO",
    "------- ----- ---------------------------------------- ------- ------- -------- --------- -------------- --- ---------- -------- ------",
    " 009999 09    UPLAND NO 2                                 1940      .. -31.5000  116.2500 MAP 1:250 000  WA        15.0       ..     ..",
    " 010000 10A   LOWLAND                                     1914    2012 -32.0000  117.0000 .....          WA          ..       ..  94000",
    "",
    "2 stations",
  ),
  "D1234.csv": lines("2020-02-01,5.0,1.0,9.5,2.5,,270,10.1,,1010.0,", "2020-02-02,,,,0.0,,,,,,"),
  "D1235.csv": lines(
    "year,month,day,temp,temp_source,tmax,tmax_source,prcp,prcp_source",
    "2020,2,1,5.0,metar,9.5,metar dwd_mosmix,2.5,dwd_daily",
    "2020,2,2,6.0,metar,11.0,metno_forecast,0.0,dwd_daily",
  ),
  "lite.json": JSON.stringify(["D1234", "D1235"].map((id, i) => ({
    id,
    name: { en: "Upland" },
    country: "DE",
    location: { latitude: 50 + i, longitude: 8.5, elevation: 100 },
  }))),
};
