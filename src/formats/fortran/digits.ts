/** Decimal digits of a double, rounded exactly: to nearest, and ties to even, as gfortran does. */

/** The highest power of ten that a double holds exactly. */
const LAST_EXACT = 22;
const POWERS_OF_TEN = Array.from({ length: LAST_EXACT + 1 }, (_, power) => Number(`1e${power}`));
/** Below this a double still tells a half from its neighbours. */
const MOST_QUICK = 1e15;
/** A double is its mantissa, as a whole number, times 2 to its stored exponent less this. */
const EXPONENT_BIAS = 1075;
const EXPONENT_MASK = 0x7ff;
const LEADING_BIT = 1n << 52n;
const bits = new DataView(new ArrayBuffer(8));

/** `size`·10^`power` to the nearest integer, or -1 where double arithmetic cannot be sure. */
export function quickRound(size: number, power: number): number {
  if (power > LAST_EXACT || power < -LAST_EXACT) return -1;
  const scaled = power >= 0 ? size * POWERS_OF_TEN[power] : size / POWERS_OF_TEN[-power];
  const floor = Math.floor(scaled);
  const excess = scaled - floor - 0.5;
  // The product has one rounding, which can land on a half but never cross it.
  const isSure = scaled < MOST_QUICK && excess !== 0;
  if (!isSure) return -1;
  return excess > 0 ? floor + 1 : floor;
}

/** The digits of `size`·10^`power` to the nearest integer. `size` is finite and not negative. */
export function roundedDigits(size: number, power: number): string {
  const quick = quickRound(size, power);
  if (quick >= 0) return String(quick);

  bits.setFloat64(0, size);
  const biased = (bits.getUint16(0) >> 4) & EXPONENT_MASK;
  const exponent = Math.max(biased, 1) - EXPONENT_BIAS;
  const fraction = bits.getBigUint64(0) % LEADING_BIT;
  const isSubnormal = biased === 0;
  const mantissa = isSubnormal ? fraction : LEADING_BIT + fraction;
  const scale = (twos: number, tens: number): bigint =>
    10n ** BigInt(Math.max(tens, 0)) << BigInt(Math.max(twos, 0));
  const numerator = mantissa * scale(exponent, power);
  const denominator = scale(-exponent, -power);
  const whole = numerator / denominator;
  const excess = 2n * (numerator % denominator) - denominator;
  const roundsUp = excess > 0n || (excess === 0n && whole % 2n === 1n);
  return String(roundsUp ? whole + 1n : whole);
}

/** `count` digits and an exponent, such that `size` rounds to 0.digits · 10^exponent. */
export function significantDigits(
  size: number,
  count: number,
): { digits: string; exponent: number } {
  if (size === 0) return { digits: "0".repeat(count), exponent: 0 };
  // Start low, because the logarithm of a number just under a power of ten may round up.
  for (let exponent = Math.floor(Math.log10(size) - 1e-9) + 1;; exponent++) {
    const digits = roundedDigits(size, count - exponent);
    if (digits.length <= count) return { digits, exponent };
  }
}
