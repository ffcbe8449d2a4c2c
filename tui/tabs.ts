/** The five tabs. */
import type { TabLoaders } from "./app.ts";
import type { TabName } from "./tab.ts";

/** In the order of their keys. Each is loaded when first shown, to keep start-up short. */
export const TABS: TabLoaders = {
  Setup: () => import("./setup/tab.ts"),
  Fit: () => import("./fit/tab.ts"),
  Residuals: () => import("./residuals/tab.ts"),
  Map: () => import("./map/tab.ts"),
  Console: () => import("./console/tab.ts"),
};

/** Their names, in the same order. */
export const TAB_NAMES = Object.keys(TABS) as TabName[];
