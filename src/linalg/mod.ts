/** Dense linear algebra on a shared heap and a pool of threads. It knows nothing of splines. */
import { blasInUse } from "./blas.ts";
import { threadsInUse } from "./pool.ts";
import { setThreadCount } from "./threads.ts";

export * from "./cholesky.ts";
export * from "./eigen.ts";
export { heap, kernels } from "./heap.ts";
export {
  factorQr,
  leadingRows,
  reflect,
  reflectBothSides,
  type Reflectors,
} from "./householder.ts";
export * from "./matrix.ts";
export { largeArray } from "./pages.ts";
export { defineTask, expectWork, parallel, type PoolTask } from "./pool.ts";
export { multiply, multiplySymmetric } from "./product.ts";
export * from "./radial.ts";

export { threadCount } from "./threads.ts";
export { type Banded, reduceToBand } from "./to_band.ts";

/** Sets the most threads to use. An option that is omitted stays as it is. */
export function configureEngine({ threads }: { threads?: number }): void {
  if (threads !== undefined) setThreadCount(threads);
}

/** What has done the arithmetic so far, for a log. */
export function describeEngine(): string {
  const threads = threadsInUse();
  return `${blasInUse()?.name ?? "WebAssembly SIMD"}, ${threads} thread${threads > 1 ? "s" : ""}`;
}
