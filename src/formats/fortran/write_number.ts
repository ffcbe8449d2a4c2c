/** One number in one output field. A number that does not fit comes back longer than its field. */
import { roundedDigits, significantDigits } from "./digits.ts";
import type { EditDescriptor } from "./format.ts";

/** Iw. Like the next three, it gives a blank and the whole number where Fortran gives asterisks. */
export function formatI(value: number, width: number): string {
  return formatNumber(value, { kind: "I", repeat: 1, width, decimals: 1 });
}

/** Fw.d. */
export function formatF(value: number, width: number, decimals: number): string {
  return formatNumber(value, { kind: "F", repeat: 1, width, decimals });
}

/** Ew.d. */
export function formatE(value: number, width: number, decimals: number): string {
  return formatNumber(value, { kind: "E", repeat: 1, width, decimals });
}

/** Gw.d. */
export function formatG(value: number, width: number, decimals: number): string {
  return formatNumber(value, { kind: "G", repeat: 1, width, decimals });
}

/** A value under any numeric edit descriptor, as gfortran writes it. */
export function formatNumber(value: number, field: EditDescriptor): string {
  if (Number.isNaN(value)) return fit("NaN", field.width);
  if (!Number.isFinite(value)) return fit(value > 0 ? "+Inf" : "-Inf", field.width);
  const size = Math.abs(value);
  const { width, decimals, scale = 0 } = field;
  const plus = field.plus ? "+" : "";
  if (field.kind === "I") {
    const whole = Math.round(size);
    if (whole === 0 && decimals === 0) return " ".repeat(width);
    const sign = value < 0 && whole > 0 ? "-" : plus;
    return fit(sign + roundedDigits(whole, 0).padStart(decimals, "0"), width);
  }

  const sign = value < 0 || Object.is(value, -0) ? "-" : plus;
  if (field.kind === "F") return fitReal(sign, fixed(size, decimals, scale), width);
  if (field.kind === "G" && decimals > 0) {
    const exponent = size === 0 ? 1 : significantDigits(size, decimals).exponent;
    if (exponent >= 0 && exponent <= decimals) {
      const blanks = " ".repeat((field.exponentDigits ?? 2) + 2);
      return fitReal(sign, fixed(size, decimals - exponent, 0) + blanks, width);
    }
  }
  const body = exponential(size, field);
  return field.kind === "ES" || scale > 0 ? fit(sign + body, width) : fitReal(sign, body, width);
}

function fixed(size: number, decimals: number, scale: number): string {
  const digits = roundedDigits(size, decimals + scale).padStart(decimals + 1, "0");
  const point = digits.length - decimals;
  return `${digits.slice(0, point)}.${digits.slice(point)}`;
}

function exponential(
  size: number,
  { kind, decimals, exponentDigits, scale = 0 }: EditDescriptor,
): string {
  // Fortran stops on a scale that leaves no digit, or none after the point.
  if (kind === "ES" || scale <= -decimals || scale > decimals + 1) scale = 1;
  const { digits, exponent } = significantDigits(size, decimals + Math.min(scale, 1));
  const mantissa = scale > 0
    ? `${digits.slice(0, scale)}.${digits.slice(scale)}`
    : `0.${"0".repeat(-scale)}${digits}`;
  const power = size === 0 ? 0 : exponent - scale;
  const powerDigits = String(Math.abs(power)).padStart(exponentDigits ?? 2, "0");
  // A third digit of the exponent takes the letter's place.
  const dropsLetter = !exponentDigits && powerDigits.length > 2;
  const usual = kind === "D" ? "D" : "E";
  const letter = dropsLetter ? "" : usual;
  return `${mantissa}${letter}${power < 0 ? "-" : "+"}${powerDigits}`;
}

function fitReal(sign: string, body: string, width: number): string {
  const dropZero = (sign.length + body.length === width + 1 || width === 0) && /^0\.\d/.test(body);
  return fit(sign + (dropZero ? body.slice(1) : body), width);
}

function fit(text: string, width: number): string {
  return text.length > width && width > 0 ? ` ${text}` : text.padStart(width);
}
