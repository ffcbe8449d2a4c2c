/** Every command by name, and why a key does nothing here. */
import type { App } from "../app.ts";
import { type Binding, describeKey, isActive, type Key } from "../keys.ts";
import type { TabName } from "../tab.ts";
import { TAB_NAMES } from "../tabs.ts";
import type { MenuItem } from "../widgets/choice.ts";

/** A binding, and the tab that it belongs to, if it does. */
interface Command {
  binding: Binding;
  tab?: TabName;
}

const NOT_NOW = "It does not apply to what its tab shows just now.";

/** The current tab's commands, then those that work everywhere, then the other tabs'. */
async function allCommands(app: App, everywhere: Binding[]): Promise<Command[]> {
  const tabs = await app.waitFor(Promise.all(TAB_NAMES.map((name) => app.tab(name))));
  const ofTabs = tabs.flatMap(({ keys }, k) =>
    keys.map((binding): Command => ({ binding, tab: TAB_NAMES[k] }))
  );
  return [
    ...ofTabs.filter(({ tab }) => tab === app.current),
    ...everywhere.map((binding) => ({ binding })),
    ...ofTabs.filter(({ tab }) => tab !== app.current),
  ];
}

function reasonAgainst(binding: Binding): string | undefined {
  return isActive(binding) ? binding.blocked?.() : NOT_NOW;
}

function choicesOf(command: Command): MenuItem<Command & { key: string }>[] {
  const { binding, tab } = command;
  const names = binding.each ?? { [binding.keys[0] ?? ""]: binding.help };
  const reason = reasonAgainst(binding);
  return Object.entries(names).map(([key, text]) => ({
    value: { ...command, key },
    text,
    aside: [tab, key && describeKey(key)].filter(Boolean).join("  "),
    detail: reason ? `Not now. ${reason}` : `${text}.`,
    isDim: reason !== undefined,
  }));
}

/** Offers every command, and runs the chosen one on its own tab. */
export async function openPalette(app: App, everywhere: Binding[]): Promise<void> {
  const commands = await allCommands(app, everywhere);
  const chosen = await app.choose("Commands", "run", commands.flatMap(choicesOf));
  if (!chosen) return;
  const reason = reasonAgainst(chosen.binding);
  if (reason) return app.notify(reason, "warn");
  if (chosen.tab && chosen.tab !== app.current) await app.show(chosen.tab);
  await chosen.binding.run({ name: chosen.key, text: "" });
}

/** Says where a key that did nothing would do something. */
export async function explainKey(app: App, everywhere: Binding[], { name }: Key): Promise<void> {
  const key = describeKey(name);
  const commands = await allCommands(app, everywhere);
  const owners = commands.filter(({ binding }) => binding.keys.includes(name));
  const elsewhere = owners.find(({ tab, binding }) => tab !== app.current && isActive(binding));
  const { tab, binding } = elsewhere ?? owners[0] ?? {};
  if (!binding) {
    return app.notify(`${key} does nothing. ? lists the keys, and : finds a command.`, "warn");
  }
  const where = tab && tab !== app.current
    ? `is for the ${tab} tab (${TAB_NAMES.indexOf(tab) + 1})`
    : "does not apply just now";
  app.notify(`${key} ${where}. ${binding.help}.`, "warn");
}
