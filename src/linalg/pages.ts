/**
 * Asks Linux for huge pages. Touching fresh memory 4 kB at a time, and missing the address cache
 * on a large matrix, otherwise take a fifth of a fit's time in a virtual machine.
 */
const HUGE_PAGE = 2n << 20n;
const MADV_HUGEPAGE = 14;
const SYMBOLS = { madvise: { parameters: ["usize", "usize", "i32"], result: "i32" } } as const;

let libc: Deno.DynamicLibrary<typeof SYMBOLS> | null | undefined;

/** Rounds down to a multiple of the huge page. */
function wholePages(bytes: bigint): bigint {
  return bytes - bytes % HUGE_PAGE;
}

function openLibc(): typeof libc {
  try {
    return Deno.build.os === "linux" ? Deno.dlopen("libc.so.6", SYMBOLS) : null;
  } catch {
    return null; // It is only a hint.
  }
}

/** Hints at the whole huge pages within an array, and returns it. */
export function preferHugePages(array: Float64Array): Float64Array {
  if (array.byteLength < 2n * HUGE_PAGE) return array;
  if (libc === undefined) libc = openLibc();
  if (!libc) return array;
  const first = array.subarray(0, 1) as Float64Array<ArrayBuffer>;
  const start = Deno.UnsafePointer.value(Deno.UnsafePointer.of(first));
  const from = wholePages(start + HUGE_PAGE - 1n);
  const length = wholePages(start + BigInt(array.byteLength) - from);
  libc.symbols.madvise(from, length, MADV_HUGEPAGE);
  return array;
}

/** Zeros, outside the shared heap. */
export function largeArray(length: number): Float64Array {
  return preferHugePages(new Float64Array(length));
}
