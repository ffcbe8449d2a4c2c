/** Fortran formats and list input, as gfortran means them, but never losing data in silence. */
export { parseNumber } from "../../base/numbers.ts";
export { type Format, isFreeFormat, parseFormat } from "./format.ts";
export { leadingNumbers, splitList } from "./list.ts";
export { locateFields, readField, type Slot } from "./read.ts";
export {
  describeWidening,
  formatRecord,
  padLabel,
  RowFormatter,
  type WriteOptions,
} from "./write.ts";
export { formatE, formatF, formatG, formatI } from "./write_number.ts";
