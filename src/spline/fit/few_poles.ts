/**
 * A surface's sums at any rho, from their values at a few.
 *
 * Each sum adds up a function of ρ/(λ + ρ) over eigenvalues that lie within the whole network's.
 * A few made-up eigenvalues across that range, with weights of either sign, match the samples and
 * have the right tails. Nodes h apart in ln ρ leave an error of the order of exp(−π²/h).
 */
import { rangeOf } from "../../base/arrays.ts";
import { Arena, column, divideByLower, factorQr, reflect } from "../../linalg/mod.ts";
import type { Decomposition } from "../basis/decomposition.ts";
import type { Sums } from "./criteria.ts";

/** What is found at a node. The degrees of freedom cost far more, and follow from the rest. */
export type NodeSample = Omit<Sums, "freedom">;

/** Where a decomposition's surfaces are sampled, and the eigenvalues that stand in for theirs. */
export interface Poles {
  nodes: number[];
  /** For `freedom` and `logDeterminant`: one more than the nodes. */
  ofFreedom: number[];
  /** For `squares` and `quadratic`: twice as many as the nodes. */
  ofData: number[];
}

/** These three are in decades. */
const NODE_STEP = 0.5;
/** A few nodes this far apart, below the spectrum, settle the rough end. */
const LOW_STEP = 0.8;
/** A knot that loses its data has an eigenvalue below the whole network's. */
const BELOW_WITH_KNOTS = 1.5;
/** The poles that those few nodes allow lie at the foot of the spectrum: so many steps above it. */
const SPARE_POLES = { ofFreedom: [-0.5, 0.5], ofData: [-0.5, 0, 0.5, 1], withRest: -1 };
/** An eigenvalue within this factor of the rounding errors is taken for zero. */
const ROUNDING_MARGIN = 3;
/** The share by which the poles may miss a sample, through rounding. */
const MOST_MISS = 1e-5;

/** The nodes and poles that cover a decomposition's spectrum. */
export function polesOf({ eigenvalues, exact, factors }: Decomposition): Poles {
  const real = eigenvalues.filter((value) => value > ROUNDING_MARGIN * factors.rounding);
  const [least, most] = real.length > 0 ? rangeOf(real) : [1, 1];
  const low = Math.log10(least) - (exact ? 0 : BELOW_WITH_KNOTS);
  const count = Math.round((Math.log10(most) - low) / NODE_STEP) + 1;
  const steps = Array.from({ length: count }, (_, step) => step);
  const at = (places: number[]): number[] => places.map((x) => 10 ** (low + x * NODE_STEP));
  const below = (k: number): number => 10 ** (low - k * LOW_STEP);
  const pairs = steps.flatMap((step) => [step - 1 / 4, step + 1 / 4]);
  const poles = {
    nodes: [below(2), below(1), ...at(steps)],
    ofFreedom: at([...SPARE_POLES.ofFreedom, ...steps, count - 1 / 2]),
    ofData: at([...SPARE_POLES.ofData, ...pairs]),
  };
  if (exact && real.length === eigenvalues.length) return poles;
  // Knots and repeated stations leave a part that no rho can fit, which needs a pole at zero.
  return {
    nodes: [below(3), ...poles.nodes],
    ofFreedom: [0, ...poles.ofFreedom],
    ofData: [0, ...at([SPARE_POLES.withRest]), ...poles.ofData],
  };
}

/** Solves a square system, given by its columns, for each right-hand side. */
function solveEach(columns: number[][], sides: number[][]): Float64Array[] {
  using arena = new Arena();
  const size = columns.length;
  const { q, lower } = factorQr(arena.from(columns.flat(), size));
  const rows = reflect(arena.transposed(arena.from(sides.flat(), size)), q);
  const solved = arena.transposed(divideByLower(rows, arena.from(lower, size)));
  return sides.map((_, s) => column(solved, s).slice());
}

function freedomWeights(poles: Poles, samples: NodeSample[][], totals: number[]): Float64Array[] {
  const columns = poles.ofFreedom.map((pole) => [
    1,
    ...poles.nodes.map((rho) => -Math.log1p(pole / rho)),
  ]);
  const sides = samples.map((own, s) => [totals[s], ...own.map((each) => each.logDeterminant)]);
  return solveEach(columns, sides);
}

function dataWeights({ nodes, ofData }: Poles, samples: NodeSample[][]): Float64Array[] {
  // The sums run over many decades, so each equation is divided by the usual size of its own.
  const sizes = nodes.map((_, r) =>
    (["quadratic", "squares"] as const).map((key) =>
      samples.reduce((sum, own) => sum + (own[r][key] / own.at(-1)![key] || 0), 0) || 1
    )
  );
  const scaled = (r: number, pair: number[]): number[] => pair.map((x, k) => x / sizes[r][k]);
  const columns = ofData.map((pole) =>
    nodes.flatMap((rho, r) => scaled(r, [rho / (pole + rho), (rho / (pole + rho)) ** 2]))
  );
  const sides = samples.map((own) =>
    own.flatMap(({ quadratic, squares }, r) => scaled(r, [quadratic, squares]))
  );
  return solveEach(columns, sides);
}

/** Whether a surface's sums give its samples back. */
export function passesThrough(
  { nodes }: Poles,
  samples: NodeSample[],
  sumsAt: (rho: number) => Sums,
): boolean {
  return samples.every(({ squares }, r) =>
    Math.abs(sumsAt(nodes[r]).squares - squares) <= MOST_MISS * squares
  );
}

/** `samples` has one for each surface and node; `totals` has each surface's points less the terms. */
export function sumsThrough(
  poles: Poles,
  samples: NodeSample[][],
  totals: number[],
): ((rho: number) => Sums)[] {
  const { ofFreedom, ofData } = poles;
  const counts = freedomWeights(poles, samples, totals);
  return dataWeights(poles, samples).map((weights, s) => (rho): Sums => {
    const sums = { squares: 0, freedom: 0, quadratic: 0, logDeterminant: 0 };
    for (let j = 0; j < ofData.length; j++) {
      const share = rho / (ofData[j] + rho);
      sums.quadratic += weights[j] * share;
      sums.squares += weights[j] * share * share;
    }
    for (let j = 0; j < ofFreedom.length; j++) {
      sums.freedom += counts[s][j] * rho / (ofFreedom[j] + rho);
      sums.logDeterminant -= counts[s][j] * Math.log1p(ofFreedom[j] / rho);
    }
    return sums;
  });
}
