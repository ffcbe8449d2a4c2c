/** Validation, comparison and screening in words, for the commands and the UI alike. */
import { adviseOnCoverage, percent } from "../assess/coverage.ts";
import type {
  Candidate,
  Comparison,
  Explanation,
  Scheme,
  Screening,
  Slip,
  Validation,
} from "../assess/mod.ts";
import { columns, wrap } from "../base/layout.ts";
import { formatNumber } from "../base/numbers.ts";
import { printable } from "../base/text.ts";
import type { FitJob } from "../spline/mod.ts";

const MOST_LISTED = 15;

const short = (value: number): string =>
  Number.isFinite(value) ? String(Number(value.toPrecision(3))) : "-";
const metres = (value: number, step = 1): string =>
  `${String(Math.round(value / step) * step).replace(/\B(?=(\d{3})+$)/g, ",")} m`;

function describeScheme({ method, folds, blocks, seed }: Scheme): string {
  if (method === "leave-one-out") return "Each station left out in turn";
  return `${
    method === "folds"
      ? `${folds} random folds`
      : `${blocks} spatial blocks${folds ? ` in ${folds} folds` : ""}`
  } held out (seed ${seed})`;
}

export function describeValidation(validation: Validation): string {
  const { scheme, surfaces, overall, unpredictable } = validation;
  const table = (original: boolean): string =>
    columns(
      ["Surface", "Points", "ME", "MAE", "RMSE", "Within 95%"],
      [...surfaces.length > 1 ? [overall] : [], ...surfaces].map((each) => {
        const { points, me, mae, rmse, coverage } = original ? each.original! : each;
        return [
          each.name,
          points,
          formatNumber(me),
          formatNumber(mae),
          formatNumber(rmse),
          percent(coverage),
        ];
      }),
    );
  return [
    `${describeScheme(scheme)}, at the fit's own rho.`,
    ...overall.original
      ? [`In original units\n${table(true)}`, `On the transformed scale\n${table(false)}`]
      : [table(false)],
    ...adviseOnCoverage(validation).map((text) => wrap(text)),
    unpredictable > 0 &&
    `${unpredictable} values were not scored: the rest cannot be fitted without them.`,
    scheme.method === "leave-one-out" &&
    wrap(
      "This flatters a clustered network: --blocks 10 shows the error further from any station.",
    ),
  ].filter(Boolean).join("\n\n");
}

export function describeCandidate(
  { elevation, order, transformation, divisor }: Candidate,
): string {
  const role = {
    none: "position alone",
    covariate: "elevation covariate",
    spline: "elevation in spline",
  }[elevation];
  return `${role}${divisor ? ` /${short(divisor)}` : ""}, order ${order}${
    transformation === "none" ? "" : `, ${transformation}`
  }`;
}

export function describeComparison(
  { scheme, points, models, simplest, skipped }: Comparison,
): string {
  const rows = models.map((model, rank) => [
    describeCandidate(model) + (model.given ? " (yours)" : ""),
    formatNumber(model.rmse),
    formatNumber(model.mae),
    rank === 0 ? "best" : `+${model.behind.toPrecision(2)}`,
    rank > 0 && model.withinNoise ? "within noise" : "",
  ]);
  const ties = models.filter(({ withinNoise }) => withinNoise).length - 1;
  const verdict = `Best: ${describeCandidate(models[0])}. ` +
    (ties === 0
      ? "It is clearly ahead of the others."
      : `${ties} more ${
        ties > 1 ? "are" : "is"
      } within the noise of it (two standard errors of the difference)` +
        (simplest > 0
          ? `; the simplest of those is ${describeCandidate(models[simplest])}.`
          : ", and it is the simplest of them."));
  return [
    wrap(`${describeScheme(scheme)}: errors on the same ${points} values, in original units.`),
    columns(["Model", "RMSE", "MAE", "Behind", ""], rows),
    wrap(
      `${verdict} The best model's 95% intervals hold ${
        percent(models[0].coverage)
      } of the values.`,
    ),
    ...skipped.map((each) => wrap(`${describeCandidate(each)}. ${each.reason}`, "Not tried: ")),
  ].join("\n\n");
}

const SLIPS: Record<Slip, string> = {
  "fahrenheit": "it would fit if it were in Fahrenheit",
  "ten-times": "it would fit if it were ten times too large",
  "one-tenth": "it would fit if it were ten times too small",
  "inches": "it would fit if it were in inches",
  "sign": "it would fit with the opposite sign",
};

function describeExplanation(explanation: Explanation): string {
  switch (explanation.kind) {
    case "elevation": {
      const { elevation, recorded, margin, terrain } = explanation;
      return `an elevation near ${metres(elevation, 10)}, not ${
        metres(recorded)
      }, would fit (within ${metres(margin, 10)}` +
        `${terrain === undefined ? "" : `; the DEM has ${metres(terrain)}`})`;
    }
    case "feet":
      return `it would fit if its elevation were in feet: ${metres(explanation.elevation)}`;
    case "dem":
      return `the DEM has ${metres(explanation.elevation)}, not ${
        metres(explanation.recorded)
      }, and that would fit`;
    default:
      if (!("position" in explanation)) return SLIPS[explanation.kind];
      return `it would fit at ${explanation.position.join(", ")}: ${
        explanation.kind === "swapped" ? "its coordinates are swapped" : "a sign is wrong"
      }`;
  }
}

export function describeScreening({ labels, surfaces }: FitJob, screening: Screening): string {
  const { threshold, screened, flagged, suspects, values, terrainConflicts } = screening;
  const section = (title: string, lines: string[]): string | false =>
    lines.length > 0 &&
    [
      title,
      ...lines.slice(0, MOST_LISTED),
      ...lines.length > MOST_LISTED ? [`... and ${lines.length - MOST_LISTED} more`] : [],
    ].join("\n");
  const about = (point: number, text: string): string =>
    wrap(text, `  ${printable(labels[point])}: `);
  return [
    `Flagged ${flagged} of ${screened} values, beyond ${threshold} standard errors.`,
    section(
      "Stations that are wrong in most surfaces",
      suspects.map(({ point, offset, flagged, explanations }) =>
        about(
          point,
          `${short(Math.abs(offset))} too ${offset > 0 ? "high" : "low"}${
            flagged ? "" : " (not flagged)"
          }; ` +
            `${
              explanations.slice(0, 2).map(describeExplanation).join("; or ") ||
              "no common slip explains it"
            }.`,
        )
      ),
    ),
    section(
      "Single values",
      values.map(({ point, surface, value, expected, slip }) =>
        about(
          point,
          `${surfaces[surface].name} is ${value}, where ${short(expected)} is expected${
            slip ? `; ${SLIPS[slip]}` : ""
          }.`,
        )
      ),
    ),
    section(
      "Stations at odds with the DEM",
      terrainConflicts.map(({ point, recorded, terrain }) =>
        about(point, `${metres(recorded)}, where the DEM has ${metres(terrain)}.`)
      ),
    ),
  ].filter(Boolean).join("\n\n");
}

/** A screening with names in place of indices. */
export interface ScreeningReport {
  threshold: number;
  screened: number;
  flagged: number;
  /** Stations that are wrong in most surfaces, worst first. `offset` is data minus expected. */
  suspects: {
    label: string;
    score: number;
    flagged: boolean;
    offset: number;
    explanations: (Explanation & { text: string })[];
  }[];
  /** Single bad values, worst first. */
  values: {
    label: string;
    surface: string;
    value: number;
    expected: number;
    score: number;
    slip?: Slip;
  }[];
  terrainConflicts: { label: string; recorded: number; terrain: number }[];
}

export function reportScreening(
  { labels, surfaces }: FitJob,
  screening: Screening,
): ScreeningReport {
  const { threshold, screened, flagged } = screening;
  const labelled = <T extends { point: number }>(
    { point, ...rest }: T,
  ): Omit<T, "point"> & { label: string } => ({ label: labels[point], ...rest });
  return {
    ...{ threshold, screened, flagged },
    suspects: screening.suspects.map((each) => ({
      ...labelled(each),
      explanations: each.explanations.map((explanation) => ({
        ...explanation,
        text: describeExplanation(explanation),
      })),
    })),
    values: screening.values.map((each) => ({
      ...labelled(each),
      surface: surfaces[each.surface].name,
    })),
    terrainConflicts: screening.terrainConflicts.map(labelled),
  };
}
