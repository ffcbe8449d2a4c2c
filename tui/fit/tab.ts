/** The Fit tab: the search for rho, each surface's statistics, and the advice. */
import { advise } from "../../src/assess/advice.ts";
import { textsOf } from "../../src/base/notice.ts";
import { describeStage } from "../../src/base/progress.ts";
import { printable } from "../../src/base/text.ts";
import { estimatorOf } from "../../src/model/kinds.ts";
import { type Fit, jobOf, surfaceKey } from "../../src/model/model.ts";
import {
  criterionOf,
  curveChart,
  liveRange,
  signalChart,
  valueOnCurve,
} from "../../src/report/charts/fit_charts.ts";
import { type App, type RunningJob, work } from "../app.ts";
import { Cursor } from "../cursor.ts";
import {
  accent,
  beside,
  bold,
  dim,
  formatNumber,
  good,
  left,
  listRow,
  panel,
  progressBar,
  right,
  type Size,
  warn,
  wrap,
} from "../draw.ts";
import type { Key } from "../keys.ts";
import type { Study } from "../study.ts";
import { noFit, onStudy, studyKeys } from "../study_keys.ts";
import type { Tab } from "../tab.ts";

const STEP = 0.1;
const LONG_STEP = 0.5;
const advices = new WeakMap<Fit, string[]>();

function adviceOn({ fit, source }: Study): string[] {
  if (!advices.has(fit)) advices.set(fit, [...textsOf(advise(fit)), ...source.warnings ?? []]);
  return advices.get(fit)!;
}

function progressView(job: RunningJob, size: Size, ascii: boolean): string[] {
  const { search } = job;
  const height = Math.min(8, size.height >> 1);
  const ends = [...job.stages.slice(1).map(({ began }) => began), performance.now()];
  const stages = job.stages.map(({ name, began }, i) => {
    const isLast = i === job.stages.length - 1;
    const time = dim(`${((ends[i] - began) / 1000).toFixed(1)} s`);
    return `${isLast ? accent("▸") : good("✓")} ${
      left(printable(isLast ? describeStage(job) : name), 36)
    } ${isLast ? `${progressBar(job.fraction, 20)} ` : ""}${time}`;
  });
  const curve = (room: Size): string[] =>
    search
      ? curveChart(search.curve, search.criterion, { chosen: Math.log10(search.rho) }, {
        ...room,
        ascii,
      })
      : [dim("The curve appears when the search for rho starts.")];
  const title = search
    ? `RT${search.criterion.toUpperCase()} of ${printable(search.name ?? "")}`
    : "Search";
  return [
    ...panel(curve, { ...size, height: size.height - height, title }),
    ...panel(stages.slice(2 - height), { ...size, height, title: job.title, focused: true }),
  ];
}

export function createTab(app: App): Tab {
  const study = (): Study => app.study!;
  const cursor = new Cursor(() => app.fit?.surfaces.length ?? 0);
  /** log10 of the rho being tried. The curve answers at once; the residuals follow from the viewer. */
  let trial: { fit: Fit; surface: number; logRho: number } | undefined;
  let isFetching = false;
  let showsSignal = false;
  const trying = (): number | undefined =>
    trial?.fit === app.fit && trial?.surface === study().surface ? trial.logRho : undefined;
  const drop = (): void => void (trial = study().trial = undefined);

  async function moveRho({ name }: Key): Promise<void> {
    const { fit, surface } = study();
    const [low, high] = liveRange(fit.results[surface].curve);
    const own = Math.log10(fit.surfaces[surface].rho);
    const step = (name.startsWith("shift") ? LONG_STEP : STEP) * (name.endsWith("left") ? -1 : 1);
    trial = {
      fit,
      surface,
      logRho: Math.max(Math.min(low, own), Math.min(Math.max(high, own), (trying() ?? own) + step)),
    };
    if (isFetching) return;
    isFetching = true;
    try {
      // Copying a fit to the viewer holds up this thread, so the curve is drawn first.
      if (!study().trial) await new Promise((resolve) => setTimeout(resolve, 20));
      for (let done: typeof trial | undefined; trial && done !== trial;) {
        const { fit, surface, logRho }: NonNullable<typeof trial> = done = trial;
        const result = await app.view(work.tryRho, { surface, rho: 10 ** logRho });
        if (trial?.fit === app.fit) {
          study().trial = { surface, fit: { ...fit, results: fit.results.with(surface, result) } };
        }
      }
    } finally {
      isFetching = false;
    }
  }

  async function keepRho(): Promise<void> {
    const { surface, job, fit: before } = study();
    const fit = await app.view(work.keepRho, { surface, rho: 10 ** trying()! });
    study().apply("the change of rho", { fit, before, job: { ...job, spec: fit.spec } });
    app.notify(
      `Kept rho = ${formatNumber(fit.surfaces[surface].rho)} for ${fit.surfaces[surface].name}.`,
      "good",
    );
  }

  async function compare(): Promise<void> {
    const { text, best, isGiven } = await app.run("Comparing", work.compare, study().job);
    if (
      !await app.report("Candidate models", text, isGiven ? undefined : "fit the best") ||
      !await app.mayReplaceFit()
    ) return;
    app.openFit(await app.run("Fitting", work.fit, best), { ...study().source, next: undefined });
  }

  async function refine(): Promise<void> {
    const { fit: before, job } = study();
    const { fit, steps } = await app.run("Refining", work.refine, job);
    study().apply("the refinement of the knots", { fit, before, job: jobOf(fit) });
    await app.report(`${fit.stations.knots!.length} knots`, textsOf(steps).join("\n"));
  }

  /** A surface's rho, signal and RTGCV, at the rho being tried if there is one. */
  function figures(s: number): number[] {
    const { statistics, curve } = study().fit.results[s];
    const x = s === study().surface ? trying() : undefined;
    if (x === undefined) return [statistics.rho, statistics.signal, Math.sqrt(statistics.gcv)];
    return [
      10 ** x,
      valueOnCurve(curve, curve.signal, x),
      Math.sqrt(valueOnCurve(curve, curve.gcv, x)),
    ];
  }

  function table({ width, height }: Size): string[] {
    const { fit, before } = study();
    const isWide = width > 50;
    const nameWidth = width - (isWide ? 40 : 16) - (before ? 7 : 0);
    const row = (name: string, cells: string[], was: string): string =>
      left(name, nameWidth) + cells.slice(isWide ? 0 : 3).map((cell, k, all) =>
        right(cell, k < all.length - 1 ? 8 : 7)
      ).join("") + (before ? right(was, 7) : "");
    return [
      bold(` ${row("Surface", ["Points", "Rho", "RTVAR", "Signal", "RTGCV"], "was")}`),
      ...cursor.visible(height - 1).map((s) => {
        const [rho, signal, rtgcv] = figures(s);
        const { statistics, boundary } = study().shown.results[s];
        const cells = [
          String(statistics.points),
          formatNumber(rho, 2),
          formatNumber(Math.sqrt(statistics.variance)),
          signal.toFixed(1) + (boundary ? "*" : ""),
          formatNumber(rtgcv),
        ];
        const name = printable(nameWidth < 10 ? surfaceKey(fit, s) : fit.surfaces[s].name);
        return listRow(
          row(name, cells, before ? formatNumber(Math.sqrt(before.results[s].statistics.gcv)) : ""),
          width,
          s === study().surface,
        );
      }),
    ];
  }

  function view(size: Size): string[] {
    const { ascii } = app.look;
    if (app.job && (!app.study || /^(Fitting|Opening|Running)/.test(app.job.title))) {
      return progressView(app.job, size, ascii);
    }
    if (!app.study) return noFit(size);
    const { fit, surface } = study();
    const { curve, otherMinima, statistics } = fit.results[surface];
    const criterion = criterionOf(fit, surface);
    cursor.moveTo(surface);
    const advice = adviceOn(study()).flatMap((text) =>
      wrap(text.replaceAll("\n", " "), size.width - 6).map((line, i) =>
        (i ? "  " : warn("• ")) + line
      )
    );
    const adviceHeight = 2 + Math.max(1, Math.min(advice.length, size.height >> 2 > 5 ? 6 : 3));
    const height = size.height - adviceHeight;
    const side = size.width >= 120 ? 62 : 34;
    const width = size.width - side;
    const both = height >= 30;
    const [rho, signal, rtgcv] = figures(surface);
    const curvePanel = (height: number): string[] =>
      panel(
        (room) =>
          curveChart(curve, criterion, {
            chosen: Math.log10(statistics.rho),
            others: otherMinima,
            trial: trying(),
          }, { ...room, ascii }),
        {
          width,
          height,
          title: `RT${criterion.toUpperCase()} of ${printable(fit.surfaces[surface].name)}`,
          note: `rho ${formatNumber(rho)}  signal ${signal.toFixed(1)}  RTGCV ${
            formatNumber(rtgcv)
          }`,
          focused: true,
        },
      );
    const signalPanel = (height: number): string[] =>
      panel((room) => signalChart(study().shown, { ...room, ascii }, surface), {
        width,
        height,
        title: "Signal",
      });
    const charts = both && fit.surfaces.length > 1
      ? [...curvePanel(height - 13), ...signalPanel(13)]
      : showsSignal
      ? signalPanel(height)
      : curvePanel(height);
    return [
      ...beside(
        charts,
        panel(table, {
          width: side,
          height,
          title: "Surfaces",
          note: `${surface + 1} of ${fit.surfaces.length}`,
        }),
      ),
      ...panel(advice.length ? advice : [good("Nothing in these statistics calls for advice.")], {
        ...size,
        height: adviceHeight,
        title: "Advice",
        note: advice.length > adviceHeight - 2 ? "a for all" : "",
      }),
    ];
  }

  const isTrying = (): boolean => trying() !== undefined;
  return {
    view,
    keys: [
      ...onStudy(app, [
        {
          keys: ["enter"],
          label: "keep rho",
          help: "Keep the rho being tried",
          when: isTrying,
          run: keepRho,
        },
        {
          keys: ["esc"],
          label: "drop it",
          help: "Go back to the fitted rho",
          when: isTrying,
          run: drop,
        },
        {
          keys: ["g"],
          label: "grid",
          help: "Make a grid from this fit",
          when: () => study().source.next !== undefined,
          run: () => study().source.next!(),
        },
        {
          keys: ["left", "right", "shift+left", "shift+right"],
          shown: "←→",
          label: "rho",
          help: "Try a rougher or a smoother fit; with Shift, in longer steps",
          blocked: () =>
            estimatorOf(app.fit!).size.patches > 1 ? "Each patch has its own rho." : undefined,
          run: moveRho,
        },
        ...cursor.keys("surface").map((binding) => ({
          ...binding,
          run(key: Key): void {
            binding.run(key);
            drop();
            study().surface = cursor.index;
          },
        })),
        {
          keys: ["v"],
          label: "validate",
          help: "Report leave-one-out and spatial block errors",
          run: async () =>
            app.report(
              "Validation",
              await app.run("Validating", work.validate, { fit: study().fit, blocks: 10 }),
            ),
        },
        { keys: ["c"], label: "compare", help: "Rank other models of the same data", run: compare },
        {
          keys: ["K"],
          label: "refine knots",
          help: "Take more knots if the signal nears them, then add the worst residuals",
          blocked: () =>
            study().job.stations.knots
              ? undefined
              : "Every station is a knot already, in an exact fit.",
          run: refine,
        },
        {
          keys: ["s"],
          label: () => showsSignal ? "curve" : "signal",
          help: "Show the signal across the surfaces, or the curve",
          run: () => showsSignal = !showsSignal,
        },
        {
          keys: ["a"],
          help: "Read all the advice",
          run: () => app.report("Advice", adviceOn(study()).join("\n\n") || "There is none."),
        },
      ]),
      ...studyKeys(app),
    ],
  };
}
