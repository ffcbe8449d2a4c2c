// Access to memory by the index of a double, singly and in pairs.

@inline export function at(index: usize): f64 { return load<f64>(index << 3); }
@inline export function put(index: usize, value: f64): void { store<f64>(index << 3, value); }
@inline export function pair(index: usize): v128 { return v128.load(index << 3); }
@inline export function putPair(index: usize, value: v128): void { v128.store(index << 3, value); }
@inline export function splatAt(index: usize): v128 { return v128.load64_splat(index << 3); }
@inline export function fma(a: v128, b: v128, c: v128): v128 { return f64x2.relaxed_madd(a, b, c); }

@inline
export function total(value: v128): f64 {
  return f64x2.extract_lane(value, 0) + f64x2.extract_lane(value, 1);
}
