/** Invented stations and values, laid out as each weather service does. */

const text = (...lines) => `${lines.join("\n")}\n`;
const quoted = (...lines) => text(...lines.map((line) => `"${line.split("|").join('","')}"`));

export const china = (...values) =>
  text(
    ...values.map((cells, i) =>
      `50001 3654 10906  115805 2020  1 ${String(i + 1).padStart(2)} ${cells}`
    ),
  );

export const midas = (...lines) =>
  text(
    "Conventions,G,BADC-CSV,1",
    "observation_station,G,high-moor",
    "location,G,54.125,-2.5",
    "height,G,310,m",
    "missing_value,G,NA",
    "data",
    ...lines,
    "end data",
  );
export const MIDAS_EXTREMES =
  "ob_end_time,id,ob_hour_count,version_num,src_id,max_air_temp,min_air_temp,max_air_temp_q,min_air_temp_q";

const CANADA = "Longitude (x)|Latitude (y)|Station Name|Climate ID";
const CANADA_FRENCH = "Longitude (x)|Latitude (y)|Nom de la Station|ID climatologique";
const LAKE = "-75.50|45.25|LONG LAKE|610A001";
const LAC = "-75,50|45,25|LONG LAKE|610A001";
const KNMI = [
  "# SOURCE: KNMI",
  "# STN         LON(east)   LAT(north)  ALT(m)      NAME",
  "# 901         5.125       52.250      -1.50       Lage Polder",
  "# 902:        6.500       53.000      12.00       Hoogveld",
  "# RH        : rain, in 0.1 mm",
];
const FRANCE = "NUM_POSTE;NOM_USUEL;LAT;LON;ALTI";
const COL = "01999001;LE COL;46.250000;5.500000;534";
const BDMEP = [
  "Nome: SERRA ALTA",
  "Codigo Estacao: 83999",
  "Latitude: -20.25",
  "Longitude: -44.5",
  "Altitude: 915.5",
  "Data Inicial: 2020-01-01",
  "",
];

export const SERVICES = {
  "cdt.csv": text(
    "ID,A1,007",
    "LON,38.75,-99",
    "LAT,9.125,19.5",
    "DAILY/ELEV,2354,-99",
    "20200101,0.5,-99",
    "20200102,-99.0,12.5",
  ),
  "gauge.csv": text(
    "STATION:;50000",
    "LATITUDE:;36,900",
    "LONGITUDE:;109,125",
    "ELEVATION:;1580,5",
    "date;rain",
    "2020-01-01;25,5",
    "2020-01-02;0,25",
  ),
  "SURF_CLI_CHN_MUL_DAY-PRE-13011-202001.TXT": china(
    "     5     20     25 0 0 0",
    "     0  32700  32700 0 0 0",
    " 32766  32766  31012 8 8 9",
    " 32766  32766  32003 8 8 0",
    " 32766  32766  30140 8 8 0",
    " 32766  32766  32766 8 8 8",
    " 32766  32766    999 8 8 2",
  ),
  "725650-03017-2020": text(
    "2020 01 31 23   -15   -40 10132   270    36     4    -1 -9999",
    "2020 02 01 00 -9999   -45 -9999     0     0 -9999    13    20",
  ),
  "isd-history.csv": quoted(
    "USAF|WBAN|STATION NAME|LAT|LON|ELEV(M)",
    "725650|03017|PLAINS|+39.750|-104.500|+1650.0",
  ),
  "inmet_hours.csv": text(
    "REGIAO:;SE",
    "ESTACAO:;SERRA ALTA",
    "CODIGO (WMO):;A999",
    "LATITUDE:;-20,25",
    "LONGITUDE:;-44,5",
    "ALTITUDE:;915,5",
    "DATA DE FUNDACAO:;01/02/03",
    "Data;Hora UTC;PRECIPITAÇÃO TOTAL, HORÁRIO (mm);TEMPERATURA DO AR - BULBO SECO, HORARIA (°C);TEMPERATURA MÁXIMA NA HORA ANT. (AUT) (°C);",
    "2020/01/31;0000 UTC;,2;21,5;22;",
    "2020/01/31;0100 UTC;-9999;20;;",
  ),
  "inmet_days.csv": text(
    ...BDMEP,
    "Data Medicao;PRECIPITACAO TOTAL, DIARIO(mm);TEMPERATURA MAXIMA, DIARIA(°C);",
    "2020-01-01;4.5;null;",
    "2020-01-02;0;28.25;",
  ),
  "inmet_months.csv": text(
    ...BDMEP,
    "Data Medicao;NUMERO DE DIAS COM PRECIP. PLUV, MENSAL(número);PRECIPITACAO TOTAL, MENSAL(mm);TEMPERATURA MAXIMA MEDIA, MENSAL(°C);",
    "2020-01-31;12;210,5;29,5;",
  ),
  "knmi_days.txt": text(
    ...KNMI,
    "# STN,YYYYMMDD,   TX,   RH",
    "#",
    "  901,20200101,  -12,   -1",
    "  902,20200101,     ,  105",
  ),
  "knmi_hours.txt": text(
    ...KNMI,
    "# STN,YYYYMMDD,   HH,    T,   RH",
    "  901,20200101,    1,   -1,   -1",
    "  901,20200101,   24,   35,    4",
  ),
  "midas_rain.csv": midas(
    "ob_date,id,version_num,ob_day_cnt,src_id,prcp_amt,prcp_amt_q",
    "2020-01-01 00:00:00,11,1,1,99,1.5,9",
    "2020-01-01 00:00:00,12,1,1,99,1.8,9",
    "2020-01-02 00:00:00,11,0,1,99,70,0",
    "2020-01-02 00:00:00,11,1,1,99,7,1209",
    "2020-01-03 00:00:00,11,1,1,99,55,109",
    "2020-01-06 00:00:00,11,1,3,99,12.5,20009",
  ),
  "canada_days.csv": quoted(
    `${CANADA}|Date/Time|Year|Month|Day|Max Temp (°C)|Max Temp Flag|Total Snow (cm)|Total Snow Flag|Total Precip (mm)|Total Precip Flag`,
    `${LAKE}|2020-01-01|2020|01|01|-2.5|E|1.2||0.0|T`,
    `${LAKE}|2020-01-02|2020|01|02||M|||0.0|C`,
    `${LAKE}|2020-01-03|2020|01|03|1.5||||9.5|A`,
  ),
  "canada_jours.csv": quoted(
    `${CANADA_FRENCH}|Date/Heure|Année|Mois|Jour|Temp max.(°C)|Temp max. Indicateur|Neige tot. (cm)|Neige tot. Indicateur|Précip. tot. (mm)|Précip. tot. Indicateur`,
    `${LAC}|2020-01-01|2020|01|01|-2,5|E|1,2||0,0|T`,
    `${LAC}|2020-01-02|2020|01|02||M|||0,0|C`,
    `${LAC}|2020-01-03|2020|01|03|1,5||||9,5|A`,
  ),
  "canada_hours.csv": quoted(
    `${CANADA}|Date/Time (LST)|Year|Month|Day|Time (LST)|Temp (°C)|Temp Flag|Precip. Amount (mm)|Precip. Amount Flag`,
    `${LAKE}|2020-01-01 05:00|2020|01|01|05:00|-7.5||0.4|`,
  ),
  "canada_months.csv": quoted(
    "Station Name|LONG LAKE",
    "Latitude|45.25",
    "Longitude|-75.50",
    "Elevation|79.20",
    "Climate Identifier|610A001",
    "WMO Identifier|71999",
    "Legend",
    "E|Estimated",
    "Date/Time|Year|Month|Mean Max Temp (°C)|Mean Max Temp Flag|Extr Max Temp (°C)|Extr Max Temp Flag|Total Precip (mm)|Total Precip Flag",
    "2001-01|2001|01|-4.5||6.0|S|31.0|^",
  ),
  "inventory.csv": quoted(
    "Modified Date: 2020-01-01",
    "Name|Climate ID|Station ID|Latitude (Decimal Degrees)|Longitude (Decimal Degrees)|Latitude|Longitude|Elevation (m)",
    "LONG LAKE|610A001|17|45.25|-75.5|451500000|-753000000|79.2",
  ),
  "Q_01.csv": text(
    `${FRANCE};AAAAMMJJ;RR;QRR;TX;QTX;DG;QDG`,
    `${COL};20200101;1.5;1;31.0;2;40;2`,
    `${COL};20200102;0.0;9;4.5;0;60;9`,
  ),
  "H_01.csv": text(`${FRANCE};AAAAMMJJHH;RR1;QRR1;T;QT`, `${COL};2020010106;0.2;1;-1.5;1`),
  "MENSQ_01.csv": text(`${FRANCE};AAAAMM;RR;QRR;TX;QTX`, `${COL};202001;88.5;1;6.5;1`),
};
