/** A task's report in a dialog, and notices that lead to what they are about. */
import type { Notice } from "../../src/base/notice.ts";
import { flagOf } from "../../src/base/options.ts";
import type { Report } from "../../src/report/report.ts";
import { noticeText, reportText } from "../../src/report/text.ts";
import type { App } from "../app.ts";
import { count } from "../draw.ts";
import type { Binding } from "../keys.ts";
import type { DataTable, TabName } from "../tab.ts";
import { paragraphs, textDialog } from "../widgets/dialogs.ts";
import { saveTable } from "./saving.ts";

/** Where a notice leads, and what is there. */
function destinationOf(
  { stations, surfaces, option }: Notice,
): { tab: TabName; what: string } | undefined {
  if (stations?.length) return { tab: "Residuals", what: count(stations.length, "station") };
  if (surfaces?.length) return { tab: "Fit", what: count(surfaces.length, "surface") };
  return option ? { tab: "Setup", what: flagOf(option) } : undefined;
}

/** Lists some notices, and goes to the stations, surfaces or option of the chosen one. */
export async function browseNotices(app: App, notices: Notice[]): Promise<void> {
  const choices = notices.map((notice) => ({
    value: notice,
    text: notice.text.split("\n")[0],
    aside: destinationOf(notice)?.what ?? notice.level,
    detail: notice.text,
  }));
  const notice = await app.choose("Advice and warnings", "go there", choices);
  if (!notice) return;
  const destination = destinationOf(notice);
  if (!destination) return app.notify("That is about no station or surface in particular.");
  await app.show(destination.tab, { ...notice, kind: "concern" });
}

function tablesIn({ blocks }: Report, title: string): DataTable[] {
  const tables = blocks.filter((block) => block.kind === "table");
  return tables.map(({ header, rows, title: own }, k) => ({
    name: tables.length > 1 ? `${title} ${k + 1}${own ? `: ${own}` : ""}` : title,
    header,
    rows: () => rows,
  }));
}

/** Shows a report, with its warnings and notes. With `offer`, says whether the user took it up. */
export async function showReport(
  app: App,
  title: string,
  report: Report,
  offer?: string,
): Promise<boolean> {
  const said = report.notices.filter(({ level }) => level !== "advice").map(noticeText);
  const text = [...said, reportText(report)].filter(Boolean).join("\n\n");
  const tables = tablesIn(report, title);
  const leads = report.notices.filter((notice) => destinationOf(notice)?.tab !== "Setup")
    .filter(destinationOf);
  const answer = await app.open<"accept" | "follow" | undefined>((close) => {
    const keys: Binding[] = [{
      keys: ["y"],
      label: offer,
      help: "Accept",
      when: () => offer !== undefined,
      run: () => close("accept"),
    }, {
      keys: ["a"],
      label: "go to a notice",
      help: "Go to what a notice is about",
      when: () => leads.length > 0,
      run: () => close("follow"),
    }, {
      keys: ["x"],
      label: "CSV",
      help: "Save a table as CSV",
      when: () => tables.length > 0,
      run: () => saveTable(app, tables),
    }];
    return textDialog(title, (size) => paragraphs(text, size), () => close(undefined), keys);
  });
  if (answer === "follow") await browseNotices(app, leads);
  return answer === "accept";
}
