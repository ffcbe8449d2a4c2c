import assert from "node:assert/strict";
import fc from "fast-check";
import { readDates } from "../../src/data/dates.ts";
import { tableOfRows } from "../../src/data/table.ts";
import { dateName } from "../../src/data/time_axis.ts";
import { refusal } from "../formats/support.ts";

function read(rows, order) {
  const table = tableOfRows(rows.map((row) => typeof row === "object" ? row : { date: row }));
  const { dates, ofRow, step } = readDates(table, table.header, { order });
  return [...ofRow].map((index) => dateName(dates[index], step));
}

Deno.test("one date is one date however it is spelt", () => {
  const days =
    ("2020-01-30|2020-1-30|20200130|20200130.0|2020/01/30|2020.01.30|30.01.2020|1/30/2020|" +
      "30-Jan-20|30JAN2020|Jan 30, 2020|Thursday, 30th January 2020|30. Januar 2020|2020年1月30日|" +
      "43860|43860.75|2020-01-30 23:59:00|2020-01-30T06:00:00Z|2020-01-30T06:00:00.000+10:00|" +
      "1/30/2020 7:00 PM|2020013012|2020030").split("|");
  assert.deepEqual(read(days), days.map(() => "2020-01-30"));
  const months = ["2020-01", "202001", "2020/1", "01/2020", "Jan 2020", "2020年1月"];
  assert.deepEqual(read(months), months.map(() => "2020-01"));
  assert.deepEqual(read(["2021", "1895", "2020.0"]), ["2021", "1895", "2020"]);
});

Deno.test("spellings agree with the calendar of Date", () => {
  const days = fc.date({
    min: new Date("1930-01-01"),
    max: new Date("2100-01-01"),
    noInvalidDate: true,
  });
  fc.assert(
    fc.property(days, (time) => {
      const iso = time.toISOString().slice(0, 10);
      const [year, month, day] = iso.split("-");
      const serial = 25569 + Math.floor(time.getTime() / 864e5);
      const spelt = [serial, time.toUTCString(), `${+day}/${+month}/${year}`, year + month + day];
      assert.deepEqual(read(spelt, "dmy"), spelt.map(() => iso));
      assert.deepEqual(read([{ day, year, month }]), [iso]);
    }),
    { seed: 1 },
  );
});

Deno.test("day and month are told apart by other dates, or by the user", () => {
  assert.deepEqual(read(["01/02/2020", "13/02/2020"]), ["2020-02-01", "2020-02-13"]);
  assert.deepEqual(read(["01/02/2020", "01/13/2020"]), ["2020-01-02", "2020-01-13"]);
  assert.deepEqual(read(["01/02/2020"], "mdy"), ["2020-01-02"]);
  assert.deepEqual(read([{ year: 2020, doy: 60 }]), ["2020-02-29"]);
  for (
    const [cells, reason] of [
      [["01/01/2020", "01/02/2020"], /line 2.*either way.*--date-order dmy.*--date-order mdy/],
      [["30.01.2020", "01/02/2020"], /either way/],
      [["20-01-29", "20-01-30"], /--date-order ymd/],
      [["13/01/2020", "01/13/2020"], /line 2.*month first/],
      [["2021-02-28", "2021-02-29"], /line 2.*no date/],
      [["2020-01-30", "2020-02"], /line 2.*is a month/],
      [["2020-01-30", ""], /line 2/],
      [["2020.1"], /no date/],
      [[{ year: 2020, month: 13 }], /no date/],
    ]
  ) assert.throws(() => read(cells), refusal(reason), String(cells));
});

Deno.test("of two short numbers, the one that changes faster is the day, and not the year", () => {
  const days = ["13", "14", "15"];
  assert.deepEqual(read(days.map((day) => `${day}-01-20`)), days.map((day) => `2020-01-${day}`));
});
