/** Random numbers that are the same on every run and platform. */

/** Uniform on (0, 1), and the same on every platform. */
export function seededRandom(seed: number): () => number {
  return () => {
    // SplitMix in 32 bits: a counter, scrambled by shifts and odd multipliers.
    seed = (seed + 0x9e3779b9) | 0;
    let bits = Math.imul(seed ^ (seed >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    const unsigned = (bits ^ (bits >>> 15)) >>> 0;
    return (unsigned + 0.5) / 2 ** 32;
  };
}

/** A copy, in random order. */
export function shuffled<T>(items: T[], random: () => number): T[] {
  const keyed = items.map((item) => ({ item, key: random() }));
  keyed.sort((a, b) => a.key - b.key);
  return keyed.map(({ item }) => item);
}
