/** Puts text between a page's `<!-- NAME -->` and `<!-- /NAME -->`, and says whether that changes it. */
export function fillSection(page: string, name: string, text: string, dryRun = false): boolean {
  const url = new URL(`../${page}`, import.meta.url);
  const before = Deno.readTextFileSync(url);
  const section = new RegExp(`(<!-- ${name} -->)[^]*?(<!-- /${name} -->)`);
  const guarded = `\n<!-- deno-fmt-ignore-start -->\n\n${text}\n\n<!-- deno-fmt-ignore-end -->\n`;
  const after = before.replace(section, (_, start, end) => start + guarded + end);
  if (!dryRun) Deno.writeTextFileSync(url, after);
  return after !== before;
}
