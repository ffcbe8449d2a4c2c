/** Our .sur: the banner, the model as JSON with a list of numbers a line, and a checksum. */
import type { OutputFile } from "../../io/output.ts";
import type { Model } from "../../model/model.ts";
import { splineOf } from "../../model/spline.ts";
import { bannerOf, checkBanner, damaged, decoding, parseBanner } from "./banner.ts";
import { addToChecksum, readNumber, spellNumber } from "./container.ts";
import { decodeModel1 } from "./format1.ts";
import { decodeModel2 } from "./format2.ts";
import { decodeModel3, encodeModel3 } from "./format3.ts";

const DECODERS = [decodeModel1, decodeModel2, decodeModel3];

function layOut(value: unknown, indent: string): string {
  if (value instanceof Float64Array) return `[${value.join(",")}]`;
  const flat = value === null || typeof value !== "object" ||
    Object.values(value).every((item) => typeof item !== "object");
  if (flat) return JSON.stringify(value, (_, item) => spellNumber(item));
  const inner = `${indent} `;
  const list = Array.isArray(value);
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  const items = entries.map(([key, item]) => {
    const lead = list ? "" : `${JSON.stringify(key)}: `;
    return inner + lead + layOut(item, inner);
  });
  const [open, close] = list ? "[]" : "{}";
  return `${open}\n${items.join(",\n")}\n${indent}${close}`;
}

/** Blind to line ends and to blanks around lines, which moving a file may change. */
function checksumLine(lines: string[]): string {
  const encoder = new TextEncoder();
  const sum = lines.reduce((sum, line) => addToChecksum(sum, encoder.encode(line.trim())), 0);
  return `CHECKSUM ${sum.toString(16).padStart(8, "0")}`;
}

/** Writes what prediction needs. The errors need the .cov as well. */
export function writeSurfaceFile(sink: Pick<OutputFile, "write">, model: Model): void {
  const lines = layOut(encodeModel3(model), "").split("\n");
  sink.write(bannerOf("SURFACE"));
  for (const line of [...lines, checksumLine(lines)]) sink.write(`${line}\n`);
}

/** Reads any format, and refuses a file that was cut short or edited. */
export function parseSurfaceFile(allLines: string[], file: string): Model {
  const [banner = "", ...lines] = allLines.filter((line) => line.trim());
  checkBanner(banner.trim(), "SURFACE", file);
  const last = lines.pop()?.trim();
  if (!last?.startsWith("CHECKSUM")) throw damaged(file, "it is cut short");
  if (last !== checksumLine(lines)) throw damaged(file, "it has changed since it was written");
  const { version } = parseBanner(banner.trim())!;
  return decoding(file, () => decodeSurfaces(lines.join(""), version));
}

function decodeSurfaces(json: string, version: number): Model {
  const stored = JSON.parse(json);
  // Format 2's decoder would take format 3 without complaint, and drop what is new in it.
  if (version < 3 && stored.spec?.history) throw new TypeError("only format 3 has a history");
  // Limits may be open-ended. A reviver on the whole would visit every coefficient.
  const described = stored.spec ?? stored;
  described.variables = JSON.parse(
    JSON.stringify(described.variables),
    (_, value) => readNumber(value),
  );
  described.ranges &&= JSON.parse(
    JSON.stringify(described.ranges),
    (_, value) => readNumber(value),
  );
  const model = DECODERS[version - 1](stored);
  for (const spline of splineOf(model).patches.flatMap(({ splines }) => splines)) {
    spline.knots = Float64Array.from(spline.knots);
    spline.coefficients = spline.coefficients.map((values) => Float64Array.from(values));
  }
  return model;
}
