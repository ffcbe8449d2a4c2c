/** A model in the terms that directives have, where a variable is a raw input and a transformation. */
import { InputError } from "../../src/base/errors.ts";
import { outlineOf, quoteName } from "../../src/data/expression.ts";
import { settleJob } from "../../src/model/place.ts";
import { type Job, type Spec, suitsDirectives, type Variable } from "../../src/model/spec.ts";

/** Takes off what binary fractions add to a round number. */
const DIGITS = 12;

/** What a variable's input is divided by, if that is all that is done to it. */
function divisorOf({ expression, perSurface, transform }: Variable): number {
  const factor = perSurface || transform ? 1 : outlineOf(expression).factor ?? 1;
  return factor > 0 ? Number((1 / factor).toPrecision(DIGITS)) : 1;
}

function plainVariable(variable: Variable): Variable {
  const divisor = divisorOf(variable);
  if (divisor === 1) return variable;
  const [input] = outlineOf(variable.expression).columns;
  const { limits } = variable;
  return {
    ...variable,
    label: input,
    expression: quoteName(input),
    transform: { kind: "divide", a: divisor },
    limits: limits && {
      low: limits.low * divisor,
      high: limits.high * divisor,
      lowMargin: limits.lowMargin * divisor,
      highMargin: limits.highMargin * divisor,
    },
  };
}

/** With `elevation/1000` as `elevation` and a transformation, so that LAPGRD takes a DEM in metres. */
export function withPlainVariables<Plain extends Job>(job: Plain): Plain {
  const { spec, stations } = job;
  const columns = stations.columns.map((column, v) => {
    const divisor = divisorOf(spec.variables[v]);
    return divisor === 1 ? column : (column as Float64Array).map((value) => value * divisor);
  });
  const draft = { ...spec, variables: spec.variables.map(plainVariable) };
  return { ...job, ...settleJob(draft, { ...stations, columns }) };
}

/** The same for a script: what changes in each of a library job's variables, if anything does. */
export function plainChanges({ variables }: Spec): (object | null)[] {
  return variables.map((variable) => {
    const { expression: name, transform, limits } = plainVariable(variable);
    return divisorOf(variable) === 1 ? null : { name, transform, limits };
  });
}

/** Refuses a spec that no command file would fit to the same numbers. */
export function checkSayable(spec: Spec, { refineKnots }: { refineKnots?: boolean }): void {
  if (spec.cleans && !spec.automatic) {
    throw new InputError(
      "Cannot write a command file: directives cannot ask for cleaning. Fit first, and save the command file then, with its flags.",
    );
  }
  if (!spec.automatic && !refineKnots && suitsDirectives(spec)) return;
  const unsaid = spec.automatic
    ? "the automatic model. Set auto to no"
    : "patches, the sphere, refined knots or the ingredients of the automatic model. Leave those out";
  throw new InputError(
    `Cannot write a command file: directives cannot say ${unsaid}, or keep the fit command, which repeats all of it.`,
  );
}
