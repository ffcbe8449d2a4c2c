/** The model errors of a series with gaps, at many points, to within 1%. See gap_tiles.ts. */
import { type Monitor, report } from "../../base/progress.ts";
import {
  address,
  Arena,
  cholesky,
  column,
  columnsOf,
  copyInto,
  defineTask,
  heap,
  invertFromFactor,
  type Matrix,
  multiply,
  parallel,
  rowsOf,
  scaleRows,
} from "../../linalg/mod.ts";
import { basisOf } from "../basis/basis.ts";
import type { Decomposition } from "../basis/decomposition.ts";
import { allGaps, type GapNetwork, gapsOf, loadNetwork, writeForm } from "../basis/network.ts";
import { fullForm, gains, residualForm } from "../basis/variance.ts";
import type { Spline } from "../spline.ts";
import type { FormsAtPoints } from "./form_evaluator.ts";
import { fillGapErrors, type GapField } from "./gap_tiles.ts";
import { setsByRho, standIns, weightsAt } from "./stand_ins.ts";

const STAND_IN_TOLERANCE = 3e-3;
const MOST_STAND_INS = 6;
/** A variance lies between a constant and 1/rho, so times √rho it changes least. */
const VARIANCE_POWER = 0.5;
/** In doubles: the most for one set's weights, for its inverses, and for all the sets that are kept. */
const MOST_WEIGHTS = 1e8;
const MOST_INVERSES = 5e7;
const MOST_KEPT = 1.6e8;

/** Surfaces whose values of rho share their stand-ins. */
interface RhoSet {
  /** Among the evaluator's members. */
  positions: number[];
  nodes: number[];
  field?: GapField;
}

interface Inversion extends GapNetwork {
  terms: number;
  exact: boolean;
  eigenvalues: Matrix;
  rhos: Matrix;
  inverses: Matrix;
}

function invertBlock(job: Inversion, surface: number): void {
  using arena = new Arena();
  const vectors = arena.pickColumns(job.vectors, gapsOf(job, surface));
  const size = vectors.cols;
  const spectrum = { ...job, knots: vectors.rows, eigenvalues: column(job.eigenvalues) };
  const form = residualForm(spectrum, heap[job.rhos.at + surface]);
  const block = writeForm(arena.matrix(size, size), vectors, form);
  cholesky(block);
  const at = heap[job.inverses.at + surface];
  invertFromFactor({ at, rows: size, cols: size, stride: size }, block);
}

const inversionTask = defineTask(import.meta.url, invertBlock);

/** Each surface's H, and a column of their addresses. */
function invertBlocks(
  arena: Arena,
  { terms, exact, eigenvalues, knots }: Decomposition,
  network: GapNetwork,
  rhos: number[],
  monitor?: Monitor,
): Matrix {
  const sizes = rhos.map((_, s) => heap[address(network.gaps, 0, s)]);
  const inverses = arena.from(sizes.map((size) => arena.matrix(size, size).at));
  const numbers = { eigenvalues: arena.from(eigenvalues), rhos: arena.from(rhos) };
  parallel(inversionTask, { ...network, ...numbers, terms, exact, inverses }, {
    pieces: rhos.length,
    flops: rhos.length * network.gaps.rows ** 2 * knots,
    onPiece: (done) => report(monitor, "Allowing for missing values", done),
  });
  return inverses;
}

/** The table that {@link GapField} describes, for some rows of the design. */
function stationsOf(
  arena: Arena,
  { design }: Decomposition,
  rows: Int32Array,
  { gaps, inverses }: Pick<GapField, "gaps" | "inverses">,
): Matrix {
  const { dimensions } = design.frame;
  const stations = arena.zeros(rows.length, dimensions + 2);
  using scratch = new Arena();
  const points = columnsOf(scratch.from(design.points, design.rows.length), 0, dimensions);
  copyInto(stations, scratch.pickRows(points, rows));
  const roots = column(stations, dimensions);
  column(inverses).forEach((at, s) =>
    gapsOf({ gaps }, s).forEach((place, g, { length }) => {
      // The whole row counts, since neighbours that are missing together add up.
      let sum = 0;
      for (let i = at + g * length; i < at + (g + 1) * length; i++) sum += Math.abs(heap[i]);
      roots[place] = Math.max(roots[place], Math.sqrt(sum));
    })
  );
  column(stations, dimensions + 1).set(rows.map((_, place) => place));
  return stations;
}

/** Whether there is room for the weights of these gaps' stations, at two stand-ins at least. */
export function suitsSeriesErrors(gaps: Int32Array[], knots: number): boolean {
  const rows = allGaps(gaps).length;
  return rows > 0 && 2 * rows * knots < MOST_WEIGHTS;
}

/** Keeps, in the heap, what does not depend on the points. `members` are as an evaluator's. */
export class SeriesErrors implements Disposable {
  /** The doubles that it holds. */
  size = 0;
  readonly #arena = new Arena();
  readonly #sets: RhoSet[];

  constructor(
    readonly spline: Spline,
    readonly members: number[],
    readonly decomposition: Decomposition,
    readonly monitor?: Monitor,
  ) {
    const rhos = members.map((member) => spline.rho[member]);
    const gaps = this.#gapsAt([...members.keys()]);
    decomposition.expectRows(allGaps(gaps).length, monitor);
    const room = MOST_WEIGHTS / (allGaps(gaps).length * decomposition.knots);
    this.#sets = setsByRho(rhos, STAND_IN_TOLERANCE, Math.min(MOST_STAND_INS, room))
      .flatMap((positions) => {
        let total = 0;
        const partOf = (s: number): number =>
          Math.floor((total += gaps[s].length ** 2) / MOST_INVERSES);
        return [...Map.groupBy(positions, partOf).values()];
      })
      .map((positions) => {
        const nodes = standIns(positions.map((s) => rhos[s]), STAND_IN_TOLERANCE);
        return { positions, nodes };
      });
  }

  #gapsAt(positions: number[]): Int32Array[] {
    return positions.map((s) => this.spline.covariance!.gaps[this.members[s]]);
  }

  #prepare(arena: Arena, { positions, nodes }: RhoSet): GapField {
    const { spline, decomposition, monitor } = this;
    const { design, terms, knots } = decomposition;
    const members = positions.map((s) => this.members[s]);
    const rhos = members.map((member) => spline.rho[member]);
    const own = this.#gapsAt(positions);
    const rows = allGaps(own);
    const map = arena.matrix(nodes.length * rows.length, terms + knots);
    using scratch = new Arena();
    const network = loadNetwork(scratch, decomposition, own, { rows, monitor });
    const gaps = arena.copy(network.gaps);
    const inverses = invertBlocks(arena, decomposition, network, rhos, monitor);
    const features = scratch.matrix(knots, terms + knots);
    decomposition.writeFeatureCoefficients(features, monitor);
    const gained = scratch.matrix(knots, rows.length);
    nodes.forEach((rho, node) => {
      scaleRows(network.vectors, gains(decomposition, rho), gained);
      const part = rowsOf(map, node * rows.length, rows.length);
      multiply(part, gained, features, { transposeA: true });
    });
    const basis = basisOf(design.frame, arena.from(design.knots ?? design.points, knots));
    return {
      expansion: { basis, map },
      stations: stationsOf(arena, decomposition, rows, { gaps, inverses }),
      gaps,
      inverses,
      ofWeights: arena.fromColumns(rhos.map((rho) => weightsAt(nodes, rho))),
      ofVariances: arena.fromColumns(rhos.map((rho) => weightsAt(nodes, rho, VARIANCE_POWER))),
      scales: arena.from(members.map((member) => spline.variance[member])),
    };
  }

  /** The set's field: kept if there is room, and otherwise made afresh in `arena`. */
  #fieldOf(arena: Arena, set: RhoSet): GapField {
    if (set.field) return set.field;
    const gaps = this.#gapsAt(set.positions);
    const weights = set.nodes.length * allGaps(gaps).length * this.decomposition.knots;
    const size = gaps.reduce((sum, { length }) => sum + length ** 2, weights);
    if (this.size + size > MOST_KEPT) return this.#prepare(arena, set);
    this.size += size;
    set.field = this.#prepare(this.#arena, set);
    return set.field;
  }

  /** Fills a column for each member. `at` must be for the same points. */
  fill(out: Matrix, points: Matrix, at: FormsAtPoints): Matrix {
    using arena = new Arena();
    const nodes = this.#sets.flatMap((set) => set.nodes);
    const forms = nodes.map((rho) => fullForm(arena, this.decomposition, rho));
    const variances = at.evaluate(arena, forms, true);
    const onPiece = (done: number): void => report(this.monitor, "Calculating errors", done);
    let first = 0;
    for (const set of this.#sets) {
      using scratch = new Arena();
      const field = this.#fieldOf(scratch, set);
      const own = columnsOf(variances, first, set.nodes.length);
      const targets = scratch.from(set.positions.map((s) => address(out, 0, s)));
      fillGapErrors(targets, field, points, own, onPiece);
      first += set.nodes.length;
    }
    return out;
  }

  [Symbol.dispose](): void {
    this.#arena[Symbol.dispose]();
  }
}
