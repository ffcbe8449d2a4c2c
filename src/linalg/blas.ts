/**
 * A system OpenBLAS, which stands behind the matrix product when there is one that passes a
 * self-check. It runs on one thread in each of ours, so that two pools never fight for the cores.
 */
import { InputError } from "../base/errors.ts";
import { heap, kernels } from "./heap.ts";
import { address, Arena, column, type Matrix } from "./matrix.ts";

/** How C = alpha A B is formed, by either backend. */
export interface ProductOptions {
  alpha?: number;
  /** Adds to the result, in place of overwriting it. */
  add?: boolean;
  transposeA?: boolean;
  transposeB?: boolean;
}

/** A library that has been loaded and checked. */
export interface Blas {
  path: string;
  /** "OpenBLAS 0.3.21" */
  name: string;
  product(c: Matrix, a: Matrix, b: Matrix, options: ProductOptions): void;
}

const CANDIDATES = [
  "libopenblas.so.0",
  "libopenblasp.so.0",
  "libopenblas.so",
  "/opt/homebrew/opt/openblas/lib/libopenblas.dylib",
  "/usr/local/opt/openblas/lib/libopenblas.dylib",
];
const COLUMN_MAJOR = 102;
const AS_IS = 111;
const TRANSPOSED = 112;
// deno-fmt-ignore
const SYMBOLS = {
  cblas_dgemm: {
    parameters: [
      "i32", "i32", "i32", "i32", "i32", "i32",
      "f64", "usize", "i32", "usize", "i32", "f64", "usize", "i32",
    ],
    result: "void",
  },
  openblas_get_config: { parameters: [], result: "pointer" },
  openblas_get_parallel: { parameters: [], result: "i32" },
  openblas_set_num_threads: { parameters: ["i32"], result: "void" },
} as const;

let loaded: Blas | undefined;
let tried = false;

/** OpenBLAS starts its threads as it loads, unless the environment tells it not to. */
function openWithoutThreads(path: string): Deno.DynamicLibrary<typeof SYMBOLS> {
  const name = "OPENBLAS_NUM_THREADS";
  const before = Deno.env.get(name);
  Deno.env.set(name, "1");
  try {
    return Deno.dlopen(path, SYMBOLS);
  } finally {
    if (before === undefined) Deno.env.delete(name);
    else Deno.env.set(name, before);
  }
}

function bind(path: string, { symbols }: Deno.DynamicLibrary<typeof SYMBOLS>): Blas {
  const config = Deno.UnsafePointerView.getCString(symbols.openblas_get_config()!);
  if (config.includes("USE64BITINT")) throw new Error("it takes 64-bit integers");
  if (symbols.openblas_get_parallel() !== 1) {
    // A sequential build may lack locks, and an OpenMP one starts a team for each caller.
    throw new Error("it is not a pthreads build, so it is not safe to call from several threads");
  }
  symbols.openblas_set_num_threads(1);
  const start = Deno.UnsafePointer.of(new Uint8Array(heap.buffer, 0, 8) as Uint8Array<ArrayBuffer>);
  // Whole numbers cross to the library far sooner than pointer objects do.
  const base = Deno.UnsafePointer.value(start);
  const pointer = (matrix: Matrix): bigint => base + BigInt(matrix.at * 8);
  return {
    path,
    name: /OpenBLAS \S+/.exec(config)?.[0] ?? "OpenBLAS",
    product(c, a, b, { alpha = 1, add, transposeA, transposeB }): void {
      // deno-fmt-ignore
      symbols.cblas_dgemm(
        COLUMN_MAJOR, transposeA ? TRANSPOSED : AS_IS, transposeB ? TRANSPOSED : AS_IS,
        c.rows, c.cols, transposeA ? a.rows : a.cols,
        alpha, pointer(a), a.stride, pointer(b), b.stride, add ? 1 : 0, pointer(c), c.stride,
      );
    },
  };
}

/**
 * Old builds give wrong products on some new processors. With small whole numbers the product is
 * exact, and C x = A (B x) tests all of it cheaply.
 */
export function passesSelfCheck(blas: Pick<Blas, "product">): boolean {
  const shapes = [[13, 7, 5], [203, 197, 263]];
  return shapes.every((shape) => isRight(blas, shape, false) && isRight(blas, shape, true));
}

/** A x, or Aᵀ x, by our own kernels. */
function timesVector(arena: Arena, a: Matrix, transposed: boolean, x: Matrix): Matrix {
  const y = arena.zeros(transposed ? a.cols : a.rows, 1);
  for (let j = 0; j < a.cols; j++) {
    const at = address(a, 0, j);
    if (transposed) heap[y.at + j] = kernels.dot(a.rows, at, x.at);
    else kernels.addScaled(a.rows, heap[x.at + j], at, y.at);
  }
  return y;
}

/** Whole numbers from −8 to 8, in no pattern that a wrong product could share. */
function scrambled(i: number): number {
  return (i * i * 7919) % 601 % 17 - 8;
}

function isRight(blas: Pick<Blas, "product">, [m, n, k]: number[], transposeA: boolean): boolean {
  using arena = new Arena();
  const transposeB = !transposeA;
  const digits = arena.from(Array.from({ length: 600 }, (_, i) => scrambled(i)));
  // Each column is the one before, moved up by a row.
  const filled = (rows: number, cols: number): Matrix =>
    arena.copy({ at: digits.at + rows % 7, rows, cols, stride: 1 });
  const a = transposeA ? filled(k, m) : filled(m, k);
  const b = transposeB ? filled(n, k) : filled(k, n);
  const c = filled(m, n);
  // With no zero in x, every column of C counts.
  const x = arena.from(column(filled(n, 1)).map((value) => value + 9));
  blas.product(c, a, b, { transposeA, transposeB });
  const expected = column(timesVector(arena, a, transposeA, timesVector(arena, b, transposeB, x)));
  const found = column(timesVector(arena, c, false, x));
  return found.every((value, i) => value === expected[i]);
}

function openChecked(path: string): Blas {
  const blas = bind(path, openWithoutThreads(path));
  if (!passesSelfCheck(blas)) throw new Error("it gave a wrong product in the self-check");
  return blas;
}

/** Looks for the library, once. A worker passes the path that its owner has already checked. */
export function loadBlas(checkedPath?: string): void {
  if (tried) return;
  const wanted = Deno.env.get("CLIMSPLINE_BLAS");
  if (checkedPath) {
    loaded = bind(checkedPath, Deno.dlopen(checkedPath, SYMBOLS));
  } else if (wanted?.toLowerCase() !== "off") {
    for (const path of wanted ? [wanted] : CANDIDATES) {
      try {
        loaded = openChecked(path);
        break;
      } catch (error) {
        if (!wanted) continue;
        throw new InputError(
          `Cannot use CLIMSPLINE_BLAS=${wanted}: ${(error as Error).message}. ` +
            "Name an OpenBLAS library, or set it to off.",
        );
      }
    }
  }
  tried = true;
}

/** Undefined until {@link loadBlas} has found one. */
export function blasInUse(): Blas | undefined {
  return loaded;
}
