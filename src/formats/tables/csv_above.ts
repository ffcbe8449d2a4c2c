/** A station's id and position, where they are in `key: value` lines above its table. */
import { InputError } from "../../base/errors.ts";
import { note } from "../../base/notice.ts";
import { isMissing } from "../../base/numbers.ts";
import { listOf, quote } from "../../base/text.ts";
import { usedTexts } from "../../data/coded.ts";
import { axisColumn, labelColumns } from "../../data/column_names.ts";
import { POINTS } from "../../data/decimal_marks.ts";
import { constantColumn } from "../../data/derived_columns.ts";
import type { Table } from "../../data/table.ts";
import type { HeaderHints } from "./csv_header.ts";

const MOST_LINES = 80;
const LONGEST_LINE = 400;

/** Without accents or a remark in brackets. A `code` is a better id than a `station`, or a `name`. */
const KEYS = {
  lat: /^(lat|latitude?|breite|geo(gr\.? ?)?breite|纬度)$/,
  lon: /^(lon|long|lng|longitude?|la?e?nge|geo(gr\.? ?)?la?e?nge|经度)$/,
  elevation: /^(elev|elevation|elevacion|alt|alti|altitude?|height|(stations)?hoe?he|海拔(高度)?)$/,
  code:
    /^(id|code|number|no|stations ?id|codigo( (da |de )?estac\S+)?|climate id(entifier)?|identification climat\w*|区?站号)$/,
  station: /^(station|stn|site|gauge|esta\S{2,5}o|estacion|poste)$/,
  name: /^(name|nome|nombre|nom( de la station)?|stationsname|站名)$/,
};
type Key = keyof typeof KEYS;

/** What one line says. */
interface Fact {
  /** As it was written, with any unit. */
  label: string;
  value: string;
  line: number;
}

/** What stands above a table. */
export interface Above {
  facts: Partial<Record<Key, Fact>>;
  /** A line that places a second station. */
  second?: Fact;
  /** The text, with those lines left blank. */
  rest: string;
}

const MARKED = /^([^\d:=：,;\t|][^:=：,;\t|]*)(?:[:=：])[\s,;|]*(.*)$/;
const TWO_CELLS = /^(\p{L}[^,;\t|]*)(?:[;\t|] *([^;\t|]*)|, *("[^"]*"|[^,]*))$/u;
const NEXT_PAIR = /[\s,;]+(?=(?:lat|lon|alt|elev)\w* *[:=])/i;
const FEET = /\b(ft|feet)\b/i;
/** A label that gives the hemisphere, so that its number has no sign. */
const HEMISPHERE = /[([]\s*(?:°|deg\w*[ _]?)?\s*(?:(s)(?:outh)?|(w)(?:est)?)\s*[)\]]/i;

function keyOf(label: string): Key | undefined {
  const bare = label.normalize("NFD").replace(/\p{M}|[([].*[)\]]/gu, "").toLowerCase()
    .replaceAll("_", " ").trim().replace(/^(station|stn|site|gauge) +|\.$| (m|ft)$/g, "");
  return (Object.keys(KEYS) as Key[]).find((key) => KEYS[key].test(bare));
}

/** The pairs on one line. Two cells with no colon may instead be a table's names, or its data. */
function pairsIn(text: string, line: number): { facts: Fact[]; isMarked: boolean } {
  const unpadded = text.replace(/^[\s#%*!]+|[\s,;|]+$|([,;\t]"")+\s*$/g, "");
  const bare = unpadded.replaceAll('"', "").replace(/^#\s*/, "");
  const marked = bare.split(NEXT_PAIR).map((part) => MARKED.exec(part)).filter((pair) =>
    pair !== null
  );
  const facts = marked.map(([, label, value]) => ({ label, value: value.trim(), line }));
  if (facts.length > 0) return { facts, isMarked: true };
  const [, label, ...values] = TWO_CELLS.exec(unpadded.replace(/^"([^"]*)"/, "$1")) ?? [];
  const value = values.join("").replaceAll('"', "").trim();
  return { facts: label ? [{ label, value, line }] : [], isMarked: false };
}

/** A row of data starts with a digit, or has several cells of which one does. */
function isData(text: string): boolean {
  const cells = text.split(/[,;\t|]/).filter((cell) => cell.trim() !== "");
  const isNumber = (cell: string): boolean => /^[\s"]*-?\d[-\d./: T]*[\s"]*$/.test(cell);
  return /^[\s"]*-?\d/.test(text) || (cells.length > 2 && cells.some(isNumber));
}

/** Undefined unless the text starts with lines that give a latitude and a longitude. */
export function splitAbove(text: string): Above | undefined {
  const lines = text.split("\n", MOST_LINES);
  const pairs: ReturnType<typeof pairsIn>[] = [];
  for (const line of lines) {
    const found = pairsIn(line.length > LONGEST_LINE ? "" : line, pairs.length + 1);
    if (found.facts.length === 0 && isData(line)) break;
    pairs.push(found);
  }
  // The names of a table of two columns, such as "station,rain", look like a pair. Data follow them.
  const isNames = (i: number): boolean =>
    !pairs[i].isMarked && !/\d/.test(lines[i]) && /\d/.test(lines[i + 1] ?? "") &&
    !pairs[i + 1]?.facts.some(({ label }) => pairs[i + 1].isMarked || keyOf(label));
  const facts: Above["facts"] = {};
  let last = -1;
  pairs.forEach((pair, i) => {
    for (const fact of isNames(i) ? [] : pair.facts) {
      const key = keyOf(fact.label);
      if (!key || facts[key]) continue;
      facts[key] = fact;
      last = i;
    }
  });
  if (!facts.lat || !facts.lon) return undefined;

  const isAbove = (i: number): boolean =>
    pairs[i].isMarked || (i <= last && pairs[i].facts.length > 0);
  const top = lines.slice(0, pairs.length);
  const below = text.slice(top.join("\n").length);
  const rest = top.map((line, i) => isAbove(i) ? "" : line).join("\n") + below;
  return { facts, second: secondPlace(text, facts.lat), rest };
}

/** Files that were run together would put every station at the first one's position. */
function secondPlace(text: string, first: Fact): Fact | undefined {
  const lines = text.split("\n");
  for (let i = first.line; i < lines.length; i++) {
    if (!lines[i].includes(first.label)) continue;
    const again = pairsIn(lines[i], i + 1).facts.find(({ label }) => label === first.label);
    if (again) return again;
  }
}

function angleOf({ label, value }: Fact): string {
  // An angle has no thousands, so its comma is a decimal mark.
  const angle = value.replace(/(?<=\d),(?=\d)/, ".").replace(/(?<=^[-+\d.]+) *(°|deg\w*\.?)$/i, "");
  const letter = HEMISPHERE.exec(label)?.slice(1).join("") ?? "";
  return /^[\d.]+$/.test(angle) ? angle + letter.toUpperCase() : angle;
}

/** The columns that the facts give, but for those that the table has. */
function cellsFor(table: Table, { facts }: Above, { isStation }: HeaderHints): Map<string, Fact> {
  const cells = new Map<string, Fact>();
  const ids = [facts.code, facts.station, facts.name].filter((fact) => fact !== undefined)
    .filter(({ value }) => !isMissing(value));
  // Where a list of stations does not know the id, the file's name may still serve.
  const id = ids.find(({ value }) => isStation?.(value) ?? true);
  const name = ids.findLast((fact) => fact !== id && fact !== facts.code);
  if (id && labelColumns(table.header).length === 0) {
    cells.set("station", id);
    if (name) cells.set("name", name);
  }
  cells.set("lon", { ...facts.lon!, value: angleOf(facts.lon!) });
  cells.set("lat", { ...facts.lat!, value: angleOf(facts.lat!) });
  const { elevation } = facts;
  if (elevation && axisColumn(table.header, "elevation") < 0) {
    const isFeet = FEET.test(
      `${elevation.label.replaceAll("_", " ")} ${elevation.value.replace(/\d/g, " ")}`,
    );
    const value = elevation.value.replace(
      /(?<=\d)[\s,;]*(m|met(er|re|ro)s|masl|ft|feet|米)\.?( a\.?m?\.?s\.?l\.?)?$/i,
      "",
    );
    cells.set(isFeet ? "elevation_ft" : "elevation", { ...elevation, value });
  }
  return cells;
}

function hasPositions(header: string[]): boolean {
  return axisColumn(header, "x") >= 0 && axisColumn(header, "y") >= 0;
}

/** Refuses files that were run together, unless their columns tell the stations apart. */
export function checkOneStation({ second }: Above, header: string[], file: string): void {
  if (!second || hasPositions(header) || labelColumns(header).length > 0) return;
  throw new InputError(
    `Cannot read a second station in one file: found ${quote(second.label)} again; ` +
      "give each station a file of its own",
    { file, line: second.line },
  );
}

/** The table with the station's columns, unless it has positions of its own, or several stations. */
export function withAbove(table: Table, above: Above, hints: HeaderHints): Table {
  const { file, header } = table;
  const [label] = labelColumns(header);
  const hasSeveral = label !== undefined && usedTexts(table.columns[label]).length > 1;
  if (hasPositions(header) || hasSeveral || above.second) return table;
  const cells = cellsFor(table, above, hints);
  const columns = [...cells].map(([name, { value, line }]) => ({
    ...constantColumn(table.length, value),
    marks: name.startsWith("elevation") ? table.columns[0].marks : POINTS,
    placeOf: () => ({ file, line }),
  }));
  const names = [...cells.keys()];
  const text = `Took ${listOf(names)} from the lines above each file's table.`;
  return table.with({
    header: [...header, ...names],
    columns: [...table.columns, ...columns],
    // An archive has a note of its own.
    notices: hints.required ? [] : [note("table", text)],
  });
}
