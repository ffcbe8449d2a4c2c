/** The report of a validation. */
import type { WetScore } from "../assess/breakdown.ts";
import { adviseOnCoverage, type Scheme, type Validation } from "../assess/mod.ts";
import { textsOf } from "../base/notice.ts";
import { formatNumber, percent } from "../base/numbers.ts";
import { counted } from "../base/text.ts";
import { type Block, paragraph, type Report } from "./report.ts";

/** How the stations were held out, in words. */
export function describeScheme({ method, folds, blocks, seed }: Scheme): string {
  if (method === "leave-one-out") return "Each station left out in turn";
  return `${
    method === "folds"
      ? `${folds} random folds`
      : `${blocks} spatial blocks${folds ? ` in ${folds} folds` : ""}`
  } held out (seed ${seed})`;
}

function scoreTable({ surfaces, overall }: Validation, original: boolean, title?: string): Block {
  const rows = [...surfaces.length > 1 ? [overall] : [], ...surfaces].map((each) => {
    const { points, me, mae, rmse, coverage } = original ? each.original! : each;
    return [
      each.name,
      points,
      ...[me, mae, rmse].map((error) => formatNumber(error)),
      percent(coverage),
    ];
  });
  return {
    kind: "table",
    title,
    header: ["Surface", "Points", "ME", "MAE", "RMSE", "Within 95%"],
    rows,
  };
}

const PART_HEADINGS = {
  height: "By height",
  distance: "By distance to a station",
  amount: "By predicted value",
};

const FLATTERED =
  " These and the wet days' coverage are too hopeful, as the filled dry values have " +
  "seen the station that is left out. For figures to publish, give --folds 10.";

function describeRain({ right, brier, scaling, isFlattered }: WetScore): string {
  const scaled = scaling &&
    ` The amounts were scaled by ${formatNumber(scaling.factor)} to match these ` +
      `same values, so their mean error is near 0 by design. Without that it is ${
        formatNumber(scaling.meBefore)
      }; --folds 5 measures it afresh.`;
  return `Wet or dry is right for ${
    percent(right)
  } of the values, and the probability's Brier score is ${formatNumber(brier)}.${scaled ?? ""}${
    isFlattered ? FLATTERED : ""
  }`;
}

/** For each measure, where its errors hold. */
export function breakdownBlocks({ breakdown }: Validation): Block[] {
  return breakdown.flatMap(({ measure, crps, parts, rain }): Block[] => {
    const cellsOf = ({ points, me, rmse, coverage }: WetScore["wetDays"]): (string | number)[] => [
      points,
      formatNumber(me),
      formatNumber(rmse),
      percent(coverage),
    ];
    const rows = [
      ...parts.map((
        each,
        p,
      ) => [
        each.by === parts[p - 1]?.by ? "" : PART_HEADINGS[each.by],
        each.part,
        ...cellsOf(each),
      ]),
      ...rain?.wetDays.points ? [["By what fell", "wet days", ...cellsOf(rain.wetDays)]] : [],
    ];
    const title = `Where the errors hold${measure ? `, for ${measure}` : ""}`;
    const header = ["", "", "Points", "ME", "RMSE", "Within 95%"];
    const text = `The CRPS, which scores the whole distribution, is ${formatNumber(crps)}.`;
    return [
      ...rows.length > 0 ? [{ kind: "table", title, header, rows } as const] : [],
      paragraph(rain ? `${text} ${describeRain(rain)}` : text),
    ];
  });
}

/** Without `suggestBlocks`, leave-one-out does not say that it flatters. */
export function reportValidation(validation: Validation, { suggestBlocks = true } = {}): Report {
  const { scheme, surfaces, overall, breakdown, unpredictable, setAside } = validation;
  const notices = adviseOnCoverage(validation);
  const blocks = [paragraph(`${describeScheme(scheme)}, at the fit's own rho.`)];
  if (overall.original) blocks.push(scoreTable(validation, true, "In original units"));
  blocks.push(scoreTable(validation, false, overall.original && "On the transformed scale"));
  blocks.push(...breakdownBlocks(validation));
  blocks.push(...notices.map(({ text }) => paragraph(text)));
  if (unpredictable > 0) {
    blocks.push(
      paragraph(`${unpredictable} values were not scored: the rest cannot be fitted without them.`),
    );
  }
  if (setAside > 0) {
    const count = `${counted(setAside, "value")} that ${setAside === 1 ? "was" : "were"}`;
    blocks.push(paragraph(`Not scored: ${count} set aside as bad, by cleaning or by flags.`));
  }
  if (suggestBlocks && scheme.method === "leave-one-out") {
    blocks.push(
      paragraph(
        "This flatters a clustered network: --blocks 10 shows the error further from any station.",
      ),
    );
  }
  return {
    blocks,
    notices,
    data: {
      scheme,
      surfaces,
      overall,
      breakdown,
      unpredictable,
      setAside,
      advice: textsOf(notices),
    },
  };
}
