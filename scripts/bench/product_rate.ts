/** Prints the engine's best rate on a large matrix product: the yardstick for its other work. */
import { Arena, describeEngine, multiply } from "../../src/linalg/mod.ts";

const SIZE = 2016;
const arena = new Arena();
const c = arena.zeros(SIZE, SIZE);
const a = arena.from(Float64Array.from({ length: SIZE ** 2 }, (_, i) => Math.sin(i)), SIZE);
const seconds = Array.from({ length: 5 }, () => {
  const start = performance.now();
  multiply(c, a, a);
  return (performance.now() - start) / 1000;
});
console.log(
  `${Math.round(2 * SIZE ** 3 / Math.min(...seconds) / 1e9)} GFLOP/s (${describeEngine()})`,
);
