/** Tells the units of the CF conventions, which are those of UDUNITS, from slips. */

const SYMBOLS = "m g s A K mol cd rad sr Hz N Pa J W C V F S Wb T H lm lx Bq Gy Sv L l t bar " +
  "h hr min d yr a ha atm cal eV Wh in ft yd mi kt kts lb oz psi DU Z ppm ppb ppt ppq ppv ppmv " +
  "ppbv pptv % ° °C °F °K ℃ ℉ mmHg inHg mm_Hg in_Hg mph dB dBZ";
const NAMES = "meter metre gram second sec ampere kelvin mole candela radian steradian hertz " +
  "newton pascal joule watt coulomb volt ohm siemens tesla lumen lux becquerel gray sievert " +
  "liter litre tonne ton bar minute hour day week month year hectare acre atmosphere calorie " +
  "langley inch inche foot feet yard mile nautical_mile knot pound ounce gallon torr dobson " +
  "percent count degree arc_degree celsius fahrenheit erg dyne einstein sverdrup";
const PREFIX = "(?:da|[YZEPTGMkhdcmuµμnpfazy])?";
const NAMED_PREFIX = "(?:peta|tera|giga|mega|kilo|hecto|deka|deci|centi|milli|micro|nano|pico)?";
const SYMBOL = new RegExp(`^${PREFIX}(?:${SYMBOLS.replaceAll(" ", "|")})$`);
const NAME = new RegExp(`^${NAMED_PREFIX}(?:${NAMES.replaceAll(" ", "|")})s?$`, "i");
const DEGREES = /^deg(ree)?s?_?([CFKRNEWT]|celsius|fahrenheit|kelvin|north|east|west|true)$/i;

/** Whether text is a product of known units and numbers, such as `kg m-2 s-1` or `mm/day`. */
export function isCfUnit(text: string): boolean {
  const words = text.replace(/(\d)[eE](?=[-+]?\d)/g, "$1 ").split(/[-+\d\s.*·/^()²³¹⁻]+| per /);
  const isKnown = (word: string): boolean =>
    word === "" || word === "per" || [SYMBOL, NAME, DEGREES].some((kind) => kind.test(word));
  return /[\p{L}\d%°℃℉]/u.test(text) && !/[^\S ]/.test(text) && words.every(isKnown);
}
