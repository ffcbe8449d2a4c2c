/** The Residuals tab: the ranked table, and flagging and knots. */
import { printable } from "../../src/base/text.ts";
import { withFlags } from "../../src/data/stations.ts";
import { bar } from "../../src/report/charts/plot.ts";
import { type App, work } from "../app.ts";
import { Cursor } from "../cursor.ts";
import {
  accent,
  bad,
  beside,
  bold,
  count,
  dim,
  formatNumber,
  left,
  listRow,
  panel,
  right,
  type Size,
  warn,
} from "../draw.ts";
import type { Binding } from "../keys.ts";
import type { Study } from "../study.ts";
import { noFit, onStudy, studyKeys } from "../study_keys.ts";
import type { Tab } from "../tab.ts";
import { TextInput } from "../text_input.ts";
import { details, VIEWS } from "./details.ts";
import { ORDERS, type Row, rowsOfFit, rowsOfRanking } from "./rows.ts";

/** Above this many values, the charts wait until the selection rests. */
const MOST_LIVE_VALUES = 60_000;
const REST_MS = 120;

/** Remembers the last result, for as long as the keys stay the same. */
function remembered<T>(): (keys: unknown[], make: () => T) => T {
  let last: unknown[] = [];
  let value: T;
  return (keys, make) => {
    if (keys.some((key, i) => key !== last[i]) || last.length === 0) {
      last = keys;
      value = make();
    }
    return value;
  };
}

export function createTab(app: App): Tab {
  const study = (): Study => app.study!;
  const filter = new TextInput();
  const orders = Object.keys(ORDERS);
  const ranked = remembered<{ rows: Row[]; largest: number }>();
  const listed = remembered<Row[]>();
  const charts = remembered<string[]>();
  const knotSet = remembered<Set<number>>();
  /** 0 is all surfaces. */
  let scope = 0;
  let order = 0;
  let view = 0;
  let isFiltering = false;
  let charted = 0;
  let timer: ReturnType<typeof setTimeout> | undefined;
  const scopes = (): number =>
    app.study ? app.fit!.surfaces.length + 1 : app.ranking!.tables.length;
  const surface = (): number | undefined => scope > 0 ? study().surface : undefined;
  const all = (): { rows: Row[]; largest: number } =>
    ranked([app.study?.shown ?? app.ranking, scope, app.study && surface()], () => {
      const rows = app.study
        ? rowsOfFit(study().shown, surface())
        : app.ranking
        ? rowsOfRanking(app.ranking, scope % scopes())
        : [];
      return { rows, largest: Math.abs(rows[0]?.residual) };
    });
  const rows = (): Row[] =>
    listed([all(), order, filter.value], () => {
      const wanted = filter.value.toLowerCase();
      return all().rows.filter(({ label }) => label.toLowerCase().includes(wanted)).sort(
        ORDERS[orders[order]],
      );
    });
  const cursor = new Cursor(() => rows().length);
  const selected = (): Row => rows()[cursor.index];
  const inScope = (): number[] => scope > 0 ? [study().surface] : [...app.fit!.surfaces.keys()];
  const isKnot = (row: Row): boolean =>
    row.isKnot ??
      knotSet([study().job.stations.knots], () => new Set(study().job.stations.knots)).has(
        row.point,
      );

  function table({ width, height }: Size): string[] {
    const rankWidth = Math.max(2, String(all().rows.length).length);
    const visible = cursor.visible(height - 1).map((index) => rows()[index]);
    const labelWidth = Math.min(
      width >> 1,
      Math.max(7, ...visible.map(({ label }) => label.length)),
      Math.max(7, width - rankWidth - 22),
    );
    const barWidth = width - rankWidth - labelWidth - 15;
    return [
      bold(
        ` ${right("#", rankWidth)} ${left("Station", labelWidth)}${
          right(scope ? "Resid" : "RMS", 8)
        }`,
      ),
      ...visible.map((row) => {
        const flags = app.study ? inScope().map((s) => study().isFlagged(row.point, s)) : [];
        const marks = (row.isOutlier() ? bad("*") : " ") + (isKnot(row) ? accent("K") : " ") +
          (flags.some(Boolean) ? warn(flags.every(Boolean) ? "F" : "f") : " ");
        const text = `${dim(right(row.rank ? String(row.rank) : "-", rankWidth))} ${
          left(printable(row.label), labelWidth)
        }${right(formatNumber(row.residual), 8)} ${marks} `;
        return listRow(
          text + accent(bar(row.residual / all().largest, barWidth, scope > 0)),
          width,
          row === selected(),
        );
      }),
    ];
  }

  function chartedPoint(): number {
    const { point } = selected();
    const { job } = study();
    if (
      job.stations.ids.length * job.stations.surfaces.length <= MOST_LIVE_VALUES ||
      charted >= job.stations.ids.length
    ) return charted = point;
    clearTimeout(timer);
    if (point !== charted) timer = setTimeout(() => (charted = point, app.redraw()), REST_MS);
    return charted;
  }

  function draw(size: Size): string[] {
    if (!app.study && !app.ranking) return noFit(size);
    const name = app.study
      ? scope ? app.fit!.surfaces[study().surface].name : "all surfaces"
      : app.ranking!.tables[scope % scopes()].name;
    const width = app.study ? Math.min(56, Math.max(30, size.width - 42)) : size.width;
    const shownFilter = isFiltering || filter.value;
    const list = panel(
      (room) => [
        ...shownFilter
          ? [`/${isFiltering ? filter.view(room.width - 1) : printable(filter.value)}`]
          : [],
        ...table({ ...room, height: room.height - +Boolean(shownFilter) }),
      ],
      {
        ...size,
        width,
        title: `Residuals: ${printable(name)}`,
        note: `${Math.min(cursor.index + 1, rows().length)} of ${rows().length}${
          order ? `, by ${orders[order]}` : ""
        }`,
        focused: true,
      },
    );
    if (!app.study || !selected()) return list;
    const selection = {
      fit: study().shown,
      surface: surface(),
      point: chartedPoint(),
      ascii: app.look.ascii,
    };
    const room = { ...size, width: size.width - width };
    return beside(
      list,
      charts(
        [...Object.values(selection), view, room.width, room.height],
        () => details(selection, VIEWS[view], room),
      ),
    );
  }

  function flag(surfaces: number[]): void {
    const { point, label } = selected();
    const isFlagged = !surfaces.every((s) => study().isFlagged(point, s));
    const what = surfaces.length > 1 ? label : `${label} in ${app.fit!.surfaces[surfaces[0]].name}`;
    study().setFlags(`the flag on ${what}`, point, surfaces, isFlagged);
    app.notify(`${isFlagged ? "Flagged" : "Unflagged"} ${what}. Press r to refit.`);
  }

  async function screen(): Promise<void> {
    const { job } = study();
    const { text, flags, flagged } = await app.run("Screening", work.screen, job);
    if (!await app.report("Screening", text, flagged ? `flag these ${flagged}` : undefined)) return;
    study().editStations("the screening's flags", withFlags(job.stations, flags));
    app.notify(`Flagged ${count(flagged, "value")}. Press r to refit.`);
  }

  const hasRows = (): boolean => Boolean(app.study ?? app.ranking);
  const noRow = (): string | undefined => selected() ? undefined : "No station is selected.";
  const endFilter = (isKept: boolean): void => {
    isFiltering = false;
    if (!isKept) filter.value = "";
  };
  const keys: Binding[] = [
    {
      keys: ["enter"],
      label: "done",
      help: "Stop typing the filter",
      when: () => isFiltering,
      run: () => endFilter(true),
    },
    {
      keys: ["esc"],
      label: "clear filter",
      help: "Clear the filter",
      when: () => isFiltering || filter.value !== "",
      run: () => endFilter(false),
    },
    ...onStudy(app, [
      {
        keys: ["f"],
        label: () => scope ? "flag value" : "flag station",
        help: "Flag or unflag the value; over all surfaces, the station",
        blocked: noRow,
        run: () => flag(inScope()),
      },
      {
        keys: ["F"],
        help: "Flag or unflag the station on every surface",
        blocked: noRow,
        run: () => flag([...app.fit!.surfaces.keys()]),
      },
      {
        keys: ["K"],
        label: "knot",
        help: "Make the station a knot, or stop it being one",
        blocked: () =>
          study().job.stations.knots
            ? noRow()
            : "Every station is a knot already, in an exact fit.",
        run(): void {
          study().setKnot(`the knot at ${selected().label}`, selected().point, !isKnot(selected()));
          app.notify(
            `${selected().label} is ${
              isKnot(selected()) ? "now" : "no longer"
            } a knot. Press r to refit.`,
          );
        },
      },
    ]),
    ...studyKeys(app),
    {
      keys: ["left", "right"],
      shown: "←→",
      label: "surface",
      help: "Rank over all surfaces, or for one",
      when: () => hasRows() && !isFiltering,
      run({ name }): void {
        scope = ((scope && app.study ? study().surface + 1 : scope) +
          (name === "left" ? scopes() - 1 : 1)) % scopes();
        if (app.study && scope) study().surface = scope - 1;
        cursor.moveTo(0);
      },
    },
    ...onStudy(app, [
      {
        keys: ["tab"],
        label: () => VIEWS[(view + 1) % VIEWS.length],
        help: "Show the station, the map, the histogram, or fitted against observed",
        run: () => view = (view + 1) % VIEWS.length,
      },
      {
        keys: ["e"],
        label: "explain",
        help: "Screen for bad values and stations, and say what would explain them",
        run: screen,
      },
    ]),
    {
      keys: ["/"],
      label: "filter",
      help: "Show only labels that contain some text",
      when: hasRows,
      run: () => isFiltering = true,
    },
    {
      keys: ["s"],
      label: "sort",
      help: `Sort by ${orders.join(", ")}`,
      when: hasRows,
      run: () => order = (order + 1) % orders.length,
    },
    ...cursor.keys("station", hasRows),
  ];
  return {
    view: draw,
    keys,
    isTyping: () => isFiltering,
    type: (key) => filter.handle(key),
    close: () => clearTimeout(timer),
  };
}
