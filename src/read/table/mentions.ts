/** Which columns the options name, as far as can be told before any file is open. */
import { foldName } from "../../base/names.ts";
import type { ArchiveRequest } from "../../formats/archives/archive.ts";
import type { FileOptions } from "../../formats/archives/open_file.ts";
import { UNNAMED_VALUE } from "../options/given.ts";
import type { ColumnList, ReadRequest } from "../request.ts";

/** What the readers of files need to know of the options. */
export interface Mentions extends ArchiveRequest {
  reading: FileOptions;
  label?: string;
  /** Whether a column is named among the values or the dates. */
  isObserved(name: string): boolean;
  /** Whether a column is named as a date, a group or in a condition. */
  isKey(name: string): boolean;
  isSpline(name: string): boolean;
}

const WORD_EDGE = /[\w\u00c0-\uffff]/;

/** A test of whether a name stands by itself in any of some lists, outside quotes. */
function finder(lists: ColumnList[], conditions: string[] = []): (name: string) => boolean {
  const texts = [...lists.flatMap(({ typed }) => typed), ...conditions];
  const text = foldName(texts.join(" ; ").replace(/"[^"]*"|'[^']*'/g, ""));
  return (name) => {
    const wanted = foldName(name);
    if (wanted === "") return false;
    for (let at = text.indexOf(wanted); at >= 0; at = text.indexOf(wanted, at + 1)) {
      if (!WORD_EDGE.test((text[at - 1] ?? "") + (text[at + wanted.length] ?? ""))) return true;
    }
    return false;
  };
}

/** What a request says to the readers. */
export function mentionsOf(request: ReadRequest): Mentions {
  const { spline, covariates, values, label, time, by, where } = request;
  const perSurface = [
    request.surfaceSpline,
    request.surfaceCovariates,
    request.background,
    request.variances,
  ];
  const expected = [
    ...spline.items,
    ...covariates.items,
    ...values.items,
    ...label ? [label] : [],
    ...time.items,
  ];
  const [first, ...others] = values.items;
  const isName = others.length === 0 && /^[a-z\u00c0-\uffff][\w\u00c0-\uffff]*$/i.test(first ?? "");
  return {
    reading: { ...request.reading, expected },
    label,
    missing: request.missing,
    gathers: request.aggregate !== undefined,
    period: request.period,
    valueName: isName ? first : UNNAMED_VALUE,
    mentions: finder([spline, covariates, values, time, by, ...perSurface], where),
    isObserved: finder([values, time, by]),
    isKey: finder([time, by], where),
    isSpline: finder([spline]),
  };
}
