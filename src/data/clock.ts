/** A time of day, and an offset from UTC, as they are spelt. */
import { MINUTES_A_DAY, MINUTES_AN_HOUR } from "./time_axis.ts";

/** In minutes: since midnight, and ahead of UTC if the cell says. */
export interface ClockTime {
  minutes: number;
  zone?: number;
}

const CLOCK =
  /^(\d\d?)(?: *[:时時h] *(\d\d)?(?:[:分](\d\d)(?:[.,]\d+)?)?|(\d\d)(\d\d)?)?[分秒]? *([ap])?(?:\.?m\.?)? *(z|utc|gmt)? *([-+]\d\d?(?::?\d\d)?)?$/;
const OFFSET = /^(?:utc|gmt)? *([-+]?)(\d\d?)(?::?(\d\d)|(\.\d+))?$/i;
const WIDEST_OFFSET = 14 * MINUTES_AN_HOUR;
const NOON = 12;

/** `+10`, `-3`, `5.5` or `+05:30`, in minutes. */
export function parseOffset(text: string): number | undefined {
  const [, sign, hours, minutes = 0, fraction = 0] = OFFSET.exec(text.trim().replace("−", "-")) ??
    [];
  const size = Math.round((Number(hours) + Number(fraction)) * MINUTES_AN_HOUR) + Number(minutes);
  if (!(size <= WIDEST_OFFSET && Number(minutes) < MINUTES_AN_HOUR)) return undefined;
  return sign === "-" ? -size || 0 : size;
}

/** `9`, `09:00`, `0900`, `9:00 pm` or `09:00:00+01:00`. The day's end may be 24:00. */
export function parseClock(cell: string): ClockTime | undefined {
  const text = cell.normalize("NFKC").toLowerCase().trim().replace(/^(\d+)\.0+$/, "$1")
    .replace(/^\d{3}(?!\d)/, "0$&");
  const found = CLOCK.exec(text);
  if (!found) return undefined;
  const [, hour, minute = found[4] ?? 0, second = found[5] ?? 0, , , half, utc, offset] = found;
  const hours = half ? Number(hour) % NOON + (half === "p" ? NOON : 0) : Number(hour);
  // A spreadsheet's 09:00 may come out as 08:59:59.
  const minutes = hours * MINUTES_AN_HOUR + Number(minute) + Math.round(Number(second) / 60);
  if (Number(minute) >= MINUTES_AN_HOUR || minutes > MINUTES_A_DAY) return undefined;
  const zone = offset ? parseOffset(offset) : utc ? 0 : undefined;
  return zone === undefined ? { minutes } : { minutes, zone };
}
