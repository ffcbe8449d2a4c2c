/** Formats that hold tables and are not read, each with a command that converts it. */
import { basename } from "node:path";
import { pathWord } from "../../base/text.ts";
import { statIfAny } from "../../io/pending_file.ts";
import type { Unpacked } from "../tables/unpack.ts";
import { NoStationsError } from "./no_stations.ts";

interface ForeignFormat {
  name: string;
  /** Matches the first bytes, a character each. */
  start: RegExp;
  /** From the file, and a name with no ending for the result. Both are shell words. */
  remedy(file: string, stem: string): string;
}

function byPandas(reader: string): ForeignFormat["remedy"] {
  const script = `import pandas, sys; pandas.${reader}(sys.argv[1]).to_csv(sys.argv[2])`;
  return (file, stem) => `Convert it: python3 -c "${script}" ${file} ${stem}.csv`;
}

function byR(table: string): ForeignFormat["remedy"] {
  const script = `a <- commandArgs(TRUE); write.csv(${table}, a[2], row.names = FALSE)`;
  return (file, stem) => `Convert it: Rscript -e "${script}" ${file} ${stem}.csv`;
}

function toGeoJson(file: string, stem: string): string {
  return `Convert it: ogr2ogr -f GeoJSON ${stem}.geojson ${file}`;
}

function toCsv(file: string, stem: string): string {
  return `ogr2ogr -f CSV ${stem}.csv ${file}`;
}

/** In the order in which they are tried: a GeoPackage is an SQLite database too. */
const FORMATS: ForeignFormat[] = [
  { name: "Parquet", start: /^PAR1/, remedy: byPandas("read_parquet") },
  { name: "Arrow or Feather", start: /^(ARROW1|FEA1)/, remedy: byPandas("read_feather") },
  {
    name: "a GeoPackage",
    start: /^SQLite format 3[^]{53}GP(KG|1\d)/,
    remedy: (file, stem) => `${toGeoJson(file, stem)} (then the layer's name, if it has several)`,
  },
  {
    name: "an SQLite database",
    start: /^SQLite format 3/,
    remedy: (file, stem) =>
      `Convert it: ${toCsv(file, stem)} (then the table's name, if it has several)`,
  },
  { name: "FlatGeobuf", start: /^fgb[^]fgb/, remedy: toGeoJson },
  {
    name: "an old Excel workbook (.xls)",
    start: /^\xd0\xcf[^]\xe0/,
    remedy: (file, stem) => `Save it as .xlsx, or convert it: ${toCsv(file, stem)}`,
  },
  { name: "R's .rds format", start: /^X\n\0\0\0/, remedy: byR("readRDS(a[1])") },
  { name: "R's .RData format", start: /^RDX\d\n/, remedy: byR("get(load(a[1])[1])") },
  { name: "Stata's .dta format", start: /^<stata_dta>/, remedy: byPandas("read_stata") },
];

/** Refuses a file that starts as one of these formats does. */
export function refuseForeign(start: string, { file, path }: Unpacked): void {
  const format = FORMATS.find((each) => each.start.test(start));
  if (!format) return;
  const name = basename(file);
  const plain = name.replace(/\.[^.]*$/, "");
  // The command must not write over a file that is there.
  const isTaken = ["csv", "geojson"].some((ending) => statIfAny(`${plain}.${ending}`));
  const stem = isTaken ? `${plain}-converted` : plain;
  const isPacked = file !== path;
  const remedy = format.remedy(pathWord(isPacked ? name : file), pathWord(stem));
  const first = isPacked ? "Unpack it first. " : "";
  throw new NoStationsError(`Cannot read ${format.name}. ${first}${remedy}`, { file });
}
