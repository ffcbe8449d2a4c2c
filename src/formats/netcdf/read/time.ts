/** The dates on a CF time axis, in any of its calendars. */

type Day = [year: number, month: number, day: number];

interface Calendar {
  /** The days from a fixed start to the first of a month. Months count from 1, and 13 is allowed. */
  start(year: number, month: number): number;
}

/** One of CF's calendars. Its seconds count from a fixed start. */
export interface Clock {
  dayNumber(day: Day): number;
  /** As 2020-01-30T12:00:00; "" if it is beyond all dates. */
  dateAt(seconds: number): string;
  /** The reverse of `dateAt`; NaN for what is no date. */
  secondsAt(date: string): number;
}

/** No CF calendar here has leap seconds. */
export const DAY_SECONDS = 86400;
const UNIT_SECONDS: [RegExp, number][] = [
  [/^(days?|d)$/, DAY_SECONDS],
  [/^(hours?|hrs?|h)$/, 3600],
  [/^(minutes?|mins?)$/, 60],
  [/^(seconds?|secs?|s)$/, 1],
  [/^(milliseconds?|ms)$/, 1e-3],
  [/^(microseconds?|us)$/, 1e-6],
  [/^(nanoseconds?|ns)$/, 1e-9],
  [/^weeks?$/, 7 * DAY_SECONDS],
];
const DAYS_BEFORE_MONTH = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365];
/** The furthest from year 0 that a date may be; a fill value on the axis is further. */
const MOST_DAYS = 1e9;
const UNITS =
  /^(\w+) since (-?\d+)(?:-(\d+))?(?:-(\d+))?(?:[t ]+(\d+)(?::(\d+))?(?::([\d.]+))?)? ?(?:z|utc|gmt|([-+]?)(\d\d?):?(\d\d)?)?$/;

/** `leapDays` counts the leap years up to and including a year. */
function calendarWith(leapDays: (year: number) => number): Calendar {
  return {
    start: (year, month) =>
      365 * year + DAYS_BEFORE_MONTH[month - 1] + leapDays(month > 2 ? year : year - 1),
  };
}

const GREGORIAN = calendarWith((year) =>
  Math.floor(year / 4) - Math.floor(year / 100) + Math.floor(year / 400)
);
/** Counted from the same day as the Gregorian, so that the two can be joined. */
const JULIAN = calendarWith((year) => Math.floor(year / 4) - 2);
const NO_LEAP = calendarWith(() => 0);
const ALL_LEAP = calendarWith((year) => year);

/** The standard calendar is Julian before this day, and Gregorian from it. */
const REFORM = dayNumber(GREGORIAN, [1582, 10, 15]);

/** Each name's calendars before the reform and after it. */
const CALENDARS = new Map<string, Calendar[]>(Object.entries({
  "standard": [JULIAN, GREGORIAN],
  "gregorian": [JULIAN, GREGORIAN],
  "proleptic_gregorian": [GREGORIAN],
  "julian": [JULIAN],
  "noleap": [NO_LEAP],
  "no_leap": [NO_LEAP],
  "365_day": [NO_LEAP],
  "all_leap": [ALL_LEAP],
  "366_day": [ALL_LEAP],
  "360_day": [{ start: (year: number, month: number) => 360 * year + 30 * (month - 1) }],
}));

function dayNumber(calendar: Calendar, [year, month, day]: Day): number {
  return calendar.start(year, month) + day - 1;
}

function dayOf(calendar: Calendar, number: number): Day {
  const yearLength = (calendar.start(400, 1) - calendar.start(0, 1)) / 400;
  let year = Math.floor(number / yearLength) + 1;
  while (calendar.start(year, 1) > number) year--;
  let month = 12;
  while (calendar.start(year, month) > number) month--;
  return [year, month, number - calendar.start(year, month) + 1];
}

function format([year, month, day]: Day, seconds: number): string {
  const two = (value: number): string => String(Math.floor(value)).padStart(2, "0");
  const time = [seconds / 3600, seconds / 60 % 60, seconds % 60].map(two).join(":");
  return `${String(year).padStart(4, "0")}-${two(month)}-${two(day)}T${time}`;
}

/** Undefined if CF has no calendar of this name. */
export function clockOf(calendar: string): Clock | undefined {
  const calendars = CALENDARS.get(calendar.trim().toLowerCase() || "standard");
  if (!calendars) return undefined;
  const [early, late = early] = calendars;
  const numberOf = (day: Day): number =>
    dayNumber(dayNumber(late, day) < REFORM ? early : late, day);
  return {
    dayNumber: numberOf,
    dateAt(seconds: number): string {
      const number = Math.floor(seconds / DAY_SECONDS);
      if (!(Math.abs(number) < MOST_DAYS)) return "";
      return format(dayOf(number < REFORM ? early : late, number), seconds - number * DAY_SECONDS);
    },
    secondsAt(date: string): number {
      if (!/^\d{4}-/.test(date)) return NaN;
      const [year, month, day, hour, minute, second] = date.split(/\D/).map(Number);
      return numberOf([year, month, day]) * DAY_SECONDS + 3600 * hour + 60 * minute + second;
    },
  };
}

/** CDO's own axis, on which 20200130.5 is noon of a day. */
function absoluteDate(value: number): string {
  const whole = Math.floor(value);
  const day: Day = [Math.floor(whole / 1e4), Math.floor(whole / 100) % 100, whole % 100];
  return format(day, Math.min(DAY_SECONDS - 1, Math.round((value - whole) * DAY_SECONDS)));
}

/**
 * Each time as 2020-01-30T12:00:00, in UTC. Undefined if the units or the calendar are not those of
 * dates. Months and years are those of the calendar, as CDO has them.
 */
export function cfDates(times: number[], units: string, calendar = ""): string[] | undefined {
  const plain = units.trim().toLowerCase().replace(/\s+/g, " ");
  if (plain === "day as %y%m%d.%f") return times.map(absoluteDate);
  const parts = UNITS.exec(plain);
  const clock = clockOf(calendar);
  if (!parts || !clock) return undefined;

  const [year, month, day] = parts.slice(2, 5).map((text) => Number(text ?? 1));
  const [hour, minute, second] = parts.slice(5, 8).map((text) => Number(text ?? 0));
  const zone = (parts[8] === "-" ? -60 : 60) *
    (60 * Number(parts[9] ?? 0) + Number(parts[10] ?? 0));
  const timeOfDay = 3600 * hour + 60 * minute + second - zone;
  const unit = UNIT_SECONDS.find(([pattern]) => pattern.test(parts[1]))?.[1];
  const months = /^months?$/.test(parts[1]) ? 1 : /^years?$/.test(parts[1]) ? 12 : undefined;
  if (!(unit ?? months) || month < 1 || month > 12) return undefined;

  const monthStart = (count: number): number => {
    const index = month - 1 + count;
    const years = Math.floor(index / 12);
    return clock.dayNumber([year + years, index - 12 * years + 1, 1]);
  };
  const afterMonths = (count: number): number => {
    const start = monthStart(Math.floor(count));
    const length = monthStart(Math.floor(count) + 1) - start;
    return start + Math.min(day, length) - 1 + (count - Math.floor(count)) * length;
  };
  const origin = clock.dayNumber([year, month, day]);
  return times.map((time) => {
    const days = unit ? origin : afterMonths(time * months!);
    return clock.dateAt(Math.round(days * DAY_SECONDS + timeOfDay + time * (unit ?? 0)));
  });
}
